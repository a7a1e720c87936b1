/* treaty run --record, treaty record and treaty replay, with real processes. */
#include "tests/support/support.h"

#define TREATY build_path("treaty")
#define BUSY build_path("tests/recording/busy")

static const char *const cast[][3] = {{"a", "20", "0"}, {"b", "14", "0"}, {"c", "20", "0.5"}};

static process *run_all(const char *option, const char *value, const char *tree)
{
    return process_run(WORDS(TREATY, "run", "--no-prefix", "--tree-depth", "2", tree, option, value,
                             "--name", "a", BUSY, "20", "0", "::", "--name", "b", "--rank", "1",
                             BUSY, "14", "0", "::", "--name", "c", BUSY, "20", "0.5"),
                       NULL);
}

static char *contents(const char *path)
{
    char *text = NULL;
    ck_assert(g_file_get_contents(path, &text, NULL, NULL));
    return text;
}

static process *replay(const char *path, int who)
{
    return process_run(WORDS(TREATY, "replay", path, "--live", cast[who][0], "--", BUSY,
                             cast[who][1], cast[who][2]),
                       NULL);
}

START_TEST(each_federate_replayed_alone_sees_what_it_saw)
{
    const char *path = scratch_path("run.jsonl");
    g_autoptr(process) plain = run_all("--federation", "run", "--placement=central");
    g_autoptr(process) recorded =
        run_all("--record", path, _i ? "--clp-processes" : "--placement=restless");
    assert_exit(plain, 0);
    assert_exit(recorded, 0);
    for (int who = 0; who < 3; who++) {
        g_autoptr(process) alone = replay(path, who);
        assert_exit(alone, 0);
        assert_contains(alone->out, " heard ");
        assert_contains(recorded->out, alone->out);
        assert_contains(plain->out, alone->out);
    }
    g_autofree char *text = contents(path);
    const char *const *wanted = WORDS(
        "{\"event\":\"idle\"", "{\"event\":\"hand_over\"", "{\"event\":\"delete\"",
        "\"guards\":{\"x\":", "TREATY_LOST_CLAIM", "TREATY_OUT_OF_BOUNDS", "TREATY_UNAVAILABLE",
        "\"value\":9223372036854775807",
        "\"values\":{\"text\":null},\"exact_values\":{\"text\":\"f38=\"}", "{\"event\":\"end\"");
    for (; *wanted; wanted++)
        assert_contains(text, *wanted);
}
END_TEST

START_TEST(a_recording_of_format_version_1_replays)
{
    g_autoptr(process) alone =
        process_run(WORDS(TREATY, "replay", source_path("tests/recording/version-1.jsonl"),
                          "--live", "a", "--", BUSY, "7", "0"),
                    NULL);
    assert_exit(alone, 0);
    ck_assert_str_eq(alone->out, "a heard 75: 3e9f19762bafe5fe\n");
}
END_TEST

START_TEST(a_recording_cut_short_plays_to_its_last_whole_line)
{
    g_autofree char *text = contents(source_path("tests/recording/version-1.jsonl"));
    char *cut = strchr(text + strlen(text) / 2, '\n');
    cut[20] = '\0';
    g_autoptr(process) alone = replay(scratch_file("cut.jsonl", text), 0);
    assert_exit(alone, 1);
    assert_contains(alone->err, "was cut short; playing it up to time");
    assert_contains(alone->err, "federate \"b\" was lost: its recording ends here");
}
END_TEST

START_TEST(a_crash_is_recorded_with_its_reason)
{
    const char *path = scratch_path("crash.jsonl");
    g_autoptr(process) run =
        process_run(WORDS(TREATY, "run", "--record", path, "--name", "a", BUSY, "20", "0",
                          "::", "--name", "b", BUSY, "20", "0", "4"),
                    NULL);
    assert_exit(run, 1);
    g_autofree char *text = contents(path);
    assert_contains(text, "{\"event\":\"claim\"");
    assert_contains(text, "stopped because federate \\\"b\\\" was lost");
}
END_TEST

static const char *const faults[][3] = {
    {"\"version\":1", "\"version\":2", ":1: the recording has format version 2"},
    {"\"from_start\":true", "\"from_start\":false", ":1: the recording began after"},
    {"{\"event\":\"recording\"", "hello", "is not a Treaty recording"},
    {"{\"event\":\"publish\"", "{\"event\":\"publicise\"", "\"publicise\" is no kind of event"},
    {"\"values\":{\"x\"", "\"values\":{\"y\"", "\"y\""},
    {"\"timestamped\":true,", "\"timestamped\":true", "the JSON needs"},
};

START_TEST(a_damaged_recording_is_refused_with_its_line)
{
    g_autofree char *text = contents(source_path("tests/recording/version-1.jsonl"));
    g_autoptr(GString) damaged = g_string_new(text);
    ck_assert_uint_eq(g_string_replace(damaged, faults[_i][0], faults[_i][1], 1), 1);
    g_autoptr(process) alone = replay(scratch_file("bad.jsonl", damaged->str), 0);
    assert_exit(alone, 1);
    assert_contains(alone->err, "bad.jsonl:");
    assert_contains(alone->err, faults[_i][2]);
}
END_TEST

START_TEST(a_recording_saved_on_windows_replays_the_same)
{
    g_autofree char *text = contents(source_path("tests/recording/version-1.jsonl"));
    g_autoptr(GString) saved = g_string_new(text);
    g_string_replace(g_string_prepend(saved, "\xEF\xBB\xBF"), "\n", "\r\n", 0);
    g_autoptr(process) alone =
        process_run(WORDS(TREATY, "replay", scratch_file("crlf.jsonl", saved->str), "--live", "a",
                          "--", BUSY, "7", "0"),
                    NULL);
    ck_assert_str_eq(alone->out, "a heard 75: 3e9f19762bafe5fe\n");
}
END_TEST

START_TEST(an_unknown_federate_is_wrong_usage)
{
    g_autoptr(process) alone = replay(source_path("tests/recording/version-1.jsonl"), 2);
    assert_exit(alone, 2);
    assert_contains(alone->err, "no federate \"c\"; it has \"a\", \"b\"");
}
END_TEST

START_TEST(a_file_that_is_no_recording_is_not_overwritten)
{
    const char *path = scratch_file("thesis.txt", "years of work");
    g_autoptr(process) run = run_all("--record", path, "--placement=local");
    assert_exit(run, 1);
    assert_contains(run->err, "exists and is not a recording");
    g_autofree char *text = contents(path);
    ck_assert_str_eq(text, "years of work");
}
END_TEST

START_TEST(a_replay_into_a_running_rti_can_be_recorded_again)
{
    g_autoptr(process) rti =
        process_start(WORDS(TREATY, "rti", "--listen", "tcp://127.0.0.1:0"), NULL);
    process_await(rti, "\n");
    g_autofree char *setting =
        g_strchomp(g_strconcat("TREATY_RTI=", strstr(rti->out, "tcp://"), NULL));
    const char *ready = scratch_path("ready");
    g_autoptr(process) recorder = process_start(
        WORDS(TREATY, "record", "--federation", "run", "--ready-file", ready, "-"), WORDS(setting));
    while (!g_file_test(ready, G_FILE_TEST_EXISTS))
        g_usleep(1000);
    const char *path = source_path("tests/recording/version-1.jsonl");
    g_autoptr(process) players =
        process_start(WORDS(TREATY, "replay", path, "--only", "b"), WORDS(setting));
    process_await(players, "waits for \"a\" to join");
    g_autoptr(process) live = process_run(WORDS(BUSY, "7", "0"),
                                          WORDS(setting, "TREATY_NAME=a", "TREATY_FEDERATION=run"));
    ck_assert_str_eq(live->out, "a heard 75: 3e9f19762bafe5fe\n");
    ck_assert_int_eq(process_finish(players), 0);
    ck_assert_int_eq(process_finish(recorder), 0);
    assert_contains(recorder->out, "{\"event\":\"claim\"");
    assert_contains(recorder->out, "was destroyed");
}
END_TEST

static Suite *recording_suite(void)
{
    Suite *suite = suite_create("recording");
    TCase *tests = add_case(suite, "recording");
    tcase_add_loop_test(tests, each_federate_replayed_alone_sees_what_it_saw, 0, 2);
    tcase_add_test(tests, a_recording_of_format_version_1_replays);
    tcase_add_test(tests, a_recording_cut_short_plays_to_its_last_whole_line);
    tcase_add_test(tests, a_crash_is_recorded_with_its_reason);
    tcase_add_loop_test(tests, a_damaged_recording_is_refused_with_its_line, 0,
                        G_N_ELEMENTS(faults));
    tcase_add_test(tests, a_recording_saved_on_windows_replays_the_same);
    tcase_add_test(tests, an_unknown_federate_is_wrong_usage);
    tcase_add_test(tests, a_file_that_is_no_recording_is_not_overwritten);
    tcase_add_test(tests, a_replay_into_a_running_rti_can_be_recorded_again);
    return suite;
}

SUITES_MAIN(recording_suite)
