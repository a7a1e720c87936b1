/* The dialling end of a shared-memory link. While both ends are awake it makes no system call. */
#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "ambassador/link/carrier.h"
#include "ambassador/link/segment.h"
#include "fom/error.h"

enum { ANSWER_SECONDS = 10, KNOCK_MICROSECONDS = 10000 };

typedef struct {
    carrier base;
    int door;
    pid_t host;
    link_board *board;
    link_segment *segment;
    _Atomic uint64_t *news;
    uint64_t news_bit;
    ring_writer writer;
    ring_reader reader;
    bool corrupt;
    uint32_t host_beats; /* The pulse thread's own */
} shm_carrier;

static void tell_host(shm_carrier *self)
{
    atomic_fetch_or(self->news, self->news_bit);
    door_ring(self->door, &self->board->host_asleep);
}

static bool notice_close(shm_carrier *self)
{
    if (!atomic_load(&self->segment->host_closed))
        return false;
    carrier_closed(&self->base, self->segment->cause, self->segment->reason, LINK_REASON_BYTES);
    return true;
}

static void notice_hang_up(shm_carrier *self)
{
    if (!notice_close(self))
        carrier_fail(&self->base, false, "its process ended");
}

static bool is_done(shm_carrier *self, ring_result result)
{
    if (result == RING_CORRUPT) {
        self->corrupt = true;
        carrier_fail(&self->base, false, "the shared memory of the link is corrupt");
    }
    return result == RING_DONE;
}

static bool shm_put(carrier *base, const void *data, size_t size)
{
    shm_carrier *self = (shm_carrier *)base;
    if (notice_close(self))
        return false;
    uint32_t before = self->writer.position;
    ring_result result = ring_write(&self->writer, data, size);
    if (self->writer.position != before)
        tell_host(self);
    return is_done(self, result);
}

static bool shm_take(carrier *base, const uint8_t **data, size_t *size)
{
    shm_carrier *self = (shm_carrier *)base;
    if (self->corrupt)
        return false;
    uint32_t before = self->reader.position;
    ring_result result = ring_read(&self->reader, data, size);
    if (self->reader.position != before && ring_owes_room(&self->reader))
        tell_host(self);
    if (result == RING_AGAIN)
        notice_close(self);
    return is_done(self, result);
}

static unsigned shm_crowd(carrier *base)
{
    return atomic_load(&((shm_carrier *)base)->board->diallers);
}

static bool shm_has_input(carrier *base)
{
    return ring_has_bytes(&((shm_carrier *)base)->reader);
}

static void shm_listen(carrier *base, bool wanted)
{
    atomic_store(&((shm_carrier *)base)->segment->dialler_asleep, wanted);
}

static void shm_woken(carrier *base, size_t which G_GNUC_UNUSED)
{
    shm_carrier *self = (shm_carrier *)base;
    if (!door_drain(self->door))
        notice_hang_up(self);
}

static bool shm_beat(carrier *base)
{
    shm_carrier *self = (shm_carrier *)base;
    atomic_fetch_add(&self->segment->dialler_beats, 1);
    uint32_t before = self->host_beats;
    self->host_beats = atomic_load(&self->segment->host_beats);
    if (self->host_beats != before)
        return true;
    if (poll(&(struct pollfd){self->door, POLLRDHUP}, 1, 0) > 0 || process_has_ended(self->host))
        notice_hang_up(self);
    return false;
}

/* The host keeps its own mapping, so what was sent is delivered without waiting. */
static void shm_close(carrier *base)
{
    shm_carrier *self = (shm_carrier *)base;
    if (self->segment) {
        atomic_store(&self->segment->dialler_closed, 1);
        munmap(self->segment, sizeof *self->segment);
    }
    if (self->board)
        munmap(self->board, sizeof *self->board);
    if (self->door >= 0) {
        shutdown(self->door, SHUT_RDWR); /* A forked child may hold it open */
        close(self->door);
    }
    g_free(self->reader.frame);
    g_free(base->fault);
    g_free(self);
}

static treaty_status no_answer(void)
{
    return error_set(TREATY_ERROR_CONNECTION, "it offered no shared memory within %d s",
                     ANSWER_SECONDS);
}

static treaty_status knock(shm_carrier *self, const link_options *options, const char *door,
                           const uint8_t *ticket, int64_t give_up)
{
    self->door = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (self->door < 0)
        return error_set(TREATY_ERROR_SYSTEM, "cannot open a socket: %s", g_strerror(errno));
    struct sockaddr_un address;
    socklen_t size = door_address(door, &address);
    while (connect(self->door, (struct sockaddr *)&address, size) < 0) {
        if (errno != EAGAIN)
            return error_set(TREATY_ERROR_CONNECTION, "%s",
                             ticket ? "it is on another host"
                                    : "no RTI of this process has that name; it may have stopped");
        if (g_get_monotonic_time() >= give_up)
            return no_answer();
        TRY(dial_wait(options, NULL, 0, g_get_monotonic_time() + KNOCK_MICROSECONDS));
    }
    self->host = door_owner(self->door);
    if (self->host < 0)
        return error_set(TREATY_ERROR_ACCESS, "it belongs to another user");
    door_request request = {.version = LINK_VERSION};
    if (ticket)
        memcpy(request.ticket, ticket, sizeof request.ticket);
    /* If this fails, the answer says why. */
    (void)send(self->door, &request, sizeof request, MSG_NOSIGNAL);
    return TREATY_OK;
}

static void map_passed(shm_carrier *self, struct msghdr *message)
{
    struct cmsghdr *passed = CMSG_FIRSTHDR(message);
    if (!passed || passed->cmsg_level != SOL_SOCKET || passed->cmsg_type != SCM_RIGHTS)
        return;
    int descriptors[DOOR_DESCRIPTORS];
    size_t count = MIN((passed->cmsg_len - CMSG_LEN(0)) / sizeof(int), DOOR_DESCRIPTORS);
    memcpy(descriptors, CMSG_DATA(passed), count * sizeof(int));
    if (count == DOOR_DESCRIPTORS) {
        self->board = shared_memory_map(descriptors[0], sizeof *self->board);
        self->segment = shared_memory_map(descriptors[1], sizeof *self->segment);
    }
    for (size_t i = 0; i < count; i++)
        close(descriptors[i]);
}

static treaty_status read_answer(shm_carrier *self, const link_options *options, int64_t give_up)
{
    char answer[LINK_REASON_BYTES];
    alignas(struct cmsghdr) char control[CMSG_SPACE(DOOR_DESCRIPTORS * sizeof(int))];
    struct msghdr message = {.msg_iov = &(struct iovec){answer, sizeof answer},
                             .msg_iovlen = 1,
                             .msg_control = control,
                             .msg_controllen = sizeof control};
    ssize_t size;
    /* A host that refuses before it reads causes one ECONNRESET, ahead of its words. */
    while ((size = recvmsg(self->door, &message, MSG_CMSG_CLOEXEC)) < 0 &&
           (errno == EAGAIN || errno == ECONNRESET)) {
        if (g_get_monotonic_time() >= give_up)
            return no_answer();
        TRY(dial_wait(options, &(struct pollfd){self->door, POLLIN}, 1, give_up));
    }
    if (size <= 0)
        return error_set(TREATY_ERROR_CONNECTION, "it hung up; it may be shutting down");
    if (!CMSG_FIRSTHDR(&message) && !(message.msg_flags & MSG_CTRUNC)) {
        g_autofree char *refusal = printable_copy(answer, size);
        return error_set(TREATY_ERROR_CONNECTION, "%s", refusal);
    }
    map_passed(self, &message);
    TRY(terms_read(&self->base.terms, answer, size));
    if (!self->board || !self->segment)
        return error_set(TREATY_ERROR_SYSTEM,
                         "this process cannot map it; see `ulimit -n` and `ulimit -v`");
    return TREATY_OK;
}

treaty_status shm_carrier_dial(const link_options *options, const char *door, const uint8_t *ticket,
                               carrier **made)
{
    static const carrier_methods methods = {.name = "shm",
                                            .crowd = shm_crowd,
                                            .put = shm_put,
                                            .take = shm_take,
                                            .has_input = shm_has_input,
                                            .listen = shm_listen,
                                            .woken = shm_woken,
                                            .beat = shm_beat,
                                            .close = shm_close};
    shm_carrier *self = g_new0(shm_carrier, 1);
    self->base.methods = &methods;
    int64_t give_up = g_get_monotonic_time() + ANSWER_SECONDS * G_USEC_PER_SEC;
    treaty_status status = knock(self, options, door, ticket, give_up);
    if (status == TREATY_OK)
        status = read_answer(self, options, give_up);
    if (status != TREATY_OK) {
        shm_close(&self->base);
        return status;
    }
    uint32_t slot = self->segment->slot % BOARD_SLOTS;
    self->news = &self->board->news[slot / BOARD_WORD_BITS];
    self->news_bit = UINT64_C(1) << slot % BOARD_WORD_BITS;
    self->writer.shared = &self->segment->to_host;
    self->reader.shared = &self->segment->to_dialler;
    self->base.descriptors[0] = self->door;
    self->base.descriptors[1] = -1;
    *made = &self->base;
    return TREATY_OK;
}
