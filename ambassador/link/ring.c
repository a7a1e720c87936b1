/* A frame is its length and then its bytes, and streams through in pieces if it does not fit.
 * Positions are sequentially consistent: a caller that publishes one and then looks whether the
 * other end sleeps cannot miss an end that announces its sleep and then looks at the position. */
#include "ambassador/link/ring.h"

#include <glib.h>
#include <string.h>

#include "ambassador/link/link.h"

enum { LENGTH_BYTES = sizeof(uint32_t) };

static void copy_in(ring_writer *self, const void *data, size_t size)
{
    size_t offset = self->position % RING_BYTES, first = MIN(size, RING_BYTES - offset);
    memcpy(self->shared->bytes + offset, data, first);
    if (first < size)
        memcpy(self->shared->bytes, (const uint8_t *)data + first, size - first);
    self->position += size;
    self->room -= size;
    self->progress += size;
}

static void copy_out(ring_reader *self, void *data, size_t size)
{
    size_t offset = self->position % RING_BYTES, first = MIN(size, RING_BYTES - offset);
    memcpy(data, self->shared->bytes + offset, first);
    if (first < size)
        memcpy((uint8_t *)data + first, self->shared->bytes, size - first);
    self->position += size;
}

static bool measure_room(ring_writer *self)
{
    uint32_t used = self->position - atomic_load(&self->shared->read);
    self->room = used <= RING_BYTES ? RING_BYTES - used : 0;
    return used <= RING_BYTES;
}

ring_result ring_write(ring_writer *self, const void *data, size_t size)
{
    for (;;) {
        if (self->room < LENGTH_BYTES + size && !measure_room(self))
            return RING_CORRUPT;
        /* A length is never split, so this much room counts as none. */
        if (self->room <= LENGTH_BYTES) {
            atomic_store(&self->shared->room_wanted, 1);
            if (!measure_room(self))
                return RING_CORRUPT;
            if (self->room <= LENGTH_BYTES)
                return RING_AGAIN;
        }
        if (!self->progress)
            copy_in(self, &(uint32_t){size}, LENGTH_BYTES);
        size_t sent = MIN(self->progress - LENGTH_BYTES, size);
        copy_in(self, (const uint8_t *)data + sent, MIN(size - sent, self->room));
        atomic_store(&self->shared->written, self->position);
        if (self->progress >= LENGTH_BYTES + size) {
            self->progress = 0;
            return RING_DONE;
        }
    }
}

static bool start_frame(ring_reader *self)
{
    uint32_t length;
    copy_out(self, &length, LENGTH_BYTES);
    if (!length || length > LINK_MAX_FRAME)
        return false;
    if (length > self->capacity) {
        g_free(self->frame);
        self->capacity = MIN(2 * (size_t)length, LINK_MAX_FRAME);
        self->frame = g_malloc(self->capacity);
    }
    self->size = length;
    self->progress = 0;
    return true;
}

ring_result ring_read(ring_reader *self, const uint8_t **data, size_t *size)
{
    do {
        uint32_t waiting = atomic_load(&self->shared->written) - self->position;
        if (!waiting)
            return RING_AGAIN;
        if (waiting > RING_BYTES)
            return RING_CORRUPT;
        if (self->progress == self->size) {
            if (waiting < LENGTH_BYTES || !start_frame(self))
                return RING_CORRUPT;
            waiting -= LENGTH_BYTES;
        }
        size_t piece = MIN(self->size - self->progress, waiting);
        copy_out(self, self->frame + self->progress, piece);
        self->progress += piece;
        atomic_store(&self->shared->read, self->position);
    } while (self->progress < self->size);
    *data = self->frame;
    *size = self->size;
    return RING_DONE;
}

bool ring_has_bytes(const ring_reader *self)
{
    return atomic_load(&self->shared->written) != self->position;
}

bool ring_owes_room(ring_reader *self)
{
    return atomic_load(&self->shared->room_wanted) &&
           atomic_exchange(&self->shared->room_wanted, 0);
}
