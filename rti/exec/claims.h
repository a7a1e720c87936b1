/* Exclusive variables. A claim wins whole or not at all, and its winner holds a lease on what it
 * named until the logical time ends. A claim may name cells in any CLPs, so it is decided here. */
#ifndef RTI_EXEC_CLAIMS_H
#define RTI_EXEC_CLAIMS_H

#include "rti/exec/state.h"

void claim_decide(federation *self, const event_message *claim);

/* All leases lapse, or those of one federate. */
void leases_clear(federation *self);
void leases_drop(federation *self, uint16_t holder);

#endif
