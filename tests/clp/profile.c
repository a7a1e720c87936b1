/* Writing a profile, learning from it, and refusing a bad one. */
#include "rti/clp/profile.h"

#include "tests/clp/fixture.h"

/* The federate at CLP n has the handle n + 1. */
START_TEST(a_profile_records_a_run_and_places_the_next)
{
    tree first = tree_with((rig_options){.placement = "restless", .profiling = true});
    counter x = counter_from(&first, 3);
    for (int i = 0; i < 10; i++) {
        write_from(&x, 5);
        read_from(&x, 5, i % 2);
        read_from(&x, 6, 2);
        read_from(&x, 0, 3);
        read_from(&x, 4, 1);
        step(&first);
    }
    g_autofree char *text = rig_end(first.rig);
    g_autofree char *name = g_strdup_printf("%" G_GUINT64_FORMAT, x.handle);
    g_autofree char *expected =
        g_strdup_printf("treaty-profile 1\n# object group federate reads writes\n"
                        "%s 0 1 30 0\n%s 0 5 10 0\n%s 0 6 5 10\n%s 0 7 20 0\n",
                        name, name, name, name);
    ck_assert_str_eq(text, expected);

    g_auto(tree) second = tree_with((rig_options){.profile = text});
    x = counter_from(&second, 3);
    step(&second);
    assert_held(&x, "0 2 [5] 6");
    for (int i = 0; i < 50; i++) {
        write_from(&x, 3);
        read_from(&x, 4, 5);
        step(&second);
    }
    assert_held(&x, "0 2 [5] 6");
}
END_TEST

START_TEST(what_no_profile_knows_is_placed_adaptively)
{
    g_auto(tree) t = tree_with((rig_options){
        .placement = "learned", .profile = _i ? "treaty-profile 1\r\n\r\n7 0 99 1 1" : NULL});
    counter x = counter_from(&t, 3);
    assert_held(&x, "[3]");
    for (int i = 0; i < 40; i++) {
        write_from(&x, 6);
        step(&t);
    }
    assert_held(&x, "[6]");
}
END_TEST

START_TEST(federates_that_never_come_are_passed_over)
{
    tree first = tree_placing(NULL);
    treaty_object handle = counter_from(&first, 3).handle;
    tree_free(&first);
    g_autofree char *text =
        g_strdup_printf("treaty-profile 1\n%" G_GUINT64_FORMAT " 0 99 5 1\n", handle);
    g_auto(tree) t = tree_with((rig_options){.profile = text});
    counter x = counter_from(&t, 3);
    step(&t);
    assert_held(&x, "[3]");
}
END_TEST

static const char *const faults[][2] = {
    {"", "line 1 of the profile: expected \"treaty-profile 1\""},
    {"<objectModel/>\n", "line 1 of the profile: expected \"treaty-profile 1\""},
    {"treaty-profile\n", "line 1 of the profile: expected the version"},
    {"treaty-profile 2\n", "it has version 2, and this release reads version 1"},
    {"treaty-profile 1\n# a\n\n7 0 1 2\n", "line 4 of the profile: expected a count of writes"},
    {"treaty-profile 1\n7 0 1 -2 0\n", "line 2 of the profile: expected a count of reads"},
    {"treaty-profile 1\n7 0 1 2 99999999999999999999\n", "expected a count of writes"},
    {"treaty-profile 1\n7 16 1 2 0\n", "expected a group, a whole number from 0 to 15"},
    {"treaty-profile 1\n7 0 0 2 0\n", "expected a federate's handle"},
    {"treaty-profile 1\ntile 0 1 2 0\n", "expected an object's handle"},
    {"treaty-profile 1\n1073741824 0 1 2 0\n", "1073741824 is no object's handle"},
    {"treaty-profile 1\n7 0 1 2 0 1\n", "expected nothing after the count of writes"},
};

START_TEST(a_bad_profile_is_refused_with_its_line)
{
    profile *parsed = NULL;
    ck_assert_int_eq(profile_parse(faults[_i][0], &parsed), TREATY_ERROR_ARGUMENT);
    ck_assert_ptr_null(parsed);
    assert_contains(treaty_error_message(), faults[_i][1]);
}
END_TEST

static char *contents(const char *path)
{
    char *text = NULL;
    ck_assert(g_file_get_contents(path, &text, NULL, NULL));
    return text;
}

static process *run_hello(const char *const *options)
{
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();
    g_strv_builder_addv(words, (const char **)WORDS("env", "-C", source_path("examples/hello"),
                                                    build_path("treaty"), "run"));
    g_strv_builder_addv(words, (const char **)options);
    g_strv_builder_addv(words, (const char **)WORDS(build_path("examples/hello/walker"), ":",
                                                    build_path("examples/hello/greeter")));
    g_auto(GStrv) argv = g_strv_builder_end(words);
    return process_run((const char *const *)argv, NULL);
}

START_TEST(treaty_run_writes_the_same_profile_on_any_tree)
{
    const char *path = scratch_path("hello.profile");
    g_autoptr(process) alone = run_hello(WORDS("--write-profile", path));
    assert_exit(alone, 0);
    g_autofree char *first = contents(path);
    ck_assert(g_regex_match_simple("^\\d+ 0 2 0 [1-9]\\d*$", first, G_REGEX_MULTILINE, 0));
    const char *next = scratch_path("next.profile");
    g_autoptr(process) spread = run_hello(
        WORDS("--tree-depth", "2", "--clp-processes", "--profile", path, "--write-profile", next));
    assert_exit(spread, 0);
    g_autofree char *second = contents(next);
    ck_assert_str_eq(second, first);
}
END_TEST

START_TEST(treaty_run_refuses_bad_profile_files_before_it_starts)
{
    const char *const cases[][3] = {
        {"--profile", scratch_file("bad", "treaty-profile 1\nx\n"), "line 2 of the profile"},
        {"--write-profile", scratch_path("absent/out"), "No such file or directory"},
        {"--write-profile", scratch_path(""), "is not a plain file"},
    };
    g_autoptr(process) refused = run_hello(WORDS(cases[_i][0], cases[_i][1]));
    ck_assert_int_ne(refused->code, 0);
    assert_contains(refused->err, cases[_i][2]);
    ck_assert_str_eq(refused->out, "");
}
END_TEST

Suite *profile_suite(void)
{
    Suite *suite = suite_create("profile");
    TCase *tests = add_case(suite, "profile");
    tcase_add_test(tests, a_profile_records_a_run_and_places_the_next);
    tcase_add_loop_test(tests, what_no_profile_knows_is_placed_adaptively, 0, 2);
    tcase_add_test(tests, federates_that_never_come_are_passed_over);
    tcase_add_loop_test(tests, a_bad_profile_is_refused_with_its_line, 0, G_N_ELEMENTS(faults));
    tcase_add_test(tests, treaty_run_writes_the_same_profile_on_any_tree);
    tcase_add_loop_test(tests, treaty_run_refuses_bad_profile_files_before_it_starts, 0, 3);
    return suite;
}
