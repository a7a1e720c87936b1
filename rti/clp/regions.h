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

/* A list of regions, kept in the order of owner and number. */
GPtrArray *regions_new(void);

/* Adds, moves or ends a region, and tells of the objects at home here that enter or leave it. */
void regions_change(tenant *self, member *owner, const event_message *event);
void regions_forget_member(tenant *self, const member *owner);

/* Around a change to a cell: first note which regions hold it (`subject` is NULL before it is
 * made); afterwards list the owners of those that still do, and tell of the crossings. */
void regions_note_before(tenant *self, const audience *hears, const cell *subject);
span regions_still_inside(tenant *self, const audience *hears, const cell *subject);
void regions_tell_crossings(tenant *self, const audience *hears, const cell *subject,
                            const event_message *cause);

/* Adds the attributes that a federate's regions name for a class. */
void regions_members(const audience *hears, const member *owner, member_set *members);

#endif
