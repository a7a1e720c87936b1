/* Real RTI, CLP and federate processes for a test to harm. All of it ends with the test. */
#ifndef TESTS_FAULTS_FIXTURE_H
#define TESTS_FAULTS_FIXTURE_H

#include <signal.h>

#include "tests/faults/player.h"
#include "tests/support/support.h"

enum { KIB = 1 << 10, MIB = 1 << 20 };

/* For loop tests: the first two are an RTI alone, and the others have CLP processes too. */
typedef enum { OVER_SHM, OVER_ZMQ, TREE_OVER_SHM, TREE_OVER_ZMQ, LAYOUTS } layout;
enum { LINKS = TREE_OVER_SHM };

typedef struct {
    process *run;
    const char *endpoint;
} server;

typedef struct {
    server rti, west, east;
} site;

#define assert_ok(call)                                                                            \
    do {                                                                                           \
        treaty_status outcome = (call);                                                            \
        ck_assert_msg(outcome == TREATY_OK, "%s: %s", #call, treaty_error_message());              \
    } while (0)

#define assert_fails(call, expected, text)                                                         \
    do {                                                                                           \
        treaty_status outcome = (call);                                                            \
        ck_assert_msg(outcome == (expected), "%s gave %s: %s", #call, treaty_status_name(outcome), \
                      treaty_error_message());                                                     \
        assert_contains(treaty_error_message(), text);                                             \
    } while (0)

/* A case whose tests end what they started. */
TCase *add_fault_case(Suite *suite, const char *name);

/* Starts `treaty` with both lists of arguments. The second may be NULL. */
process *treaty_start(const char *const *arguments, const char *const *more);
process *treaty_run(const char *const *arguments);

/* Waits until it listens. */
server server_start(const char *const *arguments, const char *const *more);

/* Sets TREATY_RTI and TREATY_TRANSPORT, for this process and those it starts. */
site site_start(layout shape, const char *const *rti_options);

/* Where there are CLP processes, players attach to "west" and actors to "east". */
player *player_start(const char *name, treaty_join_options options);
process *actor_start(const char *name, const char *const *script);

#define MANAGED ((treaty_join_options){0})
#define UNMANAGED ((treaty_join_options){.not_regulating = true, .not_constrained = true})

/* Runs callbacks until the player has heard `text`. */
void await_heard(player *self, const char *text);

/* SIGSTOP and SIGKILL have taken effect when this returns. */
void send_signal(process *to, int number);

/* Waits for an actor to fail, with both texts in its message. */
void assert_actor_fails(process *actor, const char *status, const char *text);

/* Fails unless a new federation of two players can take steps. */
void assert_rti_serves(void);

/* Lets the process grow by only so much. Does nothing under AddressSanitizer. */
void cap_memory(const process *capped, size_t growth);

Suite *access_suite(void);
Suite *founding_suite(void);
Suite *limits_suite(void);
Suite *loss_suite(void);
Suite *pressure_suite(void);
Suite *rogues_suite(void);
Suite *servers_suite(void);
Suite *status_suite(void);
Suite *waits_suite(void);

#endif
