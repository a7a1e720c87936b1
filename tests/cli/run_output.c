/* How `treaty run` relays input and output. */
#include <signal.h>

#include "tests/cli/suites.h"

/* A shell pipeline in which $0 is the command. */
#define PIPELINE(script) WORDS(SHELL, script, build_path("treaty"))

START_TEST(each_stream_keeps_to_itself)
{
    g_autoptr(process) run =
        process_run(RUN("--name", "%s", SHELL, "echo out; echo err >&2; printf unfinished"), NULL);
    assert_exit(run, 0);
    ck_assert_str_eq(run->out, "[%s] out\n[%s] unfinished\n");
    ck_assert_str_eq(run->err, "[%s] err\n");
}

START_TEST(lines_stay_whole_and_in_order_through_one_pipe)
{
    enum { COPIES = 4, LINES = 30000 };
    g_autoptr(process) run = process_run(
        PIPELINE("\"$0\" run -n 4 sh -c 'seq 30000 >&$((TREATY_COPY % 2 + 1))' 2>&1 | cat"), NULL);
    unsigned counts[COPIES] = {0};
    for (char *line = run->out, *end; (end = strchr(line, '\n')); line = end + 1) {
        unsigned copy = (unsigned)(line[strlen("[sh-")] - '0') % COPIES;
        char expected[32];
        g_snprintf(expected, sizeof expected, "[sh-%u] %u", copy, ++counts[copy]);
        *end = '\0';
        if (strcmp(line, expected) != 0)
            ck_abort_msg("\"%.100s\" came in place of \"%s\"", line, expected);
    }
    for (unsigned copy = 0; copy < COPIES; copy++)
        ck_assert_uint_eq(counts[copy], LINES);
}

START_TEST(a_very_long_line_is_not_broken)
{
    g_autoptr(process) run =
        process_run(RUN(SHELL, "head -c 3000000 /dev/zero | tr '\\0' x"), NULL);
    assert_exit(run, 0);
    ck_assert_uint_eq(strspn(run->out + strlen("[sh] "), "x"), 3000000);
    ck_assert_str_eq(run->out + strlen("[sh] ") + 3000000, "\n");
}

START_TEST(the_first_federate_gets_the_input)
{
    g_autoptr(process) run = process_run(PIPELINE("echo hello | \"$0\" run -n 3 cat"), NULL);
    assert_exit(run, 0);
    ck_assert_str_eq(run->out, "[cat-0] hello\n");
}

START_TEST(the_run_stops_when_its_reader_does)
{
    g_autoptr(process) run = process_run(PIPELINE("\"$0\" run yes | head -n 1"), NULL);
    ck_assert_str_eq(run->out, "[yes] y\n");
}

START_TEST(output_that_cannot_be_written_is_a_failure)
{
    g_autoptr(process) run = process_run(PIPELINE("\"$0\" run echo result >/dev/full"), NULL);
    assert_exit(run, 1);
    assert_contains(run->err, "No space left");
}

START_TEST(a_reader_that_stalls_does_not_block_a_stop)
{
    /* The shell holds the pipe open and never reads. */
    const char *script = "mkfifo \"$1\"; exec 3<>\"$1\";"
                         "\"$0\" run sh -c 'seq 50000; kill $PPID; yes' >\"$1\"; echo $?";
    g_autoptr(process) run =
        process_run(WORDS(SHELL, script, build_path("treaty"), scratch_path("pipe")), NULL);
    ck_assert_int_eq(g_ascii_strtoll(run->out, NULL, 10), 128 + SIGTERM);
}

Suite *run_output_suite(void)
{
    Suite *suite = suite_create("run output");
    TCase *tests = add_tidy_case(suite, "output");
    tcase_add_test(tests, each_stream_keeps_to_itself);
    tcase_add_test(tests, lines_stay_whole_and_in_order_through_one_pipe);
    tcase_add_test(tests, a_very_long_line_is_not_broken);
    tcase_add_test(tests, the_first_federate_gets_the_input);
    tcase_add_test(tests, the_run_stops_when_its_reader_does);
    tcase_add_test(tests, output_that_cannot_be_written_is_a_failure);
    tcase_add_test(tests, a_reader_that_stalls_does_not_block_a_stop);
    return suite;
}
