/* A sieve for each attribute that is some region's first range, and each owner's attributes. */
#include "rti/clp/survey.h"

#include <stdlib.h>

#include "fom/order.h"
#include "rti/clp/select.h"
#include "rti/clp/sieve.h"

/* Sieves cost about as much to make as this many tests of every region. */
enum { SIEVE_PATIENCE = 4 };

struct survey {
    uint64_t region_changes; /* The tenant's, when the rest was worked out */
    uint64_t searches;
    idmap sieves;  /* By attribute */
    idmap members; /* By owner, a member_set */
};

static void destroy_sieve(void *gone)
{
    sieve_free(gone);
    g_free(gone);
}

static void destroy_members(void *gone)
{
    member_set_free(gone);
    g_free(gone);
}

static void forget(survey *self)
{
    idmap_clear(&self->sieves, destroy_sieve);
    idmap_clear(&self->members, destroy_members);
    self->searches = 0;
}

survey *survey_new(void)
{
    return g_new0(survey, 1);
}

void survey_free(survey *self)
{
    if (self)
        forget(self);
    g_free(self);
}

static survey *current_survey(const tenant *self, const audience *hears)
{
    if (hears->survey->region_changes != self->region_changes)
        forget(hears->survey);
    hears->survey->region_changes = self->region_changes;
    return hears->survey;
}

static sieve *sieve_on(const tenant *self, const audience *hears, unsigned attribute)
{
    unsigned axes = member_in(self->fom, attribute)->shape.count;
    gauge widths = {0};
    for (uint32_t i = 0; i < region_count(hears); i++)
        if (region_at(hears, i)->selects.ranges[0].attribute == attribute)
            gauge_sample(&widths, axes, &region_at(hears, i)->selects.ranges[0]);
    sieve *made = g_new(sieve, 1);
    sieve_begin(made, axes, &widths);
    return made;
}

static void make_sieves(const tenant *self, const audience *hears, idmap *sieves)
{
    for (uint32_t i = 0; i < region_count(hears); i++) {
        const box *range = &region_at(hears, i)->selects.ranges[0];
        if (!idmap_get(sieves, range->attribute))
            idmap_set(sieves, range->attribute, sieve_on(self, hears, range->attribute));
        sieve_add(idmap_get(sieves, range->attribute), range, i);
    }
}

static void list_candidates(const tenant *self, const audience *hears, const cell *subject,
                            buffer *places)
{
    survey *known = current_survey(self, hears);
    if (++known->searches <= SIEVE_PATIENCE) {
        for (uint32_t i = 0; i < region_count(hears); i++)
            *ADD_ITEM(places, uint32_t) = i;
        return;
    }
    if (known->sieves.count == 0)
        make_sieves(self, hears, &known->sieves);
    FOR_EACH_SLOT (slot, &known->sieves) {
        unsigned attribute = (unsigned)slot->key;
        entry value = period_entry(period_at(subject, attribute, self->epoch), attribute);
        double point[3];
        if (value.present &&
            point_read(&member_in(self->fom, attribute)->shape, value.value, point))
            sieve_sift(slot->value, point, places);
    }
}

static int compare_places(const void *left, const void *right)
{
    uint32_t a = *(const uint32_t *)left;
    uint32_t b = *(const uint32_t *)right;
    return COMPARE(a, b);
}

void survey_holders(tenant *self, const audience *hears, const cell *subject, buffer *places)
{
    places->size = 0;
    if (!subject || region_count(hears) == 0)
        return;
    list_candidates(self, hears, subject, places);
    uint32_t *each = ITEMS(places, uint32_t);
    size_t kept = 0;
    for (size_t i = 0; i < ITEM_COUNT(places, uint32_t); i++) {
        const region *area = region_at(hears, each[i]);
        if (selects_cell(self, &area->selects, area->pattern, subject, self->epoch))
            each[kept++] = each[i];
    }
    places->size = kept * sizeof *each;
    if (kept > 1)
        qsort(each, kept, sizeof *each, compare_places);
}

static void gather_members(const audience *hears, idmap *by_owner)
{
    for (uint32_t i = 0; i < region_count(hears); i++) {
        const region *each = region_at(hears, i);
        if (!idmap_get(by_owner, each->owner->handle))
            idmap_set(by_owner, each->owner->handle, g_new0(member_set, 1));
        entry item;
        FOR_EACH_ENTRY (item, each->selects.ask.attributes)
            member_set_add(idmap_get(by_owner, each->owner->handle), item.member);
    }
}

void survey_members(tenant *self, const audience *hears, const member *owner, member_set *members)
{
    if (region_count(hears) == 0)
        return;
    survey *known = current_survey(self, hears);
    if (known->members.count == 0)
        gather_members(hears, &known->members);
    const member_set *named = idmap_get(&known->members, owner->handle);
    if (named)
        member_set_add_all(members, named);
}
