/* Carrying what nodes write. Between two nodes of one station the buffer itself changes hands. */
#include "rti/station/line.h"

#include "ambassador/link/link.h"

enum { MAX_SPARE_BUFFERS = 16 };

void recycle_letter(station *self, buffer bytes)
{
    buffer_recycle(&bytes);
    if (ITEM_COUNT(&self->spare_buffers, buffer) < MAX_SPARE_BUFFERS)
        *ADD_ITEM(&self->spare_buffers, buffer) = bytes;
    else
        buffer_free(&bytes);
}

static buffer spare_buffer(station *self)
{
    if (self->spare_buffers.size == 0)
        return (buffer){0};
    self->spare_buffers.size -= sizeof(buffer);
    return ITEMS(&self->spare_buffers, buffer)[ITEM_COUNT(&self->spare_buffers, buffer)];
}

void line_ship(outlet *out)
{
    line *self = (line *)out;
    station *owner = self->station;
    if (out->bytes.size == 0)
        return;
    out->messages++;
    out->shipped_bytes += out->bytes.size;
    if (self->twin) {
        *FIFO_PUSH(&owner->letters, letter) = (letter){self->twin, out->bytes};
        out->bytes = spare_buffer(owner);
        return;
    }
    for (size_t sent = 0; sent < out->bytes.size; sent += LINK_MAX_FRAME)
        owner->io.send(owner->io.context, self->peer, out->bytes.data + sent,
                       MIN(out->bytes.size - sent, LINK_MAX_FRAME));
    buffer_recycle(&out->bytes);
}

static void line_schedule(outlet *out)
{
    line *self = (line *)out;
    g_ptr_array_add(self->twin ? self->station->urgent : self->station->outbound, self);
}

line *line_new(station *self, node *owner)
{
    static const courier line_courier = {line_ship, line_schedule};
    line *made = g_new(line, 1);
    *made = (line){.out.courier = &line_courier, .station = self, .node = owner};
    return made;
}

void line_free(void *gone)
{
    line *self = gone;
    buffer_free(&self->out.bytes);
    g_free(self->out.closing);
    stream_free(&self->in);
    g_free(self);
}
