/* A flat map from 64-bit keys to pointers, for the tables that every update consults. GHashTable
 * would box each key on 32-bit hosts, and scatters consecutive handles over the cache. */
#ifndef AMBASSADOR_WIRE_IDMAP_H
#define AMBASSADOR_WIRE_IDMAP_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint64_t key;
    void *value; /* NULL in a free slot */
} idmap_slot;

/* Zero is an empty map. */
typedef struct {
    idmap_slot *slots;
    size_t count, capacity;
} idmap;

/* Four consecutive keys share a cache line. */
static inline size_t idmap_start(const idmap *self, uint64_t key)
{
    uint64_t mixed = (key >> 2) * 0x9E3779B97F4A7C15;
    mixed = (mixed ^ mixed >> 32) * 0xD6E8FEB86659FD93;
    return ((mixed >> 32) * 4 + ((key + (mixed >> 30)) & 3)) & (self->capacity - 1);
}

static inline void *idmap_get(const idmap *self, uint64_t key)
{
    if (self->count == 0)
        return NULL;
    size_t i = idmap_start(self, key);
    while (self->slots[i].value && self->slots[i].key != key)
        i = (i + 1) & (self->capacity - 1);
    return self->slots[i].value;
}

void idmap_set(idmap *self, uint64_t key, void *value);

/* Returns the value that was there, or NULL. */
void *idmap_remove(idmap *self, uint64_t key);

/* Empties the map. `free_value` may be NULL. */
void idmap_clear(idmap *self, GDestroyNotify free_value);

/* Visits the slots in use, in no fixed order. The map must not change meanwhile. */
// NOLINTBEGIN(bugprone-macro-parentheses): it declares its argument
#define FOR_EACH_SLOT(slot, map)                                                                   \
    for (idmap_slot *slot = idmap_next(map, NULL); (slot); (slot) = idmap_next(map, slot))
// NOLINTEND(bugprone-macro-parentheses)

idmap_slot *idmap_next(const idmap *self, idmap_slot *after);

#endif
