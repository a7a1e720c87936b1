/* Records to and from the RTI over one link. A wait that times out or is interrupted loses nothing:
 * the next call carries on where it stopped. */
#ifndef AMBASSADOR_CONDUIT_H
#define AMBASSADOR_CONDUIT_H

#include "ambassador/link/link.h"
#include "ambassador/wire/stream.h"

typedef struct {
    frame_link *link;
    stream in;
    buffer out; /* Add whole records here */
    size_t sent;
    size_t offered; /* The size of a frame that the link has yet to take */
} conduit;

/* `dialer` may be NULL. */
treaty_status conduit_open(conduit *self, link_dialer *dialer, const link_options *options);
void conduit_close(conduit *self);

treaty_status conduit_flush(conduit *self, int64_t deadline);

/* Flushes, then waits for a record, which lasts until the next call. */
treaty_status conduit_next(conduit *self, record *next, int64_t deadline);

/* INFINITY gives LINK_FOREVER. */
int64_t deadline_after(double seconds);

static inline bool can_resume(treaty_status status)
{
    return status == TREATY_ERROR_TIMEOUT || status == TREATY_ERROR_INTERRUPTED;
}

#endif
