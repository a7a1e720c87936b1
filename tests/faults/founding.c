/* Founders that are killed or stopped, that disagree, and that try again. */
#include "tests/faults/fixture.h"

/* Returns once its offer has been applied, which is the meeting's `arrivals`th object. */
static process *founder_start(const char *name, const char *founders, int arrivals)
{
    g_setenv("TREATY_FOUNDERS", founders, true);
    process *started = actor_start(name, WORDS("join", "advance 1", "resign"));
    g_autofree char *offers = g_strdup_printf("%d objects", arrivals);
    while (arrivals && !strstr(treaty_run(WORDS("status"))->out, offers))
        continue;
    return started;
}

static void assert_two_can_found(const char *first, const char *second)
{
    process *founders[] = {founder_start(first, "2", 0), founder_start(second, "2", 0)};
    for (size_t i = 0; i < G_N_ELEMENTS(founders); i++) {
        process_finish(founders[i]);
        assert_exit(founders[i], 0);
    }
}

START_TEST(founders_that_disagree_are_told_at_once_whoever_leads)
{
    site_start(OVER_SHM, NULL);
    process *ann = _i ? founder_start("ann", "3", 1) : NULL;
    process *bob = founder_start("bob", "2", !_i);
    ann = ann ? ann : founder_start("ann", "3", 0);
    const char *words = "\"ann\" expects 3 of them, and \"bob\" expects 2";
    assert_actor_fails(ann, "TREATY_ERROR_ARGUMENT", words);
    assert_actor_fails(bob, "TREATY_ERROR_ARGUMENT", words);
}
END_TEST

START_TEST(a_namesake_is_refused_and_the_meeting_goes_on)
{
    site_start(OVER_SHM, WORDS("--name-limit=6"));
    process *ann = founder_start("ann", "2", 1);
    assert_contains(treaty_run(WORDS("status"))->out, "wait for the rest");
    assert_actor_fails(founder_start("ann", "2", 0), "TREATY_ERROR_EXISTS", "named \"ann\"");
    founder_start("bob", "2", 0);
    ck_assert_int_eq(process_finish(ann), 0);
}
END_TEST

START_TEST(a_failed_meeting_that_lingers_does_not_fail_the_next)
{
    site_start(_i, NULL);
    process *ann = founder_start("ann", "4", 1);
    process *bob = founder_start("bob", "4", 2);
    process *cy = founder_start("cy", "4", 3);
    send_signal(bob, SIGSTOP);
    /* With the leader alive a verdict stays behind, and with the leader dead none ever comes. */
    bool leader_dies = _i == OVER_ZMQ;
    send_signal(leader_dies ? ann : cy, SIGKILL);
    const char *words = leader_dies ? "\"ann\" was lost" : "\"cy\" was lost";
    assert_actor_fails(leader_dies ? cy : ann, "TREATY_ERROR_STOPPED", words);
    assert_two_can_found("ann", "bob");
    send_signal(bob, SIGCONT);
    assert_actor_fails(bob, "TREATY_ERROR_STOPPED", words);
}
END_TEST

START_TEST(a_leader_that_dies_after_its_verdict_fails_the_others_at_once)
{
    site_start(_i, NULL);
    process *ann = founder_start("ann", "3", 1);
    process *bob = founder_start("bob", "3", 2);
    send_signal(bob, SIGSTOP);
    process *cy = founder_start("cy", "3", 0);
    while (!strstr(treaty_run(WORDS("status"))->out, "when 1 more of its founders"))
        continue;
    send_signal(ann, SIGKILL);
    const char *words = "led was lost or gave up waiting, when 3 of 3 founders had arrived: "
                        "\"ann\", \"bob\", \"cy\", led by \"ann\"";
    assert_actor_fails(cy, "TREATY_ERROR_STOPPED", words);
    send_signal(bob, SIGCONT);
    assert_actor_fails(bob, "TREATY_ERROR_STOPPED", words);
    assert_two_can_found("ann", "bob");
}
END_TEST

Suite *founding_suite(void)
{
    Suite *suite = suite_create("founding");
    TCase *tests = add_fault_case(suite, "founding");
    tcase_add_loop_test(tests, founders_that_disagree_are_told_at_once_whoever_leads, 0, 2);
    tcase_add_test(tests, a_namesake_is_refused_and_the_meeting_goes_on);
    tcase_add_loop_test(tests, a_failed_meeting_that_lingers_does_not_fail_the_next, 0, LINKS);
    tcase_add_loop_test(tests, a_leader_that_dies_after_its_verdict_fails_the_others_at_once, 0,
                        LINKS);
    return suite;
}
