/* The shape of the tree: which CLPs there are, and which one a federate attaches to. */
#ifndef RTI_EXEC_TOPOLOGY_H
#define RTI_EXEC_TOPOLOGY_H

#include "rti/exec/state.h"

void topology_begin(executive *self);

/* A CLP that joins later serves the federations that are created after it. */
treaty_status topology_adopt(executive *self, caller from, const hello_message *hello);

/* Stops every federation that used the CLP or one below it. */
void topology_lose(executive *self, const clp_lost_message *lost);

treaty_status topology_place(executive *self, caller from, const place_message *place);
treaty_status topology_check_deadline(const executive *self);

#endif
