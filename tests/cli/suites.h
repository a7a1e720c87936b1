/* The suites that test the `treaty` command from outside, and what they share. */
#ifndef TESTS_CLI_SUITES_H
#define TESTS_CLI_SUITES_H

#include "tests/support/support.h"

#define TREATY(...) WORDS(build_path("treaty"), __VA_ARGS__)
#define RUN(...) TREATY("run", __VA_ARGS__)
#define SHELL "sh", "-c"

/* A case in which every test adopts its orphans, and fails if any process outlives it. */
TCase *add_tidy_case(Suite *suite, const char *name);

/* Waits until the test has no descendant left, for tests in which nobody else can wait. */
void await_orphans(void);

/* Processes write in any order. The caller frees the result. */
char *sorted_lines(const char *text);

#define assert_lines(text, expected)                                                               \
    do {                                                                                           \
        g_autofree char *sorted = sorted_lines(text);                                              \
        ck_assert_str_eq(sorted, expected);                                                        \
    } while (0)

Suite *usage_suite(void);
Suite *run_suite(void);
Suite *run_output_suite(void);
Suite *run_ending_suite(void);
Suite *run_file_suite(void);
Suite *run_share_suite(void);

#endif
