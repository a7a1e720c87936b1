/* What a federate owns, by the news delivered so far. It lets most wrong writes be refused at once;
 * the RTI has the last word, at each event's turn. */
#ifndef AMBASSADOR_HOLDINGS_H
#define AMBASSADOR_HOLDINGS_H

#include "ambassador/federate.h"

typedef struct {
    bool registered;    /* So it owns all that `changed` does not list, and else all that it does */
    member_set changed; /* The privilege to delete is member 0 */
    tag timed_until;    /* Prompt updates must not overtake the registration, nor each other */
} holding;

static inline holding *holding_of(const treaty_federate *self, treaty_object object)
{
    return idmap_get(&self->holdings, object);
}

/* `held` may be NULL. */
static inline bool holding_has(const treaty_federate *self, const holding *held, unsigned attribute)
{
    unsigned member = attribute == TREATY_PRIVILEGE_TO_DELETE ? 0 : attribute;
    return held && has_federate_owner(member_in(self->layout, attribute)) &&
           held->registered != member_set_has(&held->changed, member);
}

/* The refusal of an attribute that the federate does not own. */
treaty_status not_owned(const treaty_federate *self, treaty_object object, unsigned attribute);

void holdings_register(treaty_federate *self, treaty_object object, tag at);
void holdings_change(treaty_federate *self, treaty_object object, span attributes, bool owned);
void holdings_forget(treaty_federate *self, treaty_object object);
void holdings_free(treaty_federate *self);

#endif
