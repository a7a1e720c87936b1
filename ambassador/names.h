/* The names that a federate knows: its FOM's and its peers'. */
#ifndef AMBASSADOR_NAMES_H
#define AMBASSADOR_NAMES_H

#include "ambassador/federate.h"

void names_begin(treaty_federate *self);
void names_free(treaty_federate *self);

treaty_status names_take_modules(treaty_federate *self, span modules);
void names_take_peer(treaty_federate *self, const peer_message *peer);

/* The refusal of a handle that the FOM lacks. For 0 it repeats why the last look-up failed. */
treaty_status unknown_handle(const treaty_federate *self, const char *what, uint32_t handle);

static inline treaty_status check_class_handle(const treaty_federate *self, treaty_class handle)
{
    return handle && handle <= self->layout->class_count ? TREATY_OK
                                                         : unknown_handle(self, "class", handle);
}

static inline treaty_status check_member_handle(const treaty_federate *self, treaty_member handle)
{
    return handle && handle <= self->layout->member_count
               ? TREATY_OK
               : unknown_handle(self, "attribute or parameter", handle);
}

/* Appends entries without values. With a count of 0, those of every member of `of`, if it is not 0.
 * TREATY_PRIVILEGE_TO_DELETE passes, for the rules to judge. */
treaty_status put_members(const treaty_federate *self, buffer *out, treaty_class of,
                          const treaty_member *members, size_t count);

#endif
