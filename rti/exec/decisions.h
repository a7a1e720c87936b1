/* Deciding, in their turns, the events that concern more than one cell's values: births, deaths,
 * claims, ownership and membership. Each decision goes down the tree as effects on cells and as
 * notices, which keep the turn of the event that caused them. */
#ifndef RTI_EXEC_DECISIONS_H
#define RTI_EXEC_DECISIONS_H

#include "rti/exec/state.h"

void decide_due_events(federation *self, bool prompt, tag at);

/* `only` says that nothing else will come of the cause. */
void send_effect(federation *self, const event_message *cause, event_message effect, bool only);

/* `listed` are federates, as numbers. */
void tell_listed(federation *self, const event_message *cause, span listed, news_fields news);
void tell(federation *self, const event_message *cause, uint16_t to, news_fields news);

/* Tells the sender, if the event failed or has a ticket. */
void tell_outcome(federation *self, const event_message *cause, treaty_status status);

#endif
