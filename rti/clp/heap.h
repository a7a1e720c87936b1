/* A heap of tags whose entries can be moved in logarithmic time. */
#ifndef RTI_CLP_HEAP_H
#define RTI_CLP_HEAP_H

#include "ambassador/wire/tag.h"
#include "rti/clp/fifo.h"

typedef struct {
    tag key;
    size_t position; /* From 1; 0 while it is not in the heap */
    void *owner;
} heap_entry;

/* Zero is an empty heap. */
typedef struct {
    buffer entries;
} heap;

/* Adds or moves the entry; TAG_NEVER takes it out. */
void heap_place(heap *self, heap_entry *entry, tag key);

/* NULL if the heap is empty. */
static inline const heap_entry *heap_first(const heap *self)
{
    return self->entries.size ? ITEMS(&self->entries, heap_entry *)[0] : NULL;
}

/* The least key without the first entry, or TAG_NEVER. */
tag heap_second(const heap *self);

#endif
