/* The modelling layer: entities, variables and a schedule, shared between processes.
 *
 * Each process runs one part of the model. It declares classes, joins, creates its entities and
 * runs. Every part sees every entity of the classes that it declares, wherever that entity lives.
 *
 * Logical time passes in ticks, and a tick in rounds. All code in one round reads the same state,
 * and what it writes shows in the next round. That is why the split does not change the result.
 *
 * A model remembers its first failure. Calls that return a value give zero when they fail, and
 * treaty_model_run and treaty_model_finish report the failure, so one check at the end is enough.
 * One thread at a time may use a model. */
#ifndef TREATY_MODEL_H
#define TREATY_MODEL_H

#include <treaty/federation.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct treaty_model treaty_model;

/* An entity's id: a positive number that is the same in every part, and can be kept in a variable.
 * 0 means none. */
typedef int64_t treaty_entity;

/* Leave z at 0 for a plane. */
typedef struct treaty_vector {
    double x, y, z;
} treaty_vector;

/* Code that runs for the entity `self`, in the part where it lives. `self` is 0 in an action that
 * belongs to the part and to no entity. */
typedef void treaty_action(treaty_model *model, treaty_entity self, void *context);

/* ---- Starting and finishing ---- */

typedef struct treaty_model_options {
    size_t size;
    uint64_t seed; /* For treaty_model_random and chosen ids; give every part the same */
    /* For display and logging: runs after each tick in which this part did or saw something, when
     * all parts' writes of that tick show and none of a later one. It may read and stop. */
    treaty_action *end_of_tick;
    void *context;
} treaty_model_options;

/* `options` may be NULL. */
TREATY_API treaty_status treaty_model_new(treaty_model **model,
                                          const treaty_model_options *options);

/* Meets the other parts, with an object model made from the declarations. Under `treaty run`,
 * `options` can be NULL. They may not set callbacks or lookahead, or turn time management off. */
TREATY_API treaty_status treaty_model_join(treaty_model *model, const treaty_join_options *options);

/* Runs every tick up to and including `until`, and can be called again to go on. With INFINITY it
 * returns when no part has anything left to do. */
TREATY_API treaty_status treaty_model_run(treaty_model *model, double until);

/* Makes this part's treaty_model_run return when the current tick is over. */
TREATY_API treaty_status treaty_model_stop(treaty_model *model);

/* Leaves, deleting the entities that live here, and frees the model. If the model has failed, this
 * returns the failure, and the other parts are told of it. NULL is ignored. Not for callbacks. */
TREATY_API treaty_status treaty_model_finish(treaty_model *model);

/* The remembered failure, with its text in treaty_error_message(), or TREATY_OK. */
TREATY_API treaty_status treaty_model_status(const treaty_model *model);

/* Forgets the failure, such as a refused write or a timeout. One that has already cut a round short
 * cannot be forgotten, and is returned. */
TREATY_API treaty_status treaty_model_recover(treaty_model *model);

/* Fails the model with TREATY_ERROR_STOPPED, for a reason of your own. */
TREATY_API void treaty_model_fail(treaty_model *model, const char *reason);

/* This part's number from 0, in the order of the federates' names, and how many parts there were
 * once it had joined. */
TREATY_API uint32_t treaty_model_part(const treaty_model *model);
TREATY_API uint32_t treaty_model_parts(const treaty_model *model);

/* The federate underneath, or NULL before joining: for look-ups, barriers and treaty_interrupt.
 * Leave advancing, subscribing, callbacks and resigning to the model. */
TREATY_API treaty_federate *treaty_model_federate(const treaty_model *model);

/* ---- Declaring, before treaty_model_join. Names are copied. ---- */

typedef struct treaty_class_options {
    size_t size;
    /* A class declared earlier. Its variables are inherited, and so are `born` and `step` (with the
     * context and the times) if this class gives neither. */
    const char *parent;
    treaty_action *born; /* Runs for each entity in the round in which it appears */
    treaty_action *step; /* Runs for each entity at first_step, first_step + interval, ... */
    double interval;     /* 1 */
    double first_step;   /* After time 0; by default `interval` */
    void *context;
} treaty_class_options;

/* `options` may be NULL. */
TREATY_API treaty_status treaty_model_declare_class(treaty_model *model, const char *name,
                                                    const treaty_class_options *options);

typedef enum treaty_variable_type {
    TREATY_VARIABLE_INTEGER, /* 64 bits */
    TREATY_VARIABLE_FLOAT,   /* 64 bits */
    TREATY_VARIABLE_BOOLEAN,
    TREATY_VARIABLE_POINT,
    TREATY_VARIABLE_STRING /* UTF-8 */
} treaty_variable_type;

/* The kind says who may write the variable once its entity has appeared:
 *
 *     TREATY_OWNED       the entity itself, or code of the part where it lives
 *     TREATY_VIEWABLE    the same, and the entity can never move
 *     TREATY_STATIC      nobody
 *     TREATY_EXCLUSIVE   anyone, but only one writer wins in each tick
 *     TREATY_CUMULATIVE  anyone, by adding to it; numbers only */
TREATY_API treaty_status treaty_model_declare_variable(treaty_model *model, const char *class_name,
                                                       const char *name, treaty_variable_type type,
                                                       treaty_kind kind);

/* Refuses additions that would take a cumulative variable past a bound. Infinity is no bound. */
TREATY_API treaty_status treaty_model_declare_bounds(treaty_model *model, const char *class_name,
                                                     const char *variable, double min, double max);

/* The library owns this struct, and later releases may add fields at its end. It lasts until the
 * handler returns. */
typedef struct treaty_message {
    treaty_entity from; /* 0 if no entity sent it */
    const void *data;
    size_t size;
} treaty_message;

typedef void treaty_message_handler(treaty_model *model, treaty_entity self,
                                    const treaty_message *message, void *context);

/* A kind of message between entities. A part that only sends it may give no handler. */
TREATY_API treaty_status treaty_model_declare_message(treaty_model *model, const char *name,
                                                      treaty_message_handler *handler,
                                                      void *context);

/* ---- The schedule ---- */

/* The time of the current tick; between runs, the time that the last one reached. */
TREATY_API double treaty_model_now(const treaty_model *model);

/* Schedule an action once, or at first, first + interval, ... The present time means the next
 * round. An action that an entity schedules runs for that entity, and ends with it. These return a
 * number for treaty_model_cancel, or 0. */
TREATY_API uint64_t treaty_model_at(treaty_model *model, double time, treaty_action *action,
                                    void *context);
TREATY_API uint64_t treaty_model_every(treaty_model *model, double first, double interval,
                                       treaty_action *action, void *context);

/* Cancelling an action that is over does nothing. */
TREATY_API treaty_status treaty_model_cancel(treaty_model *model, uint64_t action);

/* A number in [0, 1) that depends only on the seed, the stream, the round and how many this part
 * has drawn from that stream in that round. An entity passes its own id as the stream. */
TREATY_API double treaty_model_random(treaty_model *model, int64_t stream);

/* ---- Entities ---- */

/* Creates an entity in this part, and returns its id, or 0. It appears in the next round; until
 * then its creator can set variables of every kind, and the others start at zero. With an `id` of
 * 0 one is chosen, which depends on the split only if no entity is the creator. Two live entities
 * with one id fail the run. */
TREATY_API treaty_entity treaty_entity_create(treaty_model *model, const char *class_name,
                                              treaty_entity id);

/* Deletes an entity after the other writes of this round. For the entity itself, or code of the
 * part where it lives. Using the id afterwards gives TREATY_ERROR_NOT_FOUND. */
TREATY_API treaty_status treaty_entity_delete(treaty_model *model, treaty_entity entity);

/* Moves an entity to any part when this tick is over; for the entity itself, or code of the part
 * where it lives, once in a tick. Its steps and messages follow it. Actions cannot, so it must have
 * none scheduled. It stays if that part has left. */
TREATY_API treaty_status treaty_entity_move(treaty_model *model, treaty_entity entity,
                                            uint32_t part);

/* These two never fail. */
TREATY_API bool treaty_entity_exists(const treaty_model *model, treaty_entity entity);
TREATY_API bool treaty_entity_is_local(const treaty_model *model, treaty_entity entity);

/* The name of the entity's class, or "". */
TREATY_API const char *treaty_entity_class(treaty_model *model, treaty_entity entity);

/* Entities in the order of their ids. A list lasts until the callback that asked for it returns, or
 * outside callbacks until the next run. */
typedef struct treaty_entities {
    size_t count;
    const treaty_entity *ids;
} treaty_entities;

/* All entities of a class and its subclasses, local and remote. */
TREATY_API treaty_entities treaty_model_all(treaty_model *model, const char *class_name);

/* Those whose point `variable` is in a box, edges included. */
TREATY_API treaty_entities treaty_model_within(treaty_model *model, const char *class_name,
                                               const char *variable, treaty_vector low,
                                               treaty_vector high);

/* Runs the message's handler for `to` after `delay`, wherever it lives by then; with a delay of 0,
 * in the next round. The bytes are copied. A message to an entity that is gone is dropped. */
TREATY_API treaty_status treaty_entity_send(treaty_model *model, treaty_entity to,
                                            const char *message, double delay, const void *data,
                                            size_t size);

/* ---- Variables ---- */

/* The value as this round began. Text lasts until the next round, and is "" on failure. */
TREATY_API int64_t treaty_entity_integer(treaty_model *model, treaty_entity entity,
                                         const char *variable);
TREATY_API double treaty_entity_float(treaty_model *model, treaty_entity entity,
                                      const char *variable);
TREATY_API bool treaty_entity_boolean(treaty_model *model, treaty_entity entity,
                                      const char *variable);
TREATY_API treaty_vector treaty_entity_point(treaty_model *model, treaty_entity entity,
                                             const char *variable);
TREATY_API const char *treaty_entity_string(treaty_model *model, treaty_entity entity,
                                            const char *variable);

/* Set the value for the next round. Setting an exclusive variable is a claim, which may lose. */
TREATY_API treaty_status treaty_entity_set_integer(treaty_model *model, treaty_entity entity,
                                                   const char *variable, int64_t value);
TREATY_API treaty_status treaty_entity_set_float(treaty_model *model, treaty_entity entity,
                                                 const char *variable, double value);
TREATY_API treaty_status treaty_entity_set_boolean(treaty_model *model, treaty_entity entity,
                                                   const char *variable, bool value);
TREATY_API treaty_status treaty_entity_set_point(treaty_model *model, treaty_entity entity,
                                                 const char *variable, treaty_vector value);
TREATY_API treaty_status treaty_entity_set_string(treaty_model *model, treaty_entity entity,
                                                  const char *variable, const char *value);

/* What became of a claim or an addition. Rival writes are taken in the order of their writers' ids.
 * The library owns this struct, and later releases may add fields at its end. */
typedef struct treaty_verdict {
    /* TREATY_OK, TREATY_LOST_CLAIM, TREATY_OUT_OF_BOUNDS, or TREATY_ERROR_NOT_FOUND if another
     * program deleted the entity first. */
    treaty_status status;
    treaty_entity entity; /* For a claim, the first one written */
    int64_t integer;      /* After an addition: the value just after its turn */
    double number;
} treaty_verdict;

/* Runs in the next round for the writer `self`, unless that has been deleted. */
typedef void treaty_verdict_handler(treaty_model *model, treaty_entity self,
                                    const treaty_verdict *verdict, void *context);

/* Add to a cumulative variable. `then` may be NULL. */
TREATY_API treaty_status treaty_entity_add_integer(treaty_model *model, treaty_entity entity,
                                                   const char *variable, int64_t amount,
                                                   treaty_verdict_handler *then, void *context);
TREATY_API treaty_status treaty_entity_add_float(treaty_model *model, treaty_entity entity,
                                                 const char *variable, double amount,
                                                 treaty_verdict_handler *then, void *context);

/* The exclusive variables set between these two calls, of any entities, are won or lost together.
 * The winner alone can set them again in this tick. `then` may be NULL. */
TREATY_API treaty_status treaty_model_begin_claim(treaty_model *model);
TREATY_API treaty_status treaty_model_end_claim(treaty_model *model, treaty_verdict_handler *then,
                                                void *context);

/* ---- Listeners ---- */

typedef void treaty_listener(treaty_model *model, treaty_entity entity, void *context);
typedef void treaty_change_listener(treaty_model *model, treaty_entity entity, const char *variable,
                                    void *context);

/* Listeners keep a part's private state, such as a display, in line with the shared state. They
 * hear of local and remote entities alike, at the start of a round, in the order of the ids. */
typedef struct treaty_listeners {
    size_t size;
    treaty_listener *discovered;
    treaty_change_listener *changed;
    treaty_listener *removed; /* It can still read the entity's last values */
    void *context;
    /* Every part that listens would repeat a listener's write, and the write would set off
     * listeners again, so writes are refused unless this is set. Scheduling is always allowed. */
    bool may_write;
} treaty_listeners;

/* Adds listeners for a class and its subclasses. Not for callbacks. */
TREATY_API treaty_status treaty_model_listen(treaty_model *model, const char *class_name,
                                             const treaty_listeners *listeners);

#ifdef __cplusplus
}
#endif

#endif
