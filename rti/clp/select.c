/* The narrowest range goes to the index, and the other conditions filter what it finds. */
#include "rti/clp/select.h"

#include "rti/clp/lookup.h"

/* With no more candidates than this, no other index is worth looking at, or keeping. */
enum { FEW_CANDIDATES = 64 };

static bool has_wildcards(const selector *selects)
{
    return !selects->ask.literal && strpbrk(selects->ask.pattern, "*?");
}

GPatternSpec *select_pattern(const selector *selects)
{
    return has_wildcards(selects) ? g_pattern_spec_new(selects->ask.pattern) : NULL;
}

static bool name_matches(const selector *selects, GPatternSpec *pattern, const char *name)
{
    if (!name)
        return false;
    return pattern ? g_pattern_spec_match_string(pattern, name)
                   : strcmp(name, selects->ask.pattern) == 0;
}

/* `searched` is a range that the cell is known to meet, or NULL. */
static bool meets_rest(const tenant *self, const selector *selects, const box *searched,
                       GPatternSpec *pattern, const cell *subject, uint64_t epoch)
{
    if (!cell_lives_at(subject, epoch) || cell_group(subject->key) != selects->group ||
        !class_is_a(self->fom, object_class(subject->key), selects->ask.of))
        return false;
    for (unsigned i = 0; i < selects->range_count; i++) {
        const box *range = &selects->ranges[i];
        if (range == searched)
            continue;
        entry value = period_entry(period_at(subject, range->attribute, epoch), range->attribute);
        double point[3];
        if (!point_read(&member_in(self->fom, range->attribute)->shape, value.value, point) ||
            !box_contains(range, point))
            return false;
    }
    return !*selects->ask.pattern || name_matches(selects, pattern, subject->name);
}

bool selects_cell(const tenant *self, const selector *selects, GPatternSpec *pattern,
                  const cell *subject, uint64_t epoch)
{
    return meets_rest(self, selects, NULL, pattern, subject, epoch);
}

static const box *narrowest_range(tenant *self, const selector *selects)
{
    const box *narrowest = selects->ranges;
    size_t fewest = selects->range_count > 1 ? SIZE_MAX : 0;
    for (unsigned i = 0; i < selects->range_count && fewest > FEW_CANDIDATES; i++) {
        const box *range = &selects->ranges[i];
        size_t candidates = index_estimate(lookup_index(self, range), range);
        if (candidates < fewest)
            narrowest = range;
        fewest = MIN(fewest, candidates);
    }
    return narrowest;
}

/* Leaves the cells whose value at the epoch is in the box. They overwrite the larger hits. */
static void search_range(tenant *self, const box *range, uint64_t epoch)
{
    index_search(lookup_index(self, range), range, &self->found);
    size_t count = ITEM_COUNT(&self->found, index_hit);
    const index_hit *hits = ITEMS(&self->found, index_hit);
    for (size_t i = 0; i < count; i++) {
        __builtin_prefetch(hits[i].cell);
        __builtin_prefetch(&hits[i].cell->settled);
        __builtin_prefetch(hits[i].period);
        __builtin_prefetch(hits[i].period->value + 2 * sizeof(double) - 1);
    }
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        index_hit hit = hits[i];
        if (hit.period->since <= epoch &&
            period_at(hit.cell, range->attribute, epoch) == hit.period)
            ITEMS(&self->found, cell *)[kept++] = hit.cell;
    }
    self->found.size = kept * sizeof(cell *);
}

void select_cells(tenant *self, const selector *selects, uint64_t epoch)
{
    self->found.size = 0;
    const box *searched = selects->range_count ? narrowest_range(self, selects) : NULL;
    if (searched)
        search_range(self, searched, epoch);
    else if (*selects->ask.pattern && !has_wildcards(selects))
        store_list_name(self, selects->ask.pattern, &self->found);
    else
        store_list_class(self, selects->ask.of, &self->found);
    g_autoptr(GPatternSpec) pattern = *selects->ask.pattern ? select_pattern(selects) : NULL;
    cell **cells = ITEMS(&self->found, cell *);
    size_t kept = 0;
    for (size_t i = 0; i < ITEM_COUNT(&self->found, cell *); i++)
        if (meets_rest(self, selects, searched, pattern, cells[i], epoch))
            cells[kept++] = cells[i];
    self->found.size = kept * sizeof(cell *);
}

void put_selected_values(buffer *out, const selector *selects, const cell *subject, uint64_t epoch)
{
    entry wanted;
    FOR_EACH_ENTRY (wanted, selects->ask.attributes) {
        entry value = period_entry(period_at(subject, wanted.member, epoch), wanted.member);
        if (value.present)
            put_entry(out, value);
    }
}
