/* A link's messages over ZeroMQ, and the credit that paces them.
 *
 * Each message is one part: a kind, a count of what its sender has taken so far, and a body. An
 * end sends frames only while the other has taken all but a window of them. So either end can
 * always empty its socket into bounded memory, and a heartbeat never waits behind unread frames. */
#ifndef AMBASSADOR_LINK_ENVELOPE_H
#define AMBASSADOR_LINK_ENVELOPE_H

#include <zmq.h>

#include "ambassador/link/frame_queue.h"
#include "ambassador/link/link.h"

enum {
    ENVELOPE_HEADER = 5,
    /* Leaves room for CURVE, and for naming the fault of a frame that is slightly too long. */
    ENVELOPE_MAX = LINK_MAX_FRAME + 1024,
    /* Random, so that no connection can take the place of one that has just ended. */
    ROUTING_ID_BYTES = 16,
    WINDOW_BYTES = 4 << 20,
    WINDOW_FRAMES = 256,
};

/* HELLO, CLOSE and the start of WELCOME keep their form in every version, to name a mismatch. */
typedef enum {
    ENVELOPE_HELLO = 'H',   /* The dialler's version, little-endian in four bytes */
    ENVELOPE_WELCOME = 'W', /* The link_terms */
    ENVELOPE_FRAME = 'F',
    ENVELOPE_BEAT = 'B',
    ENVELOPE_BYE = 'Y',   /* From the dialler; a CLOSE confirms that all before it arrived */
    ENVELOPE_CLOSE = 'C', /* From the host: a close_cause in one byte, and the reason */
} envelope_kind;

typedef struct {
    int kind; /* 0 if the message is too short to have one */
    uint32_t taken;
    const uint8_t *body;
    size_t size;
} envelope;

/* One end's account. Counts are in frame_cost units, and wrap. All zeros to begin with. */
typedef struct {
    uint32_t sent, credited; /* Ours, and how much of it the other end has taken */
    uint32_t arrived, taken, told;
    frame_queue inbox;
    queued_frame *current;
} window;

/* What a frame uses of the window. */
size_t frame_cost(size_t size);

bool window_is_open(const window *self);

/* Notes an envelope's credit and keeps its frame. Gives the rule that it breaks, or NULL. */
const char *window_accept(window *self, const envelope *message);

/* The oldest frame, which lasts until the next call. */
bool window_take(window *self, const uint8_t **data, size_t *size);

/* Whether so much has been taken that the other end should hear of it without waiting. */
bool window_owes_credit(const window *self);

void window_clear(window *self);

/* Never blocks. `account` may be NULL. On failure errno says why. */
bool envelope_send(void *socket, window *account, envelope_kind kind, const void *body,
                   size_t size);

envelope envelope_open(zmq_msg_t *message);

/* ZeroMQ's calls, never blocking, and tried again if a signal cuts them short. */
bool part_send(void *socket, const void *data, size_t size, int flags);
bool part_receive(void *socket, zmq_msg_t *message);

void socket_set(void *socket, int option, int value);

/* Signals once per change, so wait on it only after a receive has come back empty, with no send
 * in between. */
int socket_descriptor(void *socket);

/* Whether this process could open so many more. ZeroMQ aborts in places where it cannot. */
bool descriptors_to_spare(unsigned count);

treaty_status context_open(void **context);

/* A socket of the right kind, that drops nothing silently and never holds up an exit. */
treaty_status socket_open(void *context, int type, void **socket);

/* Opens the socket that reports the given events of `socket`. */
treaty_status monitor_open(void *context, void *socket, int events, void **monitor);

/* The next event and its value, or 0 if there is none. */
int monitor_next(void *monitor, uint32_t *value);

/* Closes a socket and its monitor. Either may be NULL. */
void monitored_close(void *socket, void *monitor);

/* NULL is allowed. */
void context_close(void *context);

#endif
