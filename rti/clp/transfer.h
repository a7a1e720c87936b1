/* The one mechanism under every placement strategy: moving a cell's home, spreading replicas toward
 * a CLP, dropping a replica at the edge, and pushing each commit's changes to the replicas.
 *
 * The first three happen only in a placement wave, when no query or commit is under way. */
#ifndef RTI_CLP_TRANSFER_H
#define RTI_CLP_TRANSFER_H

#include "rti/clp/store.h"

/* Each does nothing if it is not possible from here. A move's `order` has the destination, the
 * loads and whether to keep a replica even if no other needs it. */
void transfer_move(tenant *self, cell *subject, transfer_message order);
void transfer_copy(tenant *self, cell *subject, uint32_t destination);
void transfer_drop(tenant *self, cell *subject);

/* From a cell's home: the current periods of the listed attributes, or its death. */
void transfer_push(tenant *self, const cell *subject, span attributes);
void transfer_push_death(tenant *self, const cell *subject);

bool transfer_take(tenant *self, unsigned port, const record *next);
bool transfer_take_push(tenant *self, unsigned port, const record *next);
bool transfer_take_drop(tenant *self, unsigned port, const record *next);

#endif
