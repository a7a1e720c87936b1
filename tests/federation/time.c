/* Tags, the advance services, lookahead, regulation and constraint. */
#include <poll.h>

#include "tests/federation/fixture.h"

START_TEST(a_reader_sees_a_write_at_its_next_tag)
{
    found(2);
    assert_at(A, 0, 0);
    treaty_object thing = new_thing(A, NULL);
    all_step_to(1);
    OK(treaty_set(A, thing, integer("x", 5)));
    ck_assert_int_eq(read_integer(A, thing, "x"), 1);
    ask(A, TREATY_TIME_ADVANCE_AVAILABLE, 2);
    ck_assert_int_eq(read_integer(B, thing, "x"), 1);
    OK(treaty_advance_to(B, 2));
    ck_assert_int_eq(read_integer(B, thing, "x"), 5);
}
END_TEST

START_TEST(a_hundred_answers_take_no_time)
{
    found(2);
    subscribe(A, "Ping");
    subscribe(B, "Ping");
    all_step_to(7);
    ask(B, TREATY_NEXT_MESSAGE_AVAILABLE, 8);
    for (int n = 1; n <= 200; n++) {
        treaty_federate *speaker = n % 2 ? A : B, *listener = n % 2 ? B : A;
        ping(speaker, n, NULL);
        ask(speaker, TREATY_NEXT_MESSAGE_AVAILABLE, 8);
        assert_granted(listener, 7, (uint64_t)n);
        g_autofree char *expected = g_strdup_printf("interaction Ping n=%d @7:%d", n, n);
        assert_heard(listener, expected);
    }
}
END_TEST

START_TEST(a_slow_senders_earlier_event_comes_first)
{
    found(3);
    subscribe(C, "Ping");
    ask(C, TREATY_TIME_ADVANCE, 10);
    ping(A, 8, WITH(.time = 8));
    ask(A, TREATY_TIME_ADVANCE, 10);
    OK(treaty_evoke_callbacks(C, 0.02));
    ck_assert(treaty_is_advancing(C));
    ping(B, 3, WITH(.time = 3));
    ask(B, TREATY_TIME_ADVANCE, 10);
    assert_granted(C, 10, LAST);
    assert_heard(C, "interaction Ping n=3 @3:0; interaction Ping n=8 @8:0");
}
END_TEST

START_TEST(a_sleeper_wakes_for_a_message_while_another_steps)
{
    found(2);
    subscribe(A, "Ping");
    ask(A, TREATY_NEXT_MESSAGE, INFINITY);
    for (int t = 1; t <= 4; t++)
        OK(treaty_advance_to(B, t));
    ping(B, 1, WITH(.time = 5));
    ask(B, TREATY_TIME_ADVANCE_AVAILABLE, 6);
    assert_granted(A, 5, LAST);
    assert_heard(A, "interaction Ping n=1 @5:0");
    resign(&A, TREATY_RESIGN_DELETE);
    assert_granted(B, 6, 0);
}
END_TEST

START_TEST(all_who_wait_for_infinity_are_told_of_idleness)
{
    found(2);
    ask(A, TREATY_NEXT_MESSAGE_AVAILABLE, INFINITY);
    OK(treaty_advance_to(B, 3));
    ck_assert_int_eq(treaty_advance(B, TREATY_NEXT_MESSAGE, INFINITY), TREATY_IDLE);
    ck_assert_int_eq(treaty_wait_for_grant(A), TREATY_IDLE);
    assert_at(A, 3, 0);
    all_step_to(4);
}
END_TEST

START_TEST(one_tag_goes_by_rank_then_name_then_issue)
{
    found(3);
    subscribe(C, "Ping");
    ping(B, 4, NULL);
    ping(B, 1, WITH(.rank = 1));
    ping(A, 5, WITH(.rank = -1));
    ping(A, 2, NULL);
    ping(A, 3, NULL);
    all_step_to(0);
    assert_heard(C, "interaction Ping n=1 @0:1; interaction Ping n=2 @0:1; "
                    "interaction Ping n=3 @0:1; interaction Ping n=4 @0:1; "
                    "interaction Ping n=5 @0:1");
}
END_TEST

START_TEST(after_the_last_round_comes_the_next_double)
{
    found(1);
    OK(treaty_advance(A, TREATY_TIME_ADVANCE, 2));
    assert_at(A, 2, LAST);
    ck_assert(treaty_earliest_timestamp(A) == nextafter(2, 3));
    REFUSED(treaty_send_interaction(A, class_named("Ping"), NULL, 0, WITH(.time = 2)),
            TREATY_ERROR_TIME, "timestamp");
}
END_TEST

START_TEST(a_federate_holds_nobody_up_inside_its_lookahead)
{
    found_with(2, (const treaty_join_options *[]){JOINING(.lookahead = 5), NULL});
    OK(treaty_advance(B, TREATY_TIME_ADVANCE, 4.5));
    double galt = 0;
    OK(treaty_query_galt(B, &galt));
    ck_assert(galt == 5);
    ask(B, TREATY_TIME_ADVANCE_AVAILABLE, 5);
    OK(treaty_evoke_callbacks(B, 0.02));
    ck_assert(treaty_is_advancing(B));
    OK(treaty_set_lookahead(A, 6));
    assert_granted(B, 5, 0);
}
END_TEST

START_TEST(a_shorter_lookahead_keeps_what_was_promised)
{
    found_with(1, (const treaty_join_options *[]){JOINING(.lookahead = 5)});
    OK(treaty_set_lookahead(A, 1));
    ck_assert(treaty_lookahead(A) == 1 && treaty_earliest_timestamp(A) == 5);
    all_step_to(3);
    ck_assert(treaty_earliest_timestamp(A) == 5);
    all_step_to(4.5);
    ck_assert(treaty_earliest_timestamp(A) == 5.5);
}
END_TEST

START_TEST(turning_regulation_on_moves_a_federate_out_of_the_past)
{
    found(2);
    subscribe(A, "Ping");
    OK(treaty_set_regulating(B, false));
    OK(treaty_advance_to(A, 9));
    OK(treaty_set_regulating(B, true));
    ck_assert(treaty_is_regulating(B) && treaty_earliest_timestamp(B) >= 9);
    ping(B, 1, NULL);
    all_step_to(10);
    assert_contains(heard(A), "interaction Ping n=1 @9:");
}
END_TEST

START_TEST(an_unconstrained_federate_waits_for_nobody)
{
    found(2);
    OK(treaty_set_constrained(B, false));
    subscribe(B, "Ping");
    OK(treaty_advance_to(B, 100));
    ping(A, 1, WITH(.time = 2));
    OK(treaty_advance_to(A, 3));
    assert_contains(heard_after(B, 1), "interaction Ping n=1");
    ask(A, TREATY_TIME_ADVANCE_AVAILABLE, 101);
    OK(treaty_set_constrained(B, true));
    ck_assert(treaty_is_constrained(B) && treaty_time(B) >= 100);
}
END_TEST

START_TEST(receive_order_needs_no_advance)
{
    found(2);
    subscribe(B, "Note");
    subscribe(B, "Thing");
    treaty_object thing = new_thing(A, NULL);
    all_step_to(1);
    heard(B);
    OK(treaty_send_interaction(A, class_named("Note"), VALUES(integer("page", 1)), NULL));
    OK(treaty_update(A, thing, VALUES(integer("x", 7), integer("mood", 2)), NULL));
    OK(treaty_evoke_callbacks(A, 0));
    assert_contains(heard_after(B, 2), "interaction Note page=1; reflect mood=2");
    all_step_to(2);
    assert_heard(B, "reflect x=7 @1:1");
}
END_TEST

START_TEST(unmanaged_federates_need_no_time_at_all)
{
    const treaty_join_options *unmanaged = JOINING(.not_regulating = true, .not_constrained = true);
    found_with(2, (const treaty_join_options *[]){unmanaged, unmanaged});
    treaty_object thing = new_thing(A, "lamp");
    OK(treaty_evoke_callbacks(A, 0));
    subscribe(B, "Thing");
    assert_contains(heard_after(B, 1), "discover Thing lamp");
    OK(treaty_set(A, thing, integer("x", 2)));
    OK(treaty_delete_object(A, thing, NULL));
    OK(treaty_evoke_callbacks(A, 0));
    assert_contains(heard_after(B, 2), "reflect x=2; remove");
}
END_TEST

START_TEST(another_event_loop_can_poll_for_the_grant)
{
    found(2);
    ask(A, TREATY_TIME_ADVANCE_AVAILABLE, 1);
    OK(treaty_evoke_callbacks(A, 0));
    ck_assert(treaty_is_advancing(A));
    OK(treaty_advance_to(B, 1));
    while (treaty_is_advancing(A)) {
        struct pollfd readable = {.fd = treaty_descriptor(A), .events = POLLIN};
        ck_assert_int_eq(poll(&readable, 1, PATIENCE_SECONDS * 1000), 1);
        OK(treaty_evoke_callbacks(A, 0));
    }
    assert_at(A, 1, 0);
}
END_TEST

START_TEST(a_request_outlives_a_timeout_and_an_interruption)
{
    found(2);
    OK(treaty_set_timeout(A, 0.02));
    ck_assert_int_eq(treaty_advance_to(A, 1), TREATY_ERROR_TIMEOUT);
    OK(treaty_set_timeout(A, PATIENCE_SECONDS));
    treaty_interrupt(A);
    ck_assert_int_eq(treaty_advance_to(A, 1), TREATY_ERROR_INTERRUPTED);
    OK(treaty_advance_to(B, 1));
    OK(treaty_advance_to(A, 1));
    assert_at(A, 1, 0);
}
END_TEST

Suite *time_suite(void)
{
    return STORIES(
        "time", a_reader_sees_a_write_at_its_next_tag, a_hundred_answers_take_no_time,
        a_slow_senders_earlier_event_comes_first, a_sleeper_wakes_for_a_message_while_another_steps,
        all_who_wait_for_infinity_are_told_of_idleness, one_tag_goes_by_rank_then_name_then_issue,
        after_the_last_round_comes_the_next_double, a_federate_holds_nobody_up_inside_its_lookahead,
        a_shorter_lookahead_keeps_what_was_promised,
        turning_regulation_on_moves_a_federate_out_of_the_past,
        an_unconstrained_federate_waits_for_nobody, receive_order_needs_no_advance,
        unmanaged_federates_need_no_time_at_all, another_event_loop_can_poll_for_the_grant,
        a_request_outlives_a_timeout_and_an_interruption);
}
