/* A caller's options, checked and completed from the environment. */
#ifndef AMBASSADOR_SETTINGS_H
#define AMBASSADOR_SETTINGS_H

#include "ambassador/link/link.h"
#include "ambassador/wire/messages.h"

/* The strings are the caller's or the environment's. */
treaty_status settle_join_options(treaty_join_options *ours, const treaty_join_options *theirs);
treaty_status settle_connect_options(treaty_connect_options *ours,
                                     const treaty_connect_options *theirs);

treaty_status check_timeout(const char *what, double seconds);

/* Fills in the policies of a request to create. `policies` may be NULL. */
treaty_status take_policies(create_message *create, const treaty_policies *policies);

/* Appends module_fields, reading the files. `file` and `federate` may be NULL. */
treaty_status put_modules(buffer *out, const char *file, const treaty_module *modules, size_t count,
                          const char *federate);

#endif
