/* Federates that are killed, stopped or merely slow, under each loss policy. */
#include "tests/faults/fixture.h"

typedef struct {
    site where;
    player *survivor;
    process *victim;
} scene;

/* Both are at time 1, each with an object. The victim's has n = 7, and `sequel` is to follow. */
static scene begin(layout shape, const char *const *rti_options, const char *const *sequel)
{
    scene made = {site_start(shape, rti_options), player_start("survivor", MANAGED)};
    g_autoptr(GPtrArray) script = g_ptr_array_new();
    const char *const *opening = WORDS("join", "register", "set 7", "advance 1", "say ready");
    for (; *opening; opening++)
        g_ptr_array_add(script, (char *)*opening);
    for (; sequel && *sequel; sequel++)
        g_ptr_array_add(script, (char *)*sequel);
    g_ptr_array_add(script, NULL);
    made.victim = actor_start("victim", (const char *const *)script->pdata);
    process_await(made.victim, "joined");
    assert_ok(player_subscribe(made.survivor));
    assert_ok(player_register(made.survivor));
    assert_ok(treaty_advance_to(made.survivor->federate, 1));
    process_await(made.victim, "ready");
    ck_assert_str_eq(made.survivor->heard, "discover victim; n=7; ");
    made.survivor->heard[0] = '\0';
    return made;
}

static int64_t read_victims(const player *survivor, treaty_attribute attribute)
{
    treaty_object object;
    treaty_value value;
    assert_ok(treaty_find_object(survivor->federate, "victim", &object));
    assert_ok(treaty_read(survivor->federate, object, attribute, &value));
    return value.integer;
}

START_TEST(by_default_a_loss_stops_everyone_with_the_name_and_the_reason)
{
    scene play = begin(_i, NULL, NULL);
    process *sender = actor_start("sender", WORDS("join unmanaged", "flood 0"));
    process_await(sender, "joined");
    treaty_federate *survivor = play.survivor->federate;
    assert_ok(treaty_request_advance(survivor, TREATY_TIME_ADVANCE_AVAILABLE, 2));
    send_signal(play.victim, SIGKILL);
    const char *reason = "federate \"victim\" was lost: its process ended";
    assert_fails(treaty_wait_for_grant(survivor), TREATY_ERROR_STOPPED, reason);
    assert_fails(player_register(play.survivor), TREATY_ERROR_STOPPED, reason);
    assert_actor_fails(sender, "TREATY_ERROR_STOPPED", reason);
    process_await(play.where.rti.run, reason);
    assert_rti_serves();
}
END_TEST

START_TEST(deleting_drops_its_objects_leases_and_bound_and_admits_a_replacement)
{
    scene play = begin(_i, WORDS("--on-loss=delete"), WORDS("claim survivor", "advance 1"));
    player *survivor = play.survivor;
    bool won = true;
    assert_ok(treaty_advance_to(survivor->federate, 1));
    assert_ok(player_claim(survivor, "survivor", &won));
    ck_assert(!won);
    send_signal(play.victim, SIGKILL);
    await_heard(survivor, "lost victim: its process ended");
    assert_contains(survivor->heard, "remove; ");
    assert_ok(player_claim(survivor, "survivor", &won));
    ck_assert(won && treaty_time(survivor->federate) == 1);
    assert_ok(treaty_advance_to(survivor->federate, 2));

    process *heir = actor_start("victim", WORDS("join", "register", "set 8", "advance 3"));
    process_await(heir, "joined");
    assert_ok(treaty_advance_to(survivor->federate, 3));
    assert_contains(survivor->heard, "discover victim; n=8; ");
}
END_TEST

START_TEST(releasing_keeps_its_objects_for_others_to_take)
{
    scene play = begin(_i, WORDS("--on-loss=release"), NULL);
    player *survivor = play.survivor;
    send_signal(play.victim, SIGKILL);
    assert_ok(treaty_advance_to(survivor->federate, 2));
    ck_assert_int_eq(read_victims(survivor, survivor->n), 7);
    treaty_object orphan;
    assert_ok(treaty_find_object(survivor->federate, "victim", &orphan));
    assert_ok(treaty_change_ownership(survivor->federate, TREATY_ACQUIRE_IF_AVAILABLE, orphan, NULL,
                                      0, NULL));
    assert_ok(treaty_advance_to(survivor->federate, 3));
    assert_ok(treaty_set(survivor->federate, orphan, treaty_integer(survivor->n, 9)));
    assert_ok(treaty_advance_to(survivor->federate, 4));
    ck_assert_int_eq(read_victims(survivor, survivor->n), 9);
}
END_TEST

static void assert_step_left_no_trace(player *survivor)
{
    await_heard(survivor, "lost victim");
    assert_ok(treaty_advance_to(survivor->federate, 3));
    ck_assert_msg(!strstr(survivor->heard, "ping") && !strstr(survivor->heard, "n="), "%s",
                  survivor->heard);
    ck_assert_int_eq(read_victims(survivor, survivor->n), 7);
    ck_assert_int_eq(read_victims(survivor, survivor->total), 0);
}

START_TEST(a_half_sent_step_is_discarded_whole)
{
    /* The step is more than a link holds, so its start is there and its end never comes. */
    scene play = begin(_i, WORDS("--on-loss=release"),
                       WORDS("cue", "set 8", "ping", "adjust", "blob 8000000", "timeout 0.2",
                             "request 2", "say stuck"));
    send_signal(play.where.rti.run, SIGSTOP);
    send_signal(play.victim, SIGUSR1);
    process_await(play.victim, "stuck");
    send_signal(play.victim, SIGKILL);
    send_signal(play.where.rti.run, SIGCONT);
    assert_step_left_no_trace(play.survivor);
}
END_TEST

START_TEST(a_step_that_arrived_but_was_not_yet_decided_is_discarded_whole)
{
    scene play = begin(_i, WORDS("--on-loss=release"),
                       WORDS("set 8", "ping", "adjust", "request 2", "round-trip", "say sent"));
    process_await(play.victim, "sent");
    send_signal(play.victim, SIGKILL);
    assert_step_left_no_trace(play.survivor);
}
END_TEST

START_TEST(computing_is_no_loss_but_sitting_in_a_debugger_is_and_says_so)
{
    scene play =
        begin(_i, WORDS("--on-loss=delete", "--liveness-timeout=1"), WORDS("cue", "advance 2"));
    g_usleep(3 * G_USEC_PER_SEC / 2);
    assert_ok(treaty_query_galt(play.survivor->federate, &(double){0}));
    ck_assert_int_eq(read_victims(play.survivor, play.survivor->n), 7);
    send_signal(play.victim, SIGSTOP);
    await_heard(play.survivor, "lost victim: it gave no sign of life for 1 s");
    send_signal(play.victim, SIGCONT);
    send_signal(play.victim, SIGUSR1);
    assert_actor_fails(play.victim, "TREATY_ERROR_CONNECTION", "--liveness-timeout raises that");
}
END_TEST

START_TEST(with_a_long_timeout_or_none_a_stopped_federate_stays)
{
    static const char *const timeouts[] = {"0", "66", "3600"};
    scene play = begin(OVER_ZMQ, WORDS("--liveness-timeout", timeouts[_i]),
                       WORDS("cue", "set 8", "advance 2"));
    treaty_federate *survivor = play.survivor->federate;
    send_signal(play.victim, SIGSTOP);
    assert_ok(treaty_set_timeout(survivor, _i ? 0.1 : 1.5));
    assert_fails(treaty_advance_to(survivor, 2), TREATY_ERROR_TIMEOUT, "treaty status");
    send_signal(play.victim, SIGCONT);
    send_signal(play.victim, SIGUSR1);
    assert_ok(treaty_set_timeout(survivor, 0));
    assert_ok(treaty_wait_for_grant(survivor));
    ck_assert_str_eq(play.survivor->heard, "n=8; ");
}
END_TEST

START_TEST(a_name_in_use_or_just_lost_gets_a_definite_answer)
{
    scene play = begin(_i, WORDS("--on-loss=delete"), NULL);
    player heir;
    treaty_join_options same_name = {.name = "victim"};
    assert_fails(player_join(&heir, same_name), TREATY_ERROR_EXISTS, "\"victim\"");
    kill(play.victim->pid, SIGKILL);
    treaty_status status = player_join(&heir, same_name);
    await_heard(play.survivor, "lost victim");
    assert_ok(status == TREATY_ERROR_EXISTS ? player_join(&heir, same_name) : status);
    assert_ok(player_resign(&heir));
}
END_TEST

START_TEST(a_forked_child_that_exits_leaves_its_parent_joined)
{
    scene play = begin(_i, NULL, WORDS("fork", "set 8", "advance 2", "resign"));
    assert_ok(treaty_advance_to(play.survivor->federate, 2));
    ck_assert_str_eq(play.survivor->heard, "n=8; ");
    ck_assert_int_eq(process_finish(play.victim), 0);
}
END_TEST

START_TEST(a_federate_that_exits_after_resigning_has_delivered_its_last_step)
{
    scene play = begin(_i, NULL, WORDS("blob 6000000", "set 8", "resign"));
    ck_assert_int_eq(process_finish(play.victim), 0);
    assert_ok(treaty_advance_to(play.survivor->federate, 2));
    ck_assert_str_eq(play.survivor->heard, "n=8; remove; ");
    ck_assert_int_eq(play.survivor->received, 1);
}
END_TEST

Suite *loss_suite(void)
{
    Suite *suite = suite_create("loss");
    TCase *tests = add_fault_case(suite, "loss");
    const TTest *in_every_layout[] = {
        by_default_a_loss_stops_everyone_with_the_name_and_the_reason,
        deleting_drops_its_objects_leases_and_bound_and_admits_a_replacement,
        releasing_keeps_its_objects_for_others_to_take,
        a_step_that_arrived_but_was_not_yet_decided_is_discarded_whole,
        a_name_in_use_or_just_lost_gets_a_definite_answer,
    };
    const TTest *over_each_link[] = {
        a_half_sent_step_is_discarded_whole,
        computing_is_no_loss_but_sitting_in_a_debugger_is_and_says_so,
        a_forked_child_that_exits_leaves_its_parent_joined,
        a_federate_that_exits_after_resigning_has_delivered_its_last_step,
    };
    for (size_t i = 0; i < G_N_ELEMENTS(in_every_layout); i++)
        tcase_add_loop_test(tests, in_every_layout[i], 0, LAYOUTS);
    for (size_t i = 0; i < G_N_ELEMENTS(over_each_link); i++)
        tcase_add_loop_test(tests, over_each_link[i], 0, LINKS);
    tcase_add_loop_test(tests, with_a_long_timeout_or_none_a_stopped_federate_stays, 0, 3);
    return suite;
}
