/* Open addressing with linear probing, and removal that leaves no tombstones. */
#include "ambassador/wire/idmap.h"

enum { SMALLEST = 8, NEVER_SHRINKS_BELOW = 64 };

static idmap_slot *find(const idmap *self, uint64_t key)
{
    size_t i = idmap_start(self, key);
    while (self->slots[i].value && self->slots[i].key != key)
        i = (i + 1) & (self->capacity - 1);
    return &self->slots[i];
}

static void resize(idmap *self, size_t capacity)
{
    idmap old = *self;
    self->slots = g_new0(idmap_slot, capacity);
    self->capacity = capacity;
    for (size_t i = 0; i < old.capacity; i++)
        if (old.slots[i].value)
            *find(self, old.slots[i].key) = old.slots[i];
    g_free(old.slots);
}

void idmap_set(idmap *self, uint64_t key, void *value)
{
    if (8 * (self->count + 1) > 5 * self->capacity)
        resize(self, MAX(2 * self->capacity, SMALLEST));
    idmap_slot *slot = find(self, key);
    self->count += slot->value == NULL;
    *slot = (idmap_slot){key, value};
}

void *idmap_remove(idmap *self, uint64_t key)
{
    idmap_slot *slot = self->count ? find(self, key) : NULL;
    if (!slot || !slot->value)
        return NULL;
    void *value = slot->value;
    size_t mask = self->capacity - 1;
    size_t gap = (size_t)(slot - self->slots);
    for (size_t i = (gap + 1) & mask; self->slots[i].value; i = (i + 1) & mask) {
        size_t displaced_by = (i - idmap_start(self, self->slots[i].key)) & mask;
        if (displaced_by >= ((i - gap) & mask)) {
            self->slots[gap] = self->slots[i];
            gap = i;
        }
    }
    self->slots[gap].value = NULL;
    self->count--;
    if (self->capacity > NEVER_SHRINKS_BELOW && 16 * self->count < self->capacity)
        resize(self, self->capacity / 4);
    return value;
}

void idmap_clear(idmap *self, GDestroyNotify free_value)
{
    for (size_t i = 0; free_value && i < self->capacity; i++)
        if (self->slots[i].value)
            free_value(self->slots[i].value);
    g_free(self->slots);
    *self = (idmap){0};
}

idmap_slot *idmap_next(const idmap *self, idmap_slot *after)
{
    for (size_t i = after ? (size_t)(after - self->slots) + 1 : 0; i < self->capacity; i++)
        if (self->slots[i].value)
            return &self->slots[i];
    return NULL;
}
