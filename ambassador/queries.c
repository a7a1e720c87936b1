/* Single reads and queries, as batches of one, and subscriptions to regions. */
#include "ambassador/batch.h"
#include "ambassador/names.h"
#include "ambassador/sending.h"

static treaty_status begin_single(treaty_federate *self)
{
    TRY(check_joined(self));
    if (!self->single)
        TRY(treaty_batch_new(self, &self->single));
    treaty_batch_clear(self->single);
    return TREATY_OK;
}

static treaty_status run_single(treaty_federate *self, const treaty_result **result)
{
    REQUIRE(result);
    TRY(treaty_batch_run(self->single));
    return treaty_batch_result(self->single, 0, result);
}

static treaty_status read_one(treaty_federate *self, ask_kind kind, treaty_object object,
                              const treaty_attribute *attribute, const treaty_row **row)
{
    const treaty_result *result;
    TRY(begin_single(self));
    TRY(batch_add_read(self->single, kind, object, attribute, attribute != NULL));
    TRY(run_single(self, &result));
    if (result->count == 0)
        return error_set(TREATY_ERROR_NOT_FOUND,
                         "%s %#" G_GINT64_MODIFIER "x does not exist at time %g: it has been "
                         "deleted, or its registration has a later tag",
                         class_in(self->layout, object_class(object))->name, object,
                         self->clock.now.time);
    *row = result->rows;
    return TREATY_OK;
}

treaty_status treaty_read(treaty_federate *federate, treaty_object object,
                          treaty_attribute attribute, treaty_value *value)
{
    REQUIRE(value);
    const treaty_row *row;
    TRY(read_one(federate, ASK_READ, object, &attribute, &row));
    *value = row->values[0];
    return TREATY_OK;
}

treaty_status treaty_object_name(treaty_federate *federate, treaty_object object, const char **name)
{
    REQUIRE(name);
    const treaty_row *row;
    TRY(read_one(federate, ASK_READ, object, NULL, &row));
    *name = row->name;
    return TREATY_OK;
}

treaty_status treaty_query_ownership(treaty_federate *federate, treaty_object object,
                                     treaty_attribute attribute, treaty_federate_handle *owner)
{
    REQUIRE(owner);
    const treaty_row *row;
    TRY(read_one(federate, ASK_OWNER, object, &attribute, &row));
    *owner = (treaty_federate_handle)row->values[0].integer;
    return TREATY_OK;
}

treaty_status treaty_find_object(treaty_federate *federate, const char *name, treaty_object *object)
{
    REQUIRE(name);
    REQUIRE(object);
    TRY(begin_single(federate));
    treaty_query query = {.object_class = 1, .name_pattern = name};
    while (class_in(federate->layout, query.object_class)->interaction)
        query.object_class++;
    const treaty_result *result;
    TRY(batch_add_query(federate->single, &query,
                        (ask_message){.kind = ASK_SELECT, .literal = true}));
    TRY(run_single(federate, &result));
    if (result->count == 0)
        return error_set(TREATY_ERROR_NOT_FOUND, "no object is named \"%s\" at time %g", name,
                         federate->clock.now.time);
    *object = result->rows[0].object;
    return TREATY_OK;
}

treaty_status treaty_query_objects(treaty_federate *federate, const treaty_query *query,
                                   const treaty_result **result)
{
    TRY(begin_single(federate));
    TRY(treaty_batch_query(federate->single, query));
    return run_single(federate, result);
}

treaty_status treaty_query_range(treaty_federate *federate, treaty_attribute attribute,
                                 const double *low, const double *high,
                                 const treaty_result **result)
{
    TRY(check_joined(federate));
    REQUIRE(low);
    REQUIRE(high);
    treaty_range range = {attribute};
    size_t size = member_in(federate->layout, attribute)->shape.count * sizeof(double);
    memcpy(range.low, low, size);
    memcpy(range.high, high, size);
    return treaty_query_objects(federate,
                                TREATY_SIZED(treaty_query, .ranges = &range, .range_count = 1,
                                             .attributes = &attribute, .attribute_count = 1),
                                result);
}

treaty_status treaty_aggregate(treaty_federate *federate, const treaty_query *query,
                               treaty_attribute attribute, unsigned axis,
                               const treaty_result **result)
{
    TRY(begin_single(federate));
    TRY(treaty_batch_aggregate(federate->single, query, attribute, axis));
    return run_single(federate, result);
}

static treaty_status send_region(treaty_federate *self, uint64_t region,
                                 const treaty_send_options *options)
{
    return send_event(
        self,
        &(event_message){.op = OP_REGION, .argument = region, .extra = buffer_span(&self->extra)},
        options);
}

treaty_status treaty_subscribe_region(treaty_federate *federate, uint64_t region,
                                      const treaty_query *query, const treaty_send_options *options)
{
    treaty_send_options chosen;
    treaty_query area;
    TRY(begin_service(federate, options, &chosen));
    REQUIRE(query);
    TRY(sized_copy(&area, sizeof area, query));
    TRY(put_query(federate, &federate->extra, &area, (ask_message){.kind = ASK_SELECT}));
    return send_region(federate, region, &chosen);
}

treaty_status treaty_unsubscribe_region(treaty_federate *federate, uint64_t region,
                                        const treaty_send_options *options)
{
    treaty_send_options chosen;
    TRY(begin_service(federate, options, &chosen));
    return send_region(federate, region, &chosen);
}
