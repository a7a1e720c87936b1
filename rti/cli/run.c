/* `treaty run`: from the command line to a plan, which rti/cli/run/ carries out. */
#include <stdio.h>
#include <string.h>

#include "fom/error.h"
#include "rti/cli/commands.h"
#include "rti/cli/run/launch.h"

#define ARGUMENTS "COMMAND [ARGUMENT...] [: [OPTION...] COMMAND [ARGUMENT...]]..."
#define SUMMARY                                                                                    \
    "  treaty run [OPTION...] FILE.run\n\n"                                                        \
    "Starts an RTI and the federates that the commands or the run file describe, and waits for\n"  \
    "them. Under mpirun or srun, each task starts its share; since mpirun takes \":\" "            \
    "for\nitself, write \"::\" there."

/* mpirun keeps ":" for itself. */
static bool is_separator(const char *word)
{
    return strcmp(word, ":") == 0 || strcmp(word, "::") == 0;
}

/* The words up to the next separator, after the command's own name, as an argv for GLib to shorten.
 */
static char **next_part(char **argv, int *position, int *count)
{
    GPtrArray *part = g_ptr_array_new();
    g_ptr_array_add(part, argv[0]);
    for (; argv[*position] && !is_separator(argv[*position]); ++*position)
        g_ptr_array_add(part, argv[*position]);
    *count = (int)part->len;
    g_ptr_array_add(part, NULL);
    return (char **)g_ptr_array_free(part, FALSE);
}

/* Reads one command with its options. Those of the whole run may stand before any command. */
static void parse_part(run_plan *plan, choices *chosen, char **file, char **argv, int *position)
{
    const GOptionEntry entries[] = {
        {"file", 'f', 0, G_OPTION_ARG_FILENAME, file, "Read this run file", "FILE"},
        {0},
    };
    g_autofree char *origin = g_strdup_printf("command %u", plan->commands->len + 1);
    planned_command *command = plan_add_command(plan, origin);
    g_autoptr(GOptionContext) options = cli_options(ARGUMENTS, SUMMARY, entries);
    g_option_context_set_strict_posix(options, TRUE);
    choices_add_to_context(command->choices, options);
    choices_add_to_context(chosen, options);

    int count = 0;
    g_autofree char **part = next_part(argv, position, &count);
    cli_parse(options, &count, &part, 0, G_MAXINT);
    command->argv = g_strdupv(part + 1);
}

/* Takes the run file out of the commands, if it was given in the place of one. */
static treaty_status separate_file(run_plan *plan, char **file)
{
    const planned_command *first = plan->commands->pdata[0];
    char **words = first->argv;
    if (!*file && words[0] && g_str_has_suffix(words[0], ".run"))
        *file = g_strdup(*words++);
    if (*file) {
        if (words[0] || plan->commands->len > 1 || !choices_are_empty(first->choices))
            return error_set(TREATY_ERROR_ARGUMENT,
                             "a run file describes all the federates; give nothing after it, and "
                             "before it only options for the whole run");
        g_ptr_array_set_size(plan->commands, 0);
    }
    for (unsigned i = 0; i < plan->commands->len; i++) {
        const planned_command *command = plan->commands->pdata[i];
        if (!command->argv[0] || !command->argv[0][0])
            return error_set(TREATY_ERROR_ARGUMENT, "%s is missing; name a program or a run file",
                             command->origin);
    }
    return TREATY_OK;
}

int command_run(int argc, char **argv)
{
    g_autoptr(run_plan) plan = plan_new();
    g_autoptr(choices) typed = choices_new(run_settings);
    g_autofree char *file = NULL;
    for (int position = 1; position <= argc; position++)
        parse_part(plan, typed, &file, argv, &position);
    if (separate_file(plan, &file) != TREATY_OK)
        return cli_misuse("%s", treaty_error_message());

    /* The command line overrides the file, and the file the environment. */
    const char *keys = g_getenv("TREATY_KEYS");
    if (keys && *keys && choices_set(plan->choices, "keys", keys, NULL) != TREATY_OK)
        return cli_fail("TREATY_KEYS: %s", treaty_error_message());
    if (file && plan_read_file(plan, file) != TREATY_OK) {
        fprintf(stderr, "%s\n", treaty_error_message());
        return EXIT_FAILURE;
    }
    choices_override(plan->choices, typed);

    run_share share;
    if (plan_complete(plan) != TREATY_OK ||
        share_find(&share, choices_text(plan->choices, "share")) != TREATY_OK)
        return cli_misuse("%s", treaty_error_message());
    return launch_plan(plan, &share);
}
