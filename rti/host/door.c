/* The listening end of shared-memory links: admitting at the door, and the peers behind it. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/mman.h>
#include <unistd.h>

#include "ambassador/link/segment.h"
#include "fom/error.h"
#include "rti/host/peer.h"

enum { DOOR_NAME_RANDOM_BYTES = 8 };

struct door {
    hub *owner;
    int listener;
    int spare; /* Given up when descriptors run out, to tell a dialler so */
    link_board *board;
    int board_descriptor;
    unsigned peers;
};

typedef struct {
    peer base;
    int socket;
    pid_t process;
    link_segment *segment; /* NULL until it is admitted */
    ring_writer writer;
    ring_reader reader;
    uint32_t dialler_beats;
} shm_peer;

static bool is_done(shm_peer *self, ring_result result)
{
    if (result == RING_CORRUPT)
        peer_drop(&self->base, "it corrupted the shared memory of its link");
    return result == RING_DONE;
}

static bool shm_put(peer *base, const void *data, size_t size)
{
    shm_peer *self = (shm_peer *)base;
    uint32_t before = self->writer.position;
    ring_result result = ring_write(&self->writer, data, size);
    if (self->writer.position != before)
        door_ring(self->socket, &self->segment->dialler_asleep);
    return is_done(self, result);
}

static bool shm_take(peer *base, const uint8_t **data, size_t *size)
{
    shm_peer *self = (shm_peer *)base;
    if (!self->segment)
        return false;
    uint32_t before = self->reader.position;
    ring_result result = ring_read(&self->reader, data, size);
    if (self->reader.position != before && ring_owes_room(&self->reader))
        door_ring(self->socket, &self->segment->dialler_asleep);
    return is_done(self, result);
}

static void stop_watching(shm_peer *self)
{
    epoll_ctl(self->base.owner->epoll, EPOLL_CTL_DEL, self->socket, NULL);
}

static void notice_hang_up(shm_peer *self)
{
    stop_watching(self);
    bool on_purpose = self->segment && atomic_load(&self->segment->dialler_closed);
    peer_left(&self->base, on_purpose ? "it disconnected" : "its process ended");
}

static bool shm_beat(peer *base)
{
    shm_peer *self = (shm_peer *)base;
    if (!self->segment)
        return false;
    atomic_fetch_add(&self->segment->host_beats, 1);
    /* Every peer can write to the board, so none is left to depend on it alone. */
    if (ring_has_bytes(&self->reader))
        peer_has_news(base);
    uint32_t before = self->dialler_beats;
    self->dialler_beats = atomic_load(&self->segment->dialler_beats);
    if (self->dialler_beats == before && process_has_ended(self->process))
        notice_hang_up(self);
    return self->dialler_beats != before;
}

static void refuse(int socket, const char *reason)
{
    (void)send(socket, reason, strlen(reason), MSG_DONTWAIT | MSG_NOSIGNAL);
}

static void shm_farewell(peer *base, close_cause cause, const char *reason)
{
    shm_peer *self = (shm_peer *)base;
    if (self->segment) {
        self->segment->cause = cause;
        g_strlcpy(self->segment->reason, reason, sizeof self->segment->reason);
        atomic_store(&self->segment->host_closed, 1);
    } else {
        refuse(self->socket, reason);
    }
    stop_watching(self);
    shutdown(self->socket, SHUT_RDWR);
}

static void shm_free(peer *base)
{
    shm_peer *self = (shm_peer *)base;
    door *entrance = base->owner->local;
    atomic_store(&entrance->board->diallers, --entrance->peers);
    stop_watching(self); /* Closing is not enough if a forked child holds the socket too */
    close(self->socket);
    if (self->segment)
        munmap(self->segment, sizeof *self->segment);
    g_free(self->reader.frame);
    g_free(self);
}

static const peer_methods shm_methods = {shm_put, shm_take, shm_beat, shm_farewell, shm_free};

static treaty_status hand_over(door *self, shm_peer *to)
{
    int descriptors[DOOR_DESCRIPTORS] = {self->board_descriptor};
    link_segment *segment = shared_memory_new(sizeof *segment, &descriptors[1]);
    if (!segment)
        return error_set(TREATY_ERROR_SYSTEM, "it cannot make shared memory: %s",
                         g_strerror(errno));
    segment->slot = peer_slot(&to->base);

    link_terms terms = terms_swapped(self->owner->terms);
    alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof descriptors)] = {0};
    struct msghdr message = {.msg_iov = &(struct iovec){&terms, sizeof terms},
                             .msg_iovlen = 1,
                             .msg_control = control,
                             .msg_controllen = sizeof control};
    struct cmsghdr *passed = CMSG_FIRSTHDR(&message);
    *passed = (struct cmsghdr){.cmsg_len = CMSG_LEN(sizeof descriptors),
                               .cmsg_level = SOL_SOCKET,
                               .cmsg_type = SCM_RIGHTS};
    memcpy(CMSG_DATA(passed), descriptors, sizeof descriptors);
    int failure = sendmsg(to->socket, &message, MSG_DONTWAIT | MSG_NOSIGNAL) < 0 ? errno : 0;
    close(descriptors[1]);
    if (failure) {
        munmap(segment, sizeof *segment);
        return error_set(TREATY_ERROR_SYSTEM, "it cannot pass shared memory: %s",
                         g_strerror(failure));
    }
    to->segment = segment;
    to->writer.shared = &segment->to_dialler;
    to->reader.shared = &segment->to_host;
    return TREATY_OK;
}

static bool same_ticket(const uint8_t *one, const uint8_t *other)
{
    uint8_t difference = 0; /* Takes the same time wherever they differ */
    for (size_t i = 0; i < LINK_TICKET_BYTES; i++)
        difference |= one[i] ^ other[i];
    return !difference;
}

static treaty_status admit(door *self, shm_peer *caller, const door_request *request)
{
    if (request->version != LINK_VERSION) {
        g_autofree char *reason = version_refusal(request->version);
        return error_set(TREATY_ERROR_PROTOCOL, "%s", reason);
    }
    caller->base.trusted =
        caller->process == getpid() || same_ticket(request->ticket, self->owner->trusted_ticket);
    if (!caller->base.trusted && !same_ticket(request->ticket, self->owner->terms.ticket))
        return error_set(TREATY_ERROR_ACCESS,
                         "an inproc:// endpoint works only inside the RTI's own process; start the "
                         "RTI with a `listen` endpoint");
    return hand_over(self, caller);
}

static void hear(door *self, shm_peer *caller)
{
    if (caller->segment) {
        if (!door_drain(caller->socket))
            notice_hang_up(caller);
        return;
    }
    door_request request = {0};
    ssize_t size = recv(caller->socket, &request, sizeof request, MSG_DONTWAIT);
    if (size < 0 && errno == EAGAIN)
        return;
    if (size <= 0)
        notice_hang_up(caller);
    else if (admit(self, caller, &request) != TREATY_OK)
        peer_close(&caller->base, CLOSED_BY_HOST, treaty_error_message());
}

/* Gives the reason for refusing, or NULL. */
static const char *enrol(door *self, int socket)
{
    pid_t process = door_owner(socket);
    if (process < 0)
        return "it belongs to another user";
    if (self->owner->shutting_down)
        return "it is shutting down";
    shm_peer *caller = g_new0(shm_peer, 1);
    if (!peer_add(self->owner, &caller->base, &shm_methods)) {
        g_free(caller);
        return "it has as many links as it can hold";
    }
    atomic_store(&self->board->diallers, ++self->peers);
    caller->socket = socket;
    caller->process = process;
    if (hub_listen_to(self->owner, socket, caller->base.id) != TREATY_OK)
        peer_close(&caller->base, CLOSED_BY_HOST, treaty_error_message());
    return NULL;
}

static void answer_knock(door *self)
{
    const char *refusal = NULL;
    int socket = accept4(self->listener, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);
    if (socket < 0 && (errno == EMFILE || errno == ENFILE) && self->spare >= 0) {
        close(self->spare);
        self->spare = -1;
        socket = accept4(self->listener, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);
        refusal = "it has run out of file descriptors; raise its `ulimit -n`";
    } else if (socket >= 0) {
        refusal = enrol(self, socket);
    }
    if (socket >= 0 && refusal) {
        refuse(socket, refusal);
        close(socket);
    }
    if (self->spare < 0)
        self->spare = fcntl(self->board_descriptor, F_DUPFD_CLOEXEC, 0);
}

void door_event(door *self, uint64_t source)
{
    peer *caller = peer_find(self->owner, source);
    if (source == SOURCE_DOOR)
        answer_knock(self);
    else if (caller && caller->state <= PEER_CLOSING)
        hear(self, (shm_peer *)caller);
}

void door_serve(door *self)
{
    const GPtrArray *slots = self->owner->slots;
    for (size_t first = 0; first < slots->len; first += BOARD_WORD_BITS) {
        _Atomic uint64_t *word = &self->board->news[first / BOARD_WORD_BITS];
        if (!atomic_load(word))
            continue;
        for (uint64_t bits = atomic_exchange(word, 0); bits; bits &= bits - 1) {
            size_t slot = first + __builtin_ctzll(bits);
            peer *teller = slot < slots->len ? slots->pdata[slot] : NULL;
            if (teller && teller->methods == &shm_methods)
                peer_has_news(teller);
        }
    }
}

void door_set_asleep(door *self, bool asleep)
{
    atomic_store(&self->board->host_asleep, asleep);
}

void door_close(door *self)
{
    if (self->board)
        munmap(self->board, sizeof *self->board);
    int descriptors[] = {self->listener, self->spare, self->board_descriptor};
    if (self->listener >= 0)
        shutdown(self->listener, SHUT_RDWR); /* A forked child may hold it open */
    for (size_t i = 0; i < G_N_ELEMENTS(descriptors); i++)
        if (descriptors[i] >= 0)
            close(descriptors[i]);
    g_free(self);
}

static treaty_status door_listen(door *self, link_terms *terms)
{
    uint8_t name[DOOR_NAME_RANDOM_BYTES];
    TRY(random_fill(name, sizeof name));
    TRY(random_fill(terms->ticket, sizeof terms->ticket));
    TRY(random_fill(self->owner->trusted_ticket, sizeof self->owner->trusted_ticket));
    for (size_t i = 0; i < sizeof name; i++)
        g_snprintf(terms->door + 2 * i, 3, "%02x", name[i]);

    self->board = shared_memory_new(sizeof *self->board, &self->board_descriptor);
    if (!self->board)
        return error_set(TREATY_ERROR_SYSTEM, "cannot make shared memory: %s", g_strerror(errno));
    self->spare = fcntl(self->board_descriptor, F_DUPFD_CLOEXEC, 0);
    struct sockaddr_un address;
    socklen_t size = door_address(terms->door, &address);
    self->listener = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (self->listener < 0 || bind(self->listener, (struct sockaddr *)&address, size) < 0 ||
        listen(self->listener, SOMAXCONN) < 0)
        return error_set(TREATY_ERROR_SYSTEM, "cannot open a local socket: %s", g_strerror(errno));
    return hub_listen_to(self->owner, self->listener, SOURCE_DOOR);
}

treaty_status door_open(hub *owner)
{
    door *self = g_new(door, 1);
    *self = (door){.owner = owner, .listener = -1, .spare = -1, .board_descriptor = -1};
    treaty_status status = door_listen(self, &owner->terms);
    if (status == TREATY_OK)
        owner->local = self;
    else
        door_close(self);
    return status;
}
