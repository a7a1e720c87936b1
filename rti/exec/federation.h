/* The beginning and the end of a federation. */
#ifndef RTI_EXEC_FEDERATION_H
#define RTI_EXEC_FEDERATION_H

#include "rti/exec/state.h"

treaty_status check_policies(const char *on_loss, const char *strategy, const char *routing,
                             const char *profile_text);
const char *loss_policy_name(loss_policy policy);

federation *federation_named(const executive *self, const char *name);
treaty_status federation_find(const executive *self, const char *name, federation **found);

treaty_status federation_create(executive *self, caller from, const create_message *create,
                                federation **made);
treaty_status federation_destroy(executive *self, const char *name);

/* Replies with a federation's federates, or with no name the federations. */
treaty_status federation_list(executive *self, caller to, const char *name);

/* Nothing more is decided or granted, and at the next settling everyone is told why. */
void federation_stop(federation *self, const char *reason);

/* Frees a federation that has stopped, or a transient one that everyone has left. */
void federation_end_if_over(federation *self);

void federation_free(void *pointer);

#endif
