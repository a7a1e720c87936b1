/* Reading shared state without subscribing, and subscribing to regions. Part of treaty/treaty.h.
 *
 * Reads and queries see exactly the events up to the federate's tag; one that is not constrained
 * sees all that have been decided. They wait for the answer, and run no callbacks. */
#ifndef TREATY_QUERIES_H
#define TREATY_QUERIES_H

#include <treaty/values.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Inclusive bounds on a number, or on each coordinate of a point. Infinity leaves a side open.
 * Values are compared as doubles: a 32-bit 0.1 is above a bound of 0.1, and equal to 0.1F. */
typedef struct treaty_range {
    treaty_attribute attribute;
    double low[3], high[3];
} treaty_range;

/* Selects the objects of a class and its subclasses that meet every condition. A query that names
 * several `treaty:group`s takes a second round trip, so put the narrowest range first. */
typedef struct treaty_query {
    size_t size;
    treaty_class object_class; /* 0: the class that declares the first range's attribute */
    const treaty_range *ranges;
    size_t range_count;
    const char *name_pattern; /* Only named objects that match; `*` and `?` are wildcards */
    const treaty_attribute *attributes; /* The values to return, in this order */
    size_t attribute_count;
} treaty_query;

typedef struct treaty_row {
    treaty_object object;
    const char *name;           /* "" if it has none */
    const treaty_value *values; /* One for each attribute asked for */
} treaty_row;

/* The library owns this struct, and later releases may add fields at its end. */
typedef struct treaty_result {
    size_t count;           /* Of rows, or of the objects aggregated */
    const treaty_row *rows; /* In the order that the objects were registered; NULL in aggregates */
    /* Aggregates, of the values as doubles. The sum is exact, then rounded once. With a count of 0
     * or no attribute it is 0, and the others are NaN. */
    double sum, min, max, mean;
} treaty_result;

/* The next six return memory that lasts until the federate's next read or query. */

/* TREATY_ERROR_NOT_FOUND if the object does not exist at our tag. */
TREATY_API treaty_status treaty_read(treaty_federate *federate, treaty_object object,
                                     treaty_attribute attribute, treaty_value *value);
TREATY_API treaty_status treaty_object_name(treaty_federate *federate, treaty_object object,
                                            const char **name);
TREATY_API treaty_status treaty_find_object(treaty_federate *federate, const char *name,
                                            treaty_object *object);

TREATY_API treaty_status treaty_query_objects(treaty_federate *federate, const treaty_query *query,
                                              const treaty_result **result);

/* The objects whose `attribute` is in a box, with its value. `low` and `high` each hold as many
 * numbers as the attribute does. */
TREATY_API treaty_status treaty_query_range(treaty_federate *federate, treaty_attribute attribute,
                                            const double *low, const double *high,
                                            const treaty_result **result);

/* Count, sum, min, max and mean of coordinate `axis` (0 for a number) of `attribute`, over the
 * selected objects that have a value for it. With an attribute of 0 it only counts objects. */
TREATY_API treaty_status treaty_aggregate(treaty_federate *federate, const treaty_query *query,
                                          treaty_attribute attribute, unsigned axis,
                                          const treaty_result **result);

/* The owner at our tag: a federate, 0 for nobody, or TREATY_OWNER_RTI. */
#define TREATY_OWNER_RTI ((treaty_federate_handle)0xFFFF)
TREATY_API treaty_status treaty_query_ownership(treaty_federate *federate, treaty_object object,
                                                treaty_attribute attribute,
                                                treaty_federate_handle *owner);

/* Many reads and queries for the price of one round trip. They are numbered from 0 as they are
 * added. A batch can be run again, or cleared and reused. Free it before the federate resigns. */
typedef struct treaty_batch treaty_batch;

TREATY_API treaty_status treaty_batch_new(treaty_federate *federate, treaty_batch **batch);
TREATY_API void treaty_batch_free(treaty_batch *batch);
TREATY_API void treaty_batch_clear(treaty_batch *batch);

/* The result has one row, or none if the object does not exist. */
TREATY_API treaty_status treaty_batch_read(treaty_batch *batch, treaty_object object,
                                           const treaty_attribute *attributes, size_t count);
TREATY_API treaty_status treaty_batch_query(treaty_batch *batch, const treaty_query *query);
TREATY_API treaty_status treaty_batch_aggregate(treaty_batch *batch, const treaty_query *query,
                                                treaty_attribute attribute, unsigned axis);
TREATY_API treaty_status treaty_batch_run(treaty_batch *batch);

/* Decodes one result, which lasts until the next call on this batch. */
TREATY_API treaty_status treaty_batch_result(treaty_batch *batch, size_t index,
                                             const treaty_result **result);

/* Subscribes to the objects that a query with at least one range selects. `region` is a number of
 * our choice, and using it again moves that region. We get TREATY_EVENT_ENTER with the query's
 * attributes, reflections of them while the object stays inside, and TREATY_EVENT_LEAVE. Our own
 * objects enter and leave too. Like any subscription, it takes effect first in its tag. The
 * query must keep to one `treaty:group`. */
TREATY_API treaty_status treaty_subscribe_region(treaty_federate *federate, uint64_t region,
                                                 const treaty_query *query,
                                                 const treaty_send_options *options);

/* Ends it, with no TREATY_EVENT_LEAVE. */
TREATY_API treaty_status treaty_unsubscribe_region(treaty_federate *federate, uint64_t region,
                                                   const treaty_send_options *options);

#ifdef __cplusplus
}
#endif

#endif
