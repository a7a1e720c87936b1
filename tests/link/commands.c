/* The host loop, as `treaty rti`, `treaty clp` and treaty/rti.h run it. */
#include <signal.h>
#include <treaty/rti.h>

#include "tests/link/fixture.h"

#define TREATY(...) WORDS(build_path("treaty"), __VA_ARGS__)
#define LISTENING "listening on "

static const char *await_endpoint(process *server)
{
    process_await(server, LISTENING);
    const char *start = strstr(server->out, LISTENING) + strlen(LISTENING);
    g_autofree char *endpoint = g_strndup(start, strcspn(start, "\n"));
    return g_intern_string(endpoint);
}

static frame_link *dial(const char *endpoint, int way)
{
    frame_link *link = NULL;
    assert_ok(link_dial(&(link_options){endpoint, transport_of(way)}, &link));
    return link;
}

static void expect_loss(frame_link *link, const char *words)
{
    assert_fails(receive_any(link, LINK_FOREVER), TREATY_ERROR_CONNECTION, words);
    link->methods->close(link);
}

START_TEST(an_rti_gives_its_address_and_shuts_down_cleanly)
{
    const char *file = scratch_path("address");
    g_autoptr(process) rti =
        process_start(TREATY("rti", "--listen", FREE_PORT, "--address-file", file), NULL);
    const char *endpoint = await_endpoint(rti);
    g_autofree char *written = NULL;
    ck_assert(g_file_get_contents(file, &written, NULL, NULL));
    ck_assert_str_eq(g_strchomp(written), endpoint);

    g_autoptr(process) rival = process_run(TREATY("rti", "--listen", endpoint), NULL);
    assert_exit(rival, 1);
    assert_contains(rival->err, "the port is in use");

    frame_link *link = dial(endpoint, _i);
    kill(rti->pid, _i ? SIGINT : SIGTERM);
    ck_assert_int_eq(process_finish(rti), 0);
    expect_loss(link, "it was shut down");
    ck_assert(!g_file_test(file, G_FILE_TEST_EXISTS));
}
END_TEST

static const struct {
    const char *command, *option;
    int code;
    const char *words;
} mistakes[] = {
    {"rti", "--listen=tcp://*:0", 1, "--insecure"},
    {"rti", "--listen=127.0.0.1:99999", 2, "is not an endpoint"},
    {"rti", "--tree-depth=-1", 2, "--tree-depth needs"},
    {"rti", "--clps=-1", 2, "--clps needs"},
    {"rti", "--backlog-limit=12Q", 2, "a size above 0"},
    {"rti", "--value-limit=99999999999G", 2, "a size above 0"},
    {"rti", "--liveness-timeout=nan", 2, "a number of seconds"},
    {"rti", "--liveness-timeout=0.001", 2, "the shortest is 0.1 s"},
    {"rti", "--transport=pigeon", 2, "auto, shm or zmq"},
    {"rti", "--placement=nowhere", 2, "nowhere"},
    {"rti", "--profile=no-such-profile", 1, "no-such-profile"},
    {"rti", "--address-file=.", 2, "not a plain file"},
    {"clp", "--name=orphan", 2, "--parent is missing"},
    {"clp", "--parent=tcp://", 2, "is not an endpoint"},
};

START_TEST(a_mistake_in_the_options_is_named)
{
    g_autoptr(process) refused =
        process_run(TREATY(mistakes[_i].command, "--listen", FREE_PORT, mistakes[_i].option), NULL);
    assert_exit(refused, mistakes[_i].code);
    assert_contains(refused->err, mistakes[_i].words);
}
END_TEST

static process *start_clp(const char *parent, const char *name, int way)
{
    g_autofree char *transport = g_strconcat("TREATY_TRANSPORT=", transport_of(way), NULL);
    return process_start(TREATY("clp", "--parent", parent, "--name", name), WORDS(transport));
}

START_TEST(clps_wait_for_their_parent_and_follow_it_when_it_shuts_down)
{
    g_autofree char *root = g_strconcat("ipc://", scratch_path("rti"), NULL);
    g_autoptr(process) middle = start_clp(root, "middle", _i);
    g_usleep(G_USEC_PER_SEC); /* Longer than one attempt to dial */
    g_autoptr(process) rti = process_start(TREATY("rti", "--listen", root, "--clps", "2"), NULL);
    g_autoptr(process) leaf = start_clp(await_endpoint(middle), "leaf", _i);
    frame_link *link = dial(await_endpoint(leaf), _i);
    kill(rti->pid, SIGTERM);
    ck_assert_int_eq(process_finish(rti), 0);
    ck_assert_int_eq(process_finish(middle), 0);
    ck_assert_int_eq(process_finish(leaf), 0);
    expect_loss(link, "lost CLP \"leaf\"");
}
END_TEST

START_TEST(a_clp_that_loses_its_parent_fails_and_passes_the_reason_on)
{
    g_autoptr(process) rti =
        process_start(TREATY("rti", "--listen", FREE_PORT, "--clps", "1"), NULL);
    const char *root = await_endpoint(rti);
    g_autoptr(process) leaf = start_clp(root, "leaf", _i);
    frame_link *link = dial(await_endpoint(leaf), _i);
    kill(rti->pid, SIGKILL);
    ck_assert_int_eq(process_finish(leaf), 1);
    assert_contains(leaf->err, root);
    assert_contains(leaf->err, "its process ended");
    expect_loss(link, root);
}
END_TEST

START_TEST(a_clp_gives_up_on_a_parent_that_never_comes)
{
    g_autofree char *nobody = g_strconcat("ipc://", scratch_path("nobody"), NULL);
    g_autoptr(process) clp =
        process_run(TREATY("clp", "--parent", nobody, "--parent-timeout", "0.1"), NULL);
    assert_exit(clp, 1);
    assert_contains(clp->err, "no RTI is listening there");
}
END_TEST

START_TEST(a_clp_needs_the_keys_of_its_parent)
{
    const char *keys = scratch_path("site.keys");
    process_free(process_run(TREATY("keygen", keys), NULL));
    g_autoptr(process) rti =
        process_start(TREATY("rti", "--listen", FREE_PORT, "--clps", "1", "--keys", keys), NULL);
    const char *root = await_endpoint(rti);
    g_autoptr(process) stranger = process_run(TREATY("clp", "--parent", root), NULL);
    assert_exit(stranger, 1);
    assert_contains(stranger->err, "admits only those with a key");
    g_autoptr(process) member =
        process_start(TREATY("clp", "--parent", root, "--keys", keys), NULL);
    assert_fails(link_dial(&(link_options){await_endpoint(member)}, &(frame_link *){NULL}),
                 TREATY_ERROR_ACCESS, "admits only those with a key");
}
END_TEST

START_TEST(an_rti_in_this_process_survives_nonsense_and_tells_the_rest_when_it_stops)
{
    treaty_rti *rti = NULL;
    assert_ok(treaty_rti_start(
        &rti, _i ? TREATY_SIZED(treaty_rti_options, .listen = FREE_PORT, .tree_depth = 2) : NULL));
    const char *endpoint = treaty_rti_endpoint(rti);
    ck_assert(g_str_has_prefix(endpoint, _i ? "tcp://127.0.0.1:" : "inproc://"));
    frame_link *babbler = dial(endpoint, OVER_SHM), *bystander = dial(endpoint, OVER_SHM);
    send_text(babbler, "\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff");
    while (receive_any(babbler, LINK_FOREVER) == TREATY_OK)
        continue;
    expect_loss(babbler, "it closed this link");
    assert_ok(treaty_rti_stop(rti));
    expect_loss(bystander, "it was shut down");
}
END_TEST

START_TEST(bad_options_start_no_rti)
{
    treaty_rti *rti = NULL;
    assert_fails(treaty_rti_start(NULL, NULL), TREATY_ERROR_ARGUMENT, "rti is NULL");
    assert_fails(treaty_rti_start(&rti, TREATY_SIZED(treaty_rti_options, .clps = 1)),
                 TREATY_ERROR_ARGUMENT, "`listen`");
    assert_fails(treaty_rti_start(&rti, TREATY_SIZED(treaty_rti_options, .routing = "astray")),
                 TREATY_ERROR_ARGUMENT, "astray");
    ck_assert_ptr_null(rti);
    assert_ok(treaty_rti_stop(rti));
}
END_TEST

Suite *commands_suite(void)
{
    Suite *suite = suite_create("commands");
    TCase *tests = add_case(suite, "commands");
    tcase_add_loop_test(tests, an_rti_gives_its_address_and_shuts_down_cleanly, 0,
                        BETWEEN_PROCESSES);
    tcase_add_loop_test(tests, a_mistake_in_the_options_is_named, 0, G_N_ELEMENTS(mistakes));
    tcase_add_loop_test(tests, clps_wait_for_their_parent_and_follow_it_when_it_shuts_down, 0,
                        BETWEEN_PROCESSES);
    tcase_add_loop_test(tests, a_clp_that_loses_its_parent_fails_and_passes_the_reason_on, 0,
                        BETWEEN_PROCESSES);
    tcase_add_test(tests, a_clp_gives_up_on_a_parent_that_never_comes);
    tcase_add_test(tests, a_clp_needs_the_keys_of_its_parent);
    tcase_add_loop_test(
        tests, an_rti_in_this_process_survives_nonsense_and_tells_the_rest_when_it_stops, 0, 2);
    tcase_add_test(tests, bad_options_start_no_rti);
    return suite;
}
