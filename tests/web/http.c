/* The live page's server, as an HTTP client meets it. */
#include <arpa/inet.h>
#include <signal.h>
#include <stdio.h>
#include <treaty/treaty.h>
#include <unistd.h>

#include "tests/support/support.h"

#define PAGE_AT "live page at http://127.0.0.1:"

/* Each test is a process, which has one RTI. */
static process *rti;
static char endpoint[200];
static unsigned port;
static GString *reply;

static void await_page(process *server)
{
    process_await(server, PAGE_AT);
    const char *line = strstr(server->out, PAGE_AT);
    port = strtoul((line ? line : strstr(server->err, PAGE_AT)) + strlen(PAGE_AT), NULL, 10);
}

static void start_rti(const char *option)
{
    rti = process_start(WORDS(build_path("treaty"), "rti", "--web", "--listen", "tcp://127.0.0.1:0",
                              "--tree-depth=1", option),
                        NULL);
    await_page(rti);
    ck_assert_int_eq(sscanf(rti->out, "listening on %199s", endpoint), 1);
}

static void stop_rti(void)
{
    kill(rti->pid, SIGTERM);
    process_finish(rti);
    assert_exit(rti, 0);
    process_free(rti);
}

static process *start_scene(const char *founders, const char *crowd)
{
    g_autofree char *address = g_strconcat("TREATY_RTI=", endpoint, NULL);
    g_autofree char *count = g_strconcat("TREATY_FOUNDERS=", founders, NULL);
    return process_start(WORDS(build_path("tests/web/scene"), "crowd", crowd),
                         WORDS(address, count, "TREATY_FEDERATION=a&b"));
}

static process *set_scene(const char *crowd)
{
    process *scene = start_scene("1", crowd);
    process_await(scene, "ready");
    return scene;
}

static void end_scene(process *scene)
{
    kill(scene->pid, SIGTERM);
    process_finish(scene);
    assert_exit(scene, 0);
    process_free(scene);
}

/* Returns the whole response, which lasts until the next. */
static const char *request(const char *method, const char *path, const char *headers)
{
    struct sockaddr_in address = {AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
    int link = socket(AF_INET, SOCK_STREAM, 0);
    ck_assert_int_eq(connect(link, (struct sockaddr *)&address, sizeof address), 0);
    dprintf(link, "%s %s HTTP/1.0\r\n%s\r\n\r\n", method, path, headers);
    reply = reply ? g_string_truncate(reply, 0) : g_string_new(NULL);
    char chunk[4096];
    for (ssize_t count; (count = read(link, chunk, sizeof chunk)) > 0;)
        g_string_append_len(reply, chunk, count);
    close(link);
    return reply->str;
}

static const char *get(const char *path)
{
    return request("GET", path, "Host: localhost");
}

static void await_answer(const char *path, const char *part, bool present)
{
    while ((strstr(get(path), part) != NULL) != present)
        g_usleep(20000);
}

#define assert_reply(part) assert_contains(reply->str, part)
#define MAP "/api/map?federation=a%26b"

START_TEST(files_come_from_the_binary_under_a_strict_policy)
{
    start_rti(NULL);
    g_autoptr(GDir) folder = g_dir_open(source_path("rti/web/page"), 0, NULL);
    for (const char *name; (name = g_dir_read_name(folder));) {
        g_autofree char *path = g_strconcat("/", name, NULL), *text = NULL;
        g_autofree char *file = g_strconcat(source_path("rti/web/page"), path, NULL);
        ck_assert(g_file_get_contents(file, &text, NULL, NULL));
        ck_assert_msg(g_str_has_suffix(get(path), text), "%s differs from its source", name);
        assert_reply("Content-Security-Policy: default-src 'none'");
    }
    get("/");
    assert_reply("Content-Type: text/html");
    ck_assert(g_str_has_suffix(request("HEAD", "/", "Host: localhost"), "\r\n\r\n"));
    assert_reply(" 200 OK");
    get("/../local.am");
    assert_reply(" 404 ");
    stop_rti();
}
END_TEST

START_TEST(only_reads_addressed_to_loopback_are_answered)
{
    static const char *const cases[][4] = {
        {"GET", "/api/status", "Host: 127.0.0.1:8080", " 200 "},
        {"GET", "/api/status", "Host: LOCALHOST", " 200 "},
        {"GET", "/", "Host: [::1]:80\r\nSec-Fetch-Site: cross-site", " 200 "},
        {"GET", "/", "Host: example.test", " 403 "},
        {"GET", "/api/status", "Host: localhost.example.test", " 403 "},
        {"GET", "/api/status", "Host: 127.0.0.1:80@example.test", " 403 "},
        {"GET", "/api/status", "Host: \xff", " 403 "},
        {"GET", "/api/status", "Accept: */*", " 403 "},
        {"GET", "/api/status", "Host: localhost\r\nSec-Fetch-Site: cross-site", " 403 "},
        {"POST", "/api/status", "Host: localhost\r\nContent-Length: 0", " 405 "},
        {"DELETE", "/", "Host: localhost", " 405 "},
        {"GET", "/api/nothing", "Host: localhost", " 404 "},
        {"GET", "/api/map", "Host: localhost", "name a federation"},
        {"GET", "/api/map?federation=%FF%22", "Host: localhost", "no federation \\\"\uFFFD\\\""},
        {"GET", "/api/object?federation=x&object=-1", "Host: localhost", "hexadecimal handle"},
    };
    start_rti(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        request(cases[i][0], cases[i][1], cases[i][2]);
        assert_reply(cases[i][3]);
    }
    stop_rti();
}
END_TEST

START_TEST(the_map_and_an_object_are_decoded)
{
    start_rti(_i ? "--transport=zmq" : NULL);
    process *scene = set_scene("0");
    get("/api/fom?federation=a%26b");
    assert_reply("{\"name\":\"Ledger\"");
    get(MAP);
    assert_reply("\"Probe\",\"attribute\":\"position\",\"placed\":2,\"nowhere\":2,");
    assert_reply(",-10.5,-4]");
    assert_reply("\"Probe.Lander\",\"attribute\":\"position\",\"placed\":1,");
    ck_assert_ptr_null(strstr(reply->str, "Ledger"));

    const char *id = strstr(strstr(reply->str, "Probe.Lander"), "[[\"") + 3;
    g_autofree char *path =
        g_strdup_printf("/api/object?federation=a%%26b&object=%.*s", (int)strcspn(id, "\""), id);
    get(path);
    assert_reply("\"registered_by\":\"scene\"");
    assert_reply("\"owner\":\"scene\",\"bytes\":8,\"value\":\"9223372036854775807\"");
    assert_reply("\"value\":\"\\\"-Infinity\\\"\"");
    assert_reply("xxx\",\"cut\":true");
    assert_reply("\"bytes\":100000,\"problem\":\"too large to show\"");
    const char *absent[] = {"1", "ffffffffffffffff", "8000400000999"};
    for (size_t i = 0; i < G_N_ELEMENTS(absent); i++) {
        g_autofree char *other =
            g_strconcat("/api/object?federation=a%26b&object=", absent[i], NULL);
        get(other);
        assert_reply(" 404 ");
    }
    end_scene(scene);
    stop_rti();
}
END_TEST

START_TEST(a_crowd_is_sampled_and_a_multitude_left_out)
{
    start_rti(NULL);
    process *scene = set_scene("30000");
    unsigned quadrants[4] = {0};
    for (const char *at = get(MAP); *at; at++) {
        if (at[0] != '[' || at[1] != '"')
            continue;
        char *end = strchr(at, ',');
        bool west = strtod(end + 1, &end) < 0, south = strtod(end + 1, NULL) < 0;
        quadrants[2 * south + west]++;
    }
    assert_reply("\"placed\":30000,");
    assert_reply(",10.5,4]");
    for (size_t i = 0; i < G_N_ELEMENTS(quadrants); i++)
        ck_assert_double_eq_tol(quadrants[i], 5000, 200);
    end_scene(scene);

    scene = set_scene("250001");
    await_answer(MAP, "\"too_many\":250001,\"points\":[]", true);
    assert_reply(",10.5,4]");
    end_scene(scene);
    stop_rti();
}
END_TEST

START_TEST(a_later_module_reaches_the_map)
{
    start_rti(NULL);
    process *scene = set_scene("0");
    get(MAP);
    assert_reply("{\"edition\":1,");
    treaty_federate *late = NULL;
    ck_assert_int_eq(
        treaty_join(&late, TREATY_SIZED(treaty_join_options, .rti = endpoint, .federation = "a&b",
                                        .fom = source_path("examples/tileworld/agent.xml"))),
        TREATY_OK);
    await_answer(MAP, "\"name\":\"Agent\"", true);
    assert_reply("{\"edition\":2,");
    get("/api/fom?federation=a%26b");
    assert_reply("{\"name\":\"Report\"");
    ck_assert_int_eq(treaty_resign(late), TREATY_OK);
    end_scene(scene);
    stop_rti();
}
END_TEST

START_TEST(watching_leaves_no_trace)
{
    start_rti("--placement=first-reader");
    process *scene = set_scene("100");
    ck_assert_ptr_null(strstr(get("/api/status"), "live page"));
    get(MAP);
    assert_reply("\"placed\":100,");
    await_answer("/api/status", "live page", false);
    ck_assert_msg(!g_regex_match_simple("\"(reads|asks|rows|migrations)\":[1-9]", reply->str, 0, 0),
                  "watching was counted: %s", reply->str);

    /* The federation ends although the observer is in it. */
    await_answer(MAP, " 200 ", true);
    end_scene(scene);
    await_answer("/api/status", "\"federations\":[]", true);
    await_answer(MAP, " 404 ", true);
    stop_rti();
}
END_TEST

START_TEST(founders_who_are_meeting_are_left_alone)
{
    start_rti(NULL);
    process *scene = start_scene("2", "0");
    await_answer("/api/status", "a&b/bootstrap", true);
    get(MAP "/bootstrap");
    assert_reply(" 409 ");
    process_free(scene);
    stop_rti();
}
END_TEST

START_TEST(a_port_can_be_chosen)
{
    start_rti(NULL);
    g_autofree char *option = g_strdup_printf("--web-port=%u", port);
    g_autoptr(process) rival =
        process_run(WORDS(build_path("treaty"), "run", option, "true"), NULL);
    assert_exit(rival, 1);
    assert_contains(rival->err, "Address already in use");
    g_autoptr(process) wrong =
        process_run(WORDS(build_path("treaty"), "rti", "--web-port=65536"), NULL);
    assert_exit(wrong, 2);
    stop_rti();

    unsigned chosen = port;
    g_autoptr(process) run = process_start(
        WORDS(build_path("treaty"), "run", option, build_path("tests/web/scene")), NULL);
    await_page(run);
    process_await(run, "ready");
    ck_assert_uint_eq(port, chosen);
    ck_assert_str_eq(run->out, "[scene] ready\n");
    get("/api/map?federation=run");
    assert_reply(",10.5,4]");
    kill(run->pid, SIGTERM);
    ck_assert_int_eq(process_finish(run), 128 + SIGTERM);
}
END_TEST

static Suite *web_suite(void)
{
    Suite *suite = suite_create("web");
    TCase *http = add_case(suite, "http");
    tcase_add_test(http, files_come_from_the_binary_under_a_strict_policy);
    tcase_add_test(http, only_reads_addressed_to_loopback_are_answered);
    tcase_add_loop_test(http, the_map_and_an_object_are_decoded, 0, 2);
    tcase_add_test(http, a_crowd_is_sampled_and_a_multitude_left_out);
    tcase_add_test(http, a_later_module_reaches_the_map);
    tcase_add_test(http, watching_leaves_no_trace);
    tcase_add_test(http, founders_who_are_meeting_are_left_alone);
    tcase_add_test(http, a_port_can_be_chosen);
    return suite;
}

SUITES_MAIN(web_suite)
