/* Copies of frames, first in, first out. */
#ifndef AMBASSADOR_LINK_FRAME_QUEUE_H
#define AMBASSADOR_LINK_FRAME_QUEUE_H

#include <treaty/base.h>

typedef struct queued_frame {
    struct queued_frame *next;
    size_t size;
    uint8_t data[];
} queued_frame;

/* All zeros is an empty queue. */
typedef struct {
    queued_frame *first, *last;
    size_t bytes; /* Memory held, so that tiny frames count too */
} frame_queue;

void frame_queue_push(frame_queue *self, const void *data, size_t size);

/* NULL if the queue is empty. The caller frees the frame with g_free. */
queued_frame *frame_queue_pop(frame_queue *self);

void frame_queue_clear(frame_queue *self);

#endif
