/* Keys: making them, and who is admitted with which. */
#include <sys/stat.h>

#include "tests/link/fixture.h"

#define KEYGEN(...) process_run(WORDS(build_path("treaty"), "keygen", __VA_ARGS__), NULL)

static const char *site_keys(const char *name)
{
    g_autoptr(process) made = KEYGEN(scratch_path(name));
    assert_exit(made, 0);
    return scratch_path(name);
}

static const char *member_keys(const char *name, const char *site)
{
    g_autoptr(process) made = KEYGEN(scratch_path(name), "--member-of", site);
    assert_exit(made, 0);
    return scratch_path(name);
}

static char *contents(const char *path)
{
    char *text = NULL;
    ck_assert(g_file_get_contents(path, &text, NULL, NULL));
    return text;
}

static void rewrite(const char *path, const char *from, const char *to)
{
    g_autofree char *before = contents(path);
    g_autoptr(GString) text = g_string_new(before);
    ck_assert_uint_eq(g_string_replace(text, from, to, 1), 1);
    ck_assert(
        g_file_set_contents_full(path, text->str, -1, G_FILE_SET_CONTENTS_CONSISTENT, 0600, NULL));
}

static treaty_status try_keys(hub *listener, const char *keys)
{
    pair ends = {listener};
    treaty_status status =
        dial_attended(listener, (link_options){hub_endpoint(listener), .keys = keys}, &ends.link);
    pair_hang_up(&ends);
    return status;
}

START_TEST(members_are_admitted_and_shut_out_without_a_restart)
{
    const char *site = site_keys("site.keys");
    hub *listener = hub_open_with((hub_config){FREE_PORT, .keys = site});
    assert_ok(try_keys(listener, site));
    const char *alice = member_keys("alice.keys", site), *bob = member_keys("bob.keys", site);
    g_setenv("TREATY_KEYS", alice, true);
    assert_ok(try_keys(listener, NULL));

    rewrite(site, "\nalice=", "\n#alice=");
    assert_fails(try_keys(listener, alice), TREATY_ERROR_ACCESS, "not on its list");
    assert_contains(treaty_error_message(), alice);
    assert_ok(try_keys(listener, bob));
    rewrite(site, "\nbob=", "\nbob=damaged");
    assert_fails(try_keys(listener, bob), TREATY_ERROR_ACCESS, "not on its list");
    hub_free(listener);
}
END_TEST

START_TEST(a_wrong_server_key_and_no_key_are_refused_with_the_reason)
{
    hub *listener = hub_open_with((hub_config){FREE_PORT, .keys = site_keys("site.keys")});
    assert_fails(try_keys(listener, site_keys("other.keys")), TREATY_ERROR_ACCESS,
                 "is not its key");
    assert_fails(try_keys(listener, NULL), TREATY_ERROR_ACCESS, "admits only those with a key");
    hub_free(listener);
}
END_TEST

START_TEST(a_dialler_with_keys_does_not_settle_for_a_host_without)
{
    hub *listener = hub_open_with((hub_config){FREE_PORT});
    assert_fails(try_keys(listener, site_keys("site.keys")), TREATY_ERROR_ACCESS, "uses no keys");
    hub_free(listener);
}
END_TEST

START_TEST(listening_beyond_loopback_needs_keys_or_consent)
{
    for (const char *const *listen = WORDS("tcp://*:0", "0.0.0.0:0", "[::]:0"); *listen; listen++)
        assert_fails(hub_new(&(hub *){NULL}, &(hub_config){*listen}), TREATY_ERROR_ACCESS,
                     "--insecure");
}
END_TEST

START_TEST(a_member_gets_no_secret_but_its_own)
{
    const char *site = site_keys("site.keys"), *alice = member_keys("alice.keys", site);
    g_autofree char *ours = contents(site), *hers = contents(alice);
    int secrets = 0;
    for (const char *at = ours; (at = strstr(at, "secret=")); at++, secrets++) {
        g_autofree char *secret = g_strndup(at, strcspn(at, "\n"));
        ck_assert_ptr_null(strstr(hers, secret));
    }
    ck_assert_int_eq(secrets, 2);
    assert_fails(hub_new(&(hub *){NULL}, &(hub_config){FREE_PORT, .keys = alice}),
                 TREATY_ERROR_ACCESS, "can only connect");
    struct stat about;
    ck_assert(stat(site, &about) == 0 && (about.st_mode & 0777) == 0600);
    ck_assert(stat(alice, &about) == 0 && (about.st_mode & 0777) == 0600);
}
END_TEST

START_TEST(keygen_overwrites_nothing)
{
    const char *site = site_keys("site.keys"), *alice = member_keys("alice.keys", site);
    g_autofree char *before = contents(site);
    g_autoptr(process) again = KEYGEN(site);
    assert_exit(again, 1);
    assert_contains(again->err, "never overwritten");
    g_autoptr(process) same_file = KEYGEN(alice, "--member-of", site, "--name", "bob");
    assert_exit(same_file, 1);
    g_autoptr(process) same_name = KEYGEN(scratch_path("alice.new"), "--member-of", site);
    assert_contains(same_name->err, "already lists \"alice\"");
    g_autoptr(process) odd = KEYGEN(scratch_path("x"), "--member-of", site, "--name", "a\n[b]");
    assert_exit(odd, 2);
    g_autofree char *after = contents(site);
    ck_assert_str_eq(after, before);
}
END_TEST

static const char *const damage[][3] = {
    {"version=1", "version=2", "has version 2"},
    {"[treaty-keys]", "nonsense", "is not a key file"},
    {"public=", "public=x", "\"public\" under [server]"},
    {"[member]", "[other]", "\"secret\" under [member]"},
};

START_TEST(a_damaged_key_file_is_named)
{
    const char *site = site_keys("site.keys");
    rewrite(site, damage[_i][0], damage[_i][1]);
    assert_fails(hub_new(&(hub *){NULL}, &(hub_config){FREE_PORT, .keys = site}),
                 TREATY_ERROR_ACCESS, damage[_i][2]);
    assert_contains(treaty_error_message(), site);
}
END_TEST

START_TEST(a_key_file_that_is_missing_or_open_to_all_is_refused)
{
    hub_config config = {FREE_PORT, .keys = scratch_path("site.keys")};
    assert_fails(hub_new(&(hub *){NULL}, &config), TREATY_ERROR_ACCESS, "No such file");
    chmod(site_keys("site.keys"), 0644);
    assert_fails(hub_new(&(hub *){NULL}, &config), TREATY_ERROR_ACCESS, "chmod 600");
}
END_TEST

Suite *access_suite(void)
{
    Suite *suite = suite_create("access");
    TCase *tests = add_case(suite, "access");
    tcase_add_test(tests, members_are_admitted_and_shut_out_without_a_restart);
    tcase_add_test(tests, a_wrong_server_key_and_no_key_are_refused_with_the_reason);
    tcase_add_test(tests, a_dialler_with_keys_does_not_settle_for_a_host_without);
    tcase_add_test(tests, listening_beyond_loopback_needs_keys_or_consent);
    tcase_add_test(tests, a_member_gets_no_secret_but_its_own);
    tcase_add_test(tests, keygen_overwrites_nothing);
    tcase_add_loop_test(tests, a_damaged_key_file_is_named, 0, G_N_ELEMENTS(damage));
    tcase_add_test(tests, a_key_file_that_is_missing_or_open_to_all_is_refused);
    return suite;
}
