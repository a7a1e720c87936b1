/* Who hears of a class. Every CLP knows every subscription, and works out for each class which of
 * its ports and seats want which members, so an update costs only as much as it has listeners. */
#ifndef RTI_CLP_AUDIENCE_H
#define RTI_CLP_AUDIENCE_H

#include "rti/clp/seat.h"

typedef struct {
    seat *seat;
    uint16_t known_as;
    member_set members;
} listener;

typedef struct survey survey;

typedef struct audience {
    unsigned of;
    uint64_t generation;
    port_set ports;
    member_set wanted[PORT_COUNT];
    buffer listeners; /* Our own federates */
    buffer regions;   /* Pointers to all that cover the class, in their order */
    survey *survey;
} audience;

const audience *audience_find(tenant *self, unsigned of);

/* It lasts until a subscription or the roster changes. Events come in long runs of one class. */
static inline const audience *audience_of(tenant *self, unsigned of)
{
    const audience *recent = self->recent_audience;
    return recent && recent->of == of && recent->generation == self->audience_generation
               ? recent
               : audience_find(self, of);
}

/* Applies a change of subscription, and tells the federate of the objects whose home is here. */
void audience_subscribe(tenant *self, member *subscriber, const event_message *event);

void audiences_free(tenant *self);

#endif
