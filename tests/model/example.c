/* The predator and prey example, run as a user runs it. */
#include "tests/model/stage.h"

static process *run_example(const char *const *options)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_strv_builder_add(builder, source_path("examples/run"));
    g_strv_builder_add(builder, "predator-prey");
    for (; *options; options++)
        g_strv_builder_add(builder, *options);
    g_auto(GStrv) argv = g_strv_builder_end(builder);
    g_autofree char *build = g_strconcat("TREATY_BUILD=", build_path("."), NULL);
    return process_run((const char *const *)argv, WORDS(build));
}

/* The JSON from a field's value onwards. The digest comes last. */
static const char *field(const process *finished, const char *name)
{
    assert_exit(finished, 0);
    g_autofree char *key = g_strdup_printf("\"%s\": ", name);
    assert_contains(finished->out, key);
    return strstr(finished->out, key) + strlen(key);
}

static int64_t number(const process *finished, const char *name)
{
    return g_ascii_strtoll(field(finished, name), NULL, 10);
}

static process *short_run(const char *seed, const char *federates, const char *depth)
{
    return run_example(WORDS("--json", "--steps", "40", "--seed", seed, "--federates", federates,
                             "--tree-depth", depth));
}

START_TEST(the_digest_depends_on_the_seed_alone)
{
    const char *seed = WORDS("1", "2", "3")[_i], *depth = WORDS("0", "1", "2")[_i];
    g_autoptr(process) one = short_run(seed, "1", "0");
    g_autoptr(process) two = short_run(seed, "2", depth);
    g_autoptr(process) four = short_run(seed, "4", depth);
    g_autoptr(process) reseeded = short_run("9", "1", "0");
    ck_assert_str_eq(field(two, "digest"), field(one, "digest"));
    ck_assert_str_eq(field(four, "digest"), field(one, "digest"));
    ck_assert_str_ne(field(reseeded, "digest"), field(one, "digest"));

    ck_assert_int_eq(number(one, "hand_overs"), 0);
    ck_assert_int_gt(number(two, "hand_overs"), 0);
    ck_assert_int_eq(number(two, "non_adjacent_jumps"), 0);
    ck_assert_int_gt(number(four, "non_adjacent_jumps"), 0);
}
END_TEST

START_TEST(both_species_survive_the_default_run)
{
    g_autoptr(process) run = run_example(WORDS("--json"));
    ck_assert_int_gt(number(run, "sheep"), 0);
    ck_assert_int_gt(number(run, "wolves"), 0);
}
END_TEST

START_TEST(wrong_options_are_refused)
{
    g_autoptr(process) none = run_example(WORDS("--federates", "0"));
    assert_exit(none, 2);
    assert_contains(none->err, "--federates takes a whole number from 1 to 64");
    g_autoptr(process) unknown = run_example(WORDS("--foxes"));
    assert_exit(unknown, 2);
    assert_contains(unknown->err, "\"--foxes\" is not an option");
}
END_TEST

Suite *example_suite(void)
{
    Suite *suite = suite_create("example");
    TCase *tests = add_case(suite, "example");
    tcase_add_loop_test(tests, the_digest_depends_on_the_seed_alone, 0, 3);
    tcase_add_test(tests, both_species_survive_the_default_run);
    tcase_add_test(tests, wrong_options_are_refused);
    return suite;
}
