/* A link's messages over ZeroMQ, and the care that ZeroMQ's calls need. */
#include "ambassador/link/envelope.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/resource.h>

#include "fom/error.h"

#define MONITOR_ENDPOINT "inproc://monitor"

/* A context with its two threads, a socket, its monitor, a ZAP handler and a connection take 10. */
enum { CONTEXT_DESCRIPTORS = 12 };

#if defined(__SANITIZE_THREAD__) || g_macro__has_feature(thread_sanitizer)
/* ThreadSanitizer asks for this. It cannot see how an uninstrumented ZeroMQ hands messages from
 * one thread to another, or decrypts them in place. gate_trusts reads the properties that come with
 * a message, whose allocation it cannot trace back to ZeroMQ. */
TREATY_API const char *__tsan_default_suppressions(void);
const char *__tsan_default_suppressions(void)
{
    return "race:libzmq.so\nrace:libsodium.so\nrace:gate_trusts\n";
}
#endif

size_t frame_cost(size_t size)
{
    return MAX(size, WINDOW_BYTES / WINDOW_FRAMES);
}

bool window_is_open(const window *self)
{
    return self->sent - self->credited < WINDOW_BYTES;
}

const char *window_accept(window *self, const envelope *message)
{
    if (message->taken - self->credited > self->sent - self->credited)
        return "it acknowledged frames that were never sent";
    self->credited = message->taken;
    if (message->kind != ENVELOPE_FRAME)
        return NULL;
    if (!message->size || message->size > LINK_MAX_FRAME)
        return "it sent a frame that is empty or longer than 1 MiB";
    if (self->arrived - self->taken >= WINDOW_BYTES)
        return "it sent more frames than it had credit for";
    self->arrived += frame_cost(message->size);
    frame_queue_push(&self->inbox, message->body, message->size);
    return NULL;
}

bool window_take(window *self, const uint8_t **data, size_t *size)
{
    if (!self->inbox.first)
        return false;
    g_free(self->current);
    self->current = frame_queue_pop(&self->inbox);
    self->taken += frame_cost(self->current->size);
    *data = self->current->data;
    *size = self->current->size;
    return true;
}

bool window_owes_credit(const window *self)
{
    return self->taken - self->told >= WINDOW_BYTES / 4;
}

void window_clear(window *self)
{
    frame_queue_clear(&self->inbox);
    g_clear_pointer(&self->current, g_free);
}

bool envelope_send(void *socket, window *account, envelope_kind kind, const void *body, size_t size)
{
    zmq_msg_t message;
    /* As with any allocation. A ROUTER has sent the address by now, and would take the next
     * message's address for this one's body. */
    if (zmq_msg_init_size(&message, ENVELOPE_HEADER + size) < 0)
        g_error("failed to allocate a message of %zu bytes", size);
    uint8_t *bytes = zmq_msg_data(&message);
    uint32_t taken = GUINT32_TO_LE(account ? account->taken : 0);
    bytes[0] = kind;
    memcpy(bytes + 1, &taken, sizeof taken);
    if (size)
        memcpy(bytes + ENVELOPE_HEADER, body, size);
    while (zmq_msg_send(&message, socket, ZMQ_DONTWAIT) < 0) {
        int cause = errno;
        if (cause != EINTR) {
            zmq_msg_close(&message);
            errno = cause;
            return false;
        }
    }
    if (account) {
        account->told = account->taken;
        account->sent += kind == ENVELOPE_FRAME ? frame_cost(size) : 0;
    }
    return true;
}

envelope envelope_open(zmq_msg_t *message)
{
    const uint8_t *bytes = zmq_msg_data(message);
    size_t size = zmq_msg_size(message);
    if (size < ENVELOPE_HEADER || zmq_msg_more(message))
        return (envelope){0};
    uint32_t taken;
    memcpy(&taken, bytes + 1, sizeof taken);
    return (envelope){bytes[0], GUINT32_FROM_LE(taken), bytes + ENVELOPE_HEADER,
                      size - ENVELOPE_HEADER};
}

bool part_send(void *socket, const void *data, size_t size, int flags)
{
    while (zmq_send(socket, data, size, flags | ZMQ_DONTWAIT) < 0)
        if (errno != EINTR)
            return false;
    return true;
}

bool part_receive(void *socket, zmq_msg_t *message)
{
    while (zmq_msg_recv(message, socket, ZMQ_DONTWAIT) < 0)
        if (errno != EINTR)
            return false;
    return true;
}

void socket_set(void *socket, int option, int value)
{
    zmq_setsockopt(socket, option, &value, sizeof value);
}

int socket_descriptor(void *socket)
{
    int descriptor = -1;
    zmq_getsockopt(socket, ZMQ_FD, &descriptor, &(size_t){sizeof descriptor});
    return descriptor;
}

/* Opening some to find out would take them from ZeroMQ's thread for that moment. */
bool descriptors_to_spare(unsigned count)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) < 0)
        return true;
    for (int descriptor = (int)MIN(limit.rlim_cur, INT_MAX); count && descriptor-- > 0;)
        count -= fcntl(descriptor, F_GETFD) < 0;
    return count == 0;
}

treaty_status context_open(void **context)
{
    if (!descriptors_to_spare(CONTEXT_DESCRIPTORS))
        return error_set(TREATY_ERROR_SYSTEM,
                         "this process has run out of file descriptors; raise its `ulimit -n`");
    *context = zmq_ctx_new();
    if (!*context)
        return error_set(TREATY_ERROR_SYSTEM, "cannot start ZeroMQ: %s", zmq_strerror(errno));
    return TREATY_OK;
}

treaty_status socket_open(void *context, int type, void **socket)
{
    *socket = zmq_socket(context, type);
    if (!*socket)
        return error_set(TREATY_ERROR_SYSTEM, "cannot open a ZeroMQ socket: %s",
                         zmq_strerror(errno));
    socket_set(*socket, ZMQ_LINGER, 0);
    zmq_setsockopt(*socket, ZMQ_MAXMSGSIZE, &(int64_t){ENVELOPE_MAX}, sizeof(int64_t));
    if (type == ZMQ_ROUTER)
        socket_set(*socket, ZMQ_ROUTER_MANDATORY, 1);
    return TREATY_OK;
}

treaty_status monitor_open(void *context, void *socket, int events, void **monitor)
{
    TRY(socket_open(context, ZMQ_PAIR, monitor));
    /* A full monitor would block ZeroMQ's I/O thread. */
    socket_set(*monitor, ZMQ_RCVHWM, 0);
    while (zmq_socket_monitor(socket, MONITOR_ENDPOINT, events) < 0)
        if (errno != EINTR)
            return error_set(TREATY_ERROR_SYSTEM, "cannot watch a ZeroMQ socket: %s",
                             zmq_strerror(errno));
    while (zmq_connect(*monitor, MONITOR_ENDPOINT) < 0)
        if (errno != EINTR)
            return error_set(TREATY_ERROR_SYSTEM, "cannot watch a ZeroMQ socket: %s",
                             zmq_strerror(errno));
    return TREATY_OK;
}

int monitor_next(void *monitor, uint32_t *value)
{
    uint16_t event = 0;
    zmq_msg_t part;
    zmq_msg_init(&part);
    if (part_receive(monitor, &part)) {
        memcpy(&event, zmq_msg_data(&part), sizeof event);
        memcpy(value, (const uint8_t *)zmq_msg_data(&part) + sizeof event, sizeof *value);
        part_receive(monitor, &part); /* The address */
    }
    zmq_msg_close(&part);
    return event;
}

void monitored_close(void *socket, void *monitor)
{
    /* An event with nobody to take it would block ZeroMQ's I/O thread, so the events stop first. */
    if (socket) {
        zmq_socket_monitor(socket, NULL, 0);
        zmq_close(socket);
    }
    if (monitor)
        zmq_close(monitor);
}

void context_close(void *context)
{
    while (context && zmq_ctx_term(context) < 0 && errno == EINTR)
        continue;
}
