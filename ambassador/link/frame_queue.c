/* Copies of frames, first in, first out. */
#include "ambassador/link/frame_queue.h"

#include <glib.h>
#include <string.h>

void frame_queue_push(frame_queue *self, const void *data, size_t size)
{
    queued_frame *frame = g_malloc(sizeof *frame + size);
    frame->next = NULL;
    frame->size = size;
    memcpy(frame->data, data, size);
    *(self->last ? &self->last->next : &self->first) = frame;
    self->last = frame;
    self->bytes += sizeof *frame + size;
}

queued_frame *frame_queue_pop(frame_queue *self)
{
    queued_frame *frame = self->first;
    if (!frame)
        return NULL;
    self->first = frame->next;
    if (!self->first)
        self->last = NULL;
    self->bytes -= sizeof *frame + frame->size;
    return frame;
}

void frame_queue_clear(frame_queue *self)
{
    while (self->first)
        g_free(frame_queue_pop(self));
}
