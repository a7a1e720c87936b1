/* Buckets of points. A search reads only them, and touches no cell that lies outside its box. */
#include "rti/clp/index.h"

typedef struct {
    double point[3];
    index_hit hit;
} indexed;

typedef struct {
    uint32_t count, capacity;
    indexed items[];
} bucket;

value_index *index_new(grid cut)
{
    value_index *self = g_new0(value_index, 1);
    self->cut = cut;
    return self;
}

void index_free(value_index *self)
{
    if (self)
        idmap_clear(&self->buckets, g_free);
    g_free(self);
}

static bucket *resize(value_index *self, uint64_t key, bucket *old, uint32_t count)
{
    uint32_t capacity = count + count / 4 + 2;
    bucket *sized = g_realloc(old, sizeof(bucket) + capacity * sizeof(indexed));
    sized->count = count;
    sized->capacity = capacity;
    idmap_set(&self->buckets, key, sized);
    return sized;
}

void index_add(value_index *self, cell *of, period *written, const double point[3])
{
    uint64_t key = grid_key(&self->cut, point);
    bucket *into = idmap_get(&self->buckets, key);
    if (!into || into->count == into->capacity)
        into = resize(self, key, into, into ? into->count : 0);
    written->place = into->count++;
    into->items[written->place] = (indexed){{point[0], point[1], point[2]}, {of, written}};
    self->count++;
}

void index_remove(value_index *self, const period *written, const double point[3])
{
    uint64_t key = grid_key(&self->cut, point);
    bucket *from = idmap_get(&self->buckets, key);
    indexed *last = &from->items[--from->count];
    last->hit.period->place = written->place;
    from->items[written->place] = *last;
    self->count--;
    if (from->count == 0)
        g_free(idmap_remove(&self->buckets, key));
    else if (from->capacity > from->count + from->count / 2 + 4)
        resize(self, key, from, from->count);
}

void index_move(value_index *self, cell *of, period *written, const double from[3],
                const double to[3])
{
    uint64_t key = grid_key(&self->cut, from);
    if (key == grid_key(&self->cut, to)) {
        bucket *within = idmap_get(&self->buckets, key);
        memcpy(within->items[written->place].point, to, sizeof(double[3]));
        return;
    }
    index_remove(self, written, from);
    index_add(self, of, written, to);
}

void index_search(value_index *self, const box *range, buffer *hits)
{
    grid_walk walk;
    grid_walk_start(&walk, &self->cut, &self->buckets, range);
    self->work += walk.work;
    for (const bucket *each; (each = grid_walk_next(&walk));) {
        index_hit *out = (index_hit *)buffer_room(hits, each->count * sizeof(index_hit));
        size_t inside = 0;
        for (uint32_t i = 0; i < each->count; i++) {
            out[inside] = each->items[i].hit;
            inside += box_contains(range, each->items[i].point);
        }
        hits->size += inside * sizeof(index_hit);
        self->work += each->count;
    }
}
