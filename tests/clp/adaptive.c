/* The strategies that weigh costs: thresholds, oscillation, the swap, and replicas. */
#include "tests/clp/fixture.h"

/* Enough reads in one step to be worth a wave. */
enum { MANY = 12 };

START_TEST(a_variable_goes_to_its_only_user_in_one_wave)
{
    g_auto(tree) t = tree_placing("migrate");
    counter x = counter_from(&t, 3);
    read_from(&x, 6, MANY);
    step(&t);
    assert_held(&x, "[6]");
    ck_assert_uint_eq(sent_since(&t).migrations, 4);
}
END_TEST

START_TEST(a_shared_variable_stops_between_its_users)
{
    g_auto(tree) t = tree_placing("migrate");
    counter x = counter_from(&t, 3);
    for (int i = 0; i < 100; i++) {
        read_from(&x, 3, 1);
        read_from(&x, 5, 1);
        read_from(&x, 6, 1);
        step(&t);
    }
    assert_held(&x, "[2]");
    ck_assert_uint_eq(sent_since(&t).migrations, 3);
}
END_TEST

START_TEST(the_thresholds_hold_a_variable_while_others_move)
{
    g_auto(tree) t = tree_placing("migrate");
    counter busy = counter_from(&t, 3);
    counter cheap = counter_from(&t, 3);
    counter close = counter_from(&t, 3);
    counter clear = counter_from(&t, 3);
    read_from(&busy, 6, MANY);
    for (int i = 0; i < 3; i++)
        write_from(&cheap, 4);
    read_from(&close, 4, 5);
    read_from(&close, 3, 4);
    read_from(&clear, 4, 5);
    read_from(&clear, 3, 3);
    step(&t);
    assert_held(&busy, "[6]");
    assert_held(&cheap, "[3]");
    assert_held(&close, "[3]");
    assert_held(&clear, "[4]");
}
END_TEST

START_TEST(a_small_saving_waits_until_it_has_paid_for_a_wave)
{
    g_auto(tree) t = tree_placing("migrate");
    counter x = counter_from(&t, 3);
    for (int i = 0; i < 15; i++) {
        if (i == 8)
            assert_held(&x, "[3]");
        read_from(&x, 4, 1);
        step(&t);
    }
    assert_held(&x, "[4]");
}
END_TEST

START_TEST(users_that_take_turns_cause_no_oscillation)
{
    g_auto(tree) t = tree_placing("migrate");
    counter x = counter_from(&t, 3);
    int turn = 1 + _i;
    for (int i = 0; i < 200; i++) {
        read_from(&x, i / turn % 2 ? 3 : 6, MANY);
        step(&t);
    }
    ck_assert_uint_eq(sent_since(&t).migrations, 4);
    for (int i = 0; i < 10; i++) {
        read_from(&x, 3, MANY);
        step(&t);
    }
    assert_held(&x, "[3]");
}
END_TEST

START_TEST(an_overloaded_receiver_swaps_load_back)
{
    bool receiver_is_busy = _i;
    unsigned busy_at = receiver_is_busy ? 1 : 0;
    g_auto(tree) t = tree_placing("migrate");
    counter ballast = counter_from(&t, busy_at);
    counter pushed = counter_from(&t, 0);
    counter light = counter_from(&t, 1);
    counter heavy = counter_from(&t, 1);
    counter minority = counter_from(&t, 1);
    read_from(&ballast, busy_at, 1000);
    read_from(&pushed, 1, MANY);
    read_from(&light, 0, 1);
    read_from(&heavy, 0, 21);
    read_from(&heavy, 1, 20);
    read_from(&minority, 0, 1);
    read_from(&minority, 1, 2);
    step(&t);
    assert_held(&pushed, "[1]");
    assert_held(&light, receiver_is_busy ? "[0]" : "[1]");
    assert_held(&heavy, "[1]");
    assert_held(&minority, "[1]");
    for (unsigned i = 0; i < CLPS; i++)
        write_from(&light, i);
    step(&t);
    read_from(&light, 6, 1);
}
END_TEST

START_TEST(replicas_come_for_readers_and_go_when_they_stop)
{
    g_auto(tree) t = tree_placing(NULL);
    counter x = counter_from(&t, 3);
    for (int i = 0; i < 30; i++) {
        sent_since(&t);
        write_from(&x, 3);
        read_from(&x, 3, 2);
        read_from(&x, 4, 2);
        read_from(&x, 6, 2);
        step(&t);
    }
    assert_held(&x, "0 1 2 [3] 4 6");
    traffic last_step = sent_since(&t);
    ck_assert_uint_eq(last_step.asks, 0);
    ck_assert_uint_eq(last_step.pushes, 5);
    for (int i = 0; i < 100; i++) {
        write_from(&x, 3);
        read_from(&x, 4, 2);
        step(&t);
    }
    assert_held(&x, "1 [3] 4");
}
END_TEST

START_TEST(the_home_follows_the_writer_and_leaves_the_reader_a_replica)
{
    g_auto(tree) t = tree_placing(NULL);
    counter x = counter_from(&t, 3);
    for (int i = 0; i < 60; i++) {
        write_from(&x, 4);
        read_from(&x, 4, 1);
        read_from(&x, 3, 3);
        step(&t);
    }
    assert_held(&x, "1 3 [4]");
}
END_TEST

START_TEST(a_rare_reader_of_a_busy_variable_gets_no_replica)
{
    g_auto(tree) t = tree_placing(NULL);
    counter x = counter_from(&t, 3);
    for (int i = 0; i < 200; i++) {
        write_from(&x, 3);
        read_from(&x, 6, i % 4 == 0);
        step(&t);
    }
    traffic all = sent_since(&t);
    ck_assert_uint_eq(all.copies + all.migrations, 0);
}
END_TEST

/* Near the point where a replica breaks even, chance must not keep the waves coming. */
START_TEST(noise_costs_little_more_than_the_better_fixed_choice)
{
    double read_chance = (double[]){0.2, 0.4, 0.5, 0.6, 0.9}[_i];
    const char *const placements[] = {"local", "first-writer-push", "adaptive"};
    double messages[3];
    uint64_t quiet_frames = 0;
    for (int i = 0; i < 3; i++) {
        g_auto(tree) t = tree_placing(placements[i]);
        g_autoptr(GRand) dice = g_rand_new_with_seed(7);
        counter all[20];
        for (size_t each = 0; each < G_N_ELEMENTS(all); each++)
            all[each] = counter_from(&t, 3);
        sent_since(&t);
        for (int time = 0; time < 300; time++) {
            for (size_t each = 0; each < G_N_ELEMENTS(all); each++) {
                write_from(&all[each], 3);
                read_from(&all[each], 6, g_rand_double(dice) < read_chance);
            }
            step(&t);
        }
        traffic sent = sent_since(&t);
        if (i == 0)
            quiet_frames = sent.frames - 2 * sent.asks;
        messages[i] = (double)(sent.frames - quiet_frames + sent.events + sent.pushes +
                               sent.copies + sent.drops + sent.migrations);
    }
    ck_assert_double_le(messages[2], 1.15 * MIN(messages[0], messages[1]));
}
END_TEST

START_TEST(a_value_just_outside_a_box_is_replicated_too)
{
    g_auto(tree) t = tree_placing(NULL);
    add_point(t.at[6], 1.02, 0);
    step(&t);
    for (int i = 0; i < 20; i++) {
        const treaty_result *result = NULL;
        must(treaty_query_range(t.at[3], t.point.attribute, (double[]){-1, -1}, (double[]){1.01, 1},
                                &result));
        ck_assert_uint_eq(result->count, 0);
        step(&t);
        uint64_t asks = sent_since(&t).asks;
        if (i == 1 || i == 19)
            ck_assert_uint_eq(asks, i == 1 ? 4 : 0);
    }
}
END_TEST

START_TEST(a_run_that_never_reads_pays_nothing_for_placement)
{
    traffic sent[2];
    for (int i = 0; i < 2; i++) {
        g_auto(tree) t = tree_placing(i ? "adaptive" : "local");
        must(treaty_subscribe(t.at[6], t.number.of, NULL, 0, NULL));
        counter x = counter_from(&t, 3);
        for (int time = 0; time < 100; time++) {
            write_from(&x, 3);
            step(&t);
        }
        sent[i] = sent_since(&t);
    }
    ck_assert_uint_ge(sent[0].notices, 400);
    ck_assert_mem_eq(&sent[0], &sent[1], sizeof(traffic));
}
END_TEST

Suite *adaptive_suite(void)
{
    Suite *suite = suite_create("adaptive");
    TCase *tests = add_case(suite, "adaptive");
    tcase_add_test(tests, a_variable_goes_to_its_only_user_in_one_wave);
    tcase_add_test(tests, a_shared_variable_stops_between_its_users);
    tcase_add_test(tests, the_thresholds_hold_a_variable_while_others_move);
    tcase_add_test(tests, a_small_saving_waits_until_it_has_paid_for_a_wave);
    tcase_add_loop_test(tests, users_that_take_turns_cause_no_oscillation, 0, 2);
    tcase_add_loop_test(tests, an_overloaded_receiver_swaps_load_back, 0, 2);
    tcase_add_test(tests, replicas_come_for_readers_and_go_when_they_stop);
    tcase_add_test(tests, the_home_follows_the_writer_and_leaves_the_reader_a_replica);
    tcase_add_test(tests, a_rare_reader_of_a_busy_variable_gets_no_replica);
    tcase_add_loop_test(tests, noise_costs_little_more_than_the_better_fixed_choice, 0, 5);
    tcase_add_test(tests, a_value_just_outside_a_box_is_replicated_too);
    tcase_add_test(tests, a_run_that_never_reads_pays_nothing_for_placement);
    return suite;
}
