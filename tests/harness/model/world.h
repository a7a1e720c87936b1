/* The model's state, and what its files ask of each other. */
#ifndef TESTS_HARNESS_MODEL_WORLD_H
#define TESTS_HARNESS_MODEL_WORLD_H

#include "tests/harness/program.h"

typedef treaty_federate_handle who;

typedef struct {
    tag tag;
    int64_t rank;
    who sender;
    uint64_t serial; /* The order of issue */
    action call;
} event;

typedef struct {
    who federate;
    uint64_t ticket;
    bool fickle; /* It asked only if available */
} waiter;

typedef struct {
    datum value;
    who owner;
    bool offered, negotiating;
    waiter waiters[MAX_FOUNDERS]; /* In the order that they asked */
    int waiting;
    who lessee;
    int64_t lease_rank;
    double lease_time;
} variable;

typedef struct {
    treaty_class of;
    who registrar;
    bool live;
    char name[NAME_SIZE];
    variable variables[MAX_MEMBERS];
} object;

typedef struct {
    program *program;
    GPtrArray *script;
    standing own;

    /* The advance that it waits for */
    treaty_advance_service service;
    step *waiting_step;
    tag latest_sent;
    GArray *inbox; /* Of notices */
    bool resigned;

    /* As of the events applied so far */
    declaration subscribed, published;
    selection regions[REGIONS + 1];
    bool gone;
} member;

typedef struct {
    const plan *plan;
    tag now;
    GList *events; /* In the order that they apply */
    uint64_t serials;
    member members[MAX_FOUNDERS + 1];
    object objects[MAX_OBJECTS];
    object_id made;
    object_id births[MAX_OBJECTS];
    unsigned born;
} world;

#define EACH_LIVE_OBJECT(id, w)                                                                    \
    for (object_id birth = 0, id; birth < (w)->born; birth++)                                      \
        if ((id) = (w)->births[birth], (w)->objects[id].live)

/* time.c */
int tag_compare(tag a, tag b);
double earliest_timestamp(const standing *own);
/* Queues an event, at `at` or else at the tag that its timestamp gives it. */
void schedule(world *w, who sender, const action *call, const tag *at);

/* sender.c: what is decided at once. Registration fills in the call's object. */
treaty_status issue(world *w, who sender, action *call);
void note_ownership(standing *own, const notice *heard);
void declare(const plan *p, declaration *into, const action *call, bool adding);
member_set declared_for(const plan *p, const declaration *in, treaty_class of);

/* events.c: what is decided at an event's turn. */
void apply_event(world *w, const event *e);
void delete_object(world *w, const event *e, object_id id);

/* ownership.c */
treaty_status change_ownership(world *w, const event *e);
treaty_status hand_over(world *w, const event *e);
void change_publication(world *w, const event *e);
void request_updates(world *w, const event *e);
void leave_federation(world *w, const event *e);
member_set owned_by(const world *w, object_id id, who federate);
member_set transferable(const plan *p, treaty_class of);

/* hearing.c: who is told what. */
notice *inform(world *w, who listener, treaty_event_kind kind, const event *cause, object_id id);
/* At the end of a tag, gives a class to the notices about objects that have none yet. */
void name_classes(world *w, who f);
void tell_registration(world *w, const event *e);
void tell_change(world *w, const event *e, object_id id, const object *before, const data *written);
void tell_deletion(world *w, const event *e, object_id id);
void tell_interaction(world *w, const event *e);
void change_subscription(world *w, const event *e);
void change_region(world *w, const event *e);
/* In rising order. Those without a value are left out, or else only named. */
data stored_values(const object *of, member_set members, bool name_the_rest);

/* questions.c */
bool selects(const plan *p, const selection *which, const object *candidate);
object_id find_named(const world *w, const char *name);
treaty_status answer_question(world *w, who asker, const action *call, GString *answer);

#endif
