/* Run files: what they can say, and the line of each mistake. */
#include "tests/cli/suites.h"

#define HEAD "[run]\nversion = 1\n"
#define FEDERATE "[federate a]\ncommand = true\n"

START_TEST(a_file_describes_a_run)
{
    scratch_file("report",
                 "#!/bin/sh\n"
                 "echo $TREATY_FEDERATION $TREATY_RANK $TREATY_TIMEOUT \"$A\" $# $1 $2\n");
    const char *path = scratch_file("model.run", "\xEF\xBB\xBF# A comment\r\n"
                                                 "[run]\r\n"
                                                 "version=1\r\n"
                                                 "federation = from-file\r"
                                                 "timeout = 7\n"
                                                 "clp-processes = false\n"
                                                 "\n"
                                                 "[federate caf\xC3\xA9]\n"
                                                 "  command = ./report ${SPACED} '$${A}'\n"
                                                 "copies = ${COPIES}\n"
                                                 "rank = 4 \n"
                                                 "env = A='x y' B=z\n"
                                                 "[federate b]\n"
                                                 "command = pwd\n"
                                                 "directory = /");
    g_autoptr(process) run =
        process_run(RUN("--federation", "typed", path), WORDS("SPACED=one; 'word", "COPIES=2"));
    assert_exit(run, 0);
    assert_lines(run->out, "[b] /\n"
                           "[caf\xC3\xA9-0] typed 4 7 x y 2 one; 'word ${A}\n"
                           "[caf\xC3\xA9-1] typed 4 7 x y 2 one; 'word ${A}\n");
}

static const struct {
    const char *text, *complaint;
} mistakes[] = {
    {"", ":1: error: the file ends without a group [federate NAME]"},
    {HEAD, ":2: error: the file ends without"},
    {"version = 1\n", ":1: error: version comes before any group"},
    {FEDERATE, ":1: error: the first group must be [run]"},
    {"\n[run]\n" FEDERATE, ":2: error: this group needs a line \"version = 1\""},
    {"[run]\nversion = 2\n" FEDERATE, ":2: error: this is version \"2\""},
    {HEAD "tree_depth = 2\n", ":3: error: there is no setting \"tree_depth\""},
    {HEAD "tree-depth = -1\n", ":3: error: tree-depth is \"-1\""},
    {HEAD "clp-processes = yes\n", ":3: error: clp-processes is \"yes\""},
    {HEAD "placement = anywhere\n", ":3: error: "},
    {HEAD "value-limit = lots\n", ":3: error: "},
    {HEAD "just words\n", ":3: error: expected [GROUP]"},
    {HEAD "[federate a\n", ":3: error: expected [GROUP]"},
    {HEAD "[agents]\n", ":3: error: every group after the first"},
    {HEAD "[federate a]\ncopies = 2\n\n" FEDERATE, ":3: error: this group needs a line \"command"},
    {HEAD "[federate a]\ncommand = echo 'open\n", ":4: error: cannot split"},
    {HEAD "[federate a]\ncommand = ${NO_SUCH}\n", ":4: error: the variable NO_SUCH is not set"},
    {HEAD "[federate a]\ncommand = ${OPEN\n", ":4: error: \"${OPEN\" lacks its closing brace"},
    {HEAD "[federate a]\ncommand = \xff\n", ":4: error: this is not UTF-8"},
    {HEAD FEDERATE "command = false\n", ":5: error: command is already set on line 4"},
    {HEAD FEDERATE "copies = 2 # two\n", ":5: error: copies is \"2 # two\""},
    {HEAD FEDERATE "rank[de] = 2\n", ":5: error: there is no setting \"rank[de]\""},
    {HEAD FEDERATE FEDERATE, ":5: error: there is already a group [federate a], at "},
};

START_TEST(a_mistake_is_named_by_its_line)
{
    const char *path = scratch_file("wrong", mistakes[_i].text);
    g_autoptr(process) run = process_run(RUN("--file", path), NULL);
    assert_exit(run, 1);
    g_autofree char *expected = g_strconcat(path, mistakes[_i].complaint, NULL);
    assert_contains(run->err, expected);
}

START_TEST(a_file_that_is_absent_or_endless_is_refused)
{
    g_autoptr(process) absent = process_run(RUN(scratch_path("absent.run")), NULL);
    assert_exit(absent, 1);
    assert_contains(absent->err, "absent.run: No such file");
    g_autoptr(process) endless = process_run(RUN("--file", "/dev/zero"), NULL);
    assert_exit(endless, 1);
    assert_contains(endless->err, "1 MiB");
}

Suite *run_file_suite(void)
{
    Suite *suite = suite_create("run file");
    TCase *tests = add_tidy_case(suite, "file");
    tcase_add_test(tests, a_file_describes_a_run);
    tcase_add_loop_test(tests, a_mistake_is_named_by_its_line, 0, G_N_ELEMENTS(mistakes));
    tcase_add_test(tests, a_file_that_is_absent_or_endless_is_refused);
    return suite;
}
