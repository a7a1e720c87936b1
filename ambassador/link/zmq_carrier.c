/* The dialling end of a ZeroMQ link. The caller's thread uses the socket directly, and the pulse
 * thread borrows it under a lock, which is the memory barrier that ZeroMQ asks for. */
#include <pthread.h>

#include "ambassador/link/carrier.h"
#include "ambassador/link/dealer.h"
#include "ambassador/link/envelope.h"

/* A live host beats at least once a second, so this much silence means that waiting is useless. */
enum { GOODBYE_MICROSECONDS = 2 * G_USEC_PER_SEC };

enum { SOCKET_DESCRIPTOR, MONITOR_DESCRIPTOR };

typedef struct {
    carrier base;
    pthread_mutex_t lock;
    dealer connection;
    window account;
    bool heard;
} zmq_carrier;

static void accept_message(zmq_carrier *self, envelope message)
{
    self->heard = true;
    if (message.kind == ENVELOPE_CLOSE && message.size) {
        carrier_closed(&self->base, message.body[0], message.body + 1, message.size - 1);
        return;
    }
    const char *offence = message.kind == ENVELOPE_FRAME || message.kind == ENVELOPE_BEAT
                              ? window_accept(&self->account, &message)
                              : "it sent a malformed message";
    if (offence)
        carrier_fail(&self->base, false, "%s", offence);
}

static bool read_one(zmq_carrier *self)
{
    if (atomic_load(&self->base.fault))
        return false;
    zmq_msg_t message;
    zmq_msg_init(&message);
    bool arrived = part_receive(self->connection.socket, &message);
    if (arrived)
        accept_message(self, envelope_open(&message));
    zmq_msg_close(&message);
    return arrived;
}

static void read_all(zmq_carrier *self)
{
    while (read_one(self))
        continue;
}

static void read_monitor(zmq_carrier *self)
{
    uint32_t value;
    for (int event; (event = monitor_next(self->connection.monitor, &value));) {
        if (event == ZMQ_EVENT_DISCONNECTED) {
            read_all(self); /* Its last frames, and perhaps a better reason */
            carrier_fail(&self->base, false, "its process ended, or the connection was reset");
        }
    }
}

static bool send_message(zmq_carrier *self, envelope_kind kind, const void *body, size_t size)
{
    return envelope_send(self->connection.socket, &self->account, kind, body, size);
}

static bool carrier_put(carrier *base, const void *data, size_t size)
{
    zmq_carrier *self = (zmq_carrier *)base;
    pthread_mutex_lock(&self->lock);
    bool sent = window_is_open(&self->account) && send_message(self, ENVELOPE_FRAME, data, size);
    if (!sent) {
        read_all(self);
        sent = !atomic_load(&base->fault) && window_is_open(&self->account) &&
               send_message(self, ENVELOPE_FRAME, data, size);
    }
    pthread_mutex_unlock(&self->lock);
    return sent;
}

static bool carrier_take(carrier *base, const uint8_t **data, size_t *size)
{
    zmq_carrier *self = (zmq_carrier *)base;
    pthread_mutex_lock(&self->lock);
    while (!self->account.inbox.first && read_one(self))
        continue;
    bool taken = window_take(&self->account, data, size);
    if (taken && window_owes_credit(&self->account))
        send_message(self, ENVELOPE_BEAT, NULL, 0);
    pthread_mutex_unlock(&self->lock);
    return taken;
}

static bool carrier_has_input(carrier *base)
{
    zmq_carrier *self = (zmq_carrier *)base;
    pthread_mutex_lock(&self->lock);
    bool was_open = window_is_open(&self->account);
    read_all(self);
    bool news = self->account.inbox.first || window_is_open(&self->account) != was_open;
    pthread_mutex_unlock(&self->lock);
    return news;
}

/* The socket's own news is read by the put or take that follows. */
static void carrier_woken(carrier *base, size_t which)
{
    zmq_carrier *self = (zmq_carrier *)base;
    if (which != MONITOR_DESCRIPTOR)
        return;
    pthread_mutex_lock(&self->lock);
    read_monitor(self);
    pthread_mutex_unlock(&self->lock);
}

static bool was_heard(zmq_carrier *self)
{
    read_all(self);
    read_monitor(self);
    bool heard = self->heard;
    self->heard = false;
    return heard;
}

static bool carrier_beat(carrier *base)
{
    zmq_carrier *self = (zmq_carrier *)base;
    pthread_mutex_lock(&self->lock);
    send_message(self, ENVELOPE_BEAT, NULL, 0);
    bool heard = was_heard(self);
    pthread_mutex_unlock(&self->lock);
    return heard;
}

/* Lingering would only show that the frames left. The host's CLOSE shows that they arrived. */
static void say_goodbye(zmq_carrier *self)
{
    bool said = false;
    int64_t give_up = g_get_monotonic_time() + GOODBYE_MICROSECONDS;
    for (;;) {
        said = said || send_message(self, ENVELOPE_BYE, NULL, 0);
        if (was_heard(self))
            give_up = g_get_monotonic_time() + GOODBYE_MICROSECONDS;
        if (atomic_load(&self->base.fault) || g_get_monotonic_time() >= give_up)
            return;
        struct pollfd sources[] = {{self->base.descriptors[SOCKET_DESCRIPTOR], POLLIN},
                                   {self->base.descriptors[MONITOR_DESCRIPTOR], POLLIN}};
        descriptors_wait(sources, G_N_ELEMENTS(sources), give_up);
    }
}

static void carrier_close(carrier *base)
{
    zmq_carrier *self = (zmq_carrier *)base;
    say_goodbye(self);
    dealer_close(&self->connection);
    window_clear(&self->account);
    pthread_mutex_destroy(&self->lock);
    g_free(base->fault);
    g_free(self);
}

treaty_status zmq_carrier_dial(const link_options *options, carrier **made)
{
    static const carrier_methods methods = {.name = "zmq",
                                            .put = carrier_put,
                                            .take = carrier_take,
                                            .has_input = carrier_has_input,
                                            .woken = carrier_woken,
                                            .beat = carrier_beat,
                                            .close = carrier_close};
    zmq_carrier *self = g_new0(zmq_carrier, 1);
    treaty_status status = dealer_connect(&self->connection, options, &self->base.terms);
    if (status != TREATY_OK) {
        g_free(self);
        return status;
    }
    self->base.methods = &methods;
    self->base.descriptors[SOCKET_DESCRIPTOR] = socket_descriptor(self->connection.socket);
    self->base.descriptors[MONITOR_DESCRIPTOR] = socket_descriptor(self->connection.monitor);
    pthread_mutex_init(&self->lock, NULL);
    *made = &self->base;
    return TREATY_OK;
}
