/* Each of the fixed strategies does what its name says. */
#include "tests/clp/fixture.h"

static const struct {
    const char *placement, *at_first, *at_last;
} stories[] = {
    {"local", "[1]", "[1]"},
    {"central", "[0]", "[0]"},
    {"first-reader", "[0]", "[5]"},
    {"first-writer", "[0]", "[3]"},
    {"last-writer", "[0]", "[4]"},
    {"first-reader-push", "[0]", "2 [5] 6"},
    {"first-writer-push", "[0]", "0 1 2 [3] 5 6"},
    {"last-writer-push", "[0]", "0 1 2 [4] 5 6"},
    {"first-reader-adjustable-push", "[0]", "2 [5] 6"},
    {"first-writer-adjustable-push", "[0]", "0 1 2 [3] 6"},
    {"last-writer-adjustable-push", "[0]", "0 1 2 [4] 6"},
};

/* 1 registers, 3 and then 4 write, 5 reads now and then, and 6 reads all the time. */
START_TEST(a_strategy_puts_the_variable_where_it_says)
{
    g_auto(tree) t = tree_placing(stories[_i].placement);
    counter x = counter_from(&t, 1);
    assert_held(&x, stories[_i].at_first);
    write_from(&x, 3);
    step(&t);
    write_from(&x, 4);
    step(&t);
    for (int i = 0; i < 60; i++) {
        read_from(&x, 5, i == 0 || i == 30);
        read_from(&x, 6, i > 30);
        step(&t);
    }
    assert_held(&x, stories[_i].at_last);
}
END_TEST

START_TEST(the_first_user_may_be_at_the_root)
{
    g_auto(tree) t = tree_placing(_i ? "first-reader" : "first-writer");
    counter x = counter_from(&t, 3);
    for (unsigned user = 0; user < CLPS; user++) {
        read_from(&x, user, 1);
        write_from(&x, user);
        step(&t);
    }
    assert_held(&x, "[0]");
}
END_TEST

/* With a step of 0.3, a read in each of two times gives 0.3 and then 0.51. At the replica, two
 * reads and a push in each of three times give 0.657, and pushes alone then 0.160 and -0.188. */
START_TEST(adjustable_push_follows_the_estimate)
{
    g_auto(tree) t = tree_placing("first-writer-adjustable-push");
    counter x = counter_from(&t, 3);
    write_from(&x, 3);
    step(&t);
    const struct {
        int reads;
        bool writes, pushed;
    } times[] = {{1, false, false}, {1, false, true}, {2, true, true}, {2, true, true},
                 {2, true, true},   {0, true, true},  {0, true, false}};
    for (size_t i = 0; i < G_N_ELEMENTS(times); i++) {
        read_from(&x, 4, times[i].reads);
        if (times[i].writes)
            write_from(&x, 3);
        step(&t);
        assert_held(&x, times[i].pushed ? "1 [3] 4" : "[3]");
    }
}
END_TEST

START_TEST(plain_push_never_gives_up)
{
    g_auto(tree) t = tree_placing("first-writer-push");
    counter x = counter_from(&t, 3);
    for (int i = 0; i < 50; i++) {
        read_from(&x, 4, i == 1);
        write_from(&x, 3);
        step(&t);
    }
    assert_held(&x, "1 [3] 4");
    read_from(&x, 4, 1);
}
END_TEST

/* Every mixture of moves, copies, drops and swaps, with each read checked. */
START_TEST(shifting_use_never_changes_an_answer)
{
    const char *const placements[] = {"adaptive", "migrate", "last-writer-adjustable-push",
                                      "restless"};
    g_auto(tree) t = tree_placing(placements[_i]);
    g_autoptr(GRand) dice = g_rand_new_with_seed(11);
    counter all[16];
    unsigned favourites[G_N_ELEMENTS(all)] = {0};
    for (unsigned i = 0; i < G_N_ELEMENTS(all); i++)
        all[i] = counter_from(&t, i % CLPS);
    for (int time = 0; time < 400; time++) {
        for (int access = 0; access < 60; access++) {
            int which = g_rand_int_range(dice, 0, G_N_ELEMENTS(all));
            unsigned anyone = (unsigned)g_rand_int_range(dice, 0, CLPS);
            if (g_rand_double(dice) < 0.02)
                favourites[which] = anyone;
            unsigned user = g_rand_double(dice) < 0.7 ? favourites[which] : anyone;
            if (g_rand_double(dice) < (time / 50 % 2 ? 0.9 : 0.1))
                write_from(&all[which], user);
            else
                read_from(&all[which], user, 1);
        }
        step(&t);
    }
    traffic sent = sent_since(&t);
    ck_assert_uint_gt(sent.migrations, 50);
    ck_assert_uint_ge(MIN(sent.copies, sent.drops), _i == 1 ? 0 : 50);
}
END_TEST

Suite *farm_suite(void)
{
    Suite *suite = suite_create("farm");
    TCase *tests = add_case(suite, "farm");
    tcase_add_loop_test(tests, a_strategy_puts_the_variable_where_it_says, 0,
                        G_N_ELEMENTS(stories));
    tcase_add_loop_test(tests, the_first_user_may_be_at_the_root, 0, 2);
    tcase_add_test(tests, adjustable_push_follows_the_estimate);
    tcase_add_test(tests, plain_push_never_gives_up);
    tcase_add_loop_test(tests, shifting_use_never_changes_an_answer, 0, 4);
    return suite;
}
