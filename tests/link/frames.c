/* Frames over every kind of link: sizes, order, back-pressure, and the ways that a wait can end. */
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>

#include "ambassador/link/ring.h"
#include "tests/link/fixture.h"

enum { NUMBERED = 100000, LARGE_FRAMES = 12 };

static const size_t sizes[] = {1, 65536, RING_BYTES - 4, RING_BYTES + 1, LINK_MAX_FRAME, 3};

static void *send_each_size_and_check_its_echo(void *context)
{
    frame_link *link = context;
    for (size_t i = 0; i < G_N_ELEMENTS(sizes); i++) {
        g_autofree uint8_t *sent = pattern_new(sizes[i], i);
        const uint8_t *echo = NULL;
        size_t size = 0;
        if (link->methods->send(link, sent, sizes[i], LINK_FOREVER) != TREATY_OK ||
            link->methods->receive(link, &echo, &size, LINK_FOREVER) != TREATY_OK ||
            size != sizes[i] || memcmp(echo, sent, size) != 0)
            break;
        link->methods->send(link, "same", strlen("same"), LINK_FOREVER);
    }
    link->methods->close(link);
    return NULL;
}

START_TEST(frames_of_every_size_arrive_whole)
{
    pair ends = pair_open(_i, (hub_config){0});
    pthread_t thread;
    pthread_create(&thread, NULL, send_each_size_and_check_its_echo, g_steal_pointer(&ends.link));
    for (size_t i = 0; i < G_N_ELEMENTS(sizes); i++) {
        hub_event event = next_event(ends.listener);
        ck_assert_uint_eq(event.size, sizes[i]);
        hub_send(ends.listener, event.peer, event.frame, event.size);
        expect_frame(ends.listener, ends.peer, "same");
    }
    expect_end(ends.listener, ends.peer, "it disconnected");
    pthread_join(thread, NULL);
    pair_close(&ends);
}
END_TEST

START_TEST(a_frame_past_the_limit_is_refused_and_the_link_goes_on)
{
    pair ends = pair_open(_i, (hub_config){0});
    g_autofree uint8_t *frame = g_malloc0(LINK_MAX_FRAME + 1);
    assert_fails(ends.link->methods->send(ends.link, frame, LINK_MAX_FRAME + 1, LINK_FOREVER),
                 TREATY_ERROR_LIMIT, "1048577");
    assert_fails(ends.link->methods->send(ends.link, frame, 0, LINK_FOREVER), TREATY_ERROR_LIMIT,
                 "not 0");
    send_text(ends.link, "next");
    expect_frame(ends.listener, ends.peer, "next");
    pair_close(&ends);
}
END_TEST

typedef struct {
    frame_link *link;
    uint32_t in_order;
    char *ending;
} tally;

static void *count_until_the_end(void *context)
{
    tally *self = context;
    const uint8_t *frame = NULL;
    size_t size = 0;
    while (self->link->methods->receive(self->link, &frame, &size, LINK_FOREVER) == TREATY_OK)
        self->in_order += size == sizeof self->in_order && !memcmp(frame, &self->in_order, size);
    self->ending = g_strdup(treaty_error_message());
    return NULL;
}

START_TEST(a_peer_that_is_not_reading_misses_nothing_and_then_hears_why_it_was_closed)
{
    uint32_t count = _i == OVER_CURVE ? NUMBERED / 20 : NUMBERED;
    pair ends = pair_open(_i, (hub_config){0});
    for (uint32_t number = 0; number < count; number++)
        hub_send(ends.listener, ends.peer, &number, sizeof number);
    hub_close(ends.listener, ends.peer, "the federation is over");

    tally seen = {ends.link};
    pthread_t thread;
    pthread_create(&thread, NULL, count_until_the_end, &seen);
    for (hub_event event; pthread_tryjoin_np(thread, NULL) != 0;) {
        hub_wait(ends.listener, after_seconds(0.01));
        if (hub_next(ends.listener, &event))
            ck_abort_msg("a closed peer caused an event");
    }
    ck_assert_uint_eq(seen.in_order, count);
    assert_contains(seen.ending, "the federation is over");
    assert_contains(seen.ending, hub_endpoint(ends.listener));
    ck_assert(!link_was_shut_down(ends.link));
    g_free(seen.ending);
    pair_close(&ends);
}
END_TEST

START_TEST(a_peer_that_falls_too_far_behind_is_evicted_and_the_others_go_on)
{
    pair slow = pair_open(_i, (hub_config){.backlog_bytes = 100000});
    pair other = pair_add(&slow);
    for (uint32_t number = 0; number < NUMBERED; number++)
        hub_send(slow.listener, slow.peer, &number, sizeof number);
    expect_end(slow.listener, slow.peer, "more than 100000 bytes unread");
    hub_send(other.listener, other.peer, "served", strlen("served"));
    expect_text(other.link, "served");

    tally seen = {slow.link};
    count_until_the_end(&seen);
    ck_assert_uint_gt(seen.in_order, 0);
    assert_contains(seen.ending, "--backlog-limit");
    assert_fails(slow.link->methods->send(slow.link, "x", 1, LINK_FOREVER), TREATY_ERROR_CONNECTION,
                 "evicted");
    g_free(seen.ending);
    pair_hang_up(&other);
    pair_close(&slow);
}
END_TEST

typedef struct {
    frame_link *link;
    unsigned sent;
    int64_t deadline;
    treaty_status status;
} flood;

static void send_large_frames(void *context)
{
    flood *self = context;
    for (self->status = TREATY_OK; self->status == TREATY_OK && self->sent < LARGE_FRAMES;) {
        g_autofree uint8_t *frame = pattern_new(LINK_MAX_FRAME, self->sent);
        self->status = self->link->methods->send(self->link, frame, LINK_MAX_FRAME, self->deadline);
        self->sent += self->status == TREATY_OK;
    }
}

static void *send_the_rest_and_close(void *context)
{
    flood *self = context;
    self->deadline = LINK_FOREVER;
    send_large_frames(self);
    self->link->methods->close(self->link);
    return NULL;
}

START_TEST(a_hub_that_takes_nothing_holds_the_sender_back_and_loses_nothing)
{
    pair ends = pair_open(_i, (hub_config){0});
    flood sender = {g_steal_pointer(&ends.link), .deadline = after_seconds(0.1)};
    attend_while(ends.listener, send_large_frames, &sender);
    ck_assert_int_eq(sender.status, TREATY_ERROR_TIMEOUT);
    ck_assert_uint_le(sender.sent, 4);

    pthread_t thread;
    pthread_create(&thread, NULL, send_the_rest_and_close, &sender);
    for (unsigned number = 0; number < LARGE_FRAMES; number++) {
        hub_event event = next_event(ends.listener);
        g_autofree uint8_t *expected = pattern_new(LINK_MAX_FRAME, number);
        ck_assert(event.size == LINK_MAX_FRAME && memcmp(event.frame, expected, event.size) == 0);
    }
    expect_end(ends.listener, ends.peer, "it disconnected");
    pthread_join(thread, NULL);
    pair_close(&ends);
}
END_TEST

static void *interrupt_soon(void *link)
{
    g_usleep(20000);
    ((frame_link *)link)->methods->interrupt(link);
    return NULL;
}

START_TEST(a_wait_ends_at_its_deadline_or_when_interrupted)
{
    pair ends = pair_open(_i, (hub_config){0});
    assert_fails(receive_any(ends.link, 0), TREATY_ERROR_TIMEOUT, "the RTI at");
    assert_fails(receive_any(ends.link, after_seconds(0.01)), TREATY_ERROR_TIMEOUT, "the RTI at");
    ends.link->methods->interrupt(ends.link);
    assert_fails(receive_any(ends.link, LINK_FOREVER), TREATY_ERROR_INTERRUPTED, "interrupted");
    pthread_t thread;
    pthread_create(&thread, NULL, interrupt_soon, ends.link);
    assert_fails(receive_any(ends.link, LINK_FOREVER), TREATY_ERROR_INTERRUPTED, "interrupted");
    pthread_join(thread, NULL);
    hub_send(ends.listener, ends.peer, "after", strlen("after"));
    expect_text(ends.link, "after");
    pair_close(&ends);
}
END_TEST

static void ignore_signal(G_GNUC_UNUSED int number)
{
}

typedef struct {
    pthread_t target;
    atomic_bool enough;
} pester;

static void *keep_signalling(void *context)
{
    pester *self = context;
    for (; !self->enough; g_usleep(2000))
        pthread_kill(self->target, SIGUSR1);
    return NULL;
}

START_TEST(a_signal_ends_a_wait_only_if_that_was_asked_for)
{
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = ignore_signal}, NULL);
    pair steady = pair_open(_i, (hub_config){0});
    steady.options.signals_interrupt = true;
    pair jumpy = pair_add(&steady);
    pester signaller = {pthread_self()};
    pthread_t thread;
    pthread_create(&thread, NULL, keep_signalling, &signaller);
    treaty_status unasked = receive_any(steady.link, after_seconds(0.05));
    treaty_status asked = receive_any(jumpy.link, LINK_FOREVER);
    signaller.enough = true;
    pthread_join(thread, NULL);
    ck_assert_int_eq(unasked, TREATY_ERROR_TIMEOUT);
    ck_assert_int_eq(asked, TREATY_ERROR_INTERRUPTED);
    pair_hang_up(&jumpy);
    pair_close(&steady);
}
END_TEST

static treaty_status receive_by_descriptor(frame_link *link)
{
    treaty_status status = TREATY_ERROR_TIMEOUT;
    while (status == TREATY_ERROR_TIMEOUT) {
        poll(&(struct pollfd){link->methods->descriptor(link), POLLIN}, 1, -1);
        status = receive_any(link, 0);
    }
    return status;
}

/* A missed wake-up costs a second, until the next beat, so the rounds would outlast the test. */
START_TEST(the_descriptor_reports_frames_even_across_a_send_and_then_the_break)
{
    pair ends = pair_open(_i, (hub_config){0});
    for (int round = 0; round < 300; round++) {
        ck_assert_int_eq(receive_any(ends.link, 0), TREATY_ERROR_TIMEOUT);
        hub_send(ends.listener, ends.peer, "ping", strlen("ping"));
        if (round % 2) {
            send_text(ends.link, "pong");
            expect_frame(ends.listener, ends.peer, "pong");
            send_text(ends.link, "again");
            expect_frame(ends.listener, ends.peer, "again");
        }
        assert_ok(receive_by_descriptor(ends.link));
    }
    ck_assert_int_eq(receive_any(ends.link, 0), TREATY_ERROR_TIMEOUT);
    hub_close(ends.listener, ends.peer, "enough");
    assert_fails(receive_by_descriptor(ends.link), TREATY_ERROR_CONNECTION, "enough");
    pair_close(&ends);
}
END_TEST

START_TEST(many_peers_are_told_apart_and_numbers_are_never_reused)
{
    pair ends[70] = {pair_open(_i, (hub_config){0})};
    for (size_t i = 1; i < G_N_ELEMENTS(ends); i++)
        ends[i] = pair_add(&ends[0]);
    peer_id gone = ends[5].peer;
    pair_hang_up(&ends[5]);
    expect_end(ends[0].listener, gone, "it disconnected");
    ends[5] = pair_add(&ends[0]);
    hub_send(ends[0].listener, gone, "stale", strlen("stale"));
    for (size_t i = 0; i < G_N_ELEMENTS(ends); i++) {
        g_autofree char *text = g_strdup_printf("%zu", i);
        send_text(ends[i].link, text);
        expect_frame(ends[i].listener, ends[i].peer, text);
        hub_send(ends[i].listener, ends[i].peer, text, strlen(text));
        expect_text(ends[i].link, text);
    }
    for (size_t i = 1; i < G_N_ELEMENTS(ends); i++)
        pair_hang_up(&ends[i]);
    pair_close(&ends[0]);
}
END_TEST

Suite *frames_suite(void)
{
    const TTest *over_every_way[] = {
        frames_of_every_size_arrive_whole,
        a_frame_past_the_limit_is_refused_and_the_link_goes_on,
        a_peer_that_is_not_reading_misses_nothing_and_then_hears_why_it_was_closed,
        a_peer_that_falls_too_far_behind_is_evicted_and_the_others_go_on,
        a_hub_that_takes_nothing_holds_the_sender_back_and_loses_nothing,
        a_wait_ends_at_its_deadline_or_when_interrupted,
        a_signal_ends_a_wait_only_if_that_was_asked_for,
        the_descriptor_reports_frames_even_across_a_send_and_then_the_break,
    };
    Suite *suite = suite_create("frames");
    TCase *tests = add_case(suite, "frames");
    for (size_t i = 0; i < G_N_ELEMENTS(over_every_way); i++)
        tcase_add_loop_test(tests, over_every_way[i], 0, WAYS);
    tcase_add_loop_test(tests, many_peers_are_told_apart_and_numbers_are_never_reused, 0,
                        BETWEEN_PROCESSES);
    return suite;
}
