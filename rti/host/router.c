/* The listening end of ZeroMQ links: one ROUTER socket, and the peers behind it. */
#include <errno.h>
#include <string.h>

#include "ambassador/link/envelope.h"
#include "fom/error.h"
#include "rti/host/gate.h"

enum {
    /* A peer that ignores its credit can make ZeroMQ hold this many messages, and no more. */
    RECEIVE_HIGH_WATER = 64,
    SEND_HIGH_WATER = 4 * WINDOW_FRAMES,
    CONNECTION_BACKLOG = 4096,
    MESSAGES_AT_ONCE = 1024,
    FIRST_PROBE_MICROSECONDS = 2000,
    LAST_PROBE_MICROSECONDS = 200000,
    LINGER_MILLISECONDS = 1000,
    /* With none left to accept with, ZeroMQ spins in silence on a TCP port and aborts on ipc://. */
    SPARE_DESCRIPTORS = 32,
};

struct router {
    hub *owner;
    void *context, *socket, *monitor;
    gate *entrance;
    GHashTable *peers; /* By routing id */
    bool may_have_news;
    bool has_unreachable;
    int64_t probe_at, probe_delay;
};

typedef struct {
    peer base;
    uint8_t routing_id[ROUTING_ID_BYTES];
    window account;
    bool heard, unreachable;
} zmq_peer;

static guint hash_id(const void *id)
{
    guint hash;
    memcpy(&hash, (const uint8_t *)id + ROUTING_ID_BYTES - sizeof hash, sizeof hash);
    return hash;
}

static gboolean same_id(const void *one, const void *other)
{
    return memcmp(one, other, ROUTING_ID_BYTES) == 0;
}

/* The first part decides: once it is accepted, so is the rest. */
static bool address(router *self, const void *id, size_t size)
{
    self->may_have_news = true;
    return part_send(self->socket, id, size, ZMQ_SNDMORE);
}

static bool send_to(zmq_peer *to, envelope_kind kind, const void *body, size_t size)
{
    router *self = to->base.owner->network;
    if (address(self, to->routing_id, sizeof to->routing_id))
        return envelope_send(self->socket, &to->account, kind, body, size);
    if (errno == EHOSTUNREACH)
        to->unreachable = self->has_unreachable = true;
    return false;
}

static void send_close(router *self, const void *id, size_t id_size, close_cause cause,
                       const char *reason)
{
    char body[1 + LINK_REASON_BYTES] = {cause};
    g_strlcpy(body + 1, reason, LINK_REASON_BYTES);
    if (address(self, id, id_size))
        envelope_send(self->socket, NULL, ENVELOPE_CLOSE, body, 1 + strlen(body + 1));
}

static bool peer_put(peer *base, const void *data, size_t size)
{
    zmq_peer *self = (zmq_peer *)base;
    return window_is_open(&self->account) && send_to(self, ENVELOPE_FRAME, data, size);
}

static bool peer_take(peer *base, const uint8_t **data, size_t *size)
{
    zmq_peer *self = (zmq_peer *)base;
    if (!window_take(&self->account, data, size))
        return false;
    if (window_owes_credit(&self->account) && base->state <= PEER_CLOSING)
        send_to(self, ENVELOPE_BEAT, NULL, 0);
    return true;
}

static bool peer_beat(peer *base)
{
    zmq_peer *self = (zmq_peer *)base;
    send_to(self, ENVELOPE_BEAT, NULL, 0);
    bool heard = self->heard;
    self->heard = false;
    return heard;
}

static void peer_farewell(peer *base, close_cause cause, const char *reason)
{
    send_close(base->owner->network, ((zmq_peer *)base)->routing_id, ROUTING_ID_BYTES, cause,
               reason);
}

static void peer_free(peer *base)
{
    zmq_peer *self = (zmq_peer *)base;
    g_hash_table_remove(base->owner->network->peers, self->routing_id);
    window_clear(&self->account);
    g_free(self);
}

static const peer_methods zmq_methods = {peer_put, peer_take, peer_beat, peer_farewell, peer_free};

/* Gives the reason for refusing, or NULL. */
static const char *enrol(router *self, const uint8_t *id, bool trusted)
{
    if (self->owner->shutting_down)
        return "it is shutting down";
    if (!descriptors_to_spare(SPARE_DESCRIPTORS))
        return "it has run out of file descriptors; raise its `ulimit -n`";
    zmq_peer *caller = g_new0(zmq_peer, 1);
    if (!peer_add(self->owner, &caller->base, &zmq_methods)) {
        g_free(caller);
        return "it has as many links as it can hold";
    }
    memcpy(caller->routing_id, id, ROUTING_ID_BYTES);
    g_hash_table_insert(self->peers, caller->routing_id, caller);
    caller->base.trusted = trusted;
    link_terms terms = terms_swapped(self->owner->terms);
    if (trusted)
        memcpy(terms.ticket, self->owner->trusted_ticket, sizeof terms.ticket);
    send_to(caller, ENVELOPE_WELCOME, &terms, sizeof terms);
    return NULL;
}

static void hear_stranger(router *self, const uint8_t *id, size_t id_size, envelope message,
                          bool trusted)
{
    uint32_t version = 0;
    bool greets = message.kind == ENVELOPE_HELLO && message.size >= sizeof version;
    if (greets)
        memcpy(&version, message.body, sizeof version);
    if (greets && GUINT32_FROM_LE(version) != LINK_VERSION) {
        g_autofree char *reason = version_refusal(GUINT32_FROM_LE(version));
        send_close(self, id, id_size, CLOSED_FOR_VERSION, reason);
        return;
    }
    const char *refusal = greets && id_size == ROUTING_ID_BYTES
                              ? enrol(self, id, trusted)
                              : "it does not know this link; it was restarted, or ended the link";
    if (refusal)
        send_close(self, id, id_size, CLOSED_BY_HOST, refusal);
}

static void hear_peer(zmq_peer *from, envelope message)
{
    peer *base = &from->base;
    from->heard = true;
    if (base->state > PEER_CLOSING)
        return;
    if (message.kind == ENVELOPE_BYE) {
        peer_farewell(base, CLOSED_BY_HOST, "this end said goodbye");
        peer_left(base, "it disconnected");
        return;
    }
    const char *offence = "it sent a malformed message";
    if (message.kind == ENVELOPE_FRAME && base->owner->terms.transport == TRANSPORT_SHM)
        offence = "it used ZeroMQ where only the shm transport is accepted";
    else if (message.kind == ENVELOPE_FRAME || message.kind == ENVELOPE_BEAT)
        offence = window_accept(&from->account, &message);
    if (offence)
        peer_drop(base, "%s", offence);
    else if (message.kind == ENVELOPE_FRAME)
        peer_has_news(base);
    else
        peer_flush(base);
}

static bool read_one(router *self)
{
    zmq_msg_t id, body;
    zmq_msg_init(&id);
    zmq_msg_init(&body);
    bool arrived = part_receive(self->socket, &id) && part_receive(self->socket, &body);
    if (arrived) {
        envelope message = envelope_open(&body);
        while (zmq_msg_more(&body) && part_receive(self->socket, &body))
            continue;
        zmq_peer *from = zmq_msg_size(&id) == ROUTING_ID_BYTES
                             ? g_hash_table_lookup(self->peers, zmq_msg_data(&id))
                             : NULL;
        if (from)
            hear_peer(from, message);
        else
            hear_stranger(self, zmq_msg_data(&id), zmq_msg_size(&id), message,
                          gate_trusts(self->entrance, &body));
    }
    zmq_msg_close(&id);
    zmq_msg_close(&body);
    return arrived;
}

/* The monitor says that a connection ended, but not whose. Sending finds out, once ZeroMQ has
 * caught up with it, so the probes are repeated at growing intervals. */
static void probe(router *self, int64_t now)
{
    GHashTableIter each;
    g_hash_table_iter_init(&each, self->peers);
    for (void *value; g_hash_table_iter_next(&each, NULL, &value);)
        if (((peer *)value)->state <= PEER_CLOSING)
            send_to(value, ENVELOPE_BEAT, NULL, 0);
    self->probe_delay *= 8;
    self->probe_at =
        self->probe_delay <= LAST_PROBE_MICROSECONDS ? now + self->probe_delay : LINK_FOREVER;
}

/* Only once the socket is empty, since their last frames may have been in it. */
static void end_unreachable(router *self)
{
    self->has_unreachable = false;
    GHashTableIter each;
    g_hash_table_iter_init(&each, self->peers);
    for (void *value; g_hash_table_iter_next(&each, NULL, &value);)
        if (((zmq_peer *)value)->unreachable)
            peer_left(value, "its process ended, or its connection was reset");
}

int64_t router_serve(router *self, int64_t now)
{
    if (now >= self->probe_at)
        probe(self, now);
    if (!self->may_have_news)
        return self->probe_at;
    for (int count = 0; read_one(self); count++)
        if (count == MESSAGES_AT_ONCE)
            return now;
    self->may_have_news = false;
    if (self->has_unreachable)
        end_unreachable(self);
    return self->probe_at;
}

void router_event(router *self, uint64_t source, int64_t now)
{
    if (source == SOURCE_ROUTER)
        self->may_have_news = true;
    else if (source == SOURCE_ZAP)
        gate_serve(self->entrance);
    while (source == SOURCE_MONITOR && monitor_next(self->monitor, &(uint32_t){0})) {
        self->probe_delay = FIRST_PROBE_MICROSECONDS;
        self->probe_at = MIN(self->probe_at, now + FIRST_PROBE_MICROSECONDS);
    }
}

bool router_has_peers(const router *self)
{
    return g_hash_table_size(self->peers) > 0;
}

void router_close(router *self)
{
    if (self->socket)
        socket_set(self->socket, ZMQ_LINGER, LINGER_MILLISECONDS);
    monitored_close(self->socket, self->monitor);
    gate_close(self->entrance);
    context_close(self->context);
    g_hash_table_unref(self->peers);
    g_free(self);
}

static treaty_status router_listen(router *self, const hub_config *config)
{
    TRY(context_open(&self->context));
    TRY(socket_open(self->context, ZMQ_ROUTER, &self->socket));
    socket_set(self->socket, ZMQ_RCVHWM, RECEIVE_HIGH_WATER);
    socket_set(self->socket, ZMQ_SNDHWM, SEND_HIGH_WATER);
    socket_set(self->socket, ZMQ_BACKLOG, CONNECTION_BACKLOG);
    /* A ROUTER cannot hang up, so the kernel has to clear away the connections of the evicted. */
    socket_set(self->socket, ZMQ_TCP_KEEPALIVE, 1);
    TRY(monitor_open(self->context, self->socket, ZMQ_EVENT_DISCONNECTED, &self->monitor));
    router_event(self, SOURCE_MONITOR, 0); /* Its descriptor signals only after an empty receive */
    TRY(hub_listen_to(self->owner, socket_descriptor(self->monitor), SOURCE_MONITOR));
    TRY(hub_listen_to(self->owner, socket_descriptor(self->socket), SOURCE_ROUTER));
    return gate_open(&self->entrance, self->owner, config, self->context, self->socket);
}

treaty_status router_open(hub *owner, const hub_config *config)
{
    router *self = owner->network = g_new(router, 1);
    *self = (router){.owner = owner,
                     .peers = g_hash_table_new(hash_id, same_id),
                     .may_have_news = true,
                     .probe_at = LINK_FOREVER};
    treaty_status status = router_listen(self, config);
    if (status != TREATY_OK)
        error_describe("cannot listen on %s: %s", config->listen, treaty_error_message());
    return status;
}
