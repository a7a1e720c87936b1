/* A hub's waiting, and the batches that it hands over.
 *
 * The hub's user does the I/O itself, so a frame crosses no thread on its way. It holds the lock
 * inside the hub's calls, even while it sleeps. The deputy thread takes the lock only when the user
 * has stayed away, and then it beats, admits and queues, but never hands over or frees. */
#include "rti/host/hub.h"

#include <errno.h>
#include <math.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "ambassador/link/endpoint.h"
#include "ambassador/link/envelope.h"
#include "fom/error.h"
#include "rti/host/peer.h"

enum {
    DEFAULT_TIMEOUT_SECONDS = 30,
    DEFAULT_BACKLOG_BYTES = 1 << 30,
    FEWEST_BEATS = 5,
    DEPUTY_VISITS_PER_BEAT = 4,
    /* While shared memory keeps the hub busy, the sockets are looked at only this often. */
    POLL_MICROSECONDS = 500,
    EVENTS_AT_ONCE = 256,
    SHUTDOWN_MICROSECONDS = 2 * G_USEC_PER_SEC,
};

#define SHORTEST_TIMEOUT 0.1

void hub_log(hub *self, const char *format, ...)
{
    if (!self->log)
        return;
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *line = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    self->log(self->context, line);
}

treaty_status hub_listen_to(hub *self, int descriptor, uint64_t source)
{
    struct epoll_event interest = {.events = EPOLLIN, .data.u64 = source};
    if (epoll_ctl(self->epoll, EPOLL_CTL_ADD, descriptor, &interest) < 0)
        return error_set(TREATY_ERROR_SYSTEM, "cannot watch a descriptor: %s", g_strerror(errno));
    return TREATY_OK;
}

static void dispatch(hub *self, uint64_t source, int64_t now)
{
    if (source == SOURCE_WAKE) {
        eventfd_read(self->wake, &(eventfd_t){0});
        self->woken = true;
    } else if (source == SOURCE_WATCHED) {
        self->watched_fired = true;
    } else if (source < SOURCE_DOOR) {
        router_event(self->network, source, now);
    } else {
        door_event(self->local, source);
    }
}

/* Gives the time afterwards. */
static int64_t poll_sockets(hub *self, int64_t now, int64_t until)
{
    struct epoll_event events[EVENTS_AT_ONCE];
    int milliseconds = until > now ? (int)((until - now + 999) / 1000) : 0;
    int count = epoll_wait(self->epoll, events, EVENTS_AT_ONCE, milliseconds);
    if (milliseconds)
        now = g_get_monotonic_time();
    for (int i = 0; i < count; i++)
        dispatch(self, events[i].data.u64, now);
    atomic_store_explicit(&self->polled_at, now, memory_order_relaxed);
    return now;
}

static int64_t since_polled(hub *self, int64_t now)
{
    return now - atomic_load_explicit(&self->polled_at, memory_order_relaxed);
}

/* Does whatever is due, and gives the time at which more is. */
static int64_t serve(hub *self, int64_t now)
{
    if (self->local)
        door_serve(self->local);
    if (now >= self->next_beat) {
        self->next_beat = now + self->terms.beat_milliseconds * 1000;
        peers_beat(self);
    }
    /* Last, because sending can swallow the socket's signal. */
    int64_t due = self->network ? router_serve(self->network, now) : LINK_FOREVER;
    return MIN(due, self->next_beat);
}

static int64_t deputy_interval(const hub *self)
{
    return self->terms.beat_milliseconds * 1000 / DEPUTY_VISITS_PER_BEAT;
}

static void deputise(void *context)
{
    hub *self = context;
    if (since_polled(self, g_get_monotonic_time()) < deputy_interval(self) / 2)
        return;
    pthread_mutex_lock(&self->lock);
    serve(self, poll_sockets(self, g_get_monotonic_time(), 0));
    pthread_mutex_unlock(&self->lock);
}

static unsigned peer_count(const hub *self)
{
    return self->slots->len - self->free_slots->len;
}

static bool has_work(const hub *self)
{
    return (self->ready.length && !self->paused) || self->woken || self->watched_fired;
}

static bool has_socket_traffic(const hub *self)
{
    return self->watched >= 0 || (self->network && router_has_peers(self->network));
}

static int64_t sleep_until(hub *self, int64_t now, int64_t until)
{
    if (self->local) {
        /* News from before the announcement would ring no bell. */
        door_set_asleep(self->local, true);
        door_serve(self->local);
    }
    if (!has_work(self))
        now = poll_sockets(self, now, until);
    if (self->local)
        door_set_asleep(self->local, false);
    return now;
}

int64_t hub_wait(hub *self, int64_t deadline)
{
    pthread_mutex_lock(&self->lock);
    patience_renew(&self->waiter);
    int64_t now = g_get_monotonic_time();
    unsigned crowd = peer_count(self);
    for (bool waited = false;; waited = true) {
        if (since_polled(self, now) >= POLL_MICROSECONDS || (waited && has_socket_traffic(self)))
            poll_sockets(self, now, 0);
        int64_t due = serve(self, now);
        if (has_work(self) || now >= deadline)
            break;
        if (!patience_yield(&self->waiter, crowd, &now))
            now = sleep_until(self, now, MIN(due, deadline));
    }
    self->woken = false;
    self->batch = self->paused ? 0 : self->ready.length;
    self->allowance = WINDOW_BYTES;
    pthread_mutex_unlock(&self->lock);
    return now;
}

/* Takes the first ready peer out of the batch. */
static void finish_turn(hub *self, peer *first, bool has_more)
{
    g_queue_unlink(&self->ready, &first->ready_node);
    if (has_more)
        g_queue_push_tail_link(&self->ready, &first->ready_node);
    first->ready = has_more;
    self->batch--;
    self->allowance = WINDOW_BYTES;
}

static bool next_of(hub *self, peer *first, hub_event *event)
{
    *event = (hub_event){.peer = first->id};
    while (first->state != PEER_DROPPED && !(first->held && first->state == PEER_OPEN)) {
        if (!self->allowance) {
            finish_turn(self, first, true);
            return false;
        }
        if (!first->methods->take(first, &event->frame, &event->size))
            break;
        self->allowance -= MIN(frame_cost(event->size), self->allowance);
        /* A closing peer's frames are taken and ignored, or it might never get to its backlog. */
        if (first->state == PEER_OPEN || first->state == PEER_LEFT) {
            first->introduced = true;
            return true;
        }
        first->ignored = true;
    }
    finish_turn(self, first, false);
    if (first->state <= PEER_CLOSING)
        return false;
    bool report = first->introduced;
    g_free(self->last_reason);
    self->last_reason = g_steal_pointer(&first->reason);
    *event = (hub_event){.peer = first->id, .reason = self->last_reason};
    peer_remove(first);
    return report;
}

bool hub_next(hub *self, hub_event *event)
{
    bool found = false;
    pthread_mutex_lock(&self->lock);
    while (!found && self->batch)
        found = next_of(self, self->ready.head->data, event);
    pthread_mutex_unlock(&self->lock);
    return found;
}

static void send_or_queue(hub *self, peer *to, const void *frame, size_t size)
{
    if (!size || size > LINK_MAX_FRAME) {
        peer_drop(to, "it was to be sent a frame of %zu bytes, which no link carries", size);
        return;
    }
    if ((!to->backlog.first && to->methods->put(to, frame, size)) || to->state != PEER_OPEN)
        return;
    frame_queue_push(&to->backlog, frame, size);
    if (to->backlog.bytes > self->backlog_bytes)
        peer_drop(to, "it left more than %zu bytes unread (--backlog-limit raises that)",
                  self->backlog_bytes);
}

void hub_send(hub *self, peer_id id, const void *frame, size_t size)
{
    pthread_mutex_lock(&self->lock);
    peer *to = peer_find(self, id);
    if (to && to->state == PEER_OPEN)
        send_or_queue(self, to, frame, size);
    pthread_mutex_unlock(&self->lock);
}

void hub_close(hub *self, peer_id id, const char *reason)
{
    pthread_mutex_lock(&self->lock);
    peer *closed = peer_find(self, id);
    if (closed)
        peer_close(closed, CLOSED_BY_HOST, reason ? reason : "it gave no reason");
    pthread_mutex_unlock(&self->lock);
}

bool hub_trusts(hub *self, peer_id id)
{
    pthread_mutex_lock(&self->lock);
    const peer *asked = peer_find(self, id);
    bool trusted = asked && asked->trusted;
    pthread_mutex_unlock(&self->lock);
    return trusted;
}

void hub_pause(hub *self, bool paused)
{
    self->paused = paused; /* The deputy never looks at it */
}

void hub_hold(hub *self, peer_id id, bool held)
{
    pthread_mutex_lock(&self->lock);
    peer *sender = peer_find(self, id);
    if (sender)
        sender->held = held;
    if (sender && !held)
        peer_has_news(sender);
    pthread_mutex_unlock(&self->lock);
}

treaty_status hub_watch(hub *self, int descriptor)
{
    self->watched = descriptor;
    return hub_listen_to(self, descriptor, SOURCE_WATCHED);
}

bool hub_watched_fired(hub *self)
{
    pthread_mutex_lock(&self->lock);
    bool fired = self->watched_fired;
    self->watched_fired = false;
    pthread_mutex_unlock(&self->lock);
    return fired;
}

void hub_wake(hub *self)
{
    int saved = errno;
    eventfd_write(self->wake, 1);
    errno = saved;
}

const char *hub_endpoint(const hub *self)
{
    return self->endpoint;
}

char *hub_inner_endpoint(const hub *self)
{
    if (self->terms.transport == TRANSPORT_ZMQ)
        return NULL;
    return g_strconcat(ENDPOINT_IN_PROCESS, self->terms.door, NULL);
}

size_t hub_backlog_limit(const hub *self)
{
    return self->backlog_bytes;
}

void hub_shut_down(hub *self, close_cause cause, const char *reason)
{
    pulse_stop(g_steal_pointer(&self->deputy));
    if (self->watched >= 0)
        epoll_ctl(self->epoll, EPOLL_CTL_DEL, self->watched, NULL);
    self->paused = self->watched_fired = false;
    self->shutting_down = true;
    for (guint slot = 0; slot < self->slots->len; slot++)
        if (self->slots->pdata[slot])
            peer_close(self->slots->pdata[slot], cause, reason);

    int64_t give_up = g_get_monotonic_time() + SHUTDOWN_MICROSECONDS;
    while (peer_count(self) && hub_wait(self, give_up) < give_up)
        while (hub_next(self, &(hub_event){0}))
            continue;
    for (guint slot = 0; slot < self->slots->len; slot++)
        if (self->slots->pdata[slot])
            peer_drop(self->slots->pdata[slot], "%s", reason);
}

void hub_free(hub *self)
{
    if (!self)
        return;
    pulse_stop(self->deputy);
    for (guint slot = 0; slot < self->slots->len; slot++)
        if (self->slots->pdata[slot])
            peer_remove(self->slots->pdata[slot]);
    if (self->local)
        door_close(self->local);
    if (self->network)
        router_close(self->network);
    if (self->wake >= 0)
        close(self->wake);
    if (self->epoll >= 0)
        close(self->epoll);
    g_ptr_array_unref(self->slots);
    g_array_unref(self->free_slots);
    g_free(self->last_reason);
    g_free(self->endpoint);
    pthread_mutex_destroy(&self->lock);
    g_free(self);
}

static treaty_status set_terms(link_terms *terms, const hub_config *config)
{
    transport_choice transport;
    TRY(transport_parse(config->transport, &transport));
    double timeout = config->liveness_timeout ? config->liveness_timeout : DEFAULT_TIMEOUT_SECONDS;
    if (isnan(timeout) || (timeout > 0 && timeout < SHORTEST_TIMEOUT))
        return error_set(TREATY_ERROR_ARGUMENT,
                         "a liveness timeout of %g s makes no sense; the shortest is %g s", timeout,
                         SHORTEST_TIMEOUT);
    bool never = timeout < 0 || timeout > G_MAXINT32;
    double beats = never ? 0 : MAX(ceil(timeout), FEWEST_BEATS);
    *terms = (link_terms){.version = LINK_VERSION,
                          .beat_milliseconds = never ? 1000 : lround(timeout * 1000 / beats),
                          .silent_beats = beats,
                          .transport = config->listen ? transport : TRANSPORT_SHM};
    g_strlcpy(terms->title, config->title ? config->title : "the RTI", sizeof terms->title);
    return TREATY_OK;
}

static treaty_status hub_open(hub *self, const hub_config *config)
{
    self->epoll = epoll_create1(EPOLL_CLOEXEC);
    self->wake = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (self->epoll < 0 || self->wake < 0)
        return error_set(TREATY_ERROR_SYSTEM, "cannot open a descriptor: %s", g_strerror(errno));
    TRY(hub_listen_to(self, self->wake, SOURCE_WAKE));
    TRY(set_terms(&self->terms, config));

    treaty_status status = self->terms.transport == TRANSPORT_ZMQ ? TREATY_OK : door_open(self);
    if (status != TREATY_OK && self->terms.transport == TRANSPORT_SHM)
        return status;
    if (status != TREATY_OK) {
        hub_log(self, "%s; all links will use ZeroMQ", treaty_error_message());
        self->terms.transport = TRANSPORT_ZMQ;
    }
    if (config->listen)
        TRY(router_open(self, config));
    else
        self->endpoint = hub_inner_endpoint(self);
    return pulse_start(&self->deputy, deputy_interval(self), deputise, self);
}

treaty_status hub_new(hub **made, const hub_config *config)
{
    hub *self = g_new0(hub, 1);
    pthread_mutex_init(&self->lock, NULL);
    self->backlog_bytes = config->backlog_bytes ? config->backlog_bytes : DEFAULT_BACKLOG_BYTES;
    self->log = config->log;
    self->context = config->context;
    self->slots = g_ptr_array_new();
    self->free_slots = g_array_new(false, false, sizeof(uint32_t));
    self->watched = -1;
    treaty_status status = hub_open(self, config);
    if (status == TREATY_OK)
        *made = self;
    else
        hub_free(self);
    return status;
}
