/* Verbs for tests of links. The test's thread plays the hub's user, and often the dialler too. */
#ifndef TESTS_LINK_FIXTURE_H
#define TESTS_LINK_FIXTURE_H

#include <pthread.h>

#include "ambassador/link/link.h"
#include "rti/host/hub.h"
#include "tests/support/support.h"

Suite *ring_suite(void);
Suite *frames_suite(void);
Suite *liveness_suite(void);
Suite *setup_suite(void);
Suite *rules_suite(void);
Suite *access_suite(void);
Suite *network_suite(void);
Suite *commands_suite(void);

#define FREE_PORT "tcp://127.0.0.1:0"

/* Loop tests run over these. The first BETWEEN_PROCESSES need no more than an endpoint. */
enum { OVER_ZMQ, OVER_SHM, BETWEEN_PROCESSES, OVER_CURVE = BETWEEN_PROCESSES, IN_PROCESS, WAYS };
const char *transport_of(int way);

#define assert_ok(call) ck_assert_msg((call) == TREATY_OK, "%s", treaty_error_message())
#define assert_fails(call, status, words)                                                          \
    do {                                                                                           \
        treaty_status got = (call);                                                                \
        ck_assert_msg(got == (status), "%s: %s", treaty_status_name(got), treaty_error_message()); \
        assert_contains(treaty_error_message(), words);                                            \
    } while (0)

/* A hub, one link to it, and the number that the hub knows the link by. */
typedef struct {
    hub *listener;
    link_options options;
    frame_link *link;
    peer_id peer;
} pair;

/* Fills in the rest of `config` to suit the way. */
pair pair_open(int way, hub_config config);
/* One more link to the same hub. */
pair pair_add(const pair *first);
/* Close the link if it is open, and the second also frees the hub. */
void pair_hang_up(pair *self);
void pair_close(pair *self);

hub *hub_open_with(hub_config config);
hub_event next_event(hub *listener);
void expect_frame(hub *listener, peer_id from, const char *text);
void expect_end(hub *listener, peer_id from, const char *words);

/* Keeps the hub attended, taking no frames, while `work` runs on another thread. */
void attend_while(hub *listener, void (*work)(void *context), void *context);
treaty_status dial_attended(hub *listener, link_options options, frame_link **link);

void send_text(frame_link *link, const char *text);
void expect_text(frame_link *link, const char *text);
treaty_status receive_any(frame_link *link, int64_t deadline);

/* Bytes that depend on the seed and on their place. The caller frees them. */
uint8_t *pattern_new(size_t size, unsigned seed);

int64_t after_seconds(double seconds);

/* The parts that far_end_main plays. A server echoes frames, and prints its endpoint first. */
int far_end_main(char **words);
process *server_start(const char *listen, const char *liveness_timeout, char **endpoint);
/* A client says "hello", then does as `part` says, and prints the error that ends its link. */
process *client_start(const char *part, const char *endpoint, int way);

#endif
