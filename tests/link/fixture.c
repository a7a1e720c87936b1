/* Verbs for tests of links. */
#include "tests/link/fixture.h"

#include <stdatomic.h>

#include "ambassador/link/keys.h"
#include "fom/error.h"

const char *transport_of(int way)
{
    return way == OVER_ZMQ || way == OVER_CURVE ? "zmq" : "shm";
}

int64_t after_seconds(double seconds)
{
    return g_get_monotonic_time() + (int64_t)(seconds * G_USEC_PER_SEC);
}

uint8_t *pattern_new(size_t size, unsigned seed)
{
    uint8_t *bytes = g_malloc(size);
    for (size_t i = 0; i < size; i++)
        bytes[i] = (uint32_t)((i + seed) * 2654435761U) >> 24;
    return bytes;
}

hub *hub_open_with(hub_config config)
{
    hub *listener = NULL;
    assert_ok(hub_new(&listener, &config));
    return listener;
}

hub_event next_event(hub *listener)
{
    hub_event event;
    while (!hub_next(listener, &event))
        hub_wait(listener, LINK_FOREVER);
    return event;
}

void expect_frame(hub *listener, peer_id from, const char *text)
{
    hub_event event = next_event(listener);
    ck_assert_msg(event.frame, "the link ended: %s", event.reason);
    ck_assert_uint_eq(event.peer, from);
    ck_assert_uint_eq(event.size, strlen(text));
    ck_assert_mem_eq(event.frame, text, event.size);
}

void expect_end(hub *listener, peer_id from, const char *words)
{
    hub_event event = next_event(listener);
    ck_assert_ptr_nonnull(event.reason);
    ck_assert_uint_eq(event.peer, from);
    assert_contains(event.reason, words);
}

typedef struct {
    hub *listener;
    void (*work)(void *context);
    void *context;
    atomic_bool done;
} errand;

static void *run_errand(void *context)
{
    errand *self = context;
    self->work(self->context);
    self->done = true;
    hub_wake(self->listener);
    return NULL;
}

void attend_while(hub *listener, void (*work)(void *context), void *context)
{
    errand self = {listener, work, context};
    pthread_t thread;
    ck_assert_int_eq(pthread_create(&thread, NULL, run_errand, &self), 0);
    hub_pause(listener, true);
    while (!self.done)
        hub_wait(listener, LINK_FOREVER);
    hub_pause(listener, false);
    pthread_join(thread, NULL);
}

typedef struct {
    link_options options;
    frame_link **link;
    treaty_status status;
    char *message;
} dialling;

static void dial(void *context)
{
    dialling *self = context;
    self->status = link_dial(&self->options, self->link);
    self->message = g_strdup(treaty_error_message());
}

treaty_status dial_attended(hub *listener, link_options options, frame_link **link)
{
    dialling self = {options, link};
    attend_while(listener, dial, &self);
    error_describe("%s", self.message);
    g_free(self.message);
    return self.status;
}

void send_text(frame_link *link, const char *text)
{
    assert_ok(link->methods->send(link, text, strlen(text), LINK_FOREVER));
}

void expect_text(frame_link *link, const char *text)
{
    const uint8_t *frame = NULL;
    size_t size = 0;
    assert_ok(link->methods->receive(link, &frame, &size, LINK_FOREVER));
    ck_assert_uint_eq(size, strlen(text));
    ck_assert_mem_eq(frame, text, size);
}

treaty_status receive_any(frame_link *link, int64_t deadline)
{
    return link->methods->receive(link, &(const uint8_t *){NULL}, &(size_t){0}, deadline);
}

pair pair_add(const pair *first)
{
    pair self = {first->listener, first->options};
    assert_ok(dial_attended(self.listener, self.options, &self.link));
    send_text(self.link, "hello");
    self.peer = next_event(self.listener).peer;
    return self;
}

pair pair_open(int way, hub_config config)
{
    config.listen = way == IN_PROCESS ? NULL : FREE_PORT;
    if (way == OVER_CURVE) {
        config.keys = scratch_path("site.keys");
        assert_ok(keys_create_site(config.keys));
    }
    hub *listener = hub_open_with(config);
    pair self =
        pair_add(&(pair){listener, {hub_endpoint(listener), transport_of(way), config.keys}});
    ck_assert_str_eq(link_transport(self.link), transport_of(way));
    return self;
}

static void hang_up(void *link)
{
    ((frame_link *)link)->methods->close(link);
}

void pair_hang_up(pair *self)
{
    if (self->link)
        attend_while(self->listener, hang_up, g_steal_pointer(&self->link));
}

void pair_close(pair *self)
{
    pair_hang_up(self);
    hub_free(self->listener);
}

process *server_start(const char *listen, const char *liveness_timeout, char **endpoint)
{
    process *server = process_start(
        WORDS(build_path("tests/link/link"), "serve", listen, liveness_timeout), NULL);
    process_await(server, "\n");
    *endpoint = g_strchomp(g_strdup(server->out));
    return server;
}

process *client_start(const char *part, const char *endpoint, int way)
{
    return process_start(WORDS(build_path("tests/link/link"), part, endpoint, transport_of(way)),
                         NULL);
}
