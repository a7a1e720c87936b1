/* `treaty keygen`: makes a site's key file, or a member's. */
#include <stdio.h>
#include <string.h>

#include "ambassador/link/keys.h"
#include "rti/cli/commands.h"

/* "keys/alice.keys" gives "alice". */
static char *name_from_path(const char *path)
{
    char *name = g_path_get_basename(path), *dot = strrchr(name, '.');
    if (dot && dot != name)
        *dot = '\0';
    return name;
}

int command_keygen(int argc, char **argv)
{
    g_autofree char *site = NULL, *name = NULL;
    const GOptionEntry entries[] = {
        {"member-of", 0, 0, G_OPTION_ARG_FILENAME, &site,
         "Make a key that can only connect, and list it in this site's file", "SITE"},
        {"name", 0, 0, G_OPTION_ARG_STRING, &name, "The member's name in that list (from FILE)",
         "NAME"},
        {0},
    };
    g_autoptr(GOptionContext) options =
        cli_options("FILE",
                    "Make a site's keys, which its RTI, CLPs, federates and tools can all use\n"
                    "through --keys FILE or TREATY_KEYS=FILE.",
                    entries);
    cli_parse(options, &argc, &argv, 1, 1);
    const char *path = argv[1];
    if (name && !site)
        return cli_misuse("--name is for a member's key; add --member-of");
    if (site && !name)
        name = name_from_path(path);

    treaty_status status = site ? keys_create_member(path, site, name) : keys_create_site(path);
    if (status == TREATY_ERROR_ARGUMENT)
        return cli_misuse("%s", treaty_error_message());
    if (status != TREATY_OK)
        return cli_fail("%s", treaty_error_message());
    if (site)
        printf("wrote %s, and listed it as \"%s\" in %s\n", path, name, site);
    else
        printf("wrote %s; keep it secret, and pass it with --keys or TREATY_KEYS\n", path);
    return EXIT_SUCCESS;
}
