/* The dialling end of an open link, over any carrier: waiting, interruption and liveness. */
#include "ambassador/link/link.h"

#include <errno.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <unistd.h>

#include "ambassador/link/carrier.h"
#include "ambassador/link/patience.h"
#include "ambassador/link/pulse.h"
#include "fom/error.h"

typedef struct {
    frame_link base;
    carrier *transport;
    char *other_end; /* "the RTI at ENDPOINT" */
    pid_t *owner;    /* On a page that a fork wipes, so a child is known without a system call */
    int nudge;       /* An eventfd that makes the waiter look again */
    int watched;     /* What `descriptor` gave, or -1 */
    atomic_bool interrupted;
    bool signals_interrupt;
    patience waiter;
    pulse *heart;
    unsigned silent_beats; /* The pulse thread's own */
} dialled_link;

/* A send has `outgoing`, and a receive has `incoming`. */
typedef struct {
    const void *outgoing;
    const uint8_t **incoming;
    size_t *size;
} transfer;

static void nudge(dialled_link *self)
{
    int saved = errno;
    eventfd_write(self->nudge, 1);
    errno = saved;
}

static void listen_for_news(carrier *transport, bool wanted)
{
    if (transport->methods->listen)
        transport->methods->listen(transport, wanted);
}

/* Counts beats rather than seconds, so a process that was itself stopped accuses nobody. */
static void beat(void *context)
{
    dialled_link *self = context;
    carrier *transport = self->transport;
    if (atomic_load(&transport->fault))
        return;
    if (transport->methods->beat(transport))
        self->silent_beats = 0;
    else if (++self->silent_beats == transport->terms.silent_beats)
        carrier_fail(transport, false,
                     "it gave no sign of life for %g s, so it is stopped or cut off; its "
                     "--liveness-timeout sets how long to wait",
                     terms_timeout_seconds(&transport->terms));
    /* The beat may have used up the news that a waiter sleeps for. */
    nudge(self);
}

/* Gives false if a signal handler ran. */
static bool sleep_until(dialled_link *self, int64_t deadline)
{
    carrier *transport = self->transport;
    struct pollfd sources[CARRIER_DESCRIPTORS + 1];
    for (size_t i = 0; i < CARRIER_DESCRIPTORS; i++)
        sources[i] = (struct pollfd){transport->descriptors[i], POLLIN};
    sources[CARRIER_DESCRIPTORS] = (struct pollfd){self->nudge, POLLIN};
    if (!descriptors_wait(sources, G_N_ELEMENTS(sources), deadline))
        return false;
    for (size_t i = 0; i < CARRIER_DESCRIPTORS; i++)
        if (sources[i].revents)
            transport->methods->woken(transport, i);
    if (sources[CARRIER_DESCRIPTORS].revents)
        eventfd_read(self->nudge, &(eventfd_t){0});
    return true;
}

static treaty_status check_interrupt(dialled_link *self)
{
    if (atomic_load(&self->interrupted) && atomic_exchange(&self->interrupted, false))
        return error_set(TREATY_ERROR_INTERRUPTED, "the wait for %s was interrupted",
                         self->other_end);
    return TREATY_OK;
}

/* TREATY_IDLE if the transfer has to wait. */
static treaty_status attempt(dialled_link *self, const transfer *job)
{
    carrier *transport = self->transport;
    for (;;) {
        /* Read first, so that every frame that came before the fault is found. */
        const link_fault *fault = atomic_load(&transport->fault);
        if (job->incoming ? transport->methods->take(transport, job->incoming, job->size)
                          : !fault && transport->methods->put(transport, job->outgoing, *job->size))
            return TREATY_OK;
        if (fault)
            return error_set(TREATY_ERROR_CONNECTION, "lost %s: %s", self->other_end,
                             fault->reason);
        if (!atomic_load(&transport->fault))
            break;
    }
    TRY(check_interrupt(self));
    return TREATY_IDLE;
}

/* Leaves the descriptor quiet, and set to report the next news. */
static treaty_status time_out(dialled_link *self, const transfer *job)
{
    if (self->watched >= 0) {
        sleep_until(self, 0);
        listen_for_news(self->transport, true);
        treaty_status status = attempt(self, job);
        if (status != TREATY_IDLE)
            return status;
    }
    return error_set(TREATY_ERROR_TIMEOUT, "timed out waiting for %s", self->other_end);
}

static treaty_status complete(dialled_link *self, const transfer *job, int64_t deadline)
{
    if (!*self->owner)
        return error_set(TREATY_ERROR_STATE,
                         "the link to %s belongs to the process that this one was forked from; "
                         "connect again in the child",
                         self->other_end);
    treaty_status status = attempt(self, job);
    if (status != TREATY_IDLE)
        return status;

    carrier *transport = self->transport;
    patience_renew(&self->waiter);
    for (int64_t now = g_get_monotonic_time(); status == TREATY_IDLE;) {
        if (now >= deadline)
            return time_out(self, job);
        unsigned crowd = transport->methods->crowd ? transport->methods->crowd(transport) : 0;
        if (patience_yield(&self->waiter, crowd, &now)) {
            status = attempt(self, job);
            continue;
        }
        /* News from before the request to be woken would wake nobody. */
        if (transport->methods->listen) {
            transport->methods->listen(transport, true);
            status = attempt(self, job);
        }
        if (status == TREATY_IDLE && !sleep_until(self, deadline) && self->signals_interrupt)
            status = error_set(TREATY_ERROR_INTERRUPTED, "a signal interrupted the wait for %s",
                               self->other_end);
        listen_for_news(transport, false);
        if (status == TREATY_IDLE)
            status = attempt(self, job);
        now = g_get_monotonic_time();
    }
    return status;
}

static treaty_status link_send(frame_link *link, const void *data, size_t size, int64_t deadline)
{
    dialled_link *self = (dialled_link *)link;
    if (!size || size > LINK_MAX_FRAME)
        return error_set(TREATY_ERROR_LIMIT, "a frame has 1 to %d bytes, not %zu", LINK_MAX_FRAME,
                         size);
    treaty_status status = complete(self, &(transfer){.outgoing = data, .size = &size}, deadline);
    /* Sending may have used up the news that the descriptor was to report. */
    if (self->watched >= 0 && *self->owner) {
        carrier *transport = self->transport;
        listen_for_news(transport, true);
        if (transport->methods->has_input(transport) || atomic_load(&transport->fault))
            nudge(self);
    }
    return status;
}

static treaty_status link_receive(frame_link *link, const uint8_t **data, size_t *size,
                                  int64_t deadline)
{
    dialled_link *self = (dialled_link *)link;
    /* First, or frames that keep coming would keep the caller's wait from ending. */
    TRY(check_interrupt(self));
    return complete(self, &(transfer){.incoming = data, .size = size}, deadline);
}

static bool watch(int set, int descriptor)
{
    return descriptor < 0 ||
           epoll_ctl(set, EPOLL_CTL_ADD, descriptor, &(struct epoll_event){.events = EPOLLIN}) == 0;
}

static int link_descriptor(frame_link *link)
{
    dialled_link *self = (dialled_link *)link;
    if (self->watched >= 0)
        return self->watched;
    int set = epoll_create1(EPOLL_CLOEXEC);
    if (set < 0)
        return -1;
    bool watching = watch(set, self->nudge);
    for (size_t i = 0; i < CARRIER_DESCRIPTORS; i++)
        watching = watching && watch(set, self->transport->descriptors[i]);
    if (!watching) {
        close(set);
        return -1;
    }
    /* No receive has set it up to report news yet. */
    nudge(self);
    return self->watched = set;
}

static void link_interrupt(frame_link *link)
{
    dialled_link *self = (dialled_link *)link;
    atomic_store(&self->interrupted, true);
    nudge(self);
}

static void link_rouse(frame_link *link)
{
    nudge((dialled_link *)link);
}

static void link_close(frame_link *link)
{
    dialled_link *self = (dialled_link *)link;
    /* A child has none of the threads, and shares the sockets with its parent. */
    if (self->owner && *self->owner != getpid())
        return;
    pulse_stop(self->heart);
    self->transport->methods->close(self->transport);
    if (self->watched >= 0)
        close(self->watched);
    if (self->nudge >= 0)
        close(self->nudge);
    if (self->owner)
        munmap(self->owner, sizeof *self->owner);
    g_free(self->other_end);
    g_free(self);
}

static treaty_status link_start(dialled_link *self)
{
    self->nudge = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (self->nudge < 0)
        return error_set(TREATY_ERROR_SYSTEM, "cannot open a descriptor: %s", g_strerror(errno));
    void *page =
        mmap(NULL, sizeof *self->owner, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (page == MAP_FAILED)
        return error_set(TREATY_ERROR_SYSTEM, "cannot map memory: %s", g_strerror(errno));
    madvise(page, sizeof *self->owner, MADV_WIPEONFORK);
    self->owner = page;
    *self->owner = getpid();
    return pulse_start(&self->heart, self->transport->terms.beat_milliseconds * 1000, beat, self);
}

treaty_status link_new(carrier *transport, const link_options *options, frame_link **made)
{
    static const link_methods methods = {link_send,      link_receive, link_descriptor,
                                         link_interrupt, link_close,   link_rouse};
    dialled_link *self = g_new0(dialled_link, 1);
    self->base.methods = &methods;
    self->transport = transport;
    self->other_end = g_strdup_printf("%s at %s", transport->terms.title, options->endpoint);
    self->watched = -1;
    self->signals_interrupt = options->signals_interrupt;
    treaty_status status = link_start(self);
    if (status == TREATY_OK)
        *made = &self->base;
    else
        link_close(&self->base);
    return status;
}

const char *link_transport(const frame_link *link)
{
    return ((const dialled_link *)link)->transport->methods->name;
}

bool link_was_shut_down(const frame_link *link)
{
    const link_fault *fault = atomic_load(&((const dialled_link *)link)->transport->fault);
    return fault && fault->shut_down;
}
