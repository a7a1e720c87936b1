/* treaty run --record, treaty record and treaty replay, with real processes. */
#include <signal.h>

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
        "\"value\":9223372036854775807,\"exact_value\":\"f/////////8=\"",
        "\"values\":{\"text\":null},\"exact_values\":{\"text\":\"f38=\"}", "{\"event\":\"end\"");
    for (; *wanted; wanted++)
        assert_contains(text, *wanted);
}
END_TEST

START_TEST(each_update_of_a_series_has_its_own_line)
{
    const char *path = scratch_path("run.jsonl");
    g_setenv("BUSY_ROW", "1", true);
    g_autoptr(process) plain = run_all("--federation", "run", "--placement=restless");
    g_autoptr(process) recorded = run_all("--record", path, "--placement=restless");
    assert_exit(recorded, 0);
    g_autofree char *text = contents(path);
    ck_assert(g_regex_match_simple("\"x\":200.5}.*\n.*\"x\":201.5}.*\n.*\"x\":202.5}", text, 0, 0));
    g_autoptr(process) alone = replay(path, 0);
    assert_contains(alone->out, " heard ");
    assert_contains(recorded->out, alone->out);
    assert_contains(plain->out, alone->out);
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

START_TEST(a_tag_that_was_cut_in_two_is_not_played)
{
    g_autofree char *text = contents(source_path("tests/recording/version-1.jsonl"));
    strchr(strstr(text, "\"time\":2.25,"), '\n')[1] = '\0';
    g_autoptr(process) alone = replay(scratch_file("cut.jsonl", text), 0);
    assert_contains(alone->err, "playing it up to time 1.5\n");
}
END_TEST

START_TEST(a_crash_is_recorded_and_happens_again)
{
    const char *path = scratch_path("crash.jsonl");
    g_autoptr(process) run =
        process_run(WORDS(TREATY, "run", "--record", path, "--name", "a", BUSY, "20", "0",
                          "::", "--name", "b", BUSY, "20", "0", "5"),
                    NULL);
    assert_exit(run, 1);
    g_autofree char *text = contents(path);
    assert_contains(text, "{\"event\":\"claim\"");
    assert_contains(text, "stopped because federate \\\"b\\\" was lost");
    g_autoptr(process) again =
        process_run(WORDS(TREATY, "replay", path, "--live", "b", "--", BUSY, "20", "0", "5"), NULL);
    assert_contains(again->err, "the played federates send nothing after time 3.75");
    assert_contains(again->err, "exited with code 3");
}
END_TEST

START_TEST(a_replacement_for_a_lost_federate_is_played_or_runs_live)
{
    const char *path = scratch_path("run.jsonl");
    const char *const *company = WORDS("BUSY_COMPANY=4");
    g_autoptr(process) run =
        process_run(WORDS(TREATY, "run", "--no-prefix", "--on-loss", "delete", "--record", path,
                          "--name", "a", BUSY, "20", "0", "::", "--name", "b", "sh", "-c",
                          "\"$0\" 20 0 5 || until \"$0\" 12 0; do sleep 0.05; done", BUSY,
                          "::", "--name", "c", BUSY, "20", "0"),
                    company);
    assert_exit(run, 0);
    const char *const lives[][2] = {{"a", "20"}, {"b#4", "12"}};
    for (size_t i = 0; i < G_N_ELEMENTS(lives); i++) {
        g_autoptr(process) alone = process_run(
            WORDS(TREATY, "replay", path, "--live", lives[i][0], "--", BUSY, lives[i][1], "0"),
            company);
        assert_exit(alone, 0);
        assert_contains(alone->out, " heard ");
        assert_contains(run->out, alone->out);
    }
    g_autoptr(process) unclear = replay(path, 1);
    assert_exit(unclear, 2);
    assert_contains(unclear->err,
                    "several federates named \"b\"; it has \"a\", \"b#2\", \"c\", \"b#4\"");
}
END_TEST

#define TELLS_ITS_COPY                                                                             \
    "sh", "-c", "echo $TREATY_COPY of $TREATY_COPIES at $TREATY_RANK; \"$0\" 7 0", BUSY

START_TEST(a_live_federate_is_the_same_copy_even_after_a_tool_rounds_long_integers)
{
    const char *path = scratch_path("run.jsonl");
    g_autoptr(process) run =
        process_run(WORDS(TREATY, "run", "--no-prefix", "--record", path, "-n", "3", "--env",
                          "TREATY_RANK=9007199254740993", TELLS_ITS_COPY),
                    NULL);
    assert_exit(run, 0);
    g_autofree char *text = contents(path);
    g_autoptr(GRegex) long_integer = g_regex_new("(?<=\":)[0-9]{16,}", 0, 0, NULL);
    g_autofree char *rounded = g_regex_replace_literal(long_integer, text, -1, 0, "9e+18", 0, NULL);
    assert_contains(rounded, "\"rank\":9e+18");
    assert_contains(rounded, "\"value\":9e+18");
    g_autoptr(process) alone =
        process_run(WORDS(TREATY, "replay", scratch_file("rounded.jsonl", rounded), "--live",
                          "sh-1", "--", TELLS_ITS_COPY),
                    NULL);
    assert_exit(alone, 0);
    assert_contains(alone->out, "1 of 3 at 9007199254740993\nsh-1 heard ");
    assert_contains(run->out, strchr(alone->out, '\n') + 1);
}
END_TEST

START_TEST(a_live_federate_under_another_name_is_refused)
{
    g_autoptr(process) alone =
        process_run(WORDS(TREATY, "replay", source_path("tests/recording/version-1.jsonl"),
                          "--live", "a", "--", "env", "TREATY_NAME=z", BUSY, "7", "0"),
                    NULL);
    assert_exit(alone, 1);
    assert_contains(alone->err, "another federate has joined in the place of \"a\"");
}
END_TEST

START_TEST(a_zero_byte_does_not_hide_a_line)
{
    g_autofree char *text = contents(source_path("tests/recording/version-1.jsonl"));
    size_t length = strlen(text);
    *strstr(text, "{\"event\":\"register\"") = '\0';
    ck_assert(g_file_set_contents(scratch_path("holed.jsonl"), text, (gssize)length, NULL));
    g_autoptr(process) alone = replay(scratch_path("holed.jsonl"), 0);
    assert_exit(alone, 1);
    assert_contains(alone->err, "holed.jsonl:11: the line has a zero byte");
}
END_TEST

START_TEST(a_run_is_not_recorded_to_standard_output)
{
    g_autoptr(process) run = run_all("--record", "-", "--placement=local");
    assert_exit(run, 2);
    assert_contains(run->err, "record needs a file's name");
}
END_TEST

static const char *const faults[][3] = {
    {"\"version\":1", "\"version\":2", ":1: the recording has format version 2"},
    {"\"from_start\":true", "\"from_start\":false", ":1: the recording began after"},
    {"{\"event\":\"recording\"", "hello", "is not a Treaty recording"},
    {"{\"event\":\"publish\"", "{\"event\":\"publicise\"", "\"publicise\" is no kind of event"},
    {"\"values\":{\"x\"", "\"values\":{\"y\"", "\"y\""},
    {"\"timestamped\":true,", "\"timestamped\":true", "the JSON needs"},
    {"\"handle\":1,\"order\"", "\"handle\":2,\"order\"",
     ":5: no federate \"a\" has joined with the handle 2"},
    {"\"founder\":true", "\"founder\":false", ":3: federate \"a\" joins out of turn"},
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
    const char *path = source_path("tests/recording/version-1.jsonl");
    /* One that is interrupted must leave no federation in the way. */
    g_autoptr(process) first =
        process_start(WORDS(TREATY, "replay", path, "--only", "b"), WORDS(setting));
    process_await(first, "waits for \"a\" to join");
    kill(first->pid, SIGINT);
    ck_assert_int_eq(process_finish(first), 128 + SIGINT);
    const char *ready = scratch_path("ready");
    g_autoptr(process) recorder = process_start(
        WORDS(TREATY, "record", "--federation", "run", "--ready-file", ready, "-"), WORDS(setting));
    while (!g_file_test(ready, G_FILE_TEST_EXISTS))
        g_usleep(1000);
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
    tcase_add_test(tests, each_update_of_a_series_has_its_own_line);
    tcase_add_test(tests, a_recording_of_format_version_1_replays);
    tcase_add_test(tests, a_recording_cut_short_plays_to_its_last_whole_line);
    tcase_add_test(tests, a_tag_that_was_cut_in_two_is_not_played);
    tcase_add_test(tests, a_crash_is_recorded_and_happens_again);
    tcase_add_test(tests, a_replacement_for_a_lost_federate_is_played_or_runs_live);
    tcase_add_test(tests, a_live_federate_is_the_same_copy_even_after_a_tool_rounds_long_integers);
    tcase_add_test(tests, a_live_federate_under_another_name_is_refused);
    tcase_add_test(tests, a_zero_byte_does_not_hide_a_line);
    tcase_add_test(tests, a_run_is_not_recorded_to_standard_output);
    tcase_add_loop_test(tests, a_damaged_recording_is_refused_with_its_line, 0,
                        G_N_ELEMENTS(faults));
    tcase_add_test(tests, a_recording_saved_on_windows_replays_the_same);
    tcase_add_test(tests, an_unknown_federate_is_wrong_usage);
    tcase_add_test(tests, a_file_that_is_no_recording_is_not_overwritten);
    tcase_add_test(tests, a_replay_into_a_running_rti_can_be_recorded_again);
    return suite;
}

SUITES_MAIN(recording_suite)
