/* Turning a script's actions into calls of the public API, and what comes back into its words. */
#include "tests/harness/player.h"

#include "fom/error.h"

/* Values in the API's form, with the memory that they point to. */
typedef struct {
    treaty_value at[MAX_VALUES];
    uint8_t *bytes[MAX_VALUES];
    size_t count;
} value_list;

typedef struct {
    treaty_attribute at[MAX_MEMBERS];
    size_t count;
} member_list;

static treaty_object handle_of(const stage *on, object_id object)
{
    return object < on->handles->len ? g_array_index(on->handles, treaty_object, object) : 0;
}

/* A handle that nobody was given gets a number that no object has. */
static object_id id_of(const stage *on, treaty_object handle)
{
    for (object_id id = 0; id < on->handles->len; id++)
        if (handle_of(on, id) == handle)
            return id;
    return handle ? G_MAXUINT : 0;
}

static treaty_attribute attribute_of(treaty_member member)
{
    return member == PRIVILEGE ? TREATY_PRIVILEGE_TO_DELETE : member;
}

static member_list list_members(member_set members)
{
    member_list list = {0};
    EACH_MEMBER (m, members)
        list.at[list.count++] = attribute_of(m);
    return list;
}

static value_list list_values(const stage *on, const data *values)
{
    value_list list = {.count = values->count};
    for (size_t i = 0; i < values->count; i++) {
        treaty_member m = values->at[i].member;
        const double *n = values->at[i].n;
        value_type type = on->plan->members[m].type;
        if (type == TYPE_BYTES) {
            list.bytes[i] = g_malloc((size_t)n[0] + 1);
            for (size_t b = 0; b < (size_t)n[0]; b++)
                list.bytes[i][b] = (uint8_t)((size_t)n[1] + b);
            list.at[i] = treaty_bytes(m, list.bytes[i], (size_t)n[0]);
        } else if (type == TYPE_PAIR || type == TYPE_TRIPLE) {
            list.at[i] = treaty_point(m, n[0], n[1], n[2]);
        } else {
            list.at[i] = type == TYPE_FLOAT ? treaty_float(m, n[0]) : treaty_integer(m, (int)n[0]);
        }
    }
    return list;
}

static void free_values(value_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        g_free(list->bytes[i]);
}

static datum datum_of(const treaty_value *value)
{
    datum made = {.member = value->member == TREATY_PRIVILEGE_TO_DELETE ? PRIVILEGE : value->member,
                  .present = value->form != TREATY_FORM_NONE};
    if (value->form != TREATY_FORM_BYTES) {
        memcpy(made.n, value->numbers, sizeof made.n);
        return made;
    }
    const uint8_t *bytes = value->data;
    made.n[0] = (double)value->size;
    made.n[1] = value->size ? bytes[0] : 0;
    for (size_t b = 0; b < value->size; b++)
        made.n[2] += bytes[b] != (uint8_t)(bytes[0] + b);
    return made;
}

static data data_of(const treaty_value *values, size_t count)
{
    data made = {0};
    for (size_t i = 0; i < count; i++)
        data_add(&made, datum_of(&values[i]));
    return made;
}

notice notice_of(const stage *on, const treaty_event *event)
{
    notice heard = {.kind = event->kind,
                    .status = event->status,
                    .tag = {event->time, event->round},
                    .sender = event->sender,
                    .rank = event->rank,
                    .object = id_of(on, event->object),
                    .of = event->object_class,
                    .values = data_of(event->values, event->value_count),
                    .region = event->region,
                    .ticket = event->ticket};
    g_strlcpy(heard.name, event->name, NAME_SIZE);
    if (event->user_tag_size)
        memcpy(heard.user_tag, event->user_tag, MIN(event->user_tag_size, NAME_SIZE - 1));
    return heard;
}

static treaty_query query_of(const selection *which)
{
    return (treaty_query){.size = sizeof(treaty_query),
                          .object_class = which->of,
                          .ranges = which->ranges,
                          .range_count = which->range_count,
                          .name_pattern = which->pattern,
                          .attributes = which->returned,
                          .attribute_count = which->returned_count};
}

/* Events */

static treaty_status register_object(player *self, const action *call, const value_list *values,
                                     const treaty_send_options *options)
{
    GArray *handles = self->stage->handles;
    if (handles->len <= call->object)
        g_array_set_size(handles, call->object + 1);
    treaty_object made = 0;
    treaty_status status =
        treaty_register_object(self->federate, call->of, *call->name ? call->name : NULL,
                               values->at, values->count, options, &made);
    if (status == TREATY_OK)
        g_array_index(handles, treaty_object, call->object) = made;
    return status;
}

static treaty_status claim(player *self, const action *call, const value_list *values,
                           const treaty_send_options *options)
{
    treaty_write writes[MAX_VALUES];
    for (size_t i = 0; i < values->count; i++)
        writes[i] = (treaty_write){handle_of(self->stage, call->claimed[i]), values->at[i]};
    return treaty_claim(self->federate, writes, values->count, options);
}

static treaty_status send_with(player *self, const action *call, const value_list *values,
                               const treaty_send_options *options)
{
    treaty_federate *fed = self->federate;
    treaty_object object = handle_of(self->stage, call->object);
    member_list members = list_members(call->members);
    treaty_query query = query_of(&call->selection);
    switch (call->verb) {
    case DO_PUBLISH:
        return treaty_publish(fed, call->of, members.at, members.count);
    case DO_UNPUBLISH:
        return treaty_unpublish(fed, call->of, members.at, members.count);
    case DO_SUBSCRIBE:
        return treaty_subscribe(fed, call->of, members.at, members.count, options);
    case DO_UNSUBSCRIBE:
        return treaty_unsubscribe(fed, call->of, members.at, members.count, options);
    case DO_SUBSCRIBE_REGION:
        return treaty_subscribe_region(fed, call->region, &query, options);
    case DO_UNSUBSCRIBE_REGION:
        return treaty_unsubscribe_region(fed, call->region, options);
    case DO_REGISTER:
        return register_object(self, call, values, options);
    case DO_UPDATE:
        return treaty_update(fed, object, values->at, values->count, options);
    case DO_ADJUST:
        return treaty_adjust(fed, object, values->at, options);
    case DO_CLAIM:
        return claim(self, call, values, options);
    case DO_DELETE:
        return treaty_delete_object(fed, object, options);
    case DO_INTERACT:
        return treaty_send_interaction(fed, call->of, values->at, values->count, options);
    case DO_REQUEST_UPDATE:
        return treaty_request_update(fed, object, members.at, members.count, options);
    case DO_REQUEST_CLASS_UPDATE:
        return treaty_request_class_update(fed, call->of, members.at, members.count, options);
    case DO_CHANGE_OWNERSHIP:
        return treaty_change_ownership(fed, call->service, object, members.at, members.count,
                                       options);
    default:
        return treaty_hand_over(fed, object, self->stage->plan->founder[call->to].name, options);
    }
}

static treaty_status send_event(player *self, const action *call)
{
    value_list values = list_values(self->stage, &call->values);
    value_list guards = list_values(self->stage, &call->guards);
    const treaty_send_options options = {.size = sizeof options,
                                         .time = call->time,
                                         .has_time = call->has_time,
                                         .rank = call->rank,
                                         .has_rank = call->has_rank,
                                         .ticket = call->ticket,
                                         .user_tag = call->user_tag,
                                         .user_tag_size = strlen(call->user_tag),
                                         .guards = guards.at,
                                         .guard_count = guards.count};
    treaty_status status = send_with(self, call, &values, &options);
    free_values(&values);
    free_values(&guards);
    return status;
}

/* Questions */

treaty_status add_to_batch(const stage *on, treaty_batch *batch, const action *question)
{
    treaty_query query = query_of(&question->selection);
    if (question->verb == DO_READ)
        return treaty_batch_read(batch, handle_of(on, question->object), query.attributes,
                                 query.attribute_count);
    if (question->verb == DO_QUERY)
        return treaty_batch_query(batch, &query);
    return treaty_batch_aggregate(batch, &query, question->member, question->axis);
}

void say_result(GString *text, const stage *on, const action *question, const treaty_result *result)
{
    if (question->verb == DO_AGGREGATE) {
        say_totals(text, result);
        return;
    }
    for (const treaty_row *row = result->rows; row && row < result->rows + result->count; row++) {
        data values = data_of(row->values, question->selection.returned_count);
        say_row(text, id_of(on, row->object), row->name, &values);
    }
}

static treaty_status ask_query(player *self, const action *call, GString *answer)
{
    treaty_query query = query_of(&call->selection);
    const treaty_result *result = NULL;
    TRY(call->verb == DO_QUERY
            ? treaty_query_objects(self->federate, &query, &result)
            : treaty_aggregate(self->federate, &query, call->member, call->axis, &result));
    say_result(answer, self->stage, call, result);
    return TREATY_OK;
}

static treaty_status ask(player *self, const action *call, GString *answer)
{
    treaty_federate *fed = self->federate;
    treaty_object object = handle_of(self->stage, call->object);
    treaty_federate_handle owner = 0;
    treaty_value value;
    const char *name = NULL;
    switch (call->verb) {
    case DO_READ:
        TRY(treaty_read(fed, object, call->selection.returned[0], &value));
        say_data(answer, &(data){1, {datum_of(&value)}});
        return TREATY_OK;
    case DO_FIND:
        TRY(treaty_find_object(fed, call->name, &object));
        g_string_append_printf(answer, " %u", id_of(self->stage, object));
        return TREATY_OK;
    case DO_NAME:
        TRY(treaty_object_name(fed, object, &name));
        g_string_append_printf(answer, " %s", name);
        return TREATY_OK;
    case DO_QUERY_OWNER:
        TRY(treaty_query_ownership(fed, object, attribute_of(call->member), &owner));
        g_string_append_printf(answer, " %u", owner);
        return TREATY_OK;
    case DO_OWNS:
        g_string_append_printf(answer, " %d", treaty_owns(fed, object, attribute_of(call->member)));
        return TREATY_OK;
    default:
        return ask_query(self, call, answer);
    }
}

/* Time */

static treaty_status poll_for_grant(treaty_federate *fed)
{
    while (treaty_is_advancing(fed))
        TRY(treaty_evoke_callbacks(fed, 1));
    return TREATY_OK;
}

static treaty_status keep_time(treaty_federate *fed, const action *call)
{
    switch (call->verb) {
    case DO_SET_LOOKAHEAD:
        return treaty_set_lookahead(fed, call->time);
    case DO_ADVANCE:
        return treaty_advance(fed, call->service, call->time);
    case DO_REQUEST_ADVANCE:
        return treaty_request_advance(fed, call->service, call->time);
    default:
        return call->service ? poll_for_grant(fed) : treaty_wait_for_grant(fed);
    }
}

treaty_status make_call(player *self, const action *call, GString *answer)
{
    if (call->verb < DO_READ)
        return send_event(self, call);
    if (call->verb < DO_SET_LOOKAHEAD)
        return ask(self, call, answer);
    if (call->verb == DO_RESIGN)
        return treaty_resign_with(g_steal_pointer(&self->federate), call->service);
    treaty_federate *fed = self->federate;
    treaty_status status = keep_time(fed, call);
    say_clock(answer, (tag){treaty_time(fed), treaty_round(fed)}, treaty_earliest_timestamp(fed));
    return status;
}
