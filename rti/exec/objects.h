/* Which objects exist, under which names, and who owns their attributes. */
#ifndef RTI_EXEC_OBJECTS_H
#define RTI_EXEC_OBJECTS_H

#include "rti/exec/state.h"

typedef struct {
    uint16_t federate;
    bool if_available; /* It waits only while the owner negotiates */
    uint64_t ticket;
} suitor;

typedef enum { TERMS_KEPT, TERMS_OFFERED, TERMS_NEGOTIATED } divestiture_terms;

/* An `owned` attribute that is no longer simply its registering federate's. */
typedef struct {
    uint16_t attribute, owner;
    divestiture_terms terms;
    buffer suitors; /* Those who wait for it, in order */
} holding;

bool object_exists(const federation *self, treaty_object object);

/* NULL while the attribute is as it was at registration. */
const holding *holding_if_any(const federation *self, treaty_object object, unsigned attribute);

/* Makes one if need be. It lasts until the next call. */
holding *holding_of(federation *self, treaty_object object, unsigned attribute);

/* A federate, or 0. */
uint16_t owner_of(const federation *self, treaty_object object, unsigned attribute);

/* The live objects of a class and its subclasses in the order of their handles; of all classes for
 * 0. With a federate, only those of which it may own or want something. */
GArray *objects_of(const federation *self, unsigned of, uint16_t concerning);

treaty_status object_register(federation *self, const event_message *event);
treaty_status object_delete(federation *self, const event_message *event);
treaty_status object_request_update(federation *self, const event_message *event);

/* Deletes without asking for the privilege. */
void object_erase(federation *self, const event_message *cause, treaty_object object);

void objects_free(federation *self);

#endif
