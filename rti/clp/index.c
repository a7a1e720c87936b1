/* Buckets of points. A search reads only them, and touches no cell that lies outside its box. */
#include "rti/clp/index.h"

enum { CACHE_LINE = 64, PREFETCHED_LINES = 6, BUCKETS_AT_ONCE = 16 };

typedef struct {
    index_hit hit;
    double point[]; /* As many as the grid has axes */
} indexed;

typedef struct {
    uint32_t count, capacity;
    _Alignas(indexed) uint8_t items[];
} bucket;

static size_t item_size(unsigned axes)
{
    return sizeof(indexed) + axes * sizeof(double);
}

static indexed *item_at(const value_index *self, bucket *within, uint32_t place)
{
    return (indexed *)(within->items + place * item_size(self->cut.axes));
}

static void set_point(const value_index *self, indexed *item, const double *point)
{
    for (unsigned axis = 0; axis < MIN(self->cut.axes, 3); axis++)
        item->point[axis] = point[axis];
}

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
    bucket *sized = g_realloc(old, sizeof(bucket) + capacity * item_size(self->cut.axes));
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
    indexed *added = item_at(self, into, written->place);
    added->hit = (index_hit){of, written};
    set_point(self, added, point);
    self->count++;
}

void index_remove(value_index *self, const period *written, const double point[3])
{
    uint64_t key = grid_key(&self->cut, point);
    bucket *from = idmap_get(&self->buckets, key);
    const indexed *last = item_at(self, from, --from->count);
    indexed *gap = item_at(self, from, written->place);
    last->hit.period->place = written->place;
    gap->hit = last->hit;
    set_point(self, gap, last->point);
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
        set_point(self, item_at(self, idmap_get(&self->buckets, key), written->place), to);
        return;
    }
    index_remove(self, written, from);
    index_add(self, of, written, to);
}

/* Without branches, since a bucket's points are in or out at random. Inlined for each `axes`. */
static inline void scan(const bucket *each, unsigned axes, box range, buffer *hits)
{
    index_hit *out = (index_hit *)buffer_room(hits, each->count * sizeof(index_hit));
    size_t inside = 0;
    for (uint32_t i = 0; i < each->count; i++) {
        const indexed *item = (const indexed *)(each->items + i * item_size(axes));
        unsigned within = 1;
        for (unsigned axis = 0; axis < axes; axis++)
            within &= (unsigned)(item->point[axis] >= range.low[axis]) &
                      (unsigned)(item->point[axis] <= range.high[axis]);
        out[inside] = item->hit;
        inside += within;
    }
    hits->size += inside * sizeof(index_hit);
}

/* In a large index every bucket is a cache miss, so several are fetched before any is read. */
static size_t fetch_buckets(grid_walk *walk, const bucket *fetched[BUCKETS_AT_ONCE])
{
    size_t count = 0;
    for (; count < BUCKETS_AT_ONCE && (fetched[count] = grid_walk_next(walk)); count++)
        for (size_t line = 0; line < PREFETCHED_LINES; line++)
            __builtin_prefetch((const char *)fetched[count] + line * CACHE_LINE);
    return count;
}

size_t index_estimate(value_index *self, const box *range)
{
    grid_walk walk;
    grid_walk_start(&walk, &self->cut, &self->buckets, range);
    size_t points = 0;
    for (const bucket *each; (each = grid_walk_next(&walk));)
        points += each->count;
    /* An index that is never chosen must also be rebuilt when its segments fit badly. */
    self->work += walk.work + points;
    return points;
}

void index_search(value_index *self, const box *range, buffer *hits)
{
    grid_walk walk;
    grid_walk_start(&walk, &self->cut, &self->buckets, range);
    self->work += walk.work;
    const bucket *fetched[BUCKETS_AT_ONCE];
    for (size_t count = BUCKETS_AT_ONCE; count == BUCKETS_AT_ONCE;) {
        count = fetch_buckets(&walk, fetched);
        for (size_t i = 0; i < count; i++) {
            if (self->cut.axes == 1)
                scan(fetched[i], 1, *range, hits);
            else if (self->cut.axes == 2)
                scan(fetched[i], 2, *range, hits);
            else
                scan(fetched[i], 3, *range, hits);
            self->work += fetched[i]->count;
        }
    }
}
