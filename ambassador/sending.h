/* Stamping, checking and queueing events. Those with a timestamp gather in one STEP record, which
 * leaves with the next request; a prompt one leaves at once. */
#ifndef AMBASSADOR_SENDING_H
#define AMBASSADOR_SENDING_H

#include "ambassador/federate.h"

/* Checks the federate, copies the caller's options, and empties the scratch buffers. */
treaty_status begin_service(treaty_federate *self, const treaty_send_options *theirs,
                            treaty_send_options *ours);

/* Fills in the event's sender, tag, rank, ticket and user tag, and checks it. The caller sets
 * `prompt` for one that never has a timestamp. `options` may be NULL. */
treaty_status prepare_event(treaty_federate *self, event_message *event,
                            const treaty_send_options *options);

/* Queues prepared events, all or none. */
treaty_status queue_events(treaty_federate *self, event_message *events, size_t count);

treaty_status send_event(treaty_federate *self, event_message *event,
                         const treaty_send_options *options);

/* Whether an update is so like the step's last that it can join its series, and joining it. */
bool step_can_extend(const treaty_federate *self, treaty_object object, span values,
                     const treaty_send_options *options);
void step_extend(treaty_federate *self, treaty_object object, span values);

/* Moves the events that wait into the link's output, for the caller to add a request behind. */
void send_step(treaty_federate *self);

/* Sends the link's output. It is queued whatever happens, so a wait that is cut short is left for
 * the next call to report. */
treaty_status send_queued(treaty_federate *self);

/* The earliest tag for a new event; TAG_NEVER if it cannot be known yet. */
tag earliest_tag(const treaty_federate *self);

#endif
