/* Slow readers, fast senders and the limits. Each RTI here has a cap on its memory, far below what
 * passes through it. */
#include "tests/faults/fixture.h"

enum { GROWTH = 96 * MIB, BALLAST = 256 * KIB, FAR_PAST_THE_CAP = 1000 };

static site capped_site(layout shape, const char *const *rti_options)
{
    site made = site_start(shape, rti_options);
    const process *servers[] = {made.rti.run, made.west.run, made.east.run};
    for (size_t i = 0; i < G_N_ELEMENTS(servers) && servers[i]; i++)
        cap_memory(servers[i], GROWTH);
    return made;
}

static treaty_status read_all(player *reader, int count)
{
    treaty_status status = TREATY_OK;
    while (status == TREATY_OK && reader->received < count)
        status = treaty_evoke_callbacks(reader->federate, 1);
    ck_assert(!reader->gap);
    return status;
}

static void step_with_blob(player *writer)
{
    assert_ok(player_send_blob(writer, BALLAST));
    assert_ok(treaty_advance_to(writer->federate, writer->sent));
}

START_TEST(a_hundred_thousand_updates_to_a_federate_that_is_not_reading_leave_no_gap)
{
    capped_site(_i, NULL);
    player *reader = player_start("reader", UNMANAGED);
    player *writer = player_start("writer", UNMANAGED);
    assert_ok(player_subscribe(reader));
    assert_ok(player_register(writer));
    enum { UPDATES = 100000 };
    while (writer->sent < UPDATES)
        assert_ok(player_send_blob(writer, 100));
    assert_ok(player_resign(writer));
    assert_ok(read_all(reader, UPDATES));
}
END_TEST

START_TEST(a_full_queue_outlasts_the_heartbeats_and_its_killed_owner_holds_nobody_up)
{
    capped_site(_i, WORDS("--on-loss=delete", "--liveness-timeout=1"));
    player *writer = player_start("writer", MANAGED);
    process *deaf = actor_start("deaf", WORDS("join unmanaged", "subscribe", "say ready"));
    process_await(deaf, "ready");
    assert_ok(player_register(writer));
    while (writer->sent < 40)
        step_with_blob(writer);
    assert_rti_serves();
    g_usleep(3 * G_USEC_PER_SEC / 2);
    step_with_blob(writer);
    ck_assert_str_eq(writer->heard, "");
    send_signal(deaf, SIGKILL);
    step_with_blob(writer);
    await_heard(writer, "lost deaf: its process ended");
}
END_TEST

START_TEST(a_sender_with_a_full_queue_still_learns_that_the_federation_stopped)
{
    capped_site(_i, WORDS("--liveness-timeout=1"));
    player *writer = player_start("writer", MANAGED);
    process *deaf =
        actor_start("deaf", WORDS("join unmanaged", "subscribe", "say ready", "cue", "flood 0"));
    process_await(deaf, "ready");
    assert_ok(player_register(writer));
    while (writer->sent < 40)
        step_with_blob(writer);
    treaty_abandon(g_steal_pointer(&writer->federate), "it had enough");
    send_signal(deaf, SIGUSR1);
    assert_actor_fails(deaf, "TREATY_ERROR_CONNECTION", "\"writer\" was lost: it had enough");
}
END_TEST

START_TEST(a_federate_that_falls_too_far_behind_is_evicted_with_the_reason_and_no_gap)
{
    static const struct {
        const char *limit, *reason;
        bool constrained, subscribes;
    } cases[] = {
        {"--backlog-limit=8M", "more than 8388608 bytes unread", false, true},
        {"--backlog-limit=8M", "8388608 bytes of later events piled up", true, true},
        {"--history-limit=8M", "history kept for it passed the limit of 8388608", true, false},
    };
    size_t chosen = (size_t)_i / LINKS;
    capped_site(_i % LINKS, WORDS("--on-loss=delete", cases[chosen].limit));
    player *writer = player_start("writer", MANAGED);
    player *slow =
        player_start("slow", (treaty_join_options){.not_regulating = true,
                                                   .not_constrained = !cases[chosen].constrained});
    if (cases[chosen].subscribes)
        assert_ok(player_subscribe(slow));
    assert_ok(player_register(writer));
    while (writer->sent < FAR_PAST_THE_CAP / 2) {
        step_with_blob(writer);
        /* One that is constrained empties its link, and still stays behind in time. */
        if (cases[chosen].constrained || !slow->received)
            treaty_evoke_callbacks(slow->federate, 0);
    }
    assert_contains(writer->heard, "lost slow");
    assert_contains(writer->heard, cases[chosen].reason);
    assert_fails(read_all(slow, writer->sent), TREATY_ERROR_CONNECTION, cases[chosen].reason);
    ck_assert_int_eq(slow->received > 0, !cases[chosen].constrained);
    assert_rti_serves();
}
END_TEST

START_TEST(a_sender_that_outruns_the_tree_waits_and_loses_nothing)
{
    site where = capped_site(_i, NULL);
    player *reader = player_start("reader", UNMANAGED);
    player *sender = player_start("sender", UNMANAGED);
    assert_ok(player_subscribe(reader));
    send_signal(where.east.run, SIGSTOP);
    assert_ok(treaty_set_timeout(sender->federate, 0.2));
    treaty_status status = TREATY_OK;
    while (status == TREATY_OK && sender->sent < FAR_PAST_THE_CAP)
        status = player_send_note(sender, BALLAST);
    assert_fails(status, TREATY_ERROR_TIMEOUT, "CLP \"west\"");
    ck_assert_int_lt(sender->sent, 24 * MIB / BALLAST);
    send_signal(where.east.run, SIGCONT);
    assert_ok(treaty_set_timeout(sender->federate, 0));
    assert_ok(player_resign(sender));
    assert_ok(read_all(reader, sender->sent));
}
END_TEST

START_TEST(a_sender_that_runs_too_far_ahead_in_time_is_evicted_with_the_reason)
{
    capped_site(_i, WORDS("--on-loss=delete", "--pending-limit=8M"));
    player *slow = player_start("slow", MANAGED);
    player *fast = player_start("fast", (treaty_join_options){.not_constrained = true});
    assert_ok(player_register(fast));
    treaty_status status = TREATY_OK;
    while (status == TREATY_OK && fast->sent < FAR_PAST_THE_CAP) {
        assert_ok(player_send_blob(fast, BALLAST));
        status = treaty_advance_to(fast->federate, fast->sent);
    }
    assert_fails(status, TREATY_ERROR_CONNECTION, "8388608 bytes of events pending");
    await_heard(slow, "lost fast");
}
END_TEST

START_TEST(distant_events_do_not_keep_earlier_ones_pending)
{
    capped_site(OVER_SHM, WORDS("--pending-limit=1M"));
    player *writer = player_start("writer", MANAGED);
    assert_ok(player_register(writer));
    while (writer->sent < 50) {
        assert_ok(
            treaty_send_interaction(writer->federate, writer->ping, NULL, 0,
                                    TREATY_SIZED(treaty_send_options, .time = 100 - writer->sent)));
        step_with_blob(writer);
    }
}
END_TEST

START_TEST(a_call_past_a_limit_is_refused_and_the_federate_goes_on)
{
    capped_site(_i, WORDS("--value-limit=1M", "--name-limit=20", "--pending-limit=2M",
                          "--backlog-limit=4M", "--federate-limit=2"));
    player *writer = player_start("writer", MANAGED);
    treaty_federate *federate = writer->federate;
    const char *too_long = "twenty-one characters";
    assert_ok(player_register(writer));
    assert_fails(player_send_blob(writer, MIB + 1), TREATY_ERROR_LIMIT, "1048576");
    assert_fails(player_send_note(writer, MIB + 1), TREATY_ERROR_LIMIT, "1048576");
    assert_fails(treaty_register_object(federate, writer->thing, too_long, NULL, 0, NULL, NULL),
                 TREATY_ERROR_LIMIT, "20 bytes");
    assert_fails(treaty_synchronize(federate, too_long), TREATY_ERROR_LIMIT, "20 bytes");
    assert_ok(player_send_blob(writer, MIB));
    assert_fails(player_send_blob(writer, MIB), TREATY_ERROR_LIMIT, "2097152 pending bytes");
    assert_ok(treaty_advance_to(federate, 1));

    player other;
    assert_fails(player_join(&other, (treaty_join_options){.name = too_long}), TREATY_ERROR_LIMIT,
                 "20 bytes");
    player_start("second", UNMANAGED);
    assert_fails(player_join(&other, (treaty_join_options){.name = "third"}), TREATY_ERROR_LIMIT,
                 "limit of 2 federates");
    assert_ok(treaty_advance_to(federate, 2));
}
END_TEST

Suite *pressure_suite(void)
{
    Suite *suite = suite_create("pressure");
    TCase *tests = add_fault_case(suite, "pressure");
    const TTest *over_each_link[] = {
        a_hundred_thousand_updates_to_a_federate_that_is_not_reading_leave_no_gap,
        a_full_queue_outlasts_the_heartbeats_and_its_killed_owner_holds_nobody_up,
        a_sender_with_a_full_queue_still_learns_that_the_federation_stopped,
        a_sender_that_runs_too_far_ahead_in_time_is_evicted_with_the_reason,
        a_call_past_a_limit_is_refused_and_the_federate_goes_on,
    };
    for (size_t i = 0; i < G_N_ELEMENTS(over_each_link); i++)
        tcase_add_loop_test(tests, over_each_link[i], 0, LINKS);
    tcase_add_loop_test(tests,
                        a_federate_that_falls_too_far_behind_is_evicted_with_the_reason_and_no_gap,
                        0, 3 * LINKS);
    tcase_add_loop_test(tests, a_sender_that_outruns_the_tree_waits_and_loses_nothing, LINKS,
                        LAYOUTS);
    tcase_add_test(tests, distant_events_do_not_keep_earlier_ones_pending);
    return suite;
}
