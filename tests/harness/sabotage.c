/* The harness can fail. Each test makes the real run break one rule after the model has spoken,
 * and the harness must notice. */
#include <math.h>

#include "tests/harness/suites.h"
#include "tests/harness/trial.h"

enum { SEEDS_TO_NOTICE = 60 };

static void ignore_the_rank_of_a_claim(action *call)
{
    if (call->verb == DO_CLAIM) {
        call->rank = 0;
        call->has_rank = false;
    }
}

static void leave_out_the_upper_bound(action *call)
{
    double *high = &call->selection.ranges[0].high[0];
    if (*high > call->selection.ranges[0].low[0])
        *high = nextafter(*high, -INFINITY);
}

static void ignore_guards(action *call)
{
    call->guards.count = 0;
}

static void claim_only_in_part(action *call)
{
    if (call->verb == DO_CLAIM)
        call->values.count = 1;
}

static void sleep_through_messages(action *call)
{
    if (call->verb == DO_ADVANCE && call->service == TREATY_NEXT_MESSAGE && isfinite(call->time))
        call->service = TREATY_TIME_ADVANCE;
}

static void round_amounts_differently(action *call)
{
    datum *amount = &call->values.at[0];
    if (call->verb == DO_ADJUST && amount->n[0] != floor(amount->n[0]))
        amount->n[0] = nextafter(amount->n[0], INFINITY);
}

static void never_cancel_an_offer(action *call)
{
    if (call->verb == DO_CHANGE_OWNERSHIP && call->service == TREATY_CANCEL_OFFER)
        call->service = TREATY_OFFER;
}

static void (*const BREACHES[])(action *call) = {
    ignore_the_rank_of_a_claim, leave_out_the_upper_bound, ignore_guards,        claim_only_in_part,
    sleep_through_messages,     round_amounts_differently, never_cancel_an_offer};

START_TEST(a_broken_rule_is_noticed)
{
    g_autofree char *difference = NULL;
    for (uint32_t seed = 1; !difference && seed <= SEEDS_TO_NOTICE; seed++) {
        g_autoptr(trial) federation = trial_new(seed);
        ck_assert_ptr_null(trial_run(federation, 0));
        EACH_FOUNDER (f, &federation->plan)
            for (unsigned i = 0; i < federation->scripts[f]->len; i++) {
                const step *each = federation->scripts[f]->pdata[i];
                if (each->call)
                    BREACHES[_i](each->call);
            }
        difference = trial_run(federation, 0);
    }
    ck_assert_ptr_nonnull(difference);
    assert_contains(difference, "TREATY_SEED=");
    assert_contains(difference, "departs from the model");
}
END_TEST

START_TEST(a_link_that_stops_delivering_is_a_deadlock)
{
    g_autoptr(trial) federation = trial_new(1);
    federation->jam_after = 1;
    g_autofree char *trouble = trial_run(federation, 0);
    ck_assert_ptr_nonnull(trouble);
    assert_contains(trouble, "deadlock");
}
END_TEST

Suite *sabotage_suite(void)
{
    Suite *suite = suite_create("sabotage");
    TCase *tests = add_case(suite, "sabotage");
    tcase_add_loop_test(tests, a_broken_rule_is_noticed, 0, G_N_ELEMENTS(BREACHES));
    tcase_add_test(tests, a_link_that_stops_delivering_is_a_deadlock);
    return suite;
}
