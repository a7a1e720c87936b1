/* `treaty rti`: runs the executive and the root of the CLP tree. */
#include "ambassador/link/endpoint.h"
#include "rti/cli/commands.h"
#include "rti/cli/serve.h"
#include "rti/host/options.h"

enum { NO_PORT = INT_MIN };

int command_rti(int argc, char **argv)
{
    serve_request request = {.config.listen = ENDPOINT_DEFAULT};
    int clps = 0, port = NO_PORT;
    const GOptionEntry entries[] = {
        {"clps", 0, 0, G_OPTION_ARG_INT, &clps,
         "Hold federations back until so many `treaty clp` processes have joined", "N"},
        {"web", 0, 0, G_OPTION_ARG_NONE, &request.web,
         "Serve a live page on a free loopback port, and print its address"},
        {"web-port", 0, 0, G_OPTION_ARG_INT, &port, "Serve the live page on this port", "PORT"},
        {0},
    };
    g_autoptr(GOptionContext) options =
        cli_options(NULL,
                    "Run an RTI until SIGINT or SIGTERM. It serves any number of federations, by\n"
                    "default at " ENDPOINT_DEFAULT ".",
                    entries);
    serve_add_options(options, &request);
    g_option_context_add_group(options, host_station_options(&request.config));
    cli_parse(options, &argc, &argv, 0, 0);
    if (clps < 0)
        return cli_misuse("--clps needs a whole number, 0 or more, not \"%d\"", clps);
    if (port != NO_PORT && (port < 0 || port > UINT16_MAX))
        return cli_misuse("--web-port needs a whole number from 0 to 65535, not \"%d\"", port);
    request.web |= port != NO_PORT;
    request.web_port = MAX(port, 0);
    request.config.station.expected_clps = clps;
    return serve(&request);
}
