/* The `treaty` command: picks a subcommand and runs it. */
#include <errno.h>
#include <locale.h>
#include <stdio.h>
#include <string.h>

#include "rti/cli/commands.h"

typedef struct {
    const char *name;
    int (*run)(int argc, char **argv);
    const char *summary;
} command;

static const command commands[] = {
    {"run", command_run, "Start an RTI and a set of federates, and wait for them"},
    {"rti", command_rti, "Run an RTI"},
    {"clp", command_clp, "Run one CLP of a tree that spans processes"},
    {"status", command_status, "Show what an RTI is doing, and who holds time up"},
    {"record", command_record, "Write a federation's events as JSON Lines"},
    {"replay", command_replay, "Play federates from a recording, to debug another alone"},
    {"keygen", command_keygen, "Make the keys that admit members to an RTI"},
    {"fom", command_fom, "Check, merge and show FOM modules, and generate C from them"},
    {0},
};

static void print_usage(FILE *stream)
{
    fputs("Usage:\n  treaty COMMAND [OPTION...]\n\n"
          "A runtime for distributed multi-agent simulation.\n\nCommands:\n",
          stream);
    for (const command *each = commands; each->name; each++)
        fprintf(stream, "  %-9s %s\n", each->name, each->summary);
    fputs("\n\"treaty COMMAND --help\" lists a command's options; "
          "\"treaty --version\" shows the release.\n",
          stream);
}

static int dispatch(int argc, char **argv)
{
    const char *name = argv[0];
    if (strcmp(name, "--help") == 0 || strcmp(name, "-h") == 0 || strcmp(name, "help") == 0) {
        print_usage(stdout);
        return EXIT_SUCCESS;
    }
    if (strcmp(name, "--version") == 0) {
        cli_print_version();
        return EXIT_SUCCESS;
    }
    for (const command *each = commands; each->name; each++)
        if (strcmp(name, each->name) == 0) {
            g_autofree char *full_name = g_strconcat("treaty ", name, NULL);
            g_set_prgname(full_name);
            return each->run(argc, argv);
        }
    g_set_prgname("treaty");
    return cli_misuse("there is no command \"%s\"", name);
}

int main(int argc, char **argv)
{
    /* GLib converts arguments from the locale's encoding. Treaty's names are UTF-8 in any locale,
     * and its numbers always have a decimal point. */
    if (!setlocale(LC_CTYPE, "C.UTF-8"))
        setlocale(LC_CTYPE, "");
    if (argc < 2) {
        print_usage(stderr);
        return EXIT_USAGE;
    }
    int code = dispatch(argc - 1, argv + 1);
    if (fflush(stdout) != 0 && code == EXIT_SUCCESS)
        return cli_fail("cannot write to standard output: %s", g_strerror(errno));
    return code;
}
