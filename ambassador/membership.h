/* Entering one federation, with no bootstrap. */
#ifndef AMBASSADOR_MEMBERSHIP_H
#define AMBASSADOR_MEMBERSHIP_H

#include "ambassador/federate.h"

/* One attempt to join, from the caller's settled options. */
typedef struct {
    link_dialer *dialer;
    const treaty_join_options *options;
    int64_t deadline;
    span modules;
} entrance;

treaty_status enter(const entrance *way, const join_message *join, const char *leaf,
                    treaty_federate **federate);

/* A connection to the same RTI, whose requests may take up to `timeout`. */
treaty_status connect_beside(const entrance *way, double timeout, treaty_connection **connection);

#endif
