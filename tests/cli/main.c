/* Runs the tests of the `treaty` command, and holds what they share. */
#include <errno.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include "tests/cli/suites.h"

static void adopt_orphans(void)
{
    ck_assert_int_eq(prctl(PR_SET_CHILD_SUBREAPER, 1), 0);
}

static void assert_no_orphans(void)
{
    ck_assert_msg(waitpid(-1, NULL, WNOHANG) < 0 && errno == ECHILD, "a process was left behind");
}

TCase *add_tidy_case(Suite *suite, const char *name)
{
    TCase *added = add_case(suite, name);
    tcase_add_checked_fixture(added, adopt_orphans, assert_no_orphans);
    return added;
}

void await_orphans(void)
{
    while (wait(NULL) > 0)
        continue;
}

static int compare_lines(const void *one, const void *other)
{
    return strcmp(*(char *const *)one, *(char *const *)other);
}

char *sorted_lines(const char *text)
{
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    /* What follows the last newline stays last. */
    if (lines[0])
        qsort(lines, g_strv_length(lines) - 1, sizeof *lines, compare_lines);
    return g_strjoinv("\n", lines);
}

SUITES_MAIN(usage_suite, run_suite, run_output_suite, run_ending_suite, run_file_suite,
            run_share_suite)
