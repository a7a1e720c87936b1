/* Segment counts, and the changes that neighbours are told of. */
#include "rti/clp/summary.h"

typedef struct {
    port_set heard; /* The neighbours that have a value in it for us */
    port_set told;  /* Those that think that we have one for them */
    bool changed;
    uint32_t own[]; /* For each port, our values in it that the neighbour lacks */
} segment;

summary *summary_new(grid cut, unsigned port_slots)
{
    summary *self = g_new0(summary, 1);
    self->cut = cut;
    self->port_slots = port_slots;
    return self;
}

void summary_free(summary *self)
{
    if (!self)
        return;
    idmap_clear(&self->segments, g_free);
    buffer_free(&self->changed);
    g_free(self);
}

static segment *touch(summary *self, uint64_t key)
{
    segment *found = idmap_get(&self->segments, key);
    if (!found) {
        found = g_malloc0(sizeof(segment) + self->port_slots * sizeof(uint32_t));
        idmap_set(&self->segments, key, found);
    }
    if (!found->changed)
        *ADD_ITEM(&self->changed, uint64_t) = key;
    found->changed = true;
    return found;
}

void summary_count(summary *self, uint64_t key, port_set lacking, int change)
{
    if (!lacking)
        return;
    segment *counted = touch(self, key);
    FOR_EACH_PORT (port, lacking)
        counted->own[port] += (uint32_t)change;
}

void summary_hear(summary *self, unsigned port, const segments_message *news)
{
    for (reader in = reader_of(news->added); reader_more(&in);)
        touch(self, read_u64(&in))->heard |= only_port(port);
    for (reader in = reader_of(news->removed); reader_more(&in);)
        touch(self, read_u64(&in))->heard &= (port_set)~only_port(port);
}

static void tell_port(summary *self, tenant *federation, uint16_t attribute, unsigned port)
{
    buffer *added = &federation->listed;
    buffer *removed = &federation->values;
    added->size = removed->size = 0;
    for (size_t i = 0; i < ITEM_COUNT(&self->changed, uint64_t); i++) {
        uint64_t key = ITEMS(&self->changed, uint64_t)[i];
        segment *each = idmap_get(&self->segments, key);
        bool occupied = each->own[port] || each->heard & ~only_port(port);
        if (occupied == ((each->told & only_port(port)) != 0))
            continue;
        each->told ^= only_port(port);
        put_u64(occupied ? added : removed, key);
        federation->ports[port].sent.segments++;
    }
    if (added->size || removed->size)
        put_segments(port_later(federation, port),
                     &(segments_message){attribute, buffer_span(added), buffer_span(removed)});
}

void summary_tell(summary *self, tenant *federation, uint16_t attribute)
{
    if (self->changed.size == 0)
        return;
    FOR_EACH_PORT (port, federation->neighbours)
        tell_port(self, federation, attribute, port);
    for (size_t i = 0; i < ITEM_COUNT(&self->changed, uint64_t); i++) {
        uint64_t key = ITEMS(&self->changed, uint64_t)[i];
        segment *each = idmap_get(&self->segments, key);
        each->changed = false;
        if (!each->heard && !each->told)
            g_free(idmap_remove(&self->segments, key));
    }
    buffer_recycle(&self->changed);
}

port_set summary_ports(const summary *self, const box *range, port_set candidates)
{
    port_set found = 0;
    grid_walk walk;
    grid_walk_start(&walk, &self->cut, &self->segments, range);
    for (const segment *each; found != candidates && (each = grid_walk_next(&walk));)
        found |= each->heard & candidates;
    return found;
}

port_set summary_ports_at(const summary *self, uint64_t key)
{
    const segment *found = idmap_get(&self->segments, key);
    return found ? found->heard : 0;
}
