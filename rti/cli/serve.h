/* What `treaty rti` and `treaty clp` share: running a host as a process. */
#ifndef RTI_CLI_SERVE_H
#define RTI_CLI_SERVE_H

#include <glib.h>

#include "rti/host/host.h"

typedef struct {
    host_config config;
    char *address_file;
    gboolean quiet;
    gboolean web;
    int web_port; /* 0: a free one */
} serve_request;

/* Adds the options of the links, --address-file and --quiet. */
void serve_add_options(GOptionContext *options, serve_request *request);

/* Runs until SIGINT or SIGTERM, or the host's own end. Returns the exit code. */
int serve(serve_request *request);

#endif
