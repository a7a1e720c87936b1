/* Batches of records by tag, and their sorting. */
#include "rti/clp/agenda.h"
#include "fom/order.h"

#include <stdlib.h>

typedef struct {
    const char *name;
    uint16_t federate;
    uint32_t position;
} named;

typedef struct {
    int64_t rank;
    uint64_t sequence, part;
    size_t start, end;
    uint32_t position; /* Of the sender's name */
    uint16_t sender;
    bool first;
} run;

void name_order_add(name_order *self, uint16_t federate, const char *name)
{
    named *added = g_new(named, 1);
    *added = (named){name, federate};
    g_free(idmap_get(&self->by_handle, federate));
    idmap_set(&self->by_handle, federate, added);
    self->stale = true;
}

void name_order_free(name_order *self)
{
    idmap_clear(&self->by_handle, g_free);
}

/* A replacement comes after the federate whose name it took. */
static int compare_names(const void *left, const void *right)
{
    const named *a = *(named *const *)left;
    const named *b = *(named *const *)right;
    int by_name = strcmp(a->name, b->name);
    return by_name ? by_name : COMPARE(a->federate, b->federate);
}

static void number_names(name_order *self)
{
    g_autoptr(GPtrArray) sorted = g_ptr_array_new();
    FOR_EACH_SLOT (slot, &self->by_handle)
        g_ptr_array_add(sorted, slot->value);
    g_ptr_array_sort(sorted, compare_names);
    for (unsigned i = 0; i < sorted->len; i++)
        ((named *)sorted->pdata[i])->position = i;
    self->stale = false;
}

/* Whether no turn can lie between the two. Part 0 is the only part of its event. */
static bool follows(const turn *last, const turn *next)
{
    if (last->sender != next->sender || last->rank != next->rank || last->first != next->first)
        return false;
    return next->part == 0 ? last->part == 0 && next->sequence == last->sequence + 1
                           : next->part == last->part + 1 && next->sequence == last->sequence;
}

void batch_add(batch *self, const turn *when, bool alone, span whole_record)
{
    size_t start = self->bytes.size;
    buffer_append(&self->bytes, whole_record);
    if (alone && self->last_alone && follows(&self->last, when))
        ITEMS(&self->runs, run)[ITEM_COUNT(&self->runs, run) - 1].end = self->bytes.size;
    else
        *ADD_ITEM(&self->runs, run) = (run){.rank = when->rank,
                                            .sequence = when->sequence,
                                            .part = when->part,
                                            .start = start,
                                            .end = self->bytes.size,
                                            .sender = when->sender,
                                            .first = when->first};
    self->last = *when;
    self->last_alone = alone;
}

/* Records with one turn come from one CLP, and so arrive in the order that it made them. */
static int compare_runs(const void *left, const void *right)
{
    const run *a = left;
    const run *b = right;
    if (a->first != b->first)
        return a->first ? -1 : 1;
    if (a->rank != b->rank)
        return COMPARE(b->rank, a->rank);
    if (a->position != b->position)
        return COMPARE(a->position, b->position);
    if (a->sequence != b->sequence)
        return COMPARE(a->sequence, b->sequence);
    return a->part != b->part ? COMPARE(a->part, b->part) : COMPARE(a->start, b->start);
}

void batch_sort(batch *self, name_order *names, bool prompt)
{
    size_t count = ITEM_COUNT(&self->runs, run);
    if (count < 2)
        return;
    if (names->stale)
        number_names(names);
    run *runs = ITEMS(&self->runs, run);
    for (size_t i = 0; i < count; i++) {
        const named *sender = idmap_get(&names->by_handle, runs[i].sender);
        runs[i].position = sender ? sender->position : UINT32_MAX;
        if (prompt)
            runs[i].rank = 0;
    }
    qsort(runs, count, sizeof *runs, compare_runs);
    self->last_alone = false;
}

void batch_clear(batch *self)
{
    buffer_recycle(&self->bytes);
    buffer_recycle(&self->runs);
    self->last_alone = false;
}

void batch_free(batch *self)
{
    buffer_free(&self->bytes);
    buffer_free(&self->runs);
}

bool batch_next(batch_cursor *cursor, record *next)
{
    const batch *over = cursor->over;
    if (!reader_more(&cursor->run)) {
        if (!over || cursor->next_run == ITEM_COUNT(&over->runs, run))
            return false;
        const run *start = &ITEMS(&over->runs, run)[cursor->next_run++];
        cursor->run = reader_of((span){over->bytes.data + start->start, start->end - start->start});
    }
    return read_record(&cursor->run, next);
}

static int compare_tags(const void *left, const void *right, G_GNUC_UNUSED void *context)
{
    return tag_before(*(const tag *)right, *(const tag *)left) -
           tag_before(*(const tag *)left, *(const tag *)right);
}

static void destroy_batch(void *done)
{
    batch_free(done);
    g_free(done);
}

static batch *empty_batch(agenda *self)
{
    return self->spare ? g_steal_pointer(&self->spare) : g_new0(batch, 1);
}

static batch *batch_at(agenda *self, tag at)
{
    if (self->recent && tag_equal(self->recent->at, at))
        return self->recent;
    if (!self->by_tag)
        self->by_tag = g_tree_new_full(compare_tags, NULL, NULL, destroy_batch);
    self->recent = g_tree_lookup(self->by_tag, &at);
    if (!self->recent) {
        self->recent = empty_batch(self);
        self->recent->at = at;
        g_tree_insert(self->by_tag, &self->recent->at, self->recent);
    }
    return self->recent;
}

void agenda_add(agenda *self, const event_message *event, span whole_record)
{
    turn when = {event->rank, event->sequence, event->part, event->sender,
                 op_comes_first(event->op)};
    batch_add(event->prompt ? &self->prompt : batch_at(self, event->at), &when, true, whole_record);
}

tag agenda_next(const agenda *self)
{
    GTreeNode *first = self->by_tag ? g_tree_node_first(self->by_tag) : NULL;
    return first ? *(const tag *)g_tree_node_key(first) : TAG_NEVER;
}

batch *agenda_take(agenda *self, bool prompt, tag at)
{
    if (prompt) {
        batch *taken = empty_batch(self);
        batch fresh = *taken;
        *taken = self->prompt;
        self->prompt = fresh;
        return taken;
    }
    batch *taken = self->by_tag ? g_tree_lookup(self->by_tag, &at) : NULL;
    if (taken)
        g_tree_steal(self->by_tag, &at);
    self->recent = NULL;
    return taken;
}

void agenda_give_back(agenda *self, batch *done)
{
    if (!done)
        return;
    if (self->spare) {
        destroy_batch(done);
        return;
    }
    batch_clear(done);
    self->spare = done;
}

size_t agenda_bytes(const agenda *self)
{
    size_t total = self->prompt.bytes.size;
    for (GTreeNode *node = self->by_tag ? g_tree_node_first(self->by_tag) : NULL; node;
         node = g_tree_node_next(node))
        total += ((const batch *)g_tree_node_value(node))->bytes.size;
    return total;
}

void agenda_free(agenda *self)
{
    g_clear_pointer(&self->by_tag, g_tree_destroy);
    g_clear_pointer(&self->spare, destroy_batch);
    batch_free(&self->prompt);
}
