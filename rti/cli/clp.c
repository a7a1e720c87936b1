/* `treaty clp`: runs one CLP of a tree that spans processes. */
#include <math.h>

#include "rti/cli/commands.h"
#include "rti/cli/serve.h"

int command_clp(int argc, char **argv)
{
    serve_request request = {.config.parent_timeout = 10};
    g_autofree char *parent = NULL, *name = NULL, *below = NULL;
    const GOptionEntry entries[] = {
        {"parent", 0, 0, G_OPTION_ARG_STRING, &parent, "The RTI or CLP to join", "ENDPOINT"},
        {"parent-timeout", 0, 0, G_OPTION_ARG_DOUBLE, &request.config.parent_timeout,
         "Keep trying for so long if the parent is not up yet (10)", "SECONDS"},
        {"name", 0, 0, G_OPTION_ARG_STRING, &name,
         "What federates ask for in TREATY_LEAF, and messages show (its number)", "NAME"},
        {"below", 0, 0, G_OPTION_ARG_STRING, &below,
         "The CLP to hang from, if the parent's process holds several", "NAME"},
        {0},
    };
    g_autoptr(GOptionContext) options =
        cli_options(NULL,
                    "Add one CLP to a tree, and run it until its parent shuts down. By default it\n"
                    "listens on a free port of the address that faces the parent.",
                    entries);
    serve_add_options(options, &request);
    cli_parse(options, &argc, &argv, 0, 0);
    if (!parent || !*parent)
        return cli_misuse("--parent is missing; give the endpoint of the RTI, or of another CLP");
    if (isnan(request.config.parent_timeout) || request.config.parent_timeout <= 0)
        return cli_misuse("--parent-timeout needs a number of seconds above 0");
    request.config.parent = parent;
    request.config.station.name = name;
    request.config.station.below = below;
    return serve(&request);
}
