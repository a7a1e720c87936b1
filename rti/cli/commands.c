/* What the subcommands share: option parsing and diagnostics. */
#include "rti/cli/commands.h"

#include <stdio.h>
#include <string.h>
#include <treaty/base.h>

void cli_print_version(void)
{
    printf("treaty %s\n", treaty_version());
}

static gboolean on_version(G_GNUC_UNUSED const char *option, G_GNUC_UNUSED const char *value,
                           G_GNUC_UNUSED void *data, G_GNUC_UNUSED GError **error)
{
    cli_print_version();
    exit(EXIT_SUCCESS);
}

GOptionContext *cli_options(const char *arguments, const char *summary, const GOptionEntry *entries)
{
    static const GOptionEntry version[] = {
        {"version", 0, G_OPTION_FLAG_NO_ARG, G_OPTION_ARG_CALLBACK, (void *)on_version,
         "Show the release"},
        {0},
    };
    GOptionContext *options = g_option_context_new(arguments);
    g_option_context_set_summary(options, summary);
    if (entries)
        g_option_context_add_main_entries(options, entries, NULL);
    g_option_context_add_main_entries(options, version, NULL);
    return options;
}

/* GLib leaves the separator in when something after it looks like an option. */
static void drop_separator(GOptionContext *options, int *argc, char **argv)
{
    /* Where options end at the first argument, a later "--" is an argument too. */
    int end = g_option_context_get_strict_posix(options) ? MIN(*argc, 2) : *argc;
    for (int i = 1; i < end; i++)
        if (strcmp(argv[i], "--") == 0) {
            memmove(&argv[i], &argv[i + 1], (size_t)(*argc - i - 1) * sizeof *argv);
            argv[--*argc] = NULL;
            return;
        }
}

void cli_parse(GOptionContext *options, int *argc, char ***argv, int least, int most)
{
    g_autoptr(GError) error = NULL;
    if (!g_option_context_parse(options, argc, argv, &error))
        exit(cli_misuse("%s", error->message));
    drop_separator(options, argc, *argv);
    if (*argc - 1 < least)
        exit(cli_misuse("an argument is missing"));
    if (*argc - 1 > most)
        exit(cli_misuse("unexpected argument \"%s\"", (*argv)[most + 1]));
}

G_GNUC_PRINTF(1, 0) static void complain(const char *format, va_list arguments)
{
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    fprintf(stderr, "%s: %s\n", g_get_prgname(), message);
}

int cli_fail(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    complain(format, arguments);
    va_end(arguments);
    return EXIT_FAILURE;
}

int cli_misuse(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    complain(format, arguments);
    va_end(arguments);
    fprintf(stderr, "Try \"%s --help\".\n", g_get_prgname());
    return EXIT_USAGE;
}

char **environment_set_number(char **environment, const char *variable, int64_t value)
{
    g_autofree char *text = g_strdup_printf("%" G_GINT64_FORMAT, value);
    return g_environ_setenv(environment, variable, text, TRUE);
}
