/* Regions, and the objects that cross their edges. */
#include "rti/clp/regions.h"

#include "rti/clp/notices.h"
#include "rti/clp/select.h"
#include "rti/clp/survey.h"

static void destroy_region(void *pointer)
{
    region *gone = pointer;
    buffer_free(&gone->encoded);
    g_clear_pointer(&gone->pattern, g_pattern_spec_free);
    g_free(gone);
}

GPtrArray *regions_new(void)
{
    return g_ptr_array_new_with_free_func(destroy_region);
}

/* NULL if the event ends the region. */
static region *read_region(const tenant *self, member *owner, const event_message *event)
{
    region *made = g_new0(region, 1);
    made->owner = owner;
    made->number = event->argument;
    buffer_append(&made->encoded, event->extra);
    reader in = reader_of(buffer_span(&made->encoded));
    record ask;
    if (read_record(&in, &ask) && selector_parse(&made->selects, self->fom, &ask) == TREATY_OK &&
        made->selects.range_count) {
        made->pattern = select_pattern(&made->selects);
        return made;
    }
    destroy_region(made);
    return NULL;
}

static bool holds(const tenant *self, const region *area, const cell *subject)
{
    return area && subject &&
           selects_cell(self, &area->selects, area->pattern, subject, self->epoch);
}

static news_fields crossing(tenant *self, const region *area, const cell *subject, bool enters)
{
    self->values.size = 0;
    if (enters)
        put_selected_values(&self->values, &area->selects, subject, self->epoch);
    return (news_fields){.kind = enters ? TREATY_EVENT_ENTER : TREATY_EVENT_LEAVE,
                         .object = cell_object(subject->key),
                         .number = area->number,
                         .values = buffer_span(&self->values),
                         .name = enters ? subject->name : NULL};
}

static void tell_difference(tenant *self, const region *area, const region *other, bool enters,
                            const event_message *cause)
{
    if (!area)
        return;
    select_cells(self, &area->selects, self->epoch);
    for (size_t i = 0; i < ITEM_COUNT(&self->found, cell *); i++) {
        const cell *each = ITEMS(&self->found, cell *)[i];
        if (each->home != PORT_HERE || holds(self, other, each))
            continue;
        news_fields news = crossing(self, area, each, enters);
        notify_subscriber(self, cause, each, &news);
    }
}

static unsigned place_of(const tenant *self, const member *owner, uint64_t wanted)
{
    unsigned low = 0;
    unsigned high = self->regions->len;
    while (low < high) {
        unsigned middle = (low + high) / 2;
        const region *each = self->regions->pdata[middle];
        if (each->owner == owner ? each->number < wanted : each->owner->handle < owner->handle)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void regions_change(tenant *self, member *owner, const event_message *event)
{
    unsigned place = place_of(self, owner, event->argument);
    region *old = place < self->regions->len ? self->regions->pdata[place] : NULL;
    if (old && (old->owner != owner || old->number != event->argument))
        old = NULL;
    region *moved = read_region(self, owner, event);
    self->region_changes++;
    if (moved) {
        tell_difference(self, old, moved, false, event);
        tell_difference(self, moved, old, true, event);
    }
    if (old && moved && old->selects.ask.of == moved->selects.ask.of) {
        /* Audiences point at the old one, and stay right if it changes in place. */
        region outdated = *old;
        *old = *moved;
        *moved = outdated;
        destroy_region(moved);
        return;
    }
    if (old)
        g_ptr_array_remove_index(self->regions, place);
    if (moved)
        g_ptr_array_insert(self->regions, (int)place, moved);
    self->audience_generation++;
}

void regions_forget_member(tenant *self, const member *owner)
{
    for (unsigned i = self->regions->len; i > 0; i--)
        if (((const region *)self->regions->pdata[i - 1])->owner == owner)
            g_ptr_array_remove_index(self->regions, i - 1);
}

void regions_note_before(tenant *self, const audience *hears, const cell *subject)
{
    survey_holders(self, hears, subject, &self->held_before);
}

void regions_note_after(tenant *self, const audience *hears, const cell *subject)
{
    survey_holders(self, hears, subject, &self->held_after);
}

/* Goes through the regions that held the cell before or after, in their order. */
typedef struct {
    size_t before, after;
    const region *area;
    bool held, holds;
} comparison;

static uint32_t place_at(const buffer *places, size_t i)
{
    return i < ITEM_COUNT(places, uint32_t) ? ITEMS(places, uint32_t)[i] : UINT32_MAX;
}

static bool compare_next(const tenant *self, const audience *hears, comparison *at)
{
    uint32_t before = place_at(&self->held_before, at->before);
    uint32_t after = place_at(&self->held_after, at->after);
    if (MIN(before, after) == UINT32_MAX)
        return false;
    at->area = region_at(hears, MIN(before, after));
    at->held = before <= after;
    at->holds = after <= before;
    at->before += at->held;
    at->after += at->holds;
    return true;
}

span regions_still_inside(tenant *self, const audience *hears)
{
    self->listed.size = 0;
    const member *last = NULL;
    for (comparison each = {0}; compare_next(self, hears, &each);) {
        if (each.held && each.holds && each.area->owner != last) {
            last = each.area->owner;
            put_u64(&self->listed, last->handle);
        }
    }
    return buffer_span(&self->listed);
}

void regions_tell_crossings(tenant *self, const audience *hears, const cell *subject,
                            const event_message *cause)
{
    for (comparison each = {0}; compare_next(self, hears, &each);) {
        if (each.held == each.holds)
            continue;
        news_fields news = crossing(self, each.area, subject, each.holds);
        notify_one(self, cause, each.area->owner->handle, &news);
    }
}
