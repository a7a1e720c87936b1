/* Time at one CLP: its federates' requests, the reports that go up and the grants that come down.
 * A request is granted once the frontier reaches it, and the executive alone moves the frontier. */
#ifndef RTI_CLP_TIME_H
#define RTI_CLP_TIME_H

#include "rti/clp/seat.h"

/* A seat starts or stops counting. */
void time_enter(seat *self);
void time_withdraw(seat *self);

treaty_status time_request(seat *self, const advance_message *advance);
treaty_status time_change(seat *self, const timing_message *change);

/* The federate has been sent news of a tag, which may end its wait early. */
void time_note_news(seat *self, tag at, size_t bytes);

/* The earliest bound may fall only inside a wave, when the executive waits for a fresh report.
 * These two are the ways in which it can, besides admission. */
void time_enable(tenant *self);
void time_wake_idlers(tenant *self);

/* A frontier that is on its way to every child already, and one for those that wait for it. */
void time_reach(tenant *self, tag frontier);
bool time_take_frontier(tenant *self, const record *next);

bool time_take_report(tenant *self, unsigned port, const record *next);

/* Grants what the frontier allows, here and below. */
void time_grant(tenant *self);

/* Reports if there is news, or to end a wave. */
void time_report(tenant *self, bool done);

#endif
