/* A first-in, first-out queue of items of one size, in one flat buffer. */
#ifndef RTI_CLP_FIFO_H
#define RTI_CLP_FIFO_H

#include "ambassador/wire/bytes.h"

/* Zero is an empty queue. */
typedef struct {
    buffer bytes;
    size_t head;
} fifo;

#define FIFO_PUSH(queue, type) ((type *)buffer_extend(&(queue)->bytes, sizeof(type)))
#define FIFO_COUNT(queue, type) (((queue)->bytes.size - (queue)->head) / sizeof(type))
#define FIFO_FIRST(queue, type) ((type *)fifo_first(queue))
#define FIFO_POP(queue, type) fifo_pop(queue, sizeof(type))

/* The other items follow it in memory. NULL if there is none. */
static inline void *fifo_first(const fifo *self)
{
    return self->head < self->bytes.size ? self->bytes.data + self->head : NULL;
}

static inline void fifo_pop(fifo *self, size_t item_size)
{
    self->head += item_size;
    size_t left = self->bytes.size - self->head;
    if (left > self->head)
        return;
    memmove(self->bytes.data, self->bytes.data + self->head, left);
    self->bytes.size = left;
    self->head = 0;
}

/* A buffer used as an array of one type. */
#define ITEMS(array, type) ((type *)(array)->data)
#define ITEM_COUNT(array, type) ((array)->size / sizeof(type))
#define ADD_ITEM(array, type) ((type *)buffer_extend(array, sizeof(type)))

#endif
