/* The five kinds of variable, guards and deletion. */
#include "tests/federation/fixture.h"

#define WRITES(...) ARRAY(treaty_write, __VA_ARGS__)

static treaty_object three_at_time_four(void)
{
    found(3);
    treaty_object tile = new_thing(A, NULL);
    all_step_to(4);
    return tile;
}

static void claim(treaty_federate *who, treaty_object tile, int rank, double time)
{
    OK(treaty_claim(who, WRITES({tile, integer("a", rank)}), WITH(.rank = rank, .time = time)));
}

START_TEST(the_higher_rank_wins_however_late_it_asks)
{
    found(2);
    treaty_object tile = new_thing(A, NULL);
    claim(A, tile, 1, 4);
    ask(A, TREATY_TIME_ADVANCE_AVAILABLE, 4);
    OK(treaty_evoke_callbacks(A, 0.05));
    claim(B, tile, 2, 4);
    OK(treaty_advance_to(B, 4));
    assert_granted(A, 4, 0);
    assert_heard(A, "outcome LOST_CLAIM @4:0");
    assert_heard(B, "outcome OK @4:0");
    ck_assert_int_eq(read_integer(A, tile, "a"), 2);
}
END_TEST

START_TEST(a_lease_lasts_until_its_time_ends)
{
    found(2);
    treaty_object tile = new_thing(A, NULL);
    claim(B, tile, 2, 4);
    all_step_to(4);
    claim(A, tile, 9, 4);
    claim(A, tile, 1, 5);
    ask(A, TREATY_TIME_ADVANCE_AVAILABLE, 5);
    claim(B, tile, 2, 4);
    OK(treaty_advance_to(B, 5));
    assert_granted(A, 5, 0);
    assert_heard(A, "outcome LOST_CLAIM @4:1; outcome OK @5:0");
    assert_heard(B, "outcome OK @4:0; outcome OK @4:1");
}
END_TEST

START_TEST(a_claim_wins_whole_or_not_at_all)
{
    treaty_object tile = three_at_time_four();
    OK(treaty_claim(A, WRITES({tile, integer("b", 1)}), WITH(.rank = 1)));
    OK(treaty_claim(B, WRITES({tile, integer("a", 2)}, {tile, integer("b", 2)}), WITH(.rank = 2)));
    OK(treaty_claim(C, WRITES({tile, integer("a", 3)}), WITH(.rank = 3)));
    all_step_to(4);
    assert_heard(A, "outcome OK @4:1");
    assert_heard(B, "outcome LOST_CLAIM @4:1");
    assert_heard(C, "outcome OK @4:1");
    ck_assert_int_eq(read_integer(B, tile, "a"), 3);
    ck_assert_int_eq(read_integer(B, tile, "b"), 1);
}
END_TEST

START_TEST(the_blocking_claim_takes_one_round)
{
    found(1);
    treaty_object tile = new_thing(A, NULL);
    bool won = false;
    OK(treaty_claim_and_wait(A, WRITES({tile, integer("a", 1)}), NULL, &won));
    ck_assert(won);
    assert_at(A, 0, 1);
    OK(treaty_claim_and_wait(A, WRITES({tile, integer("a", 2)}), WITH(.rank = 9), &won));
    ck_assert(!won);
    assert_at(A, 0, 2);
}
END_TEST

START_TEST(adjustments_stop_at_the_bound)
{
    treaty_object hole = three_at_time_four();
    treaty_value less = integer("depth", -1);
    OK(treaty_adjust(A, hole, &less, WITH(.rank = 1, .ticket = 11)));
    OK(treaty_adjust(B, hole, &less, WITH(.rank = 2, .ticket = 12)));
    OK(treaty_adjust(C, hole, &less, WITH(.rank = 3, .ticket = 13)));
    all_step_to(5);
    assert_heard(C, "outcome OK depth=1 @4:1");
    assert_heard(B, "outcome OK depth=0 @4:1");
    assert_heard(A, "outcome OUT_OF_BOUNDS depth=0 @4:1");
    ck_assert_uint_eq(treaty_outcome_count(C), 1);
    const treaty_outcome *outcome = treaty_outcome_at(C, 0);
    ck_assert(outcome->ticket == 13 && outcome->object == hole && outcome->value.integer == 1);
}
END_TEST

START_TEST(an_adjustment_never_overflows)
{
    treaty_object hole = three_at_time_four();
    treaty_value most = integer("depth", INT32_MAX - 2), one = integer("depth", 1);
    OK(treaty_adjust(A, hole, &most, NULL));
    OK(treaty_adjust(B, hole, &one, NULL));
    all_step_to(5);
    assert_contains(heard(B), "outcome OUT_OF_BOUNDS");
    ck_assert_int_eq(read_integer(C, hole, "depth"), INT32_MAX);
}
END_TEST

START_TEST(floats_are_added_in_rank_order)
{
    treaty_object pot = three_at_time_four();
    treaty_value total = treaty_float(member("total"), 1);
    OK(treaty_adjust(A, pot, &total, WITH(.rank = 1)));
    total.numbers[0] = 1e17;
    OK(treaty_adjust(B, pot, &total, WITH(.rank = 3)));
    total.numbers[0] = -1e17;
    OK(treaty_adjust(C, pot, &total, WITH(.rank = 2)));
    all_step_to(5);
    OK(treaty_read(A, pot, member("total"), &total));
    ck_assert(total.numbers[0] == 1); /* In the order of names, the 1 would be rounded away */
}
END_TEST

START_TEST(a_guard_is_tested_at_the_updates_turn)
{
    treaty_object thing = three_at_time_four();
    treaty_value was_one = integer("x", 1);
    const treaty_send_options *guarded = WITH(.guards = &was_one, .guard_count = 1);
    OK(treaty_update(A, thing, VALUES(integer("x", 2)), guarded));
    OK(treaty_update(A, thing, VALUES(integer("x", 3)), guarded));
    all_step_to(5);
    assert_heard(A, "outcome GUARD_FAILED @4:1");
    ck_assert_int_eq(read_integer(B, thing, "x"), 2);
}
END_TEST

START_TEST(writes_after_a_deletion_are_refused)
{
    treaty_object thing = three_at_time_four();
    treaty_value one = integer("depth", 1);
    OK(treaty_delete_object(A, thing, NULL));
    claim(B, thing, -1, 4);
    OK(treaty_adjust(C, thing, &one, WITH(.time = 5)));
    all_step_to(5);
    assert_heard(B, "outcome ERROR_NOT_FOUND @4:1");
    assert_heard(C, "outcome ERROR_NOT_FOUND @5:0");
    REFUSED(treaty_read(A, thing, member("x"), &one), TREATY_ERROR_NOT_FOUND, "deleted");
}
END_TEST

START_TEST(each_kind_has_its_own_writers)
{
    treaty_object thing = three_at_time_four();
    treaty_value x = integer("x", 9);
    REFUSED(treaty_set(B, thing, x), TREATY_ERROR_NOT_ALLOWED, "own");
    REFUSED(treaty_set(B, thing, integer("shown", 9)), TREATY_ERROR_NOT_ALLOWED, "shown");
    REFUSED(treaty_set(A, thing, integer("fixed", 9)), TREATY_ERROR_NOT_ALLOWED, "static");
    REFUSED(treaty_set(A, thing, integer("a", 9)), TREATY_ERROR_NOT_ALLOWED, "claim");
    REFUSED(treaty_set(A, thing, integer("depth", 9)), TREATY_ERROR_NOT_ALLOWED, "adjust");
    REFUSED(treaty_adjust(A, thing, &x, NULL), TREATY_ERROR_NOT_ALLOWED, "owned");
    REFUSED(treaty_claim(A, WRITES({thing, x}), NULL), TREATY_ERROR_NOT_ALLOWED, "owned");
    REFUSED(treaty_delete_object(B, thing, NULL), TREATY_ERROR_NOT_ALLOWED, "privilege");
    OK(treaty_set(A, thing, integer("shown", 3)));
    all_step_to(5);
    ck_assert(read_integer(C, thing, "x") == 1 && read_integer(C, thing, "shown") == 3);
}
END_TEST

Suite *variables_suite(void)
{
    return STORIES("variables", the_higher_rank_wins_however_late_it_asks,
                   a_lease_lasts_until_its_time_ends, a_claim_wins_whole_or_not_at_all,
                   the_blocking_claim_takes_one_round, adjustments_stop_at_the_bound,
                   an_adjustment_never_overflows, floats_are_added_in_rank_order,
                   a_guard_is_tested_at_the_updates_turn, writes_after_a_deletion_are_refused,
                   each_kind_has_its_own_writers);
}
