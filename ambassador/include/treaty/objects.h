/* Declarations, objects, variables, interactions and ownership. Part of treaty/treaty.h.
 *
 * Each call here makes an event, and none waits. What can be refused at once is, by the status, and
 * changes nothing. What can only be decided at the event's tag comes back as an outcome. Events
 * with a timestamp travel with the next advance request. */
#ifndef TREATY_OBJECTS_H
#define TREATY_OBJECTS_H

#include <treaty/values.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Declarations take an object class and attributes, or an interaction class. A count of 0 means the
 * whole class. Publishing allows sending at once. A subscription covers subclasses, takes effect
 * before the other events of its tag, and brings the live objects with their current values.
 * Unpublishing divests the attributes. */
TREATY_API treaty_status treaty_publish(treaty_federate *federate, treaty_class of,
                                        const treaty_attribute *attributes, size_t count);
TREATY_API treaty_status treaty_unpublish(treaty_federate *federate, treaty_class of,
                                          const treaty_attribute *attributes, size_t count);
TREATY_API treaty_status treaty_subscribe(treaty_federate *federate, treaty_class of,
                                          const treaty_attribute *attributes, size_t count,
                                          const treaty_send_options *options);
TREATY_API treaty_status treaty_unsubscribe(treaty_federate *federate, treaty_class of,
                                            const treaty_attribute *attributes, size_t count,
                                            const treaty_send_options *options);

/* Registers an object of a published class, with initial values of any kind. `name` and `object`
 * may be NULL. A name in use gives the outcome TREATY_ERROR_EXISTS, and no object. */
TREATY_API treaty_status treaty_register_object(treaty_federate *federate, treaty_class of,
                                                const char *name, const treaty_value *values,
                                                size_t count, const treaty_send_options *options,
                                                treaty_object *object);

/* Needs TREATY_PRIVILEGE_TO_DELETE, which starts with the registering federate. */
TREATY_API treaty_status treaty_delete_object(treaty_federate *federate, treaty_object object,
                                              const treaty_send_options *options);

/* The class that an object was registered as. */
TREATY_API treaty_class treaty_class_of(treaty_object object);

/* Writes `owned` and `viewable` attributes that we own and publish. Attributes that differ in
 * `treaty:group` or in order travel as separate updates, each with its own outcome. */
TREATY_API treaty_status treaty_update(treaty_federate *federate, treaty_object object,
                                       const treaty_value *values, size_t count,
                                       const treaty_send_options *options);

/* treaty_update for one value, with the default options. */
TREATY_API treaty_status treaty_set(treaty_federate *federate, treaty_object object,
                                    treaty_value value);

/* Adds `amount` to a published `cumulative` attribute, which counts as 0 until it has a value. The
 * outcome is TREATY_OK or TREATY_OUT_OF_BOUNDS, with the value just after this event's turn. */
TREATY_API treaty_status treaty_adjust(treaty_federate *federate, treaty_object object,
                                       const treaty_value *amount,
                                       const treaty_send_options *options);

typedef struct treaty_write {
    treaty_object object;
    treaty_value value;
} treaty_write;

/* Claims published `exclusive` attributes with their new values, all or none. The winner (federate
 * and rank) alone can claim them again until that logical time ends. There is always an outcome:
 * TREATY_OK, TREATY_LOST_CLAIM, or TREATY_ERROR_NOT_FOUND if an object is gone. */
TREATY_API treaty_status treaty_claim(treaty_federate *federate, const treaty_write *writes,
                                      size_t count, const treaty_send_options *options);

/* Claims, advances to the claim's tag (one round, without lookahead), and says whether it won. */
TREATY_API treaty_status treaty_claim_and_wait(treaty_federate *federate,
                                               const treaty_write *writes, size_t count,
                                               const treaty_send_options *options, bool *won);

/* The library owns this struct, and later releases may add fields at its end. */
typedef struct treaty_outcome {
    uint64_t ticket;
    treaty_status status;
    treaty_object object; /* For a claim, its first object */
    treaty_value value;   /* After an adjustment: the number, without its bytes */
} treaty_outcome;

/* The outcomes delivered since the last advance request, or since a treaty_evoke_callbacks outside
 * an advance began, in the order of their events. They are also passed to the callbacks. */
TREATY_API size_t treaty_outcome_count(const treaty_federate *federate);
TREATY_API const treaty_outcome *treaty_outcome_at(const treaty_federate *federate, size_t index);

TREATY_API treaty_status treaty_send_interaction(treaty_federate *federate, treaty_class of,
                                                 const treaty_value *parameters, size_t count,
                                                 const treaty_send_options *options);

/* Asks the owners for updates, of one object or of all in a class. They get TREATY_EVENT_PROVIDE.
 * A count of 0 means all attributes. */
TREATY_API treaty_status treaty_request_update(treaty_federate *federate, treaty_object object,
                                               const treaty_attribute *attributes, size_t count,
                                               const treaty_send_options *options);
TREATY_API treaty_status treaty_request_class_update(treaty_federate *federate, treaty_class of,
                                                     const treaty_attribute *attributes,
                                                     size_t count,
                                                     const treaty_send_options *options);

/* The right to delete an object, which the ownership services treat as an `owned` attribute. */
#define TREATY_PRIVILEGE_TO_DELETE ((treaty_attribute)0xFFFF)

/* Whenever ownership moves, the old owner gets TREATY_EVENT_DIVESTED and the new one
 * TREATY_EVENT_ACQUIRED. Federates that wait for an attribute get it in the order that they asked.
 * Publishers get TREATY_EVENT_OFFERED for one that is given up or offered while nobody waits. */
typedef enum treaty_ownership_service {
    TREATY_DIVEST, /* Give up, whether or not anyone wants it */
    TREATY_OFFER,  /* Keep it until another federate asks, which then gets it at once */
    /* The standard's negotiated divestiture. When another federate asks, even if only for what is
     * available, we get TREATY_EVENT_RELEASE_REQUESTED and confirm with TREATY_DIVEST_IF_WANTED. */
    TREATY_NEGOTIATE,
    TREATY_CANCEL_OFFER,         /* Ends either of those two */
    TREATY_DIVEST_IF_WANTED,     /* Give up only what another federate waits for */
    TREATY_DENY_RELEASE,         /* Those who wait get the outcome TREATY_UNAVAILABLE */
    TREATY_ACQUIRE,              /* Wait for it; the owner gets TREATY_EVENT_RELEASE_REQUESTED */
    TREATY_ACQUIRE_IF_AVAILABLE, /* Take what is unowned or offered; else TREATY_UNAVAILABLE */
    TREATY_CANCEL_ACQUIRE
} treaty_ownership_service;

/* Applies a service to `owned` attributes. To acquire one we must publish it. A count of 0 means
 * all that the service could apply to, the privilege to delete included. */
TREATY_API treaty_status treaty_change_ownership(treaty_federate *federate,
                                                 treaty_ownership_service service,
                                                 treaty_object object,
                                                 const treaty_attribute *attributes, size_t count,
                                                 const treaty_send_options *options);

/* Gives the named federate all that we can give of an object: our `owned` attributes and the
 * privilege to delete. It need not ask or subscribe. */
TREATY_API treaty_status treaty_hand_over(treaty_federate *federate, treaty_object object,
                                          const char *to, const treaty_send_options *options);

/* Whether we own the attribute, by the events delivered so far. It does not wait. */
TREATY_API bool treaty_owns(const treaty_federate *federate, treaty_object object,
                            treaty_attribute attribute);

#ifdef __cplusplus
}
#endif

#endif
