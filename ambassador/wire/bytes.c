/* The slow paths of byte buffers. */
#include "ambassador/wire/bytes.h"

enum { FIRST_CAPACITY = 256, LARGEST_KEPT = 4 << 20 };

void buffer_grow(buffer *self, size_t more)
{
    self->capacity = MAX(MAX(self->size + more + 1, 2 * self->capacity), FIRST_CAPACITY);
    self->data = g_realloc(self->data, self->capacity);
}

void buffer_free(buffer *self)
{
    g_free(self->data);
    *self = (buffer){0};
}

void buffer_recycle(buffer *self)
{
    if (self->capacity > LARGEST_KEPT)
        buffer_free(self);
    self->size = 0;
}
