/* The command-line options that fill in a host_config, for every command that runs a host. */
#ifndef RTI_HOST_OPTIONS_H
#define RTI_HOST_OPTIONS_H

#include <glib.h>

#include "rti/host/host.h"

/* Each group checks its values as they are parsed, and writes them into `config`. The group owns
 * the strings, so keep the GOptionContext that it is added to until host_new has returned. */

/* --tree-depth, --tree-timeout, --placement, --routing, --on-loss, --profile, --write-profile,
 * --stall-seconds and the limits. */
GOptionGroup *host_station_options(host_config *config);

/* --listen, --advertise, --keys, --insecure, --transport, --liveness-timeout, --backlog-limit and
 * --request-limit. */
GOptionGroup *host_link_options(host_config *config);

#endif
