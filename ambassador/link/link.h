/* The dialling end of a link: ordered, reliable frames of bytes, whatever carries them. */
#ifndef AMBASSADOR_LINK_LINK_H
#define AMBASSADOR_LINK_LINK_H

#include <treaty/base.h>

/* Longer messages span frames, so no link ever has to trust a length above this. */
enum { LINK_MAX_FRAME = 1 << 20 };

/* Deadlines are g_get_monotonic_time() values. One in the past, such as 0, means "do not wait". */
#define LINK_FOREVER INT64_MAX

typedef struct frame_link frame_link;

/* One thread at a time uses a link. Failures set the error message, naming the other end. Once a
 * link has given TREATY_ERROR_CONNECTION, with the other end's reason if it gave one, it stays
 * broken; frames that arrived before the break are received first. */
typedef struct {
    /* Sends 1 to LINK_MAX_FRAME bytes, waiting if the other end is behind. After a timeout or an
     * interruption the frame counts as not sent, and the caller must offer the same frame next. */
    treaty_status (*send)(frame_link *link, const void *data, size_t size, int64_t deadline);
    /* The frame is private memory, and lasts until the next receive. */
    treaty_status (*receive)(frame_link *link, const uint8_t **data, size_t *size,
                             int64_t deadline);
    /* A descriptor that becomes readable when a frame or a break arrives after a receive timed
     * out. It may also be readable when nothing has. */
    int (*descriptor)(frame_link *link);
    /* Ends the current or next wait with TREATY_ERROR_INTERRUPTED. Safe from any thread and from
     * a signal handler. */
    void (*interrupt)(frame_link *link);
    /* Delivers what was sent if the other end is alive, and frees the link. In a forked child it
     * leaves the parent's link as it is. */
    void (*close)(frame_link *link);
    /* Makes the descriptor readable, for a reader that stops early. NULL if there is none. */
    void (*rouse)(frame_link *link);
} link_methods;

struct frame_link {
    const link_methods *methods;
};

typedef struct {
    const char *endpoint;  /* NULL: TREATY_RTI, or else the well-known port on loopback */
    const char *transport; /* "auto", "shm" or "zmq"; NULL: TREATY_TRANSPORT, or else "auto" */
    const char *keys;      /* What `treaty keygen` made; NULL: TREATY_KEYS, or else none */
    int64_t deadline;
    bool signals_interrupt; /* A wait that a signal handler cuts short ends as if interrupted */
} link_options;

/* What opens links. The seeded harness has its own, so that it owns the delivery order. */
typedef struct link_dialer link_dialer;
struct link_dialer {
    treaty_status (*dial)(link_dialer *dialer, const link_options *options, frame_link **link);
};

/* Opens a real link. Without a deadline it still gives up when nothing answers; a deadline of 0
 * counts as none. The descriptor of a real link also reports room after a send timed out. */
treaty_status link_dial(const link_options *options, frame_link **link);

/* "shm" or "zmq", for a link from link_dial. */
const char *link_transport(const frame_link *link);

/* Whether a link from link_dial broke because the other end was shut down on purpose. */
bool link_was_shut_down(const frame_link *link);

#endif
