/* The status report, and the log line that says who holds time up. Both poll the tree, since only a
 * federate's own CLP knows its time. */
#ifndef RTI_EXEC_STATUS_H
#define RTI_EXEC_STATUS_H

#include "rti/exec/state.h"

void status_ask(executive *self, caller from);
void status_take(executive *self, const polled_message *polled);
void status_forget_clp(executive *self, uint32_t lost);
void status_poll_free(void *pointer);

/* Gives up on CLPs that do not answer, and polls if some federation's time has long stood still. */
void status_tick(executive *self);

#endif
