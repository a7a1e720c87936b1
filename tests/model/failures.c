/* What the modelling layer refuses, and how a failure travels. */
#include "tests/model/stage.h"

static void two_things(treaty_model *model)
{
    deal_things(model, 2);
}

ACTION(idle)
{
    (void)model;
}

START_TEST(bad_declarations_are_named)
{
    treaty_model *model;
    ck_assert_int_eq(treaty_model_new(&model, NULL), TREATY_OK);
    treaty_model_declare_class(model, "Ant", NULL);
    treaty_model_declare_class(model, "Queen", TREATY_SIZED(treaty_class_options, .parent = "Ant"));
    treaty_model_declare_variable(model, "Queen", "eggs", TREATY_VARIABLE_INTEGER,
                                  TREATY_CUMULATIVE);

    treaty_model_declare_class(model, "Ant", NULL);
    assert_refused(model, TREATY_ERROR_EXISTS, "Ant is declared twice");
    treaty_model_declare_class(model, "A.B", NULL);
    assert_refused(model, TREATY_ERROR_ARGUMENT, "no dot");
    treaty_model_declare_class(model, "Bee", TREATY_SIZED(treaty_class_options, .interval = NAN));
    assert_refused(model, TREATY_ERROR_ARGUMENT, "interval");
    treaty_model_declare_variable(model, "Amt", "x", TREATY_VARIABLE_FLOAT, TREATY_OWNED);
    assert_refused(model, TREATY_ERROR_NOT_FOUND, "\"Amt\"; this part declares Ant Queen");
    treaty_model_declare_variable(model, "Ant", "eggs", TREATY_VARIABLE_FLOAT, TREATY_OWNED);
    assert_refused(model, TREATY_ERROR_EXISTS, "already declared in Queen");
    treaty_model_declare_variable(model, "Ant", "x", TREATY_VARIABLE_STRING, TREATY_CUMULATIVE);
    assert_refused(model, TREATY_ERROR_TYPE, "only numbers");
    treaty_model_declare_bounds(model, "Queen", "eggs", 2, 1);
    assert_refused(model, TREATY_ERROR_ARGUMENT, "no value");
    treaty_model_declare_bounds(model, "Queen", "eggs", 0.5, 1);
    assert_refused(model, TREATY_ERROR_TYPE, "whole");
    treaty_model_join(model, TREATY_SIZED(treaty_join_options, .lookahead = 1));
    assert_refused(model, TREATY_ERROR_ARGUMENT, "lookahead");

    ck_assert_int_eq(treaty_entity_create(model, "Ant", 1), 0);
    treaty_model_declare_class(model, "Ant", NULL);
    ck_assert_int_eq(treaty_model_finish(model), TREATY_ERROR_STATE);
    assert_contains(treaty_error_message(), "has not joined");
    ck_assert_int_eq(treaty_model_run(NULL, 1), TREATY_ERROR_ARGUMENT);
}
END_TEST

ACTION(misuse_variables)
{
    if (self != 1)
        return;
    treaty_entity_set_integer(model, 2, "count", 1);
    assert_refused(model, TREATY_ERROR_NOT_ALLOWED, "may live in another part");
    treaty_entity_delete(model, 2);
    assert_refused(model, TREATY_ERROR_NOT_ALLOWED, "cannot delete Thing 2");
    treaty_entity_set_integer(model, self, "serial", 1);
    assert_refused(model, TREATY_ERROR_NOT_ALLOWED, "Thing.serial is static");
    treaty_entity_set_integer(model, self, "stock", 1);
    assert_refused(model, TREATY_ERROR_NOT_ALLOWED, "add to it");
    treaty_entity_add_integer(model, self, "count", 1, NULL, NULL);
    assert_refused(model, TREATY_ERROR_NOT_ALLOWED, "not cumulative");
    treaty_entity_set_string(model, self, "label", "\xff");
    assert_refused(model, TREATY_ERROR_TYPE, "not UTF-8");
    treaty_entity_float(model, self, "count");
    assert_refused(model, TREATY_ERROR_TYPE, "is an integer, but is used as a float");
    treaty_entity_float(model, self, "wieght");
    assert_refused(model, TREATY_ERROR_NOT_FOUND, "it has count weight");
    treaty_entity_create(model, "Thing", 2);
    assert_refused(model, TREATY_ERROR_EXISTS, "in use");
    treaty_entity_integer(model, treaty_entity_create(model, "Thing", 3), "count");
    assert_refused(model, TREATY_ERROR_NOT_FOUND, "appears in the next");
    treaty_model_within(model, "Thing", "place", (treaty_vector){1}, (treaty_vector){0});
    assert_refused(model, TREATY_ERROR_ARGUMENT, "inverted");
    treaty_model_end_claim(model, NULL, NULL);
    assert_refused(model, TREATY_ERROR_STATE, "no claim is open");
    say(model, self, "done");
}

ACTION(misuse_schedule)
{
    if (self != 1)
        return;
    treaty_model_at(model, 0.5, idle, NULL);
    assert_refused(model, TREATY_ERROR_TIME, "it is now 1");
    treaty_model_every(model, 1, 0, idle, NULL);
    assert_refused(model, TREATY_ERROR_ARGUMENT, "positive");
    treaty_model_run(model, 2);
    assert_refused(model, TREATY_ERROR_STATE, "callback");
    treaty_entity_send(model, 2, "Shout", 0, NULL, 0);
    assert_refused(model, TREATY_ERROR_NOT_FOUND, "no message \"Shout\"");
    treaty_entity_move(model, self, 9);
    assert_refused(model, TREATY_ERROR_NOT_FOUND, "no part 9");

    uint32_t last = treaty_model_parts(model) - 1;
    uint64_t action = treaty_model_at(model, 5, idle, NULL);
    treaty_entity_move(model, self, last);
    assert_refused(model, TREATY_ERROR_STATE, "actions cannot follow");
    treaty_model_cancel(model, action);
    ck_assert_int_eq(treaty_entity_move(model, self, last), TREATY_OK);
    treaty_model_at(model, 5, idle, NULL);
    assert_refused(model, TREATY_ERROR_STATE, "is moving");
    say(model, self, "done");
}

START_TEST(misuse_is_refused_for_every_split)
{
    assert_says("0 done; 1 done", .parts = _i, .start = two_things, .born = misuse_variables,
                .step = misuse_schedule, .until = 1);
}
END_TEST

ACTION(outlive)
{
    if (self == 2) {
        treaty_entity_delete(model, self);
    } else if (!treaty_entity_exists(model, 2)) {
        ck_assert_str_eq(treaty_entity_string(model, 2, "label"), "");
        assert_refused(model, TREATY_ERROR_NOT_FOUND, "no entity 2 at time 2");
        treaty_entity_add_integer(model, 2, "stock", 1, NULL, NULL);
        assert_refused(model, TREATY_ERROR_NOT_FOUND, "deleted");
        say(model, self, "alone");
    }
}

START_TEST(a_deleted_entity_gives_an_error)
{
    assert_says("2 alone", .parts = _i, .start = two_things, .step = outlive, .until = 2);
}
END_TEST

ACTION(count_discovery)
{
    treaty_entity_add_integer(model, 1, "stock", 1, NULL, NULL);
}

static void listen_and_write(treaty_model *model)
{
    deal_things(model, 1);
    treaty_model_listen(model, "Thing",
                        TREATY_SIZED(treaty_listeners, .discovered = count_discovery));
}

static void listen_and_write_anyway(treaty_model *model)
{
    deal_things(model, 1);
    treaty_model_listen(
        model, "Thing",
        TREATY_SIZED(treaty_listeners, .discovered = count_discovery, .may_write = true));
}

ACTION(show_stock)
{
    say(model, self, "stock %" PRId64, treaty_entity_integer(model, self, "stock"));
}

START_TEST(listeners_write_only_if_they_ask)
{
    g_autoptr(review) refused = perform((script){.start = listen_and_write});
    ck_assert_int_eq(refused->status[0], TREATY_ERROR_NOT_ALLOWED);
    assert_contains(refused->error[0], "count it twice");
    /* The fault that the refusal guards against: one discovery, counted once by each part. */
    assert_says("1 stock 3", .parts = 3, .start = listen_and_write_anyway, .step = show_stock,
                .until = 1);
}
END_TEST

START_TEST(end_of_tick_cannot_write)
{
    g_autoptr(review) result =
        perform((script){.start = two_things, .end_of_tick = count_discovery});
    ck_assert_int_eq(result->status[0], TREATY_ERROR_NOT_ALLOWED);
    assert_contains(result->error[0], "end_of_tick may only read");
}
END_TEST

ACTION(give_up)
{
    if (self == 2 && treaty_model_now(model) == 2)
        treaty_model_fail(model, "the dam broke");
}

START_TEST(one_part_failing_stops_the_others_with_its_reason)
{
    g_autoptr(review) result =
        perform((script){.parts = 2, .start = two_things, .step = give_up, .until = 9});
    for (int part = 0; part < 2; part++) {
        ck_assert_int_eq(result->status[part], TREATY_ERROR_STOPPED);
        assert_contains(result->error[part], "the dam broke");
    }
}
END_TEST

static void all_create_thing_1(treaty_model *model)
{
    treaty_entity_create(model, "Thing", 1);
}

START_TEST(two_entities_with_one_id_fail_the_run)
{
    g_autoptr(review) result =
        perform((script){.parts = 2, .start = all_create_thing_1, .until = 1});
    ck_assert_int_eq(result->status[1], TREATY_ERROR_EXISTS);
    assert_contains(result->error[1], "ids must differ");
    ck_assert_int_eq(result->status[0], TREATY_ERROR_STOPPED);
}
END_TEST

static void declare_rocks(treaty_model *model, unsigned part)
{
    treaty_model_declare_class(model, "Rock", NULL);
    treaty_model_declare_variable(model, "Rock", "age", TREATY_VARIABLE_FLOAT, TREATY_VIEWABLE);
    if (part == 0)
        treaty_model_declare_class(model, "Pebble", NULL);
}

static void throw_rocks(treaty_model *model)
{
    if (treaty_model_part(model) != 0)
        return;
    treaty_entity_move(model, treaty_entity_create(model, "Rock", 1), 1);
    assert_refused(model, TREATY_ERROR_NOT_ALLOWED, "\"age\" is viewable");
    treaty_entity_move(model, treaty_entity_create(model, "Pebble", 2), 1);
}

START_TEST(an_entity_moves_only_where_it_can_live)
{
    g_autoptr(review) result =
        perform((script){.parts = 2, .declare = declare_rocks, .start = throw_rocks, .until = 1});
    assert_contains(result->error[1], "a Pebble was moved to part 1, which does not declare");
}
END_TEST

static void declare_differently(treaty_model *model, unsigned part)
{
    treaty_model_declare_variable(model, "Thing", "gate", TREATY_VARIABLE_INTEGER,
                                  part ? TREATY_CUMULATIVE : TREATY_EXCLUSIVE);
}

START_TEST(parts_that_disagree_cannot_join)
{
    g_autoptr(review) result = perform((script){.parts = 2, .declare = declare_differently});
    for (int part = 0; part < 2; part++) {
        ck_assert_int_eq(result->status[part], TREATY_ERROR_FOM);
        assert_contains(result->error[part], "Thing.gate");
    }
}
END_TEST

/* Part 1 holds time up until part 0 has been interrupted while it waits. */
static void run_and_be_interrupted(treaty_model *model)
{
    static int interrupted;
    deal_things(model, 1);
    if (treaty_model_part(model) == 1) {
        while (!g_atomic_int_get(&interrupted))
            g_usleep(1000);
        return;
    }
    treaty_interrupt(treaty_model_federate(model));
    ck_assert_int_eq(treaty_model_run(model, 2), TREATY_ERROR_INTERRUPTED);
    g_atomic_int_set(&interrupted, true);
    ck_assert_int_eq(treaty_model_recover(model), TREATY_OK);
    treaty_entity_create(model, "Thing", 2);
    assert_refused(model, TREATY_ERROR_STATE, "call treaty_model_run again");
}

START_TEST(an_interrupted_run_can_go_on)
{
    assert_says("1 stock 0; 2 stock 0", .parts = 2, .start = run_and_be_interrupted,
                .step = show_stock, .until = 2);
}
END_TEST

Suite *failures_suite(void)
{
    Suite *suite = suite_create("failures");
    TCase *tests = add_case(suite, "failures");
    tcase_add_test(tests, bad_declarations_are_named);
    tcase_add_loop_test(tests, misuse_is_refused_for_every_split, 1, 3);
    tcase_add_loop_test(tests, a_deleted_entity_gives_an_error, 1, 3);
    tcase_add_test(tests, listeners_write_only_if_they_ask);
    tcase_add_test(tests, end_of_tick_cannot_write);
    tcase_add_test(tests, one_part_failing_stops_the_others_with_its_reason);
    tcase_add_test(tests, two_entities_with_one_id_fail_the_run);
    tcase_add_test(tests, an_entity_moves_only_where_it_can_live);
    tcase_add_test(tests, parts_that_disagree_cannot_join);
    tcase_add_test(tests, an_interrupted_run_can_go_on);
    return suite;
}
