/* The ownership services for `owned` attributes. Every change is decided here in its event's turn,
 * so an attribute never has two owners and a request is never lost. */
#ifndef RTI_EXEC_OWNERSHIP_H
#define RTI_EXEC_OWNERSHIP_H

#include "rti/exec/state.h"

/* Tells the sender the outcome too. */
void ownership_serve(federation *self, const event_message *event);

treaty_status ownership_hand_over(federation *self, const event_message *event);

/* The sender gives up, and stops waiting for, what it no longer publishes. */
void ownership_unpublish(federation *self, const federate *sender, const event_message *event);

/* The same for everything, after deleting what it may if `deletes`. */
void ownership_abdicate(federation *self, const event_message *cause, bool deletes);

#endif
