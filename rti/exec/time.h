/* The executive's side of time. From the root's report it picks the one next thing that is safe:
 * commit the earliest tag with events, or move the frontier to the earliest tag that is wanted,
 * whichever is first, once no federate can cause an event at or before it. Steps without events
 * need no wave. */
#ifndef RTI_EXEC_TIME_H
#define RTI_EXEC_TIME_H

#include "rti/exec/state.h"

/* A record on the federation's channel. False if it is malformed. */
bool time_receive(federation *self, const record *next);

void time_progress(federation *self);

/* Whether no event is left to decide. */
bool time_is_spent(const federation *self);

/* No event that is undecided, or that anyone but `asker` may yet send, is earlier. */
double time_available(const federation *self, uint16_t asker);

#endif
