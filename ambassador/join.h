/* Joining and connecting over links that the caller supplies, as the seeded harness does. */
#ifndef AMBASSADOR_JOIN_H
#define AMBASSADOR_JOIN_H

#include <treaty/treaty.h>

#include "ambassador/link/link.h"

/* treaty_join and treaty_connect are these with a NULL dialer, which opens real links. */
treaty_status join_through(link_dialer *dialer, treaty_federate **federate,
                           const treaty_join_options *options);
treaty_status connect_through(link_dialer *dialer, treaty_connection **connection,
                              const treaty_connect_options *options);

#endif
