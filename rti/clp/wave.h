/* A CLP's part in the waves that the executive sends through the tree, and the epochs that commits
 * make. History is kept by epoch and not by tag, because prompt events change values without moving
 * time, and a query under way must not see them half applied. */
#ifndef RTI_CLP_WAVE_H
#define RTI_CLP_WAVE_H

#include "rti/clp/seat.h"

bool wave_begin(tenant *self, const record *next);

/* Reports the wave done, if this CLP and all below it are. */
void wave_finish(tenant *self);

bool wave_release(tenant *self, const record *next);

/* The epoch that a federate's reads see. */
uint64_t reading_epoch(const seat *asker);

#endif
