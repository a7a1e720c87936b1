/* A script is one federate's life as the model foretells it: each call with its result, and each
 * callback. The real federate must live it word for word. */
#ifndef TESTS_HARNESS_SCRIPT_H
#define TESTS_HARNESS_SCRIPT_H

#include "tests/harness/plan.h"

enum { MAX_VALUES = 12, MAX_RANGES = 2, NAME_SIZE = 12 };

/* Objects are numbered from 1 in the order that the model makes them. */
typedef unsigned object_id;

/* A value. Bytes are a run that counts up: n[0] of them, starting at n[1]. */
typedef struct {
    treaty_member member;
    bool present;
    double n[3];
} datum;

typedef struct {
    size_t count;
    datum at[MAX_VALUES];
} data;

typedef struct {
    treaty_class of;
    treaty_range ranges[MAX_RANGES];
    size_t range_count;
    const char *pattern;
    treaty_attribute returned[MAX_VALUES];
    size_t returned_count;
} selection;

typedef enum {
    /* Events */
    DO_PUBLISH,
    DO_UNPUBLISH,
    DO_SUBSCRIBE,
    DO_UNSUBSCRIBE,
    DO_SUBSCRIBE_REGION,
    DO_UNSUBSCRIBE_REGION,
    DO_REGISTER,
    DO_UPDATE,
    DO_ADJUST,
    DO_CLAIM,
    DO_DELETE,
    DO_INTERACT,
    DO_REQUEST_UPDATE,
    DO_REQUEST_CLASS_UPDATE,
    DO_CHANGE_OWNERSHIP,
    DO_HAND_OVER,
    /* Questions */
    DO_READ,
    DO_QUERY,
    DO_AGGREGATE,
    DO_FIND,
    DO_NAME,
    DO_QUERY_OWNER,
    DO_OWNS,
    /* Time */
    DO_SET_LOOKAHEAD,
    DO_ADVANCE,
    DO_REQUEST_ADVANCE,
    DO_WAIT,
    DO_RESIGN,
    VERBS
} verb;

/* One call. */
typedef struct {
    verb verb;
    int service; /* Of advance or ownership, or the resign action */
    object_id object;
    treaty_class of;
    member_set members; /* 0 stands for a count of 0 */
    treaty_member member;
    data values, guards;
    object_id claimed[MAX_VALUES]; /* One for each value of a claim */
    selection selection;
    unsigned axis;
    uint64_t region, ticket;
    treaty_federate_handle to;
    char name[NAME_SIZE], user_tag[NAME_SIZE];
    double time; /* A timestamp, the time asked for, or a lookahead */
    int64_t rank;
    bool has_time, has_rank;
    bool batched; /* A question that shares a batch with its like on either side */
} action;

typedef struct {
    double time;
    uint64_t round;
} tag;

/* One callback. */
typedef struct {
    treaty_event_kind kind;
    treaty_status status;
    tag tag;
    treaty_federate_handle sender;
    int64_t rank;
    object_id object;
    treaty_class of;
    data values;
    uint64_t region, ticket;
    char name[NAME_SIZE], user_tag[NAME_SIZE];
    bool silent; /* No callback: a federate's own deletion only ends what it owns */
} notice;

typedef struct {
    action *call;     /* NULL for a callback */
    bool in_callback; /* The call is made from the callback before it */
    GString *expected;
} step;

/* A GPtrArray of steps. */
GPtrArray *script_new(void);
step *script_add(GPtrArray *script, const action *call);

void data_add(data *self, datum value);
member_set data_members(const data *self);
data data_among(const data *self, member_set members);

/* The words that both the model and the real federate are held to. */
void say_data(GString *text, const data *values);
void say_notice(GString *text, const notice *heard);
void say_row(GString *text, object_id object, const char *name, const data *values);
void say_totals(GString *text, const treaty_result *totals);
void say_clock(GString *text, tag held, double earliest);

/* For a reader of a failure. */
void say_action(GString *text, const action *call);
const char *verb_name(verb which);
const char *event_name(treaty_event_kind kind);

#endif
