/* The schedule, the end of a tick, messages and moves. Loop tests take the number of parts. */
#include "tests/model/stage.h"

ACTION(speak)
{
    say(model, self, "%s", (const char *)context);
}

ACTION(cancel)
{
    treaty_model_cancel(model, GPOINTER_TO_SIZE(context));
}

ACTION(speak_again)
{
    treaty_model_at(model, treaty_model_now(model), speak, "next-round");
}

static void fill_schedule(treaty_model *model)
{
    treaty_model_at(model, 1e12, speak, "far");
    uint64_t beat = treaty_model_every(model, 0, 1.5, speak, "beat");
    treaty_model_at(model, 3, speak_again, NULL);
    treaty_model_at(model, 3, speak, "once");
    treaty_model_at(model, 4, cancel, GSIZE_TO_POINTER(beat));
    treaty_model_cancel(model, treaty_model_at(model, 2, speak, "cancelled"));
}

START_TEST(actions_run_in_order_and_empty_time_is_skipped)
{
    assert_says("0 beat; 1.5 beat; 3 beat; 3 once; 3 next-round; 1e+12 far", .start = fill_schedule,
                .until = INFINITY);
}
END_TEST

ACTION(check_beat)
{
    static int beats;
    ck_assert(treaty_model_now(model) == 0.1 + beats * 0.1);
    if (++beats == 300)
        say(model, 0, "300 beats");
}

static void beat_in_several_runs(treaty_model *model)
{
    treaty_model_every(model, 0.1, 0.1, check_beat, NULL);
    /* The third beat is the double just after 0.3, at which the first run comes to rest. */
    treaty_model_run(model, 0.3);
    ck_assert(treaty_model_now(model) == 0.3);
    treaty_model_run(model, 7);
}

START_TEST(repeats_do_not_drift_or_slip_between_runs)
{
    assert_says("30 300 beats", .start = beat_in_several_runs, .until = 30.05);
}
END_TEST

ACTION(count_up)
{
    treaty_entity_set_integer(model, self, "count",
                              treaty_entity_integer(model, self, "count") + 1);
}

ACTION(count_up_twice)
{
    count_up(model, self, NULL);
    treaty_model_at(model, treaty_model_now(model), count_up, NULL);
}

ACTION(show_counts)
{
    if (treaty_model_part(model) != 0)
        return;
    say(model, 0, "%" PRId64 "+%" PRId64, treaty_entity_integer(model, 1, "count"),
        treaty_entity_integer(model, 2, "count"));
    if (treaty_model_now(model) == 3)
        treaty_model_stop(model);
}

static void two_things(treaty_model *model)
{
    deal_things(model, 2);
}

START_TEST(end_of_tick_sees_every_round_of_every_part)
{
    assert_says("0 0+0; 1 2+2; 2 4+4; 3 6+6", .parts = _i, .start = two_things,
                .step = count_up_twice, .end_of_tick = show_counts, .until = 9);
}
END_TEST

static void wake(treaty_model *model, treaty_entity entity, const char *variable,
                 G_GNUC_UNUSED void *context)
{
    say(model, entity, "%s changed", variable);
    treaty_model_at(model, treaty_model_now(model) + 0.25, speak, "woke");
}

ACTION(count_up_late)
{
    treaty_model_at(model, 1000.5, count_up, NULL);
}

static void one_sleeps(treaty_model *model)
{
    deal_things(model, 1);
    if (treaty_model_part(model) == 1)
        treaty_model_listen(model, "Thing", TREATY_SIZED(treaty_listeners, .changed = wake));
}

START_TEST(a_part_with_nothing_scheduled_wakes_for_remote_events)
{
    assert_says("1000.5 count changed; 1000.75 woke", .parts = 2, .start = one_sleeps,
                .born = count_up_late, .until = INFINITY);
}
END_TEST

ACTION(vanish)
{
    treaty_entity_delete(model, self);
}

ACTION(plan_a_short_life)
{
    treaty_model_every(model, 1, 1, speak, "alive");
    treaty_model_at(model, 2.5, vanish, NULL);
}

static void one_thing(treaty_model *model)
{
    deal_things(model, 1);
}

START_TEST(actions_end_with_their_entity)
{
    assert_says("1 alive; 2 alive", .start = one_thing, .born = plan_a_short_life,
                .until = INFINITY);
}
END_TEST

static void return_ball(treaty_model *model, treaty_entity self, const treaty_message *message,
                        G_GNUC_UNUSED void *context)
{
    int hits = *(const int *)message->data + 1;
    if (hits < 100)
        treaty_entity_send(model, message->from, "Ball", 0, &hits, sizeof hits);
    else
        say(model, self, "%d hits, last by %" PRId64, hits, self);
}

static void declare_ball(treaty_model *model, G_GNUC_UNUSED unsigned part)
{
    treaty_model_declare_message(model, "Ball", return_ball, NULL);
}

ACTION(serve)
{
    if (self == 1)
        treaty_entity_send(model, 2, "Ball", 7, &(int){0}, sizeof(int));
    treaty_entity_send(model, 99, "Ball", 1, NULL, 0);
}

START_TEST(messages_take_rounds_and_no_time)
{
    assert_says("7 100 hits, last by 1", .parts = _i, .declare = declare_ball, .start = two_things,
                .born = serve, .until = INFINITY);
}
END_TEST

static void read_note(treaty_model *model, treaty_entity self, const treaty_message *message,
                      G_GNUC_UNUSED void *context)
{
    say(model, self, "note %.*s in %u", (int)message->size, (const char *)message->data,
        treaty_model_part(model));
}

static void declare_note(treaty_model *model, G_GNUC_UNUSED unsigned part)
{
    treaty_model_declare_message(model, "Note", read_note, NULL);
}

/* Visits parts 0, 2, 1 and 0, and sends itself a note for time 3.5 from each. */
ACTION(travel)
{
    int64_t count = treaty_entity_integer(model, self, "count");
    say(model, self, "%" PRId64 " in %u", count, treaty_model_part(model));
    count_up(model, self, NULL);
    if (count == 3)
        return;
    treaty_entity_send(model, self, "Note", 3.5 - treaty_model_now(model), &"abc"[count], 1);
    treaty_entity_move(model, self, (treaty_model_part(model) + 2) % 3);
}

START_TEST(state_steps_and_messages_follow_a_move)
{
    assert_says("1 0 in 0; 2 1 in 2; 3 2 in 1; 3.5 note a in 0; 3.5 note b in 0; 3.5 note c in 0; "
                "4 3 in 0",
                .parts = 3, .declare = declare_note, .start = one_thing, .step = travel,
                .until = 4);
}
END_TEST

ACTION(call_in)
{
    let_late_part_in(model);
}

static void meet(treaty_model *model, treaty_entity entity, G_GNUC_UNUSED void *context)
{
    say(model, entity, "met %s", treaty_entity_string(model, entity, "label"));
}

static void start_early_or_late(treaty_model *model)
{
    if (treaty_model_part(model) == 1) {
        treaty_model_listen(model, "Thing", TREATY_SIZED(treaty_listeners, .discovered = meet));
        return;
    }
    treaty_entity_set_string(model, treaty_entity_create(model, "Thing", 1), "label", "elder");
    treaty_model_at(model, 5, call_in, NULL);
}

START_TEST(a_late_part_discovers_what_exists)
{
    g_autofree char *said = transcript(
        (script){.parts = 2, .late_part = 1, .start = start_early_or_late, .until = INFINITY});
    ck_assert_str_eq(said, "5 met elder");
}
END_TEST

Suite *schedule_suite(void)
{
    Suite *suite = suite_create("schedule");
    TCase *tests = add_case(suite, "schedule");
    tcase_add_test(tests, actions_run_in_order_and_empty_time_is_skipped);
    tcase_add_test(tests, repeats_do_not_drift_or_slip_between_runs);
    tcase_add_loop_test(tests, end_of_tick_sees_every_round_of_every_part, 1, 4);
    tcase_add_test(tests, a_part_with_nothing_scheduled_wakes_for_remote_events);
    tcase_add_test(tests, actions_end_with_their_entity);
    tcase_add_loop_test(tests, messages_take_rounds_and_no_time, 1, 3);
    tcase_add_test(tests, state_steps_and_messages_follow_a_move);
    tcase_add_test(tests, a_late_part_discovers_what_exists);
    return suite;
}
