/* When indexes and summaries are built, and how big their segments are. */
#include "rti/clp/lookup.h"

#include "rti/clp/summary.h"

/* An index is rebuilt only once searches have cost this many times the rebuilding. */
enum { REBUILD_PATIENCE = 4, FIRST_PROPOSAL_PATIENCE = 16 };

/* The summary of handles goes by a number that no attribute has. Its segments hold eight. */
enum { HANDLES = 0, HANDLE_SEGMENT_BITS = 3 };

typedef struct {
    value_shape shape;
    value_index *index;
    gauge searched;
    summary *summary;
    gauge asked;
    /* Doubles with each proposal, so that CLPs with different queries cannot quarrel for ever. */
    uint64_t patience, asks_since_proposal;
    bool proposing;
} lookup;

static lookup *lookup_for(tenant *self, unsigned attribute)
{
    lookup *found = idmap_get(&self->lookups, attribute);
    if (!found) {
        found = g_new0(lookup, 1);
        found->shape = member_in(self->fom, attribute)->shape;
        idmap_set(&self->lookups, attribute, found);
    }
    return found;
}

void lookups_begin(tenant *self)
{
    if (self->routing == ROUTING_RANGE && self->neighbours)
        lookup_for(self, HANDLES)->summary = summary_new((grid){0}, self->port_slots);
}

void lookup_count_handle(tenant *self, const cell *of, int change)
{
    if (self->routing == ROUTING_RANGE && self->neighbours)
        summary_count(lookup_for(self, HANDLES)->summary, of->key >> HANDLE_SEGMENT_BITS,
                      self->neighbours & ~of->copies, change);
}

port_set lookup_handle_ports(const tenant *self, cell_key key, port_set candidates)
{
    const lookup *handles = idmap_get(&self->lookups, HANDLES);
    return summary_ports_at(handles->summary, key >> HANDLE_SEGMENT_BITS) & candidates;
}

/* NULL if the attribute has no lookup or the period has no point. */
static lookup *locate(const tenant *self, const period *written, double point[3])
{
    lookup *found = idmap_get(&self->lookups, written->attribute);
    return found && point_read(&found->shape, (span){written->value, written->size}, point) ? found
                                                                                            : NULL;
}

static void count_in_summary(const tenant *self, const lookup *of, const double point[3],
                             port_set copies, int change)
{
    if (of->summary)
        summary_count(of->summary, grid_key(&of->summary->cut, point), self->neighbours & ~copies,
                      change);
}

void lookup_add(tenant *self, cell *of, period *written)
{
    double point[3];
    const lookup *found = locate(self, written, point);
    if (!found)
        return;
    if (found->index)
        index_add(found->index, of, written, point);
    count_in_summary(self, found, point, of->copies, 1);
}

void lookup_remove(tenant *self, cell *of, period *written)
{
    double point[3];
    const lookup *found = locate(self, written, point);
    if (!found)
        return;
    if (found->index)
        index_remove(found->index, written, point);
    count_in_summary(self, found, point, of->copies, -1);
}

void lookup_move(tenant *self, cell *of, period *written, span to)
{
    double before[3];
    double after[3];
    const lookup *found = locate(self, written, before);
    if (!found || !point_read(&found->shape, to, after))
        return;
    if (found->index)
        index_move(found->index, of, written, before, after);
    if (found->summary &&
        grid_key(&found->summary->cut, before) != grid_key(&found->summary->cut, after)) {
        count_in_summary(self, found, before, of->copies, -1);
        count_in_summary(self, found, after, of->copies, 1);
    }
}

void lookup_recount(tenant *self, cell *of, period *written, port_set copies_before)
{
    double point[3];
    const lookup *found = locate(self, written, point);
    if (!found)
        return;
    count_in_summary(self, found, point, copies_before, -1);
    count_in_summary(self, found, point, of->copies, 1);
}

/* Puts every period of the attribute into its new index, or else its new summary. */
static void fill(tenant *self, unsigned attribute, bool index)
{
    FOR_EACH_SLOT (slot, &self->cells_by_class) {
        const buffer *cells = slot->value;
        for (size_t i = 0; i < ITEM_COUNT(cells, cell *); i++) {
            cell *each = ITEMS(cells, cell *)[i];
            for (period *written = period_at(each, attribute, UINT64_MAX); written;
                 written = written->older) {
                double point[3];
                const lookup *found = locate(self, written, point);
                if (found && index)
                    index_add(found->index, each, written, point);
                else if (found)
                    count_in_summary(self, found, point, each->copies, 1);
            }
        }
    }
}

value_index *lookup_index(tenant *self, const box *range)
{
    lookup *found = lookup_for(self, range->attribute);
    gauge_sample(&found->searched, found->shape.count, range);
    if (!found->index || found->index->work > REBUILD_PATIENCE * found->index->count) {
        int exponents[3];
        gauge_suggest(&found->searched, 0, exponents);
        if (!found->index || grid_is_off(&found->index->cut, exponents)) {
            index_free(found->index);
            found->index = index_new(grid_new(found->shape.count, exponents));
            fill(self, range->attribute, true);
        }
        found->index->work = 0;
    }
    return found->index;
}

port_set lookup_ports(const tenant *self, const box *range, port_set candidates)
{
    const lookup *found = idmap_get(&self->lookups, range->attribute);
    return found && found->summary ? summary_ports(found->summary, range, candidates) : candidates;
}

bool lookup_round_out(const tenant *self, box *range)
{
    const lookup *found = idmap_get(&self->lookups, range->attribute);
    if (!found || !found->summary)
        return false;
    grid_round_out(&found->summary->cut, range);
    return true;
}

/* A query meets about 32 segments in one dimension, and 25 or so in two or three. Only those on its
 * edge can send it through a port for nothing. Routing by address alone knows no values. */
static void suggest_segments(const tenant *self, const lookup *of, int exponents[3])
{
    static const int finer_by[] = {0, 5, 2, 1};
    gauge none = {0};
    gauge_suggest(self->routing == ROUTING_ADDRESS ? &none : &of->asked, finer_by[of->shape.count],
                  exponents);
}

void lookup_note_query(tenant *self, const box *range)
{
    lookup *found = lookup_for(self, range->attribute);
    gauge_sample(&found->asked, found->shape.count, range);
    if (found->proposing || ++found->asks_since_proposal < found->patience)
        return;
    int exponents[3];
    suggest_segments(self, found, exponents);
    found->proposing = !found->summary || grid_is_off(&found->summary->cut, exponents);
    self->wants_placement |= found->proposing;
}

void lookups_propose(tenant *self)
{
    FOR_EACH_SLOT (slot, &self->lookups) {
        lookup *each = slot->value;
        if (!each->proposing)
            continue;
        int exponents[3];
        suggest_segments(self, each, exponents);
        put_resolution(
            port_later(self, PORT_PARENT),
            &(resolution_message){(uint16_t)slot->key, exponents[0], exponents[1], exponents[2]});
        each->proposing = false;
        each->asks_since_proposal = 0;
        each->patience = MAX(2 * each->patience, FIRST_PROPOSAL_PATIENCE);
    }
}

bool lookup_take_resolution(tenant *self, const record *next)
{
    resolution_message rule;
    if (!get_resolution(next, &rule) || rule.attribute == HANDLES)
        return false;
    FOR_EACH_PORT (port, self->children)
        buffer_append(port_later(self, port), next->whole);
    lookup *found = lookup_for(self, rule.attribute);
    int exponents[3] = {(int)rule.x, (int)rule.y, (int)rule.z};
    summary_free(found->summary);
    found->summary = summary_new(grid_new(found->shape.count, exponents), self->port_slots);
    fill(self, rule.attribute, false);
    return true;
}

bool lookup_take_segments(tenant *self, unsigned port, const record *next)
{
    segments_message news;
    const lookup *found =
        get_segments(next, &news) ? idmap_get(&self->lookups, news.attribute) : NULL;
    if (!found || !found->summary)
        return false;
    summary_hear(found->summary, port, &news);
    return true;
}

void lookups_tell_neighbours(tenant *self)
{
    if (!self->neighbours)
        return;
    FOR_EACH_SLOT (slot, &self->lookups) {
        const lookup *each = slot->value;
        if (each->summary)
            summary_tell(each->summary, self, (uint16_t)slot->key);
    }
}

static void destroy_lookup(void *pointer)
{
    lookup *gone = pointer;
    index_free(gone->index);
    summary_free(gone->summary);
    g_free(gone);
}

void lookups_free(tenant *self)
{
    idmap_clear(&self->lookups, destroy_lookup);
}
