/* Where events without a timestamp, waits inside callbacks and resignations cross logical time. */
#include "tests/federation/fixture.h"

/* The first question is answered after the grant that B was waiting for has arrived. */
static void ask_during_the_advance(treaty_federate *who, const treaty_event *event, void *times)
{
    double galt = 0;
    if (event->kind == TREATY_EVENT_INTERACTION && !event->timestamped) {
        OK(treaty_advance_to(A, 1));
        OK(treaty_query_galt(who, &galt));
    } else if (event->kind == TREATY_EVENT_INTERACTION) {
        *(double *)times = treaty_time(who);
    }
}

START_TEST(a_grant_that_arrives_inside_a_callback_ends_the_advance)
{
    found(2);
    subscribe(B, "Note");
    subscribe(B, "Ping");
    all_step_to(0);
    double heard_at = -1;
    OK(treaty_set_callbacks(
        B, TREATY_SIZED(treaty_callbacks, .context = &heard_at, .other = ask_during_the_advance)));
    ping(A, 1, WITH(.time = 1));
    OK(treaty_send_interaction(A, class_named("Note"), NULL, 0, NULL));
    OK(treaty_advance_to(B, 1));
    ck_assert_double_eq(heard_at, 1);
}
END_TEST

/* B does not regulate and stays at time 1, with A's news of later times held back for it. */
static treaty_object leave_b_behind(void)
{
    found_with(2, (const treaty_join_options *[]){NULL, JOINING(.not_regulating = true)});
    treaty_object thing = new_thing(A, "tile");
    all_step_to(1);
    return thing;
}

static void await_prompt_events(treaty_federate *who)
{
    double galt = 0;
    OK(treaty_query_galt(who, &galt));
}

START_TEST(a_claim_without_a_timestamp_does_not_wait_for_a_later_discovery)
{
    treaty_object tile = leave_b_behind();
    subscribe(B, "Thing");
    await_prompt_events(B);
    new_thing(A, "later");
    OK(treaty_advance_to(A, 5));
    bool won = false;
    OK(treaty_claim_and_wait(B, ARRAY(treaty_write, {tile, integer("a", 1)}), NULL, &won));
    ck_assert(won);
    assert_at(B, 1, 0);
}
END_TEST

START_TEST(ownership_that_comes_back_promptly_is_not_lost_to_older_news)
{
    leave_b_behind();
    treaty_object own = new_thing(B, "own");
    OK(treaty_change_ownership(B, TREATY_OFFER, own, MEMBERS(member("x")), NULL));
    await_prompt_events(B);
    OK(treaty_change_ownership(A, TREATY_ACQUIRE, own, MEMBERS(member("x")), WITH(.time = 3)));
    OK(treaty_advance_to(A, 3));
    OK(treaty_change_ownership(A, TREATY_OFFER, own, MEMBERS(member("x")), WITH(.time = 4)));
    OK(treaty_advance_to(A, 5));
    OK(treaty_change_ownership(B, TREATY_ACQUIRE, own, MEMBERS(member("x")), NULL));
    await_prompt_events(B);
    OK(treaty_advance_to(B, 5));
    ck_assert(treaty_owns(B, own, member("x")));
}
END_TEST

START_TEST(an_object_that_returns_promptly_enters_after_it_has_left)
{
    treaty_object tile = leave_b_behind();
    treaty_range range = {member("x"), {0}, {5}};
    OK(treaty_subscribe_region(B, 1, TREATY_SIZED(treaty_query, .ranges = &range, .range_count = 1),
                               NULL));
    ck_assert_str_eq(heard_after(B, 1), "enter tile");
    OK(treaty_update(A, tile, VALUES(integer("x", 9)), WITH(.time = 3)));
    OK(treaty_advance_to(A, 5));
    range.high[0] = 10;
    OK(treaty_subscribe_region(B, 1, TREATY_SIZED(treaty_query, .ranges = &range, .range_count = 1),
                               NULL));
    await_prompt_events(B);
    OK(treaty_advance_to(B, 5));
    assert_heard(B, "leave @3:0; enter tile");
}
END_TEST

static void a_sends_for_later(void)
{
    found(2);
    subscribe(B, "Thing");
    treaty_object thing = 0;
    OK(treaty_register_object(A, class_named("Thing"), "late", NULL, 0, WITH(.time = 3), &thing));
    OK(treaty_update(A, thing, VALUES(integer("x", 7)), WITH(.time = 4)));
}

static void assert_b_hears_all_of_it(void)
{
    resign(&A, TREATY_RESIGN_DELETE);
    OK(treaty_advance_to(B, 5));
    assert_heard(B, "discover Thing late @3:0; reflect x=7 @4:0; remove @4:0");
}

START_TEST(resigning_while_waiting_for_infinity_loses_nothing_sent)
{
    a_sends_for_later();
    ask(A, TREATY_NEXT_MESSAGE, INFINITY);
    assert_b_hears_all_of_it();
}
END_TEST

START_TEST(resigning_after_regulation_is_off_loses_nothing_sent)
{
    a_sends_for_later();
    OK(treaty_set_regulating(A, false));
    assert_b_hears_all_of_it();
}
END_TEST

START_TEST(calls_that_succeed_keep_the_last_failure_s_message)
{
    found(1);
    REFUSED(treaty_advance_to(A, -1), TREATY_ERROR_TIME, "cannot advance");
    OK(treaty_evoke_callbacks(A, 0));
    assert_contains(treaty_error_message(), "cannot advance");
    resign(&A, TREATY_RESIGN_DELETE);
    assert_contains(treaty_error_message(), "cannot advance");
}
END_TEST

START_TEST(deleted_objects_kept_for_a_laggard_count_as_history)
{
    treaty_rti *strict = NULL;
    OK(treaty_rti_start(&strict, TREATY_SIZED(treaty_rti_options, .history_limit = 1 << 14)));
    const char *endpoint = treaty_rti_endpoint(strict);
    const treaty_policies *lenient = TREATY_SIZED(treaty_policies, .on_loss = "delete");
    found_with(2, (const treaty_join_options *[]){
                      JOINING(.rti = endpoint, .policies = lenient),
                      JOINING(.rti = endpoint, .policies = lenient, .not_regulating = true)});
    for (int time = 1; time <= 300; time++) {
        OK(treaty_delete_object(A, new_thing(A, NULL), NULL));
        OK(treaty_advance_to(A, time));
    }
    REFUSED(treaty_resign(g_steal_pointer(&B)), TREATY_ERROR_CONNECTION, "history");
    resign(&A, TREATY_RESIGN_DELETE);
    OK(treaty_rti_stop(strict));
}
END_TEST

Suite *crossings_suite(void)
{
    return STORIES("crossings", a_grant_that_arrives_inside_a_callback_ends_the_advance,
                   a_claim_without_a_timestamp_does_not_wait_for_a_later_discovery,
                   ownership_that_comes_back_promptly_is_not_lost_to_older_news,
                   an_object_that_returns_promptly_enters_after_it_has_left,
                   resigning_while_waiting_for_infinity_loses_nothing_sent,
                   resigning_after_regulation_is_off_loses_nothing_sent,
                   calls_that_succeed_keep_the_last_failure_s_message,
                   deleted_objects_kept_for_a_laggard_count_as_history);
}
