/* Ends that are killed, stopped, busy, restarted or forked. */
#include <signal.h>
#include <sys/wait.h>

#include "tests/link/fixture.h"

/* Where a loss must be noticed at once, the timeout is off, so that it cannot be what notices. */
#define NEVER (-1)
#define SHORT_TIMEOUT 0.5

static void stop(process *victim)
{
    kill(victim->pid, SIGSTOP);
    waitid(P_PID, victim->pid, &(siginfo_t){0}, WSTOPPED | WNOWAIT);
}

static frame_link *dial_server(const char *endpoint, int way)
{
    frame_link *link = NULL;
    assert_ok(link_dial(&(link_options){endpoint, transport_of(way)}, &link));
    send_text(link, "hello");
    expect_text(link, "hello");
    return link;
}

static size_t count_mappings(void)
{
    g_autofree char *maps = NULL;
    ck_assert(g_file_get_contents("/proc/self/maps", &maps, NULL, NULL));
    size_t count = 0;
    for (const char *at = maps; (at = strstr(at, "memfd:treaty")); at++)
        count++;
    return count;
}

START_TEST(a_killed_peer_with_a_full_queue_holds_nobody_up_and_leaves_nothing_behind)
{
    pair other = pair_open(_i, (hub_config){.liveness_timeout = NEVER});
    size_t mappings = count_mappings();
    g_autoptr(process) victim = client_start("ignore", hub_endpoint(other.listener), _i);
    peer_id doomed = next_event(other.listener).peer;
    ck_assert_uint_eq(count_mappings(), mappings + (_i == OVER_SHM));
    stop(victim);
    g_autofree uint8_t *frame = pattern_new(LINK_MAX_FRAME, 0);
    for (int i = 0; i < 20; i++) {
        hub_send(other.listener, doomed, frame, LINK_MAX_FRAME);
        hub_send(other.listener, other.peer, "served", strlen("served"));
        expect_text(other.link, "served");
    }
    kill(victim->pid, SIGKILL);
    expect_end(other.listener, doomed, "its process ended");
    ck_assert_uint_eq(count_mappings(), mappings);
    send_text(other.link, "still here");
    expect_frame(other.listener, other.peer, "still here");
    pair_close(&other);
}
END_TEST

START_TEST(a_stopped_peer_is_evicted_and_learns_why_when_it_resumes)
{
    hub *listener =
        hub_open_with((hub_config){.listen = FREE_PORT, .liveness_timeout = SHORT_TIMEOUT});
    g_autoptr(process) client = client_start("echo", hub_endpoint(listener), _i);
    peer_id stopped = next_event(listener).peer;
    stop(client);
    expect_end(listener, stopped, "no sign of life for 0.5 s");
    kill(client->pid, SIGCONT);
    process_finish(client);
    assert_contains(client->out, "evicted because it gave no sign of life");
    assert_contains(client->out, "--liveness-timeout");
    hub_free(listener);
}
END_TEST

START_TEST(ends_that_both_compute_past_the_timeout_stay_linked_with_full_queues)
{
    enum { FRAMES = 8 };
    pair ends = pair_open(_i, (hub_config){.liveness_timeout = 1});
    g_autofree uint8_t *frame = pattern_new(LINK_MAX_FRAME, 0);
    for (int i = 0; i < FRAMES; i++)
        hub_send(ends.listener, ends.peer, frame, LINK_MAX_FRAME);
    int64_t busy_until = after_seconds(1.5);

    /* Nobody attends the hub, and yet a newcomer gets in. */
    frame_link *newcomer = NULL;
    assert_ok(link_dial(&ends.options, &newcomer));
    newcomer->methods->close(newcomer);
    g_usleep(MAX(busy_until - g_get_monotonic_time(), 0));

    send_text(ends.link, "done");
    expect_frame(ends.listener, ends.peer, "done");
    for (int received = 0; received < FRAMES;) {
        hub_wait(ends.listener, 0);
        treaty_status status = receive_any(ends.link, after_seconds(0.001));
        if (status != TREATY_OK && status != TREATY_ERROR_TIMEOUT)
            ck_abort_msg("%s", treaty_error_message());
        received += status == TREATY_OK;
    }
    pair_close(&ends);
}
END_TEST

static double processor_seconds(void)
{
    struct timespec used;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &used);
    return (double)used.tv_sec + (double)used.tv_nsec / 1e9;
}

static void wait_in_vain(void *link)
{
    receive_any(link, after_seconds(0.3));
}

START_TEST(idle_ends_sleep)
{
    pair ends = pair_open(_i, (hub_config){0});
    double before = processor_seconds();
    attend_while(ends.listener, wait_in_vain, ends.link);
    ck_assert_double_lt(processor_seconds() - before, 0.06);
    pair_close(&ends);
}
END_TEST

START_TEST(a_killed_host_is_named_even_if_another_takes_its_port)
{
    g_autofree char *endpoint = NULL, *same = NULL;
    g_autoptr(process) server = server_start(FREE_PORT, "-1", &endpoint);
    frame_link *link = dial_server(endpoint, _i);
    kill(server->pid, SIGKILL);
    process_finish(server);
    process *successor = server_start(endpoint, "-1", &same);
    ck_assert_str_eq(same, endpoint);

    link->methods->send(link, "anyone?", strlen("anyone?"), LINK_FOREVER);
    assert_fails(receive_any(link, LINK_FOREVER), TREATY_ERROR_CONNECTION, "its process ended");
    assert_fails(link->methods->send(link, "x", 1, LINK_FOREVER), TREATY_ERROR_CONNECTION,
                 endpoint);
    ck_assert(!link_was_shut_down(link));
    link->methods->close(link);
    process_free(successor);
}
END_TEST

START_TEST(a_stopped_host_is_named_after_its_timeout)
{
    g_autofree char *endpoint = NULL;
    g_autoptr(process) server = server_start(FREE_PORT, G_STRINGIFY(SHORT_TIMEOUT), &endpoint);
    frame_link *link = dial_server(endpoint, _i);
    stop(server);
    assert_fails(receive_any(link, LINK_FOREVER), TREATY_ERROR_CONNECTION, "no sign of life");
    assert_contains(treaty_error_message(), endpoint);
    link->methods->close(link);
}
END_TEST

START_TEST(closing_does_not_wait_for_a_stopped_host_which_still_gets_the_last_frame)
{
    g_autofree char *endpoint = NULL;
    g_autoptr(process) server = server_start(FREE_PORT, "-1", &endpoint);
    frame_link *link = dial_server(endpoint, _i);
    stop(server);
    send_text(link, "quit");
    link->methods->close(link);
    kill(server->pid, SIGCONT);
    ck_assert_int_eq(process_finish(server), 0);
}
END_TEST

START_TEST(a_host_that_shuts_down_delivers_its_last_frame_and_says_so)
{
    g_autofree char *endpoint = NULL;
    g_autoptr(process) server = server_start(FREE_PORT, "-1", &endpoint);
    frame_link *link = dial_server(endpoint, _i);
    send_text(link, "quit");
    ck_assert_int_eq(process_finish(server), 0);
    expect_text(link, "quit");
    assert_fails(receive_any(link, LINK_FOREVER), TREATY_ERROR_CONNECTION, "it was shut down");
    ck_assert(link_was_shut_down(link));
    link->methods->close(link);
}
END_TEST

START_TEST(a_forked_child_can_neither_use_nor_end_its_parents_link)
{
    hub *listener = hub_open_with((hub_config){.listen = FREE_PORT});
    process *client = client_start("fork", hub_endpoint(listener), _i);
    peer_id parent = next_event(listener).peer;
    expect_frame(listener, parent, "TREATY_ERROR_STATE");
    hub_send(listener, parent, "there?", strlen("there?"));
    expect_frame(listener, parent, "there?");
    process_free(client);
    hub_free(listener);
}
END_TEST

START_TEST(a_child_that_outlives_its_parent_does_not_hide_the_death)
{
    hub *listener = hub_open_with((hub_config){.listen = FREE_PORT, .liveness_timeout = 1});
    g_autoptr(process) client = client_start("orphan", hub_endpoint(listener), _i);
    peer_id parent = next_event(listener).peer;
    hub_event forked = next_event(listener);
    ck_assert_uint_eq(forked.size, sizeof(pid_t));
    pid_t child;
    memcpy(&child, forked.frame, sizeof child);
    kill(client->pid, SIGKILL);
    hub_event end = next_event(listener);
    kill(child, SIGKILL);
    ck_assert_uint_eq(end.peer, parent);
    assert_contains(end.reason, _i == OVER_SHM ? "its process ended" : "no sign of life");
    hub_free(listener);
}
END_TEST

static const double long_timeouts[] = {66, 3600, 1e12};

START_TEST(long_timeouts_are_accepted)
{
    pair ends = pair_open(OVER_ZMQ, (hub_config){.liveness_timeout = long_timeouts[_i]});
    hub_send(ends.listener, ends.peer, "fine", strlen("fine"));
    expect_text(ends.link, "fine");
    pair_close(&ends);
}
END_TEST

Suite *liveness_suite(void)
{
    const TTest *over_both[] = {
        a_killed_peer_with_a_full_queue_holds_nobody_up_and_leaves_nothing_behind,
        a_stopped_peer_is_evicted_and_learns_why_when_it_resumes,
        ends_that_both_compute_past_the_timeout_stay_linked_with_full_queues,
        idle_ends_sleep,
        a_killed_host_is_named_even_if_another_takes_its_port,
        a_stopped_host_is_named_after_its_timeout,
        closing_does_not_wait_for_a_stopped_host_which_still_gets_the_last_frame,
        a_host_that_shuts_down_delivers_its_last_frame_and_says_so,
        a_forked_child_can_neither_use_nor_end_its_parents_link,
        a_child_that_outlives_its_parent_does_not_hide_the_death,
    };
    Suite *suite = suite_create("liveness");
    TCase *tests = add_case(suite, "liveness");
    for (size_t i = 0; i < G_N_ELEMENTS(over_both); i++)
        tcase_add_loop_test(tests, over_both[i], 0, BETWEEN_PROCESSES);
    tcase_add_loop_test(tests, long_timeouts_are_accepted, 0, G_N_ELEMENTS(long_timeouts));
    return suite;
}
