/* Creating, joining and leaving federations. Part of treaty/treaty.h. */
#ifndef TREATY_FEDERATION_H
#define TREATY_FEDERATION_H

#include <treaty/values.h>

#ifdef __cplusplus
extern "C" {
#endif

/* In all options below, a field left at zero takes the environment variable named beside it, and
 * then the default. Timeouts are in seconds, and INFINITY means none. */

/* How a federation is run. NULL leaves a choice to the RTI. */
typedef struct treaty_policies {
    size_t size;
    const char *on_loss;   /* "stop" everyone, or carry on and "delete" or "release" its objects */
    const char *placement; /* Where variables are stored; never changes a result */
    const char *routing;   /* How reads find them; never changes a result */
} treaty_policies;

typedef struct treaty_join_options {
    size_t size;
    const char *rti;        /* TREATY_RTI; the well-known port on loopback */
    const char *federation; /* TREATY_FEDERATION; "treaty" */
    const char *name;       /* TREATY_NAME; the program's name */
    const char *fom;        /* The file of one module; `modules` adds more */
    const treaty_module *modules;
    size_t module_count;
    /* TREATY_FOUNDERS; 1. So many federates meet in the bootstrap federation, merge their modules
     * and start together. If the federation already runs, this one joins it late. */
    uint32_t founders;
    int64_t rank; /* TREATY_RANK; 0 */
    double lookahead;
    const treaty_callbacks *callbacks;
    const treaty_policies *policies; /* Used if this federate ends up creating the federation */
    const char *leaf;                /* TREATY_LEAF; the CLP to attach to, else one is assigned */
    const char *transport;           /* TREATY_TRANSPORT; "auto", "shm" or "zmq" */
    const char *keys;                /* TREATY_KEYS; what `treaty keygen` made */
    double join_timeout;             /* TREATY_JOIN_TIMEOUT; 60 */
    double timeout;                  /* TREATY_TIMEOUT; none. For each later wait */
    bool existing; /* The plain HLA join: no bootstrap, and the federation must exist */
    bool not_regulating, not_constrained;
    /* Also get callbacks for our own registrations, updates, deletions and interactions, so that
     * agents hear each other the same whether or not they share a federate. */
    bool hear_self;
    /* Only subscribe and query, and go unseen: not regulating, not a founder, not listed, and no
     * part of synchronisation points or of the idle notice. Implies `existing`. */
    bool observer;
    /* A wait that a signal handler cuts short gives TREATY_ERROR_INTERRUPTED. */
    bool signals_interrupt;
} treaty_join_options;

/* Connects and joins, and returns once all founders have. `options` may be NULL. A federation that
 * this call created is destroyed when its last federate leaves. */
TREATY_API treaty_status treaty_join(treaty_federate **federate,
                                     const treaty_join_options *options);

typedef enum treaty_resign_action {
    TREATY_RESIGN_DELETE, /* Delete the objects that we may delete, and divest everything else */
    TREATY_RESIGN_DIVEST  /* Leave all objects, and divest their `owned` attributes */
} treaty_resign_action;

/* Sends what is pending, resigns and frees the federate, whatever the status. The action takes
 * effect after all that the federate sent. NULL is ignored. treaty_resign deletes. Inside a
 * callback this is refused, and frees nothing. */
TREATY_API treaty_status treaty_resign(treaty_federate *federate);
TREATY_API treaty_status treaty_resign_with(treaty_federate *federate, treaty_resign_action action);

/* Frees the federate without resigning: pending events are discarded, and the federation counts it
 * as lost for `reason`. For a federate that has failed and must not look as if it had finished.
 * Inside a callback it does nothing. */
TREATY_API void treaty_abandon(treaty_federate *federate, const char *reason);

/* Replaces the callbacks, or the timeout of each later wait. */
TREATY_API treaty_status treaty_set_callbacks(treaty_federate *federate,
                                              const treaty_callbacks *callbacks);
TREATY_API treaty_status treaty_set_timeout(treaty_federate *federate, double seconds);

/* Ends the current or next wait with TREATY_ERROR_INTERRUPTED. Safe from any thread and from a
 * signal handler. */
TREATY_API void treaty_interrupt(treaty_federate *federate);

/* Withdraws an interruption that came too late for the wait that it was meant for. */
TREATY_API void treaty_cancel_interrupt(treaty_federate *federate);

/* The merged FOM. It stays valid until the federate resigns, even after an extension. */
TREATY_API const treaty_fom *treaty_federation_fom(const treaty_federate *federate);

/* Names to handles, as treaty_fom_find_*: 0 on failure, which the next call that is given the 0
 * explains. For handles to names, see treaty_fom_class and treaty_fom_member. */
TREATY_API treaty_class treaty_object_class_handle(treaty_federate *federate, const char *name);
TREATY_API treaty_class treaty_interaction_class_handle(treaty_federate *federate,
                                                        const char *name);
TREATY_API treaty_attribute treaty_attribute_handle(treaty_federate *federate,
                                                    const char *object_class, const char *name);
TREATY_API treaty_parameter treaty_parameter_handle(treaty_federate *federate,
                                                    const char *interaction_class,
                                                    const char *name);

/* Founders are numbered from 1 in the order of their names, and later joiners follow. Federates
 * that have left keep their handles and names. These give 0 or NULL for one that is unknown. */
TREATY_API treaty_federate_handle treaty_own_handle(const treaty_federate *federate);
TREATY_API treaty_federate_handle treaty_find_federate(const treaty_federate *federate,
                                                       const char *name);
TREATY_API const char *treaty_federate_name(const treaty_federate *federate,
                                            treaty_federate_handle handle);
TREATY_API size_t treaty_federate_count(const treaty_federate *federate);

/* Synchronisation points take no logical time. A point includes the given federates, or with a
 * count of 0 everyone, later joiners too. A label in use, or achieving a point that does not
 * include us, comes back as an outcome whose name is the label. */
TREATY_API treaty_status treaty_register_sync_point(treaty_federate *federate, const char *label,
                                                    const treaty_federate_handle *federates,
                                                    size_t count,
                                                    const treaty_send_options *options);
TREATY_API treaty_status treaty_achieve_sync_point(treaty_federate *federate, const char *label);

/* A barrier: registers the point for everyone unless it exists, achieves it and waits. After a
 * timeout or an interruption, the same call goes on waiting. */
TREATY_API treaty_status treaty_synchronize(treaty_federate *federate, const char *label);

/* A connection to an RTI, for managing federations without joining one. */
typedef struct treaty_connection treaty_connection;

typedef struct treaty_connect_options {
    size_t size;
    const char *rti, *transport, *keys; /* As in treaty_join_options */
    double timeout;                     /* TREATY_JOIN_TIMEOUT; 60. For each request */
    bool signals_interrupt;
} treaty_connect_options;

TREATY_API treaty_status treaty_connect(treaty_connection **connection,
                                        const treaty_connect_options *options);
TREATY_API void treaty_disconnect(treaty_connection *connection);

typedef struct treaty_create_options {
    size_t size;
    const char *fom; /* The file of one module; `modules` adds more */
    const treaty_module *modules;
    size_t module_count;
    uint32_t founders; /* The first so many joiners start together; 1 */
    const treaty_policies *policies;
} treaty_create_options;

/* A federation made here lasts until it is destroyed, which needs its federates to have left. */
TREATY_API treaty_status treaty_create_federation(treaty_connection *connection, const char *name,
                                                  const treaty_create_options *options);
TREATY_API treaty_status treaty_destroy_federation(treaty_connection *connection, const char *name);

/* Sorted names, ending with NULL. One treaty_free frees the whole list. */
TREATY_API treaty_status treaty_list_federations(treaty_connection *connection, char ***names);
TREATY_API treaty_status treaty_list_federates(treaty_connection *connection,
                                               const char *federation, char ***names);

/* What `treaty status --json` prints: federates, who holds time up, and the tree's counters. Free
 * the text with treaty_free. */
TREATY_API treaty_status treaty_describe_rti(treaty_connection *connection, char **json);

#ifdef __cplusplus
}
#endif

#endif
