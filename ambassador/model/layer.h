/* The state of a model, and what the files of the modelling layer offer each other.
 *
 * Three rules keep results independent of the split. Local entities change only when the RTI
 * reflects their writes back, as remote ones do. An entity's writes carry a rank made from its id.
 * And callbacks run only after all the events of a round are applied, in an order made from ids. */
#ifndef AMBASSADOR_MODEL_LAYER_H
#define AMBASSADOR_MODEL_LAYER_H

#include <treaty/model.h>
#include <treaty/treaty.h>

#include "fom/error.h"
#include "fom/order.h"

typedef struct {
    char *name;
    treaty_variable_type type;
    treaty_kind kind;
    double min, max;
    treaty_attribute attribute;
    uint64_t changed_at; /* The model's `revision` when it last changed in any entity */
} model_variable;

/* The entities of a class, sorted by the x of one point variable. */
typedef struct {
    GArray *entries;
    uint64_t built_at;
} point_index;

typedef struct model_class {
    char *name;
    struct model_class *parent;
    treaty_class_options options;
    GPtrArray *declared;  /* model_variable */
    GPtrArray *variables; /* Once joined: the parent's first, so a slot is the same in subclasses */
    GArray *listeners;    /* treaty_listeners */
    treaty_class handle;

    GHashTable *members; /* The live model_entity of this class and its subclasses */
    uint64_t changed_at; /* The model's `revision` when `members` last changed */
    GArray *ids;         /* Of `members`, sorted; built on demand */
    uint64_t ids_built_at;
    point_index *indexes; /* One per slot; built on demand */
    GHashTable *locals;   /* The model_entity of exactly this class that live here */
} model_class;

typedef union {
    int64_t integer; /* Booleans too */
    double numbers[3];
    char *text; /* NULL is "" */
} model_cell;

typedef enum {
    ENTITY_DRAFT,      /* Created in this round; its cells collect the initial values */
    ENTITY_REGISTERED, /* Sent, and not yet discovered */
    ENTITY_LIVE,
    ENTITY_REMOVED /* Kept until the listeners have heard */
} entity_state;

typedef struct {
    treaty_entity id;
    treaty_object object;
    model_class *of;
    entity_state state;
    treaty_entity creator;
    bool deleting;
    double moved_at; /* The tick in which it last asked to move, or NaN */
    uint32_t destination;
    GSList *actions; /* Its appointments on the schedule */
    model_cell cells[];
} model_entity;

typedef struct {
    char *name;
    treaty_message_handler *handler;
    void *context;
    treaty_class handle;
    treaty_parameter to, from, sent_time, sent_round;
} message_kind;

/* Whose code is running, which decides what it may do. */
typedef enum {
    CALLER_PROGRAM, /* No callback */
    CALLER_ACTION,  /* Also handlers, and listeners that may write */
    CALLER_LISTENER,
    CALLER_END_OF_TICK
} model_caller;

struct treaty_model {
    treaty_model_options options;
    treaty_federate *federate;
    uint32_t parts;
    treaty_status failure;
    char *failure_text;
    bool broken; /* The failure cut a round short */

    GPtrArray *classes;       /* model_class, parents first */
    GPtrArray *message_kinds; /* message_kind */

    /* mirror.c */
    GHashTable *by_id, *by_object; /* model_entity that are not removed */
    GArray *notices;
    GPtrArray *removed;
    const model_entity *departing; /* The removed entity that a listener is hearing of */
    uint64_t revision;

    /* reads.c */
    GPtrArray *lists; /* Lent to the caller */

    /* entities.c */
    GPtrArray *drafts, *deletions, *moves;

    /* writes.c */
    bool claiming;
    GArray *claim; /* treaty_write */
    GStringChunk *claim_text;
    GArray *awaited; /* This round's writes that have a handler; a ticket is an index plus 1 */
    GArray *verdicts;

    /* messages.c */
    GArray *inbox;

    /* schedule.c */
    GSequence *schedule;
    GHashTable *appointments; /* By number */
    uint64_t last_appointment;
    uint64_t last_before_grant; /* Later appointments wait for the next round */

    /* random.c */
    GHashTable *draws;

    /* run.c */
    double now, until;
    bool round_due; /* Granted, and its callbacks have not run */
    bool tick_open; /* Something happened at `now`, and end_of_tick has not run */
    model_caller caller;
    treaty_entity actor;
};

/* model.c */

/* Remembers `status`, with the thread's message, if it is the model's first failure. */
treaty_status layer_note(treaty_model *model, treaty_status status);
/* Fail unless the model has joined; and the present caller may schedule, or may write. */
treaty_status layer_check_joined(const treaty_model *model);
treaty_status layer_check_may_schedule(const treaty_model *model);
treaty_status layer_check_may_write(const treaty_model *model);
/* Options that carry the rank of the entity that is acting, if any. */
treaty_send_options layer_send_options(const treaty_model *model);

/* classes.c */

void classes_free(treaty_model *model);
/* Fails unless `name` can be declared now. */
treaty_status classes_check_declaration(const treaty_model *model, const char *name);
treaty_status classes_find(const treaty_model *model, const char *name, model_class **found);
treaty_status classes_find_slot(const model_class *of, const char *name, treaty_variable_type type,
                                size_t *slot);
/* Looks up the handles, publishes and subscribes. */
treaty_status classes_attach(treaty_model *model);

static inline model_variable *class_variable(const model_class *of, size_t slot)
{
    return g_ptr_array_index(of->variables, slot);
}

/* module.c */

/* The declarations as a FOM module. Free it with treaty_free. */
treaty_status module_of_model(const treaty_model *model, char **xml);
/* The dotted name of a class in the FOM. Free it with g_free. */
char *module_class_path(const model_class *of);

/* mirror.c */

void mirror_init(treaty_model *model);
void mirror_free(treaty_model *model);
/* A new entity with zero in every cell, which `by_id` owns. */
model_entity *mirror_add(treaty_model *model, model_class *of, treaty_entity id);
/* The name that an entity's object has in the federation. */
enum { ENTITY_NAME_SIZE = 24 };
void mirror_name(treaty_entity id, char name[ENTITY_NAME_SIZE]);
treaty_status mirror_apply(treaty_model *model, const treaty_event *event);
/* The live entity with that id, or NULL. */
model_entity *mirror_live(const treaty_model *model, treaty_entity id);
treaty_status mirror_find(const treaty_model *model, treaty_entity id, model_entity **found);
bool mirror_is_local(const model_entity *entity);
/* Runs the listeners, and then `born`, for what has been applied. */
void mirror_notify(treaty_model *model);

/* entities.c */

/* The live entity or the caller's draft with that id. */
treaty_status entities_find_target(const treaty_model *model, treaty_entity id,
                                   model_entity **found);
/* Fails unless the caller is the entity, its creator, or code of the part where it lives. */
treaty_status entities_check_control(const treaty_model *model, const model_entity *entity,
                                     const char *verb);
/* Sends this round's registrations, deletions and moves. */
treaty_status entities_flush(treaty_model *model);

/* writes.c */

void writes_init(treaty_model *model);
void writes_free(treaty_model *model);
treaty_value writes_value(const model_variable *variable, const model_cell *cell);
treaty_status writes_take_outcome(treaty_model *model, const treaty_event *event);
void writes_deliver_verdicts(treaty_model *model);

/* messages.c */

void messages_init(treaty_model *model);
void messages_free(treaty_model *model);
treaty_status messages_attach(treaty_model *model);
void messages_take(treaty_model *model, const treaty_event *event);
void messages_deliver(treaty_model *model);

/* schedule.c */

void schedule_init(treaty_model *model);
void schedule_free(treaty_model *model);
/* The time of the next action or step, or INFINITY. */
double schedule_next(const treaty_model *model);
/* Runs the steps of this round, and the actions that are due. */
void schedule_play(treaty_model *model);
void schedule_drop(treaty_model *model, model_entity *entity);

/* random.c */

/* An id for an entity that the present caller creates. */
treaty_entity random_entity_id(treaty_model *model);

/* run.c */

treaty_callback run_take_event;
/* Bracket a callback. run_enter is false if the model has failed, and the callback must not run. */
bool run_enter(treaty_model *model, model_caller caller, treaty_entity actor);
void run_leave(treaty_model *model);

#endif
