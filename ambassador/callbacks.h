/* Delivering news and grants to the federate's callbacks, on the caller's thread. */
#ifndef AMBASSADOR_CALLBACKS_H
#define AMBASSADOR_CALLBACKS_H

#include "ambassador/federate.h"

/* Takes input and delivers what is due until `done`. What arrived before a failure is delivered. */
treaty_status run_callbacks_until(treaty_federate *self, bool (*done)(const treaty_federate *),
                                  int64_t deadline);

/* A ticket that no caller will have chosen, for an event whose outcome a blocking call needs. The
 * outcome is delivered with `shown_as` in its place. */
uint64_t private_ticket(treaty_federate *self);
void await_outcome(treaty_federate *self, uint64_t ticket, uint64_t shown_as);

#endif
