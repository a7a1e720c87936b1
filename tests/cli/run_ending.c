/* Every way in which a run can end. The case's fixture checks that no process is left. */
#include <signal.h>
#include <unistd.h>

#include "tests/cli/suites.h"

/* Has a grandchild that left its session and its parent, and prints the supervisor's number. */
#define FAMILY "(setsid sleep 1000 &); sleep 1000 & echo $PPID ready; exec sleep 1000"

static process *start_family(void)
{
    process *run = process_start(RUN("--no-prefix", "--clp-processes", SHELL, FAMILY), NULL);
    process_await(run, "ready");
    return run;
}

START_TEST(a_failure_stops_the_others)
{
    g_autoptr(process) run = process_run(
        RUN(SHELL, FAMILY, ":", "--name", "bad", SHELL, "echo last words >&2; exit 3"), NULL);
    assert_exit(run, 1);
    ck_assert_str_eq(run->err,
                     "[bad] last words\ntreaty run: federate \"bad\" exited with code 3\n");
}

START_TEST(a_crash_is_named)
{
    g_autoptr(process) run = process_run(RUN(SHELL, "kill -KILL $$"), NULL);
    assert_exit(run, 1);
    assert_contains(run->err, "federate \"sh\" was killed by signal 9");
}

START_TEST(a_program_that_is_missing_stops_the_others)
{
    g_autoptr(process) run =
        process_run(RUN("--on-loss", "delete", "sleep", "1000", ":", "no-such-program"), NULL);
    assert_exit(run, 1);
    assert_contains(run->err, "cannot start federate \"no-such-program\"");
}

START_TEST(the_others_can_carry_on)
{
    const char *go = scratch_path("go");
    g_autoptr(process) run =
        process_start(RUN("--on-loss", "release", "false", ":", SHELL,
                          "until [ -e \"$0\" ]; do sleep 0.01; done; sleep 0.7; echo survived", go),
                      NULL);
    process_await(run, "federate \"false\" exited with code 1; the others carry on");
    scratch_file("go", "");
    ck_assert_int_eq(process_finish(run), 1);
    ck_assert_str_eq(run->out, "[sh] survived\n");
}

START_TEST(success_ends_what_federates_left_running)
{
    g_autoptr(process) run = process_run(RUN(SHELL, "(setsid sleep 1000 &); echo done"), NULL);
    assert_exit(run, 0);
    ck_assert_str_eq(run->out, "[sh] done\n");
}

static const int stop_signals[] = {SIGINT, SIGTERM};

START_TEST(a_signal_stops_everything)
{
    g_autoptr(process) run = start_family();
    kill(run->pid, stop_signals[_i]);
    ck_assert_int_eq(process_finish(run), 128 + stop_signals[_i]);
}

START_TEST(a_federate_that_ignores_the_request_is_killed)
{
    g_autoptr(process) run = process_start(
        RUN(SHELL, "trap 'echo asked' TERM; echo ready; while :; do sleep 1000 & wait; done"),
        NULL);
    process_await(run, "ready");
    kill(run->pid, SIGTERM);
    ck_assert_int_eq(process_finish(run), 128 + SIGTERM);
    assert_contains(run->out, "asked");
}

START_TEST(sigkill_leaves_no_process_and_no_file)
{
    const char *temporary = scratch_path("temporary");
    ck_assert_int_eq(g_mkdir_with_parents(temporary, 0700), 0);
    g_setenv("TMPDIR", temporary, TRUE);
    g_autoptr(process) run = start_family();
    kill(run->pid, SIGKILL);
    process_finish(run);
    await_orphans();
    ck_assert_int_eq(rmdir(temporary), 0);
}

START_TEST(killing_the_supervisor_leaves_no_process)
{
    g_setenv("TMPDIR", scratch_path("."), TRUE);
    g_autoptr(process) run = start_family();
    pid_t supervisor = (pid_t)g_ascii_strtoll(run->out, NULL, 10);
    ck_assert_int_gt(supervisor, 1);
    kill(supervisor, SIGKILL);
    ck_assert_int_eq(process_finish(run), 1);
    assert_contains(run->err, "supervising process was killed");
}

static bool is_suspended(const char *pid)
{
    g_autofree char *path = g_build_filename("/proc", pid, "stat", NULL);
    g_autofree char *status = NULL;
    ck_assert(g_file_get_contents(path, &status, NULL, NULL));
    return strstr(status, ") T ");
}

START_TEST(suspending_the_run_suspends_its_federates)
{
    g_autoptr(process) run =
        process_start(RUN("--no-prefix", SHELL, "echo $$; exec sleep 1000"), NULL);
    process_await(run, "\n");
    g_autofree char *federate = g_strchomp(g_strdup(run->out));
    g_autofree char *keeper = g_strdup_printf("%d", run->pid);
    kill(run->pid, SIGTSTP);
    while (!is_suspended(federate) || !is_suspended(keeper))
        g_usleep(G_TIME_SPAN_MILLISECOND);
    kill(run->pid, SIGCONT);
    while (is_suspended(federate))
        g_usleep(G_TIME_SPAN_MILLISECOND);
    kill(run->pid, SIGTERM);
    ck_assert_int_eq(process_finish(run), 128 + SIGTERM);
}

START_TEST(an_rti_that_cannot_start_fails_the_run)
{
    g_autoptr(process) run =
        process_run(RUN("--profile", scratch_path("absent"), "echo", "started"), NULL);
    ck_assert_int_ne(run->code, 0);
    assert_contains(run->err, "absent");
    assert_contains(run->err, "the RTI exited");
    ck_assert_str_eq(run->out, "");
}

Suite *run_ending_suite(void)
{
    Suite *suite = suite_create("run ending");
    TCase *tests = add_tidy_case(suite, "ending");
    tcase_add_test(tests, a_failure_stops_the_others);
    tcase_add_test(tests, a_crash_is_named);
    tcase_add_test(tests, a_program_that_is_missing_stops_the_others);
    tcase_add_test(tests, the_others_can_carry_on);
    tcase_add_test(tests, success_ends_what_federates_left_running);
    tcase_add_loop_test(tests, a_signal_stops_everything, 0, G_N_ELEMENTS(stop_signals));
    tcase_add_test(tests, a_federate_that_ignores_the_request_is_killed);
    tcase_add_test(tests, sigkill_leaves_no_process_and_no_file);
    tcase_add_test(tests, killing_the_supervisor_leaves_no_process);
    tcase_add_test(tests, suspending_the_run_suspends_its_federates);
    tcase_add_test(tests, an_rti_that_cannot_start_fails_the_run);
    return suite;
}
