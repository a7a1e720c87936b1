/* Running suites, and the paths and scratch files that tests use. */
#include "tests/support/support.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { CASE_SECONDS = 120, OPEN_DIRECTORIES = 16 };

#define SCRATCH_VARIABLE "TREATY_TEST_SCRATCH"

static int remove_entry(const char *path, G_GNUC_UNUSED const struct stat *status,
                        G_GNUC_UNUSED int kind, G_GNUC_UNUSED struct FTW *walk)
{
    return remove(path);
}

int run_suites(const suite_maker *makers)
{
    /* The defaults let a test program run by hand, or in a debugger. */
    g_setenv("TREATY_BUILD", BUILD_DIRECTORY, FALSE);
    g_setenv("TREATY_SOURCE", SOURCE_DIRECTORY, FALSE);
    g_autofree char *scratch = g_dir_make_tmp("treaty-test-XXXXXX", NULL);
    if (!scratch) {
        perror("cannot make a scratch directory");
        return EXIT_FAILURE;
    }
    g_setenv(SCRATCH_VARIABLE, scratch, TRUE);

    SRunner *runner = srunner_create(NULL);
    for (; *makers; makers++)
        srunner_add_suite(runner, (*makers)());
    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    nftw(scratch, remove_entry, OPEN_DIRECTORIES, FTW_DEPTH | FTW_PHYS);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}

TCase *add_case(Suite *suite, const char *name)
{
    TCase *added = tcase_create(name);
    tcase_set_timeout(added, CASE_SECONDS);
    suite_add_tcase(suite, added);
    return added;
}

static const char *lasting_path(const char *directory, const char *relative)
{
    ck_assert_msg(directory, "the paths are set by run_suites");
    g_autofree char *path = g_build_filename(directory, relative, NULL);
    return g_intern_string(path);
}

const char *build_path(const char *relative)
{
    return lasting_path(g_getenv("TREATY_BUILD"), relative);
}

const char *source_path(const char *relative)
{
    return lasting_path(g_getenv("TREATY_SOURCE"), relative);
}

const char *scratch_path(const char *name)
{
    /* Check runs each test in a process of its own. */
    g_autofree char *pid = g_strdup_printf("%d", getpid());
    const char *directory = lasting_path(g_getenv(SCRATCH_VARIABLE), pid);
    ck_assert_int_eq(g_mkdir_with_parents(directory, 0700), 0);
    return lasting_path(directory, name);
}

const char *scratch_file(const char *name, const char *text)
{
    const char *path = scratch_path(name);
    ck_assert(g_file_set_contents_full(path, text, -1, G_FILE_SET_CONTENTS_NONE, 0700, NULL));
    return path;
}
