/* Synchronisation points. */
#ifndef RTI_EXEC_SYNC_H
#define RTI_EXEC_SYNC_H

#include "rti/exec/state.h"

GPtrArray *sync_points_new(void);

treaty_status sync_register(federation *self, const event_message *event);
treaty_status sync_achieve(federation *self, const event_message *event);

/* A newcomer joins the points that are for everyone, and nobody waits for a leaver. */
void sync_include(federation *self, const federate *newcomer);
void sync_exclude(federation *self, const federate *leaver, const event_message *cause);

#endif
