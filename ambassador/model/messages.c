/* Messages between entities. Every part that handles a kind gets them all, and the part where the
 * recipient lives on arrival runs the handler, so a message follows an entity that moves. */
#include <math.h>
#include <string.h>

#include "ambassador/model/layer.h"

typedef struct {
    const message_kind *kind;
    treaty_entity to;
    double sent_time;
    int64_t sent_round;
    treaty_message message;
} letter;

static void kind_free(void *data)
{
    message_kind *kind = data;
    g_free(kind->name);
    g_free(kind);
}

static void letter_clear(void *data)
{
    g_free((void *)((letter *)data)->message.data);
}

void messages_init(treaty_model *model)
{
    model->message_kinds = g_ptr_array_new_with_free_func(kind_free);
    model->inbox = g_array_new(false, false, sizeof(letter));
    g_array_set_clear_func(model->inbox, letter_clear);
}

void messages_free(treaty_model *model)
{
    g_array_unref(model->inbox);
    g_ptr_array_unref(model->message_kinds);
}

static const message_kind *kind_named(const treaty_model *model, const char *name)
{
    for (size_t i = 0; i < model->message_kinds->len; i++) {
        const message_kind *kind = model->message_kinds->pdata[i];
        if (strcmp(kind->name, name) == 0)
            return kind;
    }
    return NULL;
}

static treaty_status declare_message(treaty_model *model, const char *name,
                                     treaty_message_handler *handler, void *context)
{
    TRY(classes_check_declaration(model, name));
    if (kind_named(model, name))
        return error_set(TREATY_ERROR_EXISTS, "message %s is declared twice", name);
    message_kind *kind = g_new(message_kind, 1);
    *kind = (message_kind){.name = g_strdup(name), .handler = handler, .context = context};
    g_ptr_array_add(model->message_kinds, kind);
    return TREATY_OK;
}

treaty_status treaty_model_declare_message(treaty_model *model, const char *name,
                                           treaty_message_handler *handler, void *context)
{
    return layer_note(model, declare_message(model, name, handler, context));
}

treaty_status messages_attach(treaty_model *model)
{
    treaty_federate *federate = model->federate;
    for (size_t i = 0; i < model->message_kinds->len; i++) {
        message_kind *kind = model->message_kinds->pdata[i];
        kind->handle = treaty_interaction_class_handle(federate, kind->name);
        kind->to = treaty_parameter_handle(federate, kind->name, "to");
        kind->from = treaty_parameter_handle(federate, kind->name, "from");
        kind->sent_time = treaty_parameter_handle(federate, kind->name, "sentTime");
        kind->sent_round = treaty_parameter_handle(federate, kind->name, "sentRound");
        TRY(treaty_publish(federate, kind->handle, NULL, 0));
        if (kind->handler)
            TRY(treaty_subscribe(federate, kind->handle, NULL, 0, NULL));
    }
    return TREATY_OK;
}

static treaty_status send_message(treaty_model *model, treaty_entity to, const char *message,
                                  double delay, const void *data, size_t size)
{
    TRY(layer_check_may_write(model));
    REQUIRE(message);
    if (size > 0)
        REQUIRE(data);
    const message_kind *kind = kind_named(model, message);
    if (!kind)
        return error_set(TREATY_ERROR_NOT_FOUND,
                         "there is no message \"%s\"; declare it before joining", message);
    if (to <= 0 || !(delay >= 0) || isinf(model->now + delay))
        return error_set(TREATY_ERROR_ARGUMENT,
                         "message %s needs a recipient, and a finite delay of 0 or more", message);

    treaty_federate *federate = model->federate;
    const treaty_value parameters[] = {
        treaty_integer(kind->to, to),
        treaty_integer(kind->from, model->actor),
        treaty_float(kind->sent_time, treaty_time(federate)),
        treaty_integer(kind->sent_round, (int64_t)treaty_round(federate)),
    };
    treaty_send_options options = layer_send_options(model);
    options.time = fmax(model->now + delay, treaty_earliest_timestamp(federate));
    options.user_tag = data;
    options.user_tag_size = size;
    return treaty_send_interaction(federate, kind->handle, parameters, G_N_ELEMENTS(parameters),
                                   &options);
}

treaty_status treaty_entity_send(treaty_model *model, treaty_entity to, const char *message,
                                 double delay, const void *data, size_t size)
{
    return layer_note(model, send_message(model, to, message, delay, data, size));
}

/* A plain federate may leave parameters out. */
static treaty_value parameter(const treaty_event *event, treaty_parameter handle)
{
    const treaty_value *value = treaty_find_value(event->values, event->value_count, handle);
    return value ? *value : (treaty_value){0};
}

void messages_take(treaty_model *model, const treaty_event *event)
{
    for (size_t i = 0; i < model->message_kinds->len; i++) {
        const message_kind *kind = model->message_kinds->pdata[i];
        if (kind->handle != event->object_class || !kind->handler)
            continue;
        letter arrived = {
            .kind = kind,
            .to = parameter(event, kind->to).integer,
            .sent_time = parameter(event, kind->sent_time).numbers[0],
            .sent_round = parameter(event, kind->sent_round).integer,
            .message = {parameter(event, kind->from).integer,
                        g_memdup2(event->user_tag, event->user_tag_size), event->user_tag_size},
        };
        g_array_append_val(model->inbox, arrived);
    }
}

/* The RTI orders one sender's messages by federate, which changes when the sender moves. Ties are
 * from one round and so from one part, and the sort keeps their order. */
static int compare_letters(const void *left, const void *right)
{
    const letter *a = left, *b = right;
    if (a->to != b->to)
        return COMPARE(a->to, b->to);
    if (a->sent_time != b->sent_time)
        return COMPARE(a->sent_time, b->sent_time);
    if (a->sent_round != b->sent_round)
        return COMPARE(a->sent_round, b->sent_round);
    return COMPARE(a->message.from, b->message.from);
}

void messages_deliver(treaty_model *model)
{
    g_array_sort(model->inbox, compare_letters);
    for (size_t i = 0; i < model->inbox->len; i++) {
        const letter *next = &g_array_index(model->inbox, letter, i);
        if (treaty_entity_is_local(model, next->to) && run_enter(model, CALLER_ACTION, next->to)) {
            next->kind->handler(model, next->to, &next->message, next->kind->context);
            run_leave(model);
        }
    }
    g_array_set_size(model->inbox, 0);
}
