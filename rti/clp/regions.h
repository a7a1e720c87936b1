/* Range subscriptions. An object's home tests it against them before and after each change, so only
 * what enters, leaves or stays inside travels, and nobody keeps a list of who is inside. */
#ifndef RTI_CLP_REGIONS_H
#define RTI_CLP_REGIONS_H

#include "ambassador/wire/selector.h"
#include "rti/clp/audience.h"
#include "rti/clp/store.h"

typedef struct {
    member *owner;
    uint64_t number;
    buffer encoded; /* `selects` points into it */
    selector selects;
    GPatternSpec *pattern;
} region;

static inline uint32_t region_count(const audience *hears)
{
    return (uint32_t)ITEM_COUNT(&hears->regions, region *);
}

static inline const region *region_at(const audience *hears, uint32_t place)
{
    return ITEMS(&hears->regions, region *)[place];
}

/* A list of regions, kept in the order of owner and number. */
GPtrArray *regions_new(void);

/* Adds, moves or ends a region, and tells of the objects at home here that enter or leave it. */
void regions_change(tenant *self, member *owner, const event_message *event);
void regions_forget_member(tenant *self, const member *owner);

/* Around a change to a cell: note which regions hold it before and after (`subject` is NULL while
 * it does not exist); then list the owners of those that do both, and tell of the crossings. */
void regions_note_before(tenant *self, const audience *hears, const cell *subject);
void regions_note_after(tenant *self, const audience *hears, const cell *subject);
span regions_still_inside(tenant *self, const audience *hears);
void regions_tell_crossings(tenant *self, const audience *hears, const cell *subject,
                            const event_message *cause);

#endif
