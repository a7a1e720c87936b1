/* `treaty status` and the log say why a run waits. */
#include "tests/faults/fixture.h"

static void start_stall(const char *holder)
{
    player_start(holder, (treaty_join_options){.leaf = "0"});
    player *waiter = player_start("waiter", MANAGED);
    assert_ok(treaty_request_advance(waiter->federate, TREATY_TIME_ADVANCE_AVAILABLE, 5));
    assert_ok(treaty_query_galt(waiter->federate, &(double){0}));
}

static const char *status_of(const char *endpoint, const char *form)
{
    process *run = treaty_run(WORDS("status", "--rti", endpoint, form));
    assert_exit(run, 0);
    return run->out;
}

START_TEST(the_report_and_the_log_name_who_holds_time_up)
{
    site where = site_start(_i, WORDS("--stall-seconds=0.1"));
    start_stall("planner");
    const char *text = status_of(where.rti.endpoint, NULL);
    assert_contains(text, "\"planner\" has held time up for");
    assert_contains(text, "waits for (5, 0)");
    assert_contains(text, "  CLP \"west\" at tcp://");
    const char *json = status_of(where.east.endpoint, "--json");
    assert_contains(json, "\"held_up_by\":\"planner\"");
    assert_contains(json, "\"state\":\"waiting\"");
    process_await(where.rti.run, "federate \"planner\" at time 0 has held time up for");
}
END_TEST

START_TEST(the_report_and_the_log_name_a_clp_that_does_not_answer)
{
    site where = site_start(TREE_OVER_ZMQ, WORDS("--stall-seconds=0.1"));
    start_stall("planner");
    send_signal(where.east.run, SIGSTOP);
    process *json = treaty_start(WORDS("status", "--json"), NULL);
    const char *text = status_of(where.rti.endpoint, NULL);
    g_autofree char *line = g_strdup_printf("\"east\" at %s: does not answer", where.east.endpoint);
    assert_contains(text, line);
    assert_contains(text, "waiter");
    ck_assert_ptr_null(strstr(text, "has held time up"));
    process_await(json, "\"answers\":false");
    process_await(where.rti.run, "time stands still, and CLP \"east\"");
}
END_TEST

static void assert_no_control_characters(const char *text)
{
    for (const char *at = text; *at; at = g_utf8_next_char(at))
        ck_assert_msg(*at == '\n' || !g_unichar_iscntrl(g_utf8_get_char(at)), "in:\n%s", text);
    ck_assert_ptr_null(strstr(text, "\nforged"));
}

START_TEST(a_name_stays_text)
{
    site where = site_start(OVER_SHM, WORDS("--stall-seconds=0.1"));
    start_stall("a\"}\\%s\x1b[2J\xc2\x9b\nforged");
    const char *text = status_of(where.rti.endpoint, NULL);
    assert_contains(text, "a\"}\\%s?[2J???forged");
    assert_no_control_characters(text);
    const char *json = status_of(where.rti.endpoint, "--json");
    assert_contains(json, "\"held_up_by\":\"a\\\"}\\\\%s\\u001b[2J");
    assert_no_control_characters(json);
    process_await(where.rti.run, "has held time up");
    assert_no_control_characters(where.rti.run->err);
}
END_TEST

START_TEST(a_name_neither_reverses_nor_shifts_the_table)
{
    site_start(OVER_SHM, NULL);
    player_start("\u65e5\u672c", MANAGED);
    /* NOLINTNEXTLINE(misc-misleading-bidirectional): that is the point. */
    player_start("a\xe2\x80\xaez", MANAGED);
    const char *text = treaty_run(WORDS("status"))->out;
    assert_contains(text, "  FEDERATE  CLP");
    assert_contains(text, "  \u65e5\u672c      0");
    assert_contains(text, "  a???z     0");
}
END_TEST

Suite *status_suite(void)
{
    Suite *suite = suite_create("status");
    TCase *tests = add_fault_case(suite, "status");
    tcase_add_loop_test(tests, the_report_and_the_log_name_who_holds_time_up, LINKS, LAYOUTS);
    tcase_add_test(tests, the_report_and_the_log_name_a_clp_that_does_not_answer);
    tcase_add_test(tests, a_name_stays_text);
    tcase_add_test(tests, a_name_neither_reverses_nor_shifts_the_table);
    return suite;
}
