/* What `treaty run` makes of its command line: names, environments and refusals. */
#include <signal.h>
#include <unistd.h>

#include "tests/cli/suites.h"

START_TEST(federates_get_their_environment)
{
    const char *report =
        "echo $TREATY_NAME $TREATY_COPY/$TREATY_COPIES of $TREATY_FOUNDERS "
        "in $TREATY_FEDERATION rank=$TREATY_RANK leaf=$TREATY_LEAF $TREATY_TIMEOUT";
    g_autoptr(process) run =
        process_run(RUN("--federation", "f", "--timeout", "2.5", "-n", "2", "--name", "a", "--rank",
                        "-3", SHELL, report, ":", "--leaf", "2", SHELL, report),
                    WORDS("TREATY_RANK=9", "TREATY_LEAF=9", "TREATY_NAME=stale"));
    assert_exit(run, 0);
    assert_lines(run->out, "[a-0] a-0 0/2 of 3 in f rank=-3 leaf= 2.5\n"
                           "[a-1] a-1 1/2 of 3 in f rank=-3 leaf= 2.5\n"
                           "[sh] sh 0/1 of 3 in f rank= leaf=2 2.5\n");
    ck_assert_str_eq(run->err, "");
}

START_TEST(names_sort_as_their_numbers_do)
{
    g_autoptr(process) run = process_run(RUN("-n", "10", "echo", "a", ":", "echo", "b"), NULL);
    assert_exit(run, 0);
    g_autofree char *lines = sorted_lines(run->out);
    ck_assert(g_str_has_prefix(lines, "[echo-00] a\n[echo-01] a\n"));
    ck_assert(g_str_has_suffix(lines, "[echo-09] a\n[echo-10] b\n"));
}

START_TEST(arguments_and_variables_arrive_as_typed)
{
    g_autoptr(process) run = process_run(
        RUN("--no-prefix", "--env", "A=it's $x \xff", "--env", "B==", "--", SHELL,
            "printf '<%s>' \"$A\" \"$B\" \"$@\"", "sh", "-n", "--", "--help", "", "a b"),
        NULL);
    assert_exit(run, 0);
    ck_assert_str_eq(run->out, "<it's $x \xff><=><-n><--><--help><><a b>\n");
}

START_TEST(two_runs_get_their_own_ports_on_loopback)
{
    g_autoptr(process) one =
        process_start(RUN("--no-prefix", SHELL, "echo $TREATY_RTI; sleep 1000"), NULL);
    process_await(one, "\n");
    g_autoptr(process) other = process_run(RUN("--no-prefix", SHELL, "echo $TREATY_RTI"), NULL);
    ck_assert(g_str_has_prefix(one->out, "tcp://127.0.0.1:"));
    ck_assert(g_str_has_prefix(other->out, "tcp://127.0.0.1:"));
    ck_assert_str_ne(one->out, other->out);
    kill(one->pid, SIGTERM);
    process_finish(one);
}

START_TEST(keys_are_passed_on_by_their_whole_path)
{
    const char *keys = scratch_path("keys");
    g_autoptr(process) made = process_run(TREATY("keygen", keys), NULL);
    assert_exit(made, 0);
    ck_assert_int_eq(chdir(scratch_path(".")), 0);
    g_autoptr(process) run = process_run(RUN("--keys", "keys", "--clp-processes", "--no-prefix",
                                             "--directory", "/", SHELL, "printf %s $TREATY_KEYS"),
                                         NULL);
    assert_exit(run, 0);
    ck_assert_str_eq(g_strchomp(run->out), keys);
}

START_TEST(a_short_run_waits_for_its_tree)
{
    g_autoptr(process) run = process_run(RUN("--clp-processes", "--tree-depth", "3", "true"), NULL);
    assert_exit(run, 0);
    ck_assert_str_eq(run->err, "");
}

static const struct {
    const char *words[10], *complaint;
} misuses[] = {
    {{NULL}, "command 1 is missing"},
    {{"true", ":"}, "command 2 is missing"},
    {{"-n", "0", "true"}, "copies is \"0\""},
    {{"-n", "99999999999", "true"}, "from 1 to 65536"},
    {{"--rank", "high", "true"}, "rank is \"high\""},
    {{"--timeout", "nan", "true"}, "timeout is \"nan\""},
    {{"--name", "", "true"}, "name is empty"},
    {{"--env", "A", "true"}, "NAME=VALUE"},
    {{"--name", "a", "true", ":", "--name", "a", "true"}, "both make a federate named \"a\""},
    {{"--clp-processes", "--tree-depth", "11", "true"}, "from 0 to 10"},
    {{"--rti", "tcp://127.0.0.1:1", "--tree-depth", "1", "true"}, "tree-depth sets up a new RTI"},
    {{"--share", "2/2", "true"}, "share is \"2/2\""},
    {{"--placement", "anywhere", "true"}, "anywhere"},
    {{"--on-loss", "panic", "true"}, "panic"},
    {{"a.run", "--tree-depth", "1"}, "give nothing after it"},
    {{"-n", "2", "a.run"}, "only options for the whole run"},
};

START_TEST(wrong_usage_is_named)
{
    const char *argv[G_N_ELEMENTS(misuses->words) + 2] = {build_path("treaty"), "run"};
    memcpy(argv + 2, misuses[_i].words, sizeof misuses->words);
    g_autoptr(process) run = process_run(argv, NULL);
    assert_exit(run, 2);
    assert_contains(run->err, misuses[_i].complaint);
}

Suite *run_suite(void)
{
    Suite *suite = suite_create("run");
    TCase *tests = add_tidy_case(suite, "command line");
    tcase_add_test(tests, federates_get_their_environment);
    tcase_add_test(tests, names_sort_as_their_numbers_do);
    tcase_add_test(tests, arguments_and_variables_arrive_as_typed);
    tcase_add_test(tests, two_runs_get_their_own_ports_on_loopback);
    tcase_add_test(tests, keys_are_passed_on_by_their_whole_path);
    tcase_add_test(tests, a_short_run_waits_for_its_tree);
    tcase_add_loop_test(tests, wrong_usage_is_named, 0, G_N_ELEMENTS(misuses));
    return suite;
}
