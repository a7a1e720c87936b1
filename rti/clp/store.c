/* Adding, writing and collecting cells. */
#include "rti/clp/store.h"

#include "rti/clp/lookup.h"

/* A cell with something to collect once the floor reaches the epoch. */
typedef struct {
    cell_key key;
    uint64_t epoch;
} retiree;

static size_t period_bytes(uint32_t value_size)
{
    return MAX(offsetof(period, value) + (value_size == NO_VALUE ? 0 : value_size), sizeof(period));
}

/* A list's key is the name of its first cell, so it changes when that one goes. */
static void list_by_name(tenant *self, cell *named, bool present)
{
    if (!named->name)
        return;
    if (!self->cells_by_name)
        self->cells_by_name = g_hash_table_new(g_str_hash, g_str_equal);
    GSList *list = g_hash_table_lookup(self->cells_by_name, named->name);
    list = present ? g_slist_prepend(list, named) : g_slist_remove(list, named);
    if (list)
        g_hash_table_replace(self->cells_by_name, ((cell *)list->data)->name, list);
    else
        g_hash_table_remove(self->cells_by_name, named->name);
}

cell *store_add(tenant *self, cell_key key, uint64_t birth, uint64_t born, const char *name,
                unsigned home)
{
    buffer *peers = idmap_get(&self->cells_by_class, object_class(key));
    if (!peers) {
        peers = g_new0(buffer, 1);
        idmap_set(&self->cells_by_class, object_class(key), peers);
    }
    cell *added = g_new(cell, 1);
    *added = (cell){.key = key,
                    .birth = birth,
                    .born = born,
                    .died = NOT_DEAD,
                    .name = *name ? g_strdup(name) : NULL,
                    .position = (uint32_t)ITEM_COUNT(peers, cell *),
                    .home = (uint8_t)home};
    *ADD_ITEM(peers, cell *) = added;
    idmap_set(&self->directory, key, added);
    list_by_name(self, added, true);
    lookup_count_handle(self, added, 1);
    ++*(home == PORT_HERE ? &self->homes : &self->replicas);
    return added;
}

static void free_older(tenant *self, cell *of, period *kept)
{
    for (period *old = g_steal_pointer(&kept->older), *next; old; old = next) {
        next = old->older;
        lookup_remove(self, of, old);
        self->history_bytes -= period_bytes(old->size);
        g_free(old);
    }
}

/* Without its older periods, which count as history already. */
static size_t cell_bytes(const cell *self)
{
    size_t bytes = sizeof *self;
    for (const period *newest = self->attributes; newest; newest = newest->next_attribute)
        bytes += period_bytes(newest->size);
    return bytes;
}

static void destroy_cell(tenant *self, cell *gone)
{
    if (gone->died != NOT_DEAD)
        self->history_bytes -= cell_bytes(gone);
    for (period *newest = gone->attributes, *next; newest; newest = next) {
        next = newest->next_attribute;
        free_older(self, gone, newest);
        lookup_remove(self, gone, newest);
        g_free(newest);
    }
    list_by_name(self, gone, false);
    g_free(gone->name);
    g_free(gone->usage);
    g_free(gone);
}

void store_remove(tenant *self, cell *gone)
{
    buffer *peers = idmap_get(&self->cells_by_class, object_class(gone->key));
    cell *last = ITEMS(peers, cell *)[ITEM_COUNT(peers, cell *) - 1];
    ITEMS(peers, cell *)[gone->position] = last;
    last->position = gone->position;
    peers->size -= sizeof(cell *);
    lookup_count_handle(self, gone, -1);
    --*(gone->home == PORT_HERE ? &self->homes : &self->replicas);
    destroy_cell(self, gone);
}

static void retire_later(tenant *self, const cell *of)
{
    *FIFO_PUSH(&self->retiring, retiree) = (retiree){of->key, self->epoch};
}

static void fill(period *self, const stored_fields *written)
{
    self->since = written->since;
    self->owner = written->owner;
    if (written->present && written->value.size)
        memmove(self->value, written->value.data, written->value.size);
}

void store_write(tenant *self, cell *to, const stored_fields *written)
{
    period **link = &to->attributes;
    while (*link && (*link)->attribute < written->attribute)
        link = &(*link)->next_attribute;
    period *last = *link && (*link)->attribute == written->attribute ? *link : NULL;
    uint32_t size = written->present ? (uint32_t)written->value.size : NO_VALUE;
    bool replaces = last && (last->since == written->since || written->since <= self->floor);
    if (replaces && last->size == size) {
        lookup_move(self, to, last, written->value);
        fill(last, written);
        return;
    }
    period *added = g_malloc(period_bytes(size));
    *added = (period){.next_attribute = last ? last->next_attribute : *link,
                      .older = replaces ? last->older : last,
                      .size = size,
                      .attribute = written->attribute};
    fill(added, written);
    *link = added;
    lookup_add(self, to, added);
    if (replaces) {
        lookup_remove(self, to, last);
        g_free(last);
    } else if (last) {
        self->history_bytes += period_bytes(last->size);
        retire_later(self, to);
    }
}

static void forget(tenant *self, cell *dead)
{
    if (dead->home == PORT_HERE && self->neighbours & only_port(PORT_PARENT))
        put_forget(port_later(self, PORT_PARENT), &(forget_message){dead->key});
    idmap_remove(&self->directory, dead->key);
    store_remove(self, dead);
}

void store_kill(tenant *self, cell *dead)
{
    dead->died = self->epoch;
    self->history_bytes += cell_bytes(dead);
    if (dead->died <= self->floor)
        forget(self, dead);
    else
        retire_later(self, dead);
}

void store_set_home(tenant *self, cell *of, unsigned home)
{
    --*(of->home == PORT_HERE ? &self->homes : &self->replicas);
    ++*(home == PORT_HERE ? &self->homes : &self->replicas);
    of->home = (uint8_t)home;
}

/* A port's summary leaves out what the neighbour holds itself, so the values are counted anew. */
void store_set_copies(tenant *self, cell *of, port_set copies)
{
    port_set before = of->copies;
    lookup_count_handle(self, of, -1);
    of->copies = copies;
    lookup_count_handle(self, of, 1);
    for (period *newest = of->attributes; newest; newest = newest->next_attribute)
        for (period *each = newest; each; each = each->older)
            lookup_recount(self, of, each, before);
}

void store_collect(tenant *self)
{
    for (const retiree *first;
         (first = FIFO_FIRST(&self->retiring, retiree)) && first->epoch <= self->floor;
         FIFO_POP(&self->retiring, retiree)) {
        cell *old = cell_held(self, first->key);
        if (old && old->died <= self->floor) {
            forget(self, old);
            continue;
        }
        /* Trimming walks the history, so one trim serves all of a cell's retirees. */
        if (!old || old->trimmed_to == (uint32_t)self->floor)
            continue;
        old->trimmed_to = (uint32_t)self->floor;
        for (period *newest = old->attributes; newest; newest = newest->next_attribute) {
            period *oldest_seen = period_at(old, newest->attribute, self->floor);
            if (oldest_seen)
                free_older(self, old, oldest_seen);
        }
    }
}

void store_list_class(const tenant *self, unsigned of, buffer *cells)
{
    FOR_EACH_SLOT (slot, &self->cells_by_class)
        if (class_is_a(self->fom, (uint32_t)slot->key, of))
            buffer_append(cells, buffer_span(slot->value));
}

void store_list_name(const tenant *self, const char *name, buffer *cells)
{
    for (GSList *each = self->cells_by_name ? g_hash_table_lookup(self->cells_by_name, name) : NULL;
         each; each = each->next)
        *ADD_ITEM(cells, cell *) = each->data;
}

void store_free(tenant *self)
{
    FOR_EACH_SLOT (slot, &self->cells_by_class) {
        buffer *peers = slot->value;
        for (size_t i = 0; i < ITEM_COUNT(peers, cell *); i++)
            destroy_cell(self, ITEMS(peers, cell *)[i]);
        buffer_free(peers);
    }
    idmap_clear(&self->cells_by_class, g_free);
    idmap_clear(&self->directory, NULL);
    g_clear_pointer(&self->cells_by_name, g_hash_table_unref);
    buffer_free(&self->retiring.bytes);
}
