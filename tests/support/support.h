/* What the Check programs share: a main function, paths, scratch files and child processes. */
#ifndef TESTS_SUPPORT_SUPPORT_H
#define TESTS_SUPPORT_SUPPORT_H

#include <check.h>
#include <glib.h>
#include <stdbool.h>
#include <string.h>

/* Defines main for suites made by the given functions: SUITES_MAIN(time_suite, query_suite) */
#define SUITES_MAIN(...)                                                                           \
    int main(void)                                                                                 \
    {                                                                                              \
        return run_suites((suite_maker[]){__VA_ARGS__, NULL});                                     \
    }

typedef Suite *(*suite_maker)(void);
int run_suites(const suite_maker *makers);

/* Adds a case whose time limit suits a loaded machine. */
TCase *add_case(Suite *suite, const char *name);

#define assert_contains(text, part)                                                                \
    ck_assert_msg(strstr(text, part), "expected \"%s\" in:\n%.3000s", part, text)

/* A NULL-terminated list of strings. */
#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* The strings from these four last until the process ends. */
const char *build_path(const char *relative);
const char *source_path(const char *relative);
/* A path in a directory that is this test's own, and is removed after the run. */
const char *scratch_path(const char *name);
const char *scratch_file(const char *name, const char *text);

typedef struct {
    GPid pid;
    bool ended;
    int code;        /* Once ended: the exit code, or 128 plus the signal */
    char *out, *err; /* The output, as of the last call below */
    const char *out_path, *err_path;
} process;

/* `settings` holds "NAME=value" additions to the environment, or is NULL. The process gets no
 * input, and is killed if the test ends first. */
process *process_start(const char *const *argv, const char *const *settings);
/* Waits until either stream shows `text`. The test fails if the process ends without it. */
void process_await(process *self, const char *text);
/* Waits for the end, and returns the code. */
int process_finish(process *self);
/* Starts and finishes. */
process *process_run(const char *const *argv, const char *const *settings);
/* Kills the process if it is still running. */
void process_free(process *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(process, process_free)

#define assert_exit(finished, expected)                                                            \
    ck_assert_msg((finished)->code == (expected), "exit code %d, not %d:\n%.3000s",                \
                  (finished)->code, expected, (finished)->err)

#endif
