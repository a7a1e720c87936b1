/* What every command promises: --help, --version, and exit code 2 for wrong usage. */
#include <treaty/base.h>

#include "tests/cli/suites.h"

/* The names that `treaty --help` lists, so that a new command is covered without a change here. */
static GStrv listed_commands(void)
{
    g_autoptr(process) help = process_run(TREATY("--help"), NULL);
    assert_exit(help, 0);
    assert_contains(help->out, "Commands:\n");
    g_auto(GStrv) lines = g_strsplit(strstr(help->out, "Commands:\n"), "\n", -1);
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    for (char **line = lines + 1; **line; line++) {
        char *name = g_strchug(*line);
        name[strcspn(name, " ")] = '\0';
        g_strv_builder_add(names, name);
    }
    return g_strv_builder_end(names);
}

START_TEST(every_command_has_help_and_a_version)
{
    g_autofree char *release = g_strdup_printf("treaty %s\n", treaty_version());
    g_autoptr(process) top = process_run(TREATY("--version"), NULL);
    ck_assert_str_eq(top->out, release);
    g_auto(GStrv) names = listed_commands();
    for (char **name = names; *name; name++) {
        g_autoptr(process) help = process_run(TREATY(*name, "--help"), NULL);
        assert_exit(help, 0);
        g_autofree char *usage = g_strconcat("treaty ", *name, NULL);
        assert_contains(help->out, usage);
        g_autoptr(process) version = process_run(TREATY(*name, "--version"), NULL);
        assert_exit(version, 0);
        ck_assert_str_eq(version->out, release);
    }
}

START_TEST(every_command_refuses_an_unknown_option)
{
    g_auto(GStrv) names = listed_commands();
    for (char **name = names; *name; name++) {
        g_autoptr(process) wrong = process_run(TREATY(*name, "--frobnicate"), NULL);
        assert_exit(wrong, 2);
        assert_contains(wrong->err, "--frobnicate");
        ck_assert_str_eq(wrong->out, "");
    }
}

START_TEST(a_missing_or_unknown_command_is_wrong_usage)
{
    g_autoptr(process) none = process_run(WORDS(build_path("treaty")), NULL);
    assert_exit(none, 2);
    assert_contains(none->err, "Commands:");
    g_autoptr(process) unknown = process_run(TREATY("frobnicate"), NULL);
    assert_exit(unknown, 2);
    assert_contains(unknown->err, "no command \"frobnicate\"");
}

Suite *usage_suite(void)
{
    Suite *suite = suite_create("usage");
    TCase *tests = add_case(suite, "usage");
    tcase_add_test(tests, every_command_has_help_and_a_version);
    tcase_add_test(tests, every_command_refuses_an_unknown_option);
    tcase_add_test(tests, a_missing_or_unknown_command_is_wrong_usage);
    return suite;
}
