/* Notices carry the news of a commit from where it was decided to the federates that hear it. Each
 * is encoded once and crosses a link once. A CLP gathers those for its own federates, and at the
 * release sorts them into the order of their events. */
#ifndef RTI_CLP_NOTICES_H
#define RTI_CLP_NOTICES_H

#include "rti/clp/store.h"

/* These fill in what the news takes from its cause. */

/* To the subscribers of the news's class and the `listed` federates, with address flags. */
void notify_audience(tenant *self, const event_message *cause, unsigned flags, span listed,
                     news_fields *news);
void notify_one(tenant *self, const event_message *cause, unsigned federate, news_fields *news);
void notify_taps(tenant *self, const event_message *cause, news_fields *news);

/* To the sender of a subscription, of an object that it brings; in the order of births. */
void notify_subscriber(tenant *self, const event_message *cause, const cell *subject,
                       news_fields *news);

bool notice_from_port(tenant *self, unsigned port, const record *next);
void notices_deliver(tenant *self);

#endif
