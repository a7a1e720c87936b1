/* Cuts a link's frames into records. A record that lies within one frame is not copied. */
#ifndef AMBASSADOR_WIRE_STREAM_H
#define AMBASSADOR_WIRE_STREAM_H

#include "ambassador/wire/codec.h"

/* Zero is a new stream. */
typedef struct {
    reader frame;
    buffer partial; /* The start of a record that continues in the next frame */
    bool handed_out;
} stream;

typedef enum { STREAM_RECORD, STREAM_DRY, STREAM_TOO_LONG } stream_state;

/* The frame must last until stream_next has run dry. */
void stream_feed(stream *self, span frame);

/* The record lasts until the next call. One above `limit` is refused as soon as its header is in.
 */
stream_state stream_next(stream *self, size_t limit, record *next);

void stream_free(stream *self);

#endif
