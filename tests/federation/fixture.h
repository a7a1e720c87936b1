/* A real RTI and up to three federates, with verbs that let a test read as a short story. One
 * thread plays all parts, by asking for advances before it waits for any. */
#ifndef TESTS_FEDERATION_FIXTURE_H
#define TESTS_FEDERATION_FIXTURE_H

#include <math.h>
#include <treaty/rti.h>
#include <treaty/treaty.h>

#include "tests/support/support.h"

#define LAST TREATY_ROUND_LAST
#define STORY_FEDERATION "story"
enum { VALUE_LIMIT = (16 << 20) + 5, PATIENCE_SECONDS = 60 };

/* A suite that runs each test over ZeroMQ and over shared memory, each time with a new RTI. */
#define STORIES(name, ...) story_suite(name, (const TTest *[]){__VA_ARGS__, NULL})
Suite *story_suite(const char *name, const TTest *const *tests);

Suite *bad_input_suite(void);
Suite *bootstrap_suite(void);
Suite *crossings_suite(void);
Suite *membership_suite(void);
Suite *objects_suite(void);
Suite *ownership_suite(void);
Suite *queries_suite(void);
Suite *regions_suite(void);
Suite *time_suite(void);
Suite *values_suite(void);
Suite *variables_suite(void);

#define OK(call) ck_assert_msg((call) == TREATY_OK, "%s: %s", #call, treaty_error_message())

/* The call fails with that status, and its message has those words. */
#define REFUSED(call, status, words)                                                               \
    do {                                                                                           \
        ck_assert_str_eq(treaty_status_name(call), #status);                                       \
        assert_contains(treaty_error_message(), words);                                            \
    } while (0)

#define WITH(...) TREATY_SIZED(treaty_send_options, __VA_ARGS__)
#define JOINING(...) TREATY_SIZED(treaty_join_options, __VA_ARGS__)

/* An array and its length, as two arguments. */
#define ARRAY(type, ...) (const type[]){__VA_ARGS__}, sizeof((type[]){__VA_ARGS__}) / sizeof(type)
#define VALUES(...) ARRAY(treaty_value, __VA_ARGS__)
#define MEMBERS(...) ARRAY(treaty_member, __VA_ARGS__)

/* The cast. Their names are "A", "B" and "C". */
extern treaty_federate *A, *B, *C;

/* One attempt to join, on a thread of its own. */
typedef struct {
    treaty_join_options options;
    treaty_federate *federate;
    treaty_status status;
    char message[2048];
    GThread *thread;
} applicant;

void apply(applicant *self, const treaty_join_options *options);
treaty_status await_answer(applicant *self);

/* The first `count` of the cast found a federation on story.xml, and publish all of it. */
void found(unsigned count);
/* The same, each with its own options, or NULL. */
void found_with(unsigned count, const treaty_join_options *const *options);
/* C joins a federation that runs, and publishes all of it. */
void c_joins(const treaty_join_options *options);
void resign(treaty_federate **who, treaty_resign_action action);

/* A connection that lasts until the test ends. */
treaty_connection *connection(void);
void assert_federations(const char *expected);
void assert_federates(const char *expected);

treaty_class class_named(const char *name);
treaty_member member(const char *name);
treaty_value integer(const char *name, int64_t number);

void subscribe(treaty_federate *who, const char *class_name);
/* Registers a Thing whose x is 1 and whose depth is 2. */
treaty_object new_thing(treaty_federate *who, const char *name);
void ping(treaty_federate *who, int n, const treaty_send_options *options);
int64_t read_integer(treaty_federate *who, treaty_object object, const char *name);

/* Each of the cast takes an agent's step to `time`. */
void all_step_to(double time);
void ask(treaty_federate *who, treaty_advance_service service, double time);

#define assert_at(who, at_time, at_round)                                                          \
    ck_assert_msg(treaty_time(who) == (at_time) && treaty_round(who) == (at_round),                \
                  "%s is at (%.17g, %" G_GUINT64_FORMAT ")", #who, treaty_time(who),               \
                  treaty_round(who))

#define assert_granted(who, at_time, at_round)                                                     \
    do {                                                                                           \
        OK(treaty_wait_for_grant(who));                                                            \
        assert_at(who, at_time, at_round);                                                         \
    } while (0)

/* What a federate has heard since this was last asked, grants and comings and goings aside, as in
 * "discover Thing tile x=1 @0:1; outcome LOST_CLAIM @4:0". It lasts until the next call. */
const char *heard(treaty_federate *who);
/* The same, after evoking callbacks until there are `count` events. */
const char *heard_after(treaty_federate *who, unsigned count);
/* Evokes callbacks until the comings and goings so far include `words`, such as "resigned B". */
void await_roster(treaty_federate *who, const char *words);

#define assert_heard(who, expected)                                                                \
    do {                                                                                           \
        const char *all_heard = heard(who);                                                        \
        ck_assert_str_eq(all_heard, expected);                                                     \
    } while (0)

/* For the fixture (ears.c) */
typedef struct {
    GString *events, *roster;
    unsigned count;
} ears;

void ears_note(treaty_federate *who, const treaty_event *event, void *context);

#endif
