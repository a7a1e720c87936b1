/* A binary heap whose entries know their positions. */
#include "rti/clp/heap.h"

static heap_entry *at(const heap *self, size_t position)
{
    return ITEMS(&self->entries, heap_entry *)[position - 1];
}

static void put(heap *self, size_t position, heap_entry *entry)
{
    ITEMS(&self->entries, heap_entry *)[position - 1] = entry;
    entry->position = position;
}

static void sift(heap *self, size_t position, heap_entry *entry)
{
    size_t count = ITEM_COUNT(&self->entries, heap_entry *);
    for (; position > 1 && tag_before(entry->key, at(self, position / 2)->key); position /= 2)
        put(self, position, at(self, position / 2));
    for (size_t child = 2 * position; child <= count; position = child, child *= 2) {
        if (child < count && tag_before(at(self, child + 1)->key, at(self, child)->key))
            child++;
        if (!tag_before(at(self, child)->key, entry->key))
            break;
        put(self, position, at(self, child));
    }
    put(self, position, entry);
}

void heap_place(heap *self, heap_entry *entry, tag key)
{
    size_t position = entry->position;
    if (position && tag_equal(key, entry->key))
        return;
    entry->key = key;
    if (!tag_is_never(key)) {
        if (!position) {
            ADD_ITEM(&self->entries, heap_entry *);
            position = ITEM_COUNT(&self->entries, heap_entry *);
        }
        sift(self, position, entry);
    } else if (position) {
        heap_entry *last = at(self, ITEM_COUNT(&self->entries, heap_entry *));
        self->entries.size -= sizeof(heap_entry *);
        entry->position = 0;
        if (last != entry)
            sift(self, position, last);
    }
}

tag heap_second(const heap *self)
{
    tag second = TAG_NEVER;
    for (size_t child = 2; child <= MIN(3, ITEM_COUNT(&self->entries, heap_entry *)); child++)
        second = tag_min(second, at(self, child)->key);
    return second;
}
