/* Keys protect the connections of federates, CLPs and tools alike. */
#include <sys/stat.h>

#include "tests/faults/fixture.h"

static const char *make_keys(const char *name, const char *site_keys)
{
    const char *path = scratch_path(name);
    process *run = treaty_run(WORDS("keygen", path, site_keys ? "--member-of" : NULL, site_keys));
    assert_exit(run, 0);
    return path;
}

/* A member of a copy of the site's file knows the server's key, but is not on the RTI's list. */
static const char *make_unlisted_keys(const char *site_keys)
{
    g_autofree char *text = NULL;
    ck_assert(g_file_get_contents(site_keys, &text, NULL, NULL));
    return make_keys("unlisted.keys", scratch_file("copy.keys", text));
}

static void assert_all_refused(const char *endpoint, const char *reason)
{
    process *runs[] = {treaty_start(WORDS("status", "--rti", endpoint), NULL),
                       treaty_start(WORDS("clp", "--parent", endpoint), NULL)};
    assert_fails(player_join(&(player){0}, (treaty_join_options){.rti = endpoint}),
                 TREATY_ERROR_ACCESS, reason);
    for (size_t i = 0; i < G_N_ELEMENTS(runs); i++) {
        ck_assert_int_eq(process_finish(runs[i]), 1);
        assert_contains(runs[i]->err, reason);
    }
}

START_TEST(the_rti_and_its_clps_admit_members_only)
{
    const char *site_keys = make_keys("site.keys", NULL);
    g_setenv("TREATY_KEYS", site_keys, true);
    site where = site_start(_i, NULL);
    const char *asked = _i == TREE_OVER_SHM ? where.rti.endpoint : where.west.endpoint;
    g_unsetenv("TREATY_KEYS");
    assert_all_refused(asked, "only those with a key");
    g_setenv("TREATY_KEYS", make_keys("other.keys", NULL), true);
    assert_all_refused(asked, "is not its key");
    const char *unlisted = make_unlisted_keys(site_keys);
    assert_fails(player_join(&(player){0}, (treaty_join_options){.rti = asked, .keys = unlisted}),
                 TREATY_ERROR_ACCESS, "not on its list");
    assert_contains(treaty_run(WORDS("status", "--rti", asked, "--keys", unlisted))->err,
                    "not on its list");

    g_setenv("TREATY_KEYS", make_keys("member.keys", site_keys), true);
    assert_rti_serves();
    assert_contains(treaty_run(WORDS("status", "--rti", asked))->out, "CLP \"east\"");
}
END_TEST

/* `treaty clp` will not start with a member's file, so this is the site's with a member's key. */
static const char *make_mixed_keys(const char *site_keys, const char *member_keys)
{
    g_autoptr(GKeyFile) mixed = g_key_file_new();
    g_autoptr(GKeyFile) member = g_key_file_new();
    ck_assert(g_key_file_load_from_file(mixed, site_keys, 0, NULL));
    ck_assert(g_key_file_load_from_file(member, member_keys, 0, NULL));
    g_autofree char *secret = g_key_file_get_value(member, "member", "secret", NULL);
    g_key_file_set_value(mixed, "member", "secret", secret);
    g_autofree char *text = g_key_file_to_data(mixed, NULL, NULL);
    const char *path = scratch_file("mixed.keys", text);
    ck_assert_int_eq(chmod(path, 0600), 0);
    return path;
}

START_TEST(only_the_sites_own_key_adds_a_clp)
{
    const char *site_keys = make_keys("site.keys", NULL);
    const char *mixed_keys = make_mixed_keys(site_keys, make_keys("member.keys", site_keys));
    g_setenv("TREATY_KEYS", site_keys, true);
    site where = site_start(_i, NULL);
    const server *parents[] = {&where.rti, &where.west};
    for (size_t i = 0; i < G_N_ELEMENTS(parents); i++) {
        const char *const *below = WORDS("clp", "--parent", parents[i]->endpoint);
        process *refused = treaty_start(below, WORDS("--name=member's", "--keys", mixed_keys));
        ck_assert_int_eq(process_finish(refused), 1);
        assert_contains(refused->err, "a member's key cannot add a CLP");
        process_await(parents[i]->run, "refused a CLP");
        server_start(below, NULL);
    }
    const process *report = treaty_run(WORDS("status", "--keys", mixed_keys));
    assert_contains(report->out, "    CLP \"4\"");
    ck_assert_ptr_null(strstr(report->out, "member's"));
}
END_TEST

START_TEST(a_run_passes_its_keys_on_and_shuts_others_out)
{
    const char *keys = make_keys("site.keys", NULL);
    const char *actor = build_path("tests/faults/faults");
    const char *const *start = WORDS("run", "--keys", keys, "--clp-processes", "--transport=zmq");
    process *members = treaty_start(start, WORDS("-n", "2", actor, "join", "advance 1", "resign"));
    process *stranger = treaty_start(start, WORDS("env", "-u", "TREATY_KEYS", actor, "join"));
    process_finish(members);
    assert_exit(members, 0);
    assert_actor_fails(stranger, "TREATY_ERROR_ACCESS", "only those with a key");
}
END_TEST

Suite *access_suite(void)
{
    Suite *suite = suite_create("access");
    TCase *tests = add_fault_case(suite, "access");
    tcase_add_loop_test(tests, the_rti_and_its_clps_admit_members_only, LINKS, LAYOUTS);
    tcase_add_loop_test(tests, only_the_sites_own_key_adds_a_clp, LINKS, LAYOUTS);
    tcase_add_test(tests, a_run_passes_its_keys_on_and_shuts_others_out);
    return suite;
}
