/* A federation's FOM: the modules that it began with, and each extension that joiners brought.
 * Ambassadors get the same modules in the same steps, and so arrive at the same handles. */
#ifndef RTI_EXEC_MODULES_H
#define RTI_EXEC_MODULES_H

#include "rti/exec/state.h"

/* All take lists of module_fields, and pass over modules that the FOM has already. */
treaty_status modules_begin(federation *self, span modules);

/* Whether they could extend the FOM. Changes nothing. */
treaty_status modules_try(federation *self, span modules);

/* Extends the FOM whole or not at all, and tells the tree and the members. */
treaty_status modules_extend(federation *self, span modules);

void modules_free(federation *self);

#endif
