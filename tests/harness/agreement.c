/* The promise: on any tree and under any schedule, the product does what the model does. */
#include "tests/harness/deployment.h"
#include "tests/harness/suites.h"
#include "tests/harness/trial.h"

enum { FEDERATIONS = 120, RUNS_OF_EACH = 2 };

START_TEST(the_product_agrees_with_the_model)
{
    traffic all = {0};
    seed_range seeds = seeds_to_try(FEDERATIONS);
    for (uint32_t seed = seeds.first; seed < seeds.end; seed++) {
        g_autoptr(trial) federation = trial_new(seed);
        federation->traffic = all;
        for (uint32_t run = 0; run < RUNS_OF_EACH; run++) {
            g_autofree char *difference = trial_run(federation, run);
            ck_assert_msg(!difference, "%s", difference);
        }
        all = federation->traffic;
    }
    if (seeds.usual)
        ck_assert(all.asks && all.segments && all.migrations && all.copies && all.pushes &&
                  all.drops);
}
END_TEST

START_TEST(a_seed_fixes_the_whole_run)
{
    g_autoptr(trial) federation = trial_new(_i);
    uint64_t histories[3];
    for (uint32_t i = 0; i < G_N_ELEMENTS(histories); i++) {
        ck_assert_ptr_null(trial_run(federation, i / 2));
        histories[i] = federation->history;
    }
    ck_assert_uint_eq(histories[0], histories[1]);
    ck_assert_uint_ne(histories[0], histories[2]);
}
END_TEST

/* Patterns for steps, as they are written in a report. */
static const char *const MUST_OCCUR[] = {
    "^discover .* sender=",
    "^discover [^=]*object=.* #",
    "^reflect .* sender=.* user-tag=",
    "^reflect [^=]*object=",
    "^remove .* rank=-9223372036854775808",
    "^remove .* user-tag=",
    "^interaction .* #",
    "^enter .* sender=.* name=",
    "^enter [^=]*object=",
    "^leave .* sender=",
    "^leave [^=]*object=",
    "^provide ",
    "^acquired .* #\\d+=",
    "^divested ",
    "^release-requested ",
    "^offered ",
    "^grant .*LAST",
    "^grant .*, [3-9]\\)",
    "^grant .*TREATY_IDLE",
    "^outcome [^=]*sender=.* ticket=.* #\\d+=",
    "^outcome .*TREATY_LOST_CLAIM",
    "^outcome .*TREATY_OUT_OF_BOUNDS",
    "^outcome .*TREATY_GUARD_FAILED",
    "^outcome .*TREATY_UNAVAILABLE",
    "^outcome .*TREATY_ERROR_EXISTS",
    "^outcome .*TREATY_ERROR_NOT_FOUND",
    "^outcome .*TREATY_ERROR_NOT_ALLOWED",
    "^update .* -> TREATY_ERROR_NOT_ALLOWED",
    "^update .* -> TREATY_ERROR_TIME",
    "^advance .* -> TREATY_ERROR_TIME",
    "^advance service=3 time=inf -> TREATY_OK",
    "^read .* -> TREATY_ERROR_NOT_FOUND",
    "^read .* batched -> TREATY_OK \\[",
    "^query .*pattern=.* -> TREATY_OK \\[",
    "^query .*\\.\\..*\\.\\..* -> TREATY_OK \\[.*\\] \\[",
    "^aggregate .* count=[3-9] \\d+\\.",
};

static void append_steps(GString *text, const GPtrArray *script)
{
    for (unsigned i = 0; i < script->len; i++) {
        const step *each = script->pdata[i];
        if (each->call) {
            say_action(text, each->call);
            g_string_append(text, " -> ");
        }
        g_string_append_printf(text, "%s\n", each->expected->str);
    }
}

static void assert_occurs(const char *pattern, const GString *text)
{
    ck_assert_msg(g_regex_match_simple(pattern, text->str, G_REGEX_MULTILINE | G_REGEX_RAW, 0),
                  "no step matches %s", pattern);
}

/* Agreement on these seeds would mean little if their federations never did anything hard. */
START_TEST(the_federations_do_everything)
{
    g_autoptr(GString) text = g_string_new(NULL);
    for (uint32_t seed = 1; seed <= FEDERATIONS; seed++) {
        g_autoptr(trial) federation = trial_new(seed);
        EACH_FOUNDER (f, &federation->plan)
            append_steps(text, federation->scripts[f]);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(MUST_OCCUR); i++)
        assert_occurs(MUST_OCCUR[i], text);
    for (verb v = 0; v < VERBS; v++) {
        g_autofree char *pattern = g_strdup_printf("^%s .*-> TREATY_OK", verb_name(v));
        assert_occurs(pattern, text);
    }
    for (int service = TREATY_OFFER; service <= TREATY_CANCEL_ACQUIRE; service++) {
        g_autofree char *pattern = g_strdup_printf("^change-ownership service=%d .*_OK", service);
        assert_occurs(pattern, text);
    }
}
END_TEST

Suite *agreement_suite(void)
{
    Suite *suite = suite_create("agreement");
    TCase *tests = add_long_case(suite, "model");
    tcase_add_test(tests, the_product_agrees_with_the_model);
    tests = add_case(suite, "harness");
    tcase_add_loop_test(tests, a_seed_fixes_the_whole_run, 1, 9);
    tcase_add_test(tests, the_federations_do_everything);
    return suite;
}
