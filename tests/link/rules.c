/* A hub against diallers that break the link protocol, played here on bare sockets. */
#include <stdio.h>

#include "ambassador/link/envelope.h"
#include "ambassador/link/segment.h"
#include "tests/link/fixture.h"

typedef struct {
    pair honest;
    void *context, *socket;
} scene;

static scene scene_open(void)
{
    scene self = {pair_open(OVER_ZMQ, (hub_config){0}), zmq_ctx_new()};
    assert_ok(socket_open(self.context, ZMQ_DEALER, &self.socket));
    zmq_setsockopt(self.socket, ZMQ_ROUTING_ID, "sixteen bytes ok", ROUTING_ID_BYTES);
    ck_assert_int_eq(zmq_connect(self.socket, hub_endpoint(self.honest.listener)), 0);
    return self;
}

static void greet(scene *self, uint32_t version)
{
    version = GUINT32_TO_LE(version);
    ck_assert(envelope_send(self->socket, NULL, ENVELOPE_HELLO, &version, sizeof version));
}

typedef struct {
    void *socket;
    char *reason;
} verdict;

static void await_close(void *context)
{
    verdict *self = context;
    zmq_msg_t message;
    zmq_msg_init(&message);
    while (!self->reason && zmq_msg_recv(&message, self->socket, 0) >= 0) {
        envelope got = envelope_open(&message);
        if (got.kind == ENVELOPE_CLOSE)
            self->reason = g_strndup((const char *)got.body + 1, got.size - 1);
    }
    zmq_msg_close(&message);
}

static void expect_refusal_and_no_harm(scene *self, const char *words)
{
    verdict told = {self->socket};
    attend_while(self->honest.listener, await_close, &told);
    assert_contains(told.reason, words);
    g_free(told.reason);
    send_text(self->honest.link, "unharmed");
    expect_frame(self->honest.listener, self->honest.peer, "unharmed");
    zmq_close(self->socket);
    context_close(self->context);
    pair_close(&self->honest);
}

START_TEST(a_dialler_of_another_version_is_told_both)
{
    scene self = scene_open();
    greet(&self, 99);
    expect_refusal_and_no_harm(&self, "version 1, and this end speaks version 99");
}
END_TEST

START_TEST(a_host_of_another_version_is_named)
{
    link_terms future = terms_swapped((link_terms){.version = 99}), read;
    assert_fails(terms_read(&read, &future, sizeof future.version), TREATY_ERROR_PROTOCOL,
                 "version 99, and this end speaks version 1");
}
END_TEST

START_TEST(a_link_from_before_a_restart_is_not_resumed)
{
    scene self = scene_open();
    envelope_send(self.socket, NULL, ENVELOPE_FRAME, "old", strlen("old"));
    expect_refusal_and_no_harm(&self, "it was restarted");
}
END_TEST

static const struct {
    const char *bytes;
    size_t size;
    int flags;
    const char *words;
} faults[] = {
    {"", 0, 0, "malformed"},
    {"?\0\0\0\0", 5, 0, "malformed"},
    {"F\0\0\0\0x", 6, ZMQ_SNDMORE, "malformed"},
    {"F\0\0\0\0", 5, 0, "empty"},
    {"B\1\0\0\0", 5, 0, "never sent"},
};

START_TEST(a_malformed_message_ends_only_that_link)
{
    scene self = scene_open();
    greet(&self, LINK_VERSION);
    part_send(self.socket, faults[_i].bytes, faults[_i].size, faults[_i].flags);
    part_send(self.socket, "tail", strlen("tail"), 0);
    expect_refusal_and_no_harm(&self, faults[_i].words);
}
END_TEST

START_TEST(an_oversized_frame_is_refused)
{
    scene self = scene_open();
    greet(&self, LINK_VERSION);
    g_autofree uint8_t *frame = g_malloc0(LINK_MAX_FRAME + 1);
    envelope_send(self.socket, NULL, ENVELOPE_FRAME, frame, LINK_MAX_FRAME + 1);
    expect_refusal_and_no_harm(&self, "longer than 1 MiB");
}
END_TEST

START_TEST(a_dialler_that_ignores_its_credit_is_evicted)
{
    scene self = scene_open();
    greet(&self, LINK_VERSION);
    for (int i = 0; i <= WINDOW_FRAMES; i++)
        envelope_send(self.socket, NULL, ENVELOPE_FRAME, "x", 1);
    expect_refusal_and_no_harm(&self, "more frames than it had credit for");
}
END_TEST

/* One of this process's mappings of the only link's segment. */
static link_segment *find_segment(void)
{
    g_autofree char *maps = NULL;
    ck_assert(g_file_get_contents("/proc/self/maps", &maps, NULL, NULL));
    g_auto(GStrv) lines = g_strsplit(maps, "\n", -1);
    for (char **line = lines; *line; line++) {
        void *start = NULL, *end = NULL;
        if (strstr(*line, "memfd:treaty") && sscanf(*line, "%p-%p", &start, &end) == 2 &&
            (uintptr_t)end - (uintptr_t)start >= sizeof(link_segment))
            return start;
    }
    ck_abort_msg("no segment is mapped");
}

START_TEST(a_stray_write_to_shared_memory_ends_only_that_link)
{
    pair careless = pair_open(OVER_SHM, (hub_config){.liveness_timeout = 2});
    link_segment *segment = find_segment();
    pair other = pair_add(&careless);
    segment->to_host.written += RING_BYTES + 1;
    expect_end(careless.listener, careless.peer, "corrupted the shared memory");
    assert_fails(receive_any(careless.link, LINK_FOREVER), TREATY_ERROR_CONNECTION, "corrupted");
    send_text(other.link, "unharmed");
    expect_frame(other.listener, other.peer, "unharmed");
    pair_hang_up(&other);
    pair_close(&careless);
}
END_TEST

START_TEST(a_reason_cannot_smuggle_terminal_codes)
{
    pair ends = pair_open(_i, (hub_config){0});
    hub_close(ends.listener, ends.peer, "\033[2Jgone\xff");
    assert_fails(receive_any(ends.link, LINK_FOREVER), TREATY_ERROR_CONNECTION, "?[2Jgone");
    ck_assert(g_utf8_validate(treaty_error_message(), -1, NULL));
    pair_close(&ends);
}
END_TEST

Suite *rules_suite(void)
{
    Suite *suite = suite_create("rules");
    TCase *tests = add_case(suite, "rules");
    tcase_add_test(tests, a_dialler_of_another_version_is_told_both);
    tcase_add_test(tests, a_host_of_another_version_is_named);
    tcase_add_test(tests, a_link_from_before_a_restart_is_not_resumed);
    tcase_add_loop_test(tests, a_malformed_message_ends_only_that_link, 0, G_N_ELEMENTS(faults));
    tcase_add_test(tests, an_oversized_frame_is_refused);
    tcase_add_test(tests, a_dialler_that_ignores_its_credit_is_evicted);
    tcase_add_test(tests, a_stray_write_to_shared_memory_ends_only_that_link);
    tcase_add_loop_test(tests, a_reason_cannot_smuggle_terminal_codes, 0, BETWEEN_PROCESSES);
    return suite;
}
