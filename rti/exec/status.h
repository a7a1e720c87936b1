/* The status report, and the log line that says who holds time up. Both poll the tree, since only a
 * federate's own CLP knows its time. */
#ifndef RTI_EXEC_STATUS_H
#define RTI_EXEC_STATUS_H

#include "rti/exec/state.h"

void status_ask(executive *self, caller from);
void status_take(executive *self, const polled_message *polled);

/* Polls if some federation's time has stood still for long. */
void status_check_stalls(executive *self);

#endif
