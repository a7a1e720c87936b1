/* Runs that several `treaty run` processes share. tests/cluster has those with the real mpirun. */
#include <signal.h>
#include <unistd.h>

#include "rti/cli/run/share.h"
#include "tests/cli/suites.h"

#define SHARE(which, ...) RUN("--share", which, "--meet", scratch_path("."), __VA_ARGS__)

static void assert_meeting_removed(const char *name)
{
    ck_assert(!g_file_test(scratch_path(name), G_FILE_TEST_EXISTS));
}

static void check_dealing(unsigned shares, unsigned depth)
{
    for (unsigned item = 0; item < clps_in_tree(depth); item++) {
        unsigned clp_holders = 0, federate_holders = 0;
        for (run_share share = {0, shares}; share.index < shares; share.index++) {
            clp_holders += share_has_clp(&share, item, depth);
            federate_holders += share_has_federate(&share, item, clps_in_tree(depth));
            unsigned leaf = share_leaf_for(&share, item, depth);
            ck_assert(leaf >= first_leaf(depth) && leaf < clps_in_tree(depth));
            ck_assert(shares > 1U << depth || share_has_clp(&share, leaf, depth));
        }
        ck_assert(clp_holders == 1 && federate_holders == 1);
    }
}

START_TEST(everything_is_dealt_once_and_leaves_are_near)
{
    for (unsigned shares = 1; shares <= 9; shares++)
        for (unsigned depth = 1; depth <= 3; depth++)
            check_dealing(shares, depth);
}

START_TEST(shares_find_each_other_in_any_order)
{
#define PLAN "--clp-processes", "-n", "3", SHELL, "echo $TREATY_FOUNDERS $TREATY_LEAF"
    g_autoptr(process) second = process_start(SHARE("1/2", PLAN), NULL);
    g_autoptr(process) first = process_run(SHARE("0/2", PLAN), NULL);
#undef PLAN
    process_finish(second);
    assert_exit(first, 0);
    assert_exit(second, 0);
    assert_lines(first->out, "[sh-0] 3 1\n[sh-1] 3 1\n");
    assert_lines(second->out, "[sh-2] 3 2\n");
    assert_meeting_removed("treaty-run");
}

START_TEST(slurm_tasks_are_shares)
{
#define STEP "SLURM_STEP_NUM_TASKS=2", "SLURM_STEP_NUM_NODES=1", "SLURM_JOB_ID=7", "SLURM_STEP_ID=1"
    ck_assert_int_eq(chdir(scratch_path(".")), 0);
    const char *const *plan = RUN("-n", "2", SHELL, "echo treaty-run*");
    g_autoptr(process) second = process_start(plan, WORDS("SLURM_PROCID=1", STEP));
    g_autoptr(process) first = process_run(plan, WORDS("SLURM_PROCID=0", STEP));
#undef STEP
    process_finish(second);
    ck_assert_str_eq(first->out, "[sh-0] treaty-run-7-1\n");
    ck_assert_str_eq(second->out, "[sh-1] treaty-run-7-1\n");
    assert_meeting_removed("treaty-run-7-1");
}

START_TEST(a_slurm_batch_script_is_not_a_share)
{
    g_autoptr(process) run = process_run(
        RUN("-n", "2", "echo"), WORDS("SLURM_PROCID=0", "SLURM_NTASKS=2", "SLURM_JOB_ID=7"));
    assert_exit(run, 0);
    assert_lines(run->out, "[echo-0] \n[echo-1] \n");
}

START_TEST(a_failure_stops_the_other_shares)
{
    g_autoptr(process) first = process_start(SHARE("0/2", "sleep", "1000", ":", "false"), NULL);
    g_autoptr(process) second = process_run(SHARE("1/2", "sleep", "1000", ":", "false"), NULL);
    assert_exit(second, 1);
    ck_assert_int_eq(process_finish(first), 1);
    assert_contains(first->err, "share 1: federate \"false\" exited with code 1");
    assert_meeting_removed("treaty-run");
}

START_TEST(killing_one_share_stops_the_other)
{
#define PLAN "-n", "2", SHELL, "echo ready; exec sleep 1000"
    g_autoptr(process) first = process_start(SHARE("0/2", PLAN), NULL);
    g_autoptr(process) second = process_start(SHARE("1/2", PLAN), NULL);
#undef PLAN
    process_await(first, "ready");
    process_await(second, "ready");
    process *killed = _i ? second : first, *other = _i ? first : second;
    kill(killed->pid, SIGKILL);
    process_finish(killed);
    ck_assert_int_eq(process_finish(other), 1);
    assert_contains(other->err, "it was interrupted");
    await_orphans();
    assert_meeting_removed("treaty-run");
}

START_TEST(a_share_that_never_comes_is_named)
{
    g_autoptr(process) first = process_run(SHARE("0/2", "--join-timeout", "0.2", "true"), NULL);
    assert_exit(first, 1);
    assert_contains(first->err, "share 1 has not arrived");
    g_autoptr(process) second = process_run(SHARE("1/2", "--join-timeout", "0.2", "true"), NULL);
    assert_exit(second, 1);
    assert_contains(second->err, "share 0 has not made");
}

START_TEST(the_directory_of_another_run_is_left_alone)
{
    ck_assert_int_eq(g_mkdir_with_parents(scratch_path("treaty-run"), 0700), 0);
    const char *theirs = scratch_file("treaty-run/address-0", "theirs");
    g_autoptr(process) run = process_run(SHARE("0/2", "true"), NULL);
    assert_exit(run, 1);
    assert_contains(run->err, "treaty-run exists");
    ck_assert(g_file_test(theirs, G_FILE_TEST_EXISTS));
    ck_assert(!g_file_test(scratch_path("treaty-run/end"), G_FILE_TEST_EXISTS));
}

START_TEST(shares_of_a_running_rti_need_no_directory)
{
    g_autoptr(process) run = process_run(
        RUN("--share", "1/2", "--rti", "tcp://127.0.0.1:1", "-n", "2", SHELL, "echo $TREATY_RTI"),
        NULL);
    assert_exit(run, 0);
    ck_assert_str_eq(run->out, "[sh-1] tcp://127.0.0.1:1\n");
}

Suite *run_share_suite(void)
{
    Suite *suite = suite_create("run shares");
    TCase *tests = add_tidy_case(suite, "shares");
    tcase_add_test(tests, everything_is_dealt_once_and_leaves_are_near);
    tcase_add_test(tests, shares_find_each_other_in_any_order);
    tcase_add_test(tests, slurm_tasks_are_shares);
    tcase_add_test(tests, a_slurm_batch_script_is_not_a_share);
    tcase_add_test(tests, a_failure_stops_the_other_shares);
    tcase_add_loop_test(tests, killing_one_share_stops_the_other, 0, 2);
    tcase_add_test(tests, a_share_that_never_comes_is_named);
    tcase_add_test(tests, the_directory_of_another_run_is_left_alone);
    tcase_add_test(tests, shares_of_a_running_rti_need_no_directory);
    return suite;
}
