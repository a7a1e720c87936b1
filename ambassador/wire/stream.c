/* Reassembly of records that span frames. */
#include "ambassador/wire/stream.h"

void stream_feed(stream *self, span frame)
{
    self->frame = reader_of(frame);
}

static size_t bytes_left(const stream *self)
{
    return (size_t)(self->frame.end - self->frame.at);
}

static bool collect(stream *self, size_t total)
{
    if (self->partial.size < total)
        buffer_append(&self->partial,
                      read_raw(&self->frame, MIN(total - self->partial.size, bytes_left(self))));
    return self->partial.size >= total;
}

stream_state stream_next(stream *self, size_t limit, record *next)
{
    if (self->handed_out)
        buffer_recycle(&self->partial);
    self->handed_out = false;
    if (self->partial.size == 0 && bytes_left(self) >= RECORD_HEADER) {
        size_t length = record_length(self->frame.at);
        if (length <= MIN(limit, bytes_left(self) - RECORD_HEADER)) {
            read_record(&self->frame, next);
            return STREAM_RECORD;
        }
    }
    if (!collect(self, RECORD_HEADER))
        return STREAM_DRY;
    size_t length = record_length(self->partial.data);
    if (length > limit)
        return STREAM_TOO_LONG;
    if (!collect(self, RECORD_HEADER + length))
        return STREAM_DRY;
    reader whole = reader_of(buffer_span(&self->partial));
    read_record(&whole, next);
    self->handed_out = true;
    return STREAM_RECORD;
}

void stream_free(stream *self)
{
    buffer_free(&self->partial);
}
