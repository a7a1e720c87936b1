/* Handles, values and events: what federates say to each other. Part of treaty/treaty.h. */
#ifndef TREATY_VALUES_H
#define TREATY_VALUES_H

#include <treaty/base.h>
#include <treaty/fom.h>

#ifdef __cplusplus
extern "C" {
#endif

/* One joined federate. One thread at a time may use it, except for treaty_interrupt. */
typedef struct treaty_federate treaty_federate;

/* Handles are the same in every federate, and never reused. 0 means none. */
typedef uint64_t treaty_object;
typedef uint32_t treaty_federate_handle;

/* The round after all others of a logical time. */
#define TREATY_ROUND_LAST UINT64_MAX

typedef enum treaty_form {
    TREATY_FORM_NONE,    /* In results: the attribute has no value yet */
    TREATY_FORM_BYTES,   /* `data` and `size`, already encoded */
    TREATY_FORM_INTEGER, /* `integer`; booleans and enumerations too */
    TREATY_FORM_FLOAT,   /* `numbers[0]` */
    TREATY_FORM_POINT,   /* `numbers`, as many as the datatype has */
    TREATY_FORM_STRING   /* UTF-8 in `data` and `size`; for sending only */
} treaty_form;

/* The value of one attribute or parameter. The library encodes it as the FOM says. A value that
 * you receive always has its encoded bytes in `data` and `size`. Numbers and points are also
 * decoded, an integer into both `integer` and `numbers[0]`; for text call treaty_get_string. An
 * unsigned 64-bit integer passes through `integer` bit for bit. */
typedef struct treaty_value {
    treaty_member member;
    treaty_form form;
    const void *data;
    size_t size;
    int64_t integer;
    double numbers[3];
} treaty_value;

/* These build values to send. Strings and bytes are not copied until they are sent. */
TREATY_API treaty_value treaty_integer(treaty_member member, int64_t integer);
TREATY_API treaty_value treaty_float(treaty_member member, double number);
TREATY_API treaty_value treaty_boolean(treaty_member member, bool truth);
TREATY_API treaty_value treaty_point(treaty_member member, double x, double y, double z);
TREATY_API treaty_value treaty_string(treaty_member member, const char *utf8);
TREATY_API treaty_value treaty_bytes(treaty_member member, const void *data, size_t size);

/* Decodes a received text value as UTF-8. Free the text with treaty_free. */
TREATY_API treaty_status treaty_get_string(const treaty_federate *federate,
                                           const treaty_value *value, char **utf8);

/* The value of `member` among `values`, or NULL. */
TREATY_API const treaty_value *treaty_find_value(const treaty_value *values, size_t count,
                                                 treaty_member member);

/* How an event is sent. Every service that takes these accepts NULL. */
typedef struct treaty_send_options {
    size_t size;
    double time;  /* The timestamp; by default the earliest allowed. Unused if none is sent */
    int64_t rank; /* Higher goes first within a tag; by default the federate's rank */
    /* A failure always comes back as a TREATY_EVENT_OUTCOME. With a ticket other than 0, success
     * does too, and the outcome carries the ticket. */
    uint64_t ticket;
    const void *user_tag; /* Bytes passed on to the receivers */
    size_t user_tag_size;
    /* Updates and adjustments: apply only if these attributes, stored with the ones written, have
     * these values when the event's turn comes. */
    const treaty_value *guards;
    size_t guard_count;
    bool has_time, has_rank; /* Needed only to give a `time` or `rank` of 0 */
} treaty_send_options;

/* Later releases may add kinds. */
typedef enum treaty_event_kind {
    TREATY_EVENT_DISCOVER = 1,      /* object, object_class, name, values */
    TREATY_EVENT_REFLECT,           /* object, object_class, values */
    TREATY_EVENT_REMOVE,            /* object, object_class */
    TREATY_EVENT_INTERACTION,       /* object_class is the interaction class; values */
    TREATY_EVENT_ENTER,             /* region, object, object_class, name, values */
    TREATY_EVENT_LEAVE,             /* region, object, object_class: moved out, or deleted */
    TREATY_EVENT_OUTCOME,           /* ticket, status, object; values after an adjustment */
    TREATY_EVENT_PROVIDE,           /* object; values name the attributes to update */
    TREATY_EVENT_ACQUIRED,          /* object, name; what we now own, with its current values */
    TREATY_EVENT_DIVESTED,          /* object; values name what we no longer own */
    TREATY_EVENT_RELEASE_REQUESTED, /* object; values name what another federate wants */
    TREATY_EVENT_OFFERED,           /* object; values name what we could acquire */
    TREATY_EVENT_SYNC_ANNOUNCED,    /* name is the label */
    TREATY_EVENT_SYNCHRONIZED,      /* name is the label */
    TREATY_EVENT_FEDERATE_JOINED,   /* sender, name */
    TREATY_EVENT_FEDERATE_RESIGNED, /* sender, name */
    TREATY_EVENT_FEDERATE_LOST,     /* sender, name; user_tag is the reason, as text */
    TREATY_EVENT_FOM_EXTENDED,      /* A later joiner added modules */
    TREATY_EVENT_GRANT              /* time, round; status is TREATY_OK or TREATY_IDLE */
} treaty_event_kind;

/* What a callback is told. It and all it points to last until the callback returns. Fields that
 * the kind does not use are 0 or "". Later releases may add fields at the end. */
typedef struct treaty_event {
    treaty_event_kind kind;
    treaty_status status;
    double time; /* With `round`, the event's tag. Without a timestamp: how far time had come */
    uint64_t round;
    bool timestamped;
    treaty_federate_handle sender; /* 0 for values that a new subscription brings */
    int64_t rank;
    treaty_object object;
    /* The most specific class that we subscribe to; failing that, the object's own class. */
    treaty_class object_class;
    const char *name;
    const treaty_value *values;
    size_t value_count;
    const void *user_tag;
    size_t user_tag_size;
    uint64_t ticket;
    uint64_t region;
} treaty_event;

/* Runs on the caller's thread, inside a call that waits for a grant or a synchronisation point, or
 * inside treaty_evoke_callbacks. It may send events. It may not advance, evoke or resign. The
 * callbacks that come with a grant run once the federate holds the new tag, so they may also read
 * and query, and see the state at that tag. */
typedef void treaty_callback(treaty_federate *federate, const treaty_event *event, void *context);

typedef struct treaty_callbacks {
    size_t size;
    void *context;
    treaty_callback *discover, *reflect, *remove, *interaction;
    treaty_callback *other; /* Every event that has no callback above */
} treaty_callbacks;

#ifdef __cplusplus
}
#endif

#endif
