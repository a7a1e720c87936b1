/* The subcommands of `treaty`, and what they share: options, exit codes and diagnostics. */
#ifndef RTI_CLI_COMMANDS_H
#define RTI_CLI_COMMANDS_H

#include <glib.h>
#include <stdbool.h>
#include <stdlib.h>

/* Beside EXIT_SUCCESS and EXIT_FAILURE. */
enum { EXIT_USAGE = 2 };

/* Each gets its own name as argv[0], returns the exit code, and has a row in main.c. */
int command_fom(int argc, char **argv);
int command_run(int argc, char **argv);
int command_rti(int argc, char **argv);
int command_clp(int argc, char **argv);
int command_status(int argc, char **argv);
int command_record(int argc, char **argv);
int command_replay(int argc, char **argv);
int command_keygen(int argc, char **argv);

/* Starts a command's options. `arguments` follows "[OPTION...]" in --help, and may be NULL, as may
 * `entries`. The context also knows --version. */
GOptionContext *cli_options(const char *arguments, const char *summary,
                            const GOptionEntry *entries);

/* Takes the options, and a "--" after them, out of argv. Exits with 0 after --help or --version,
 * and with EXIT_USAGE if an option is wrong or the other arguments number less than `least` or
 * more than `most`. */
void cli_parse(GOptionContext *options, int *argc, char ***argv, int least, int most);

/* Prints "treaty COMMAND: MESSAGE" to standard error and returns EXIT_FAILURE. */
int cli_fail(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* The same, with a pointer to --help, and returns EXIT_USAGE. */
int cli_misuse(const char *format, ...) G_GNUC_PRINTF(1, 2);

void cli_print_version(void);

/* g_environ_setenv for a number. */
char **environment_set_number(char **environment, const char *variable, int64_t value);

#endif
