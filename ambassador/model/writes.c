/* Writing variables of each kind, and bringing the verdicts back to the writers. */
#include "ambassador/model/layer.h"

enum { CLAIM_TEXT_BLOCK = 256 };

typedef struct {
    treaty_verdict_handler *then;
    void *context;
    treaty_entity writer;
    treaty_verdict verdict;
} awaited_verdict;

void writes_init(treaty_model *model)
{
    model->claim = g_array_new(false, false, sizeof(treaty_write));
    model->claim_text = g_string_chunk_new(CLAIM_TEXT_BLOCK);
    model->awaited = g_array_new(false, false, sizeof(awaited_verdict));
    model->verdicts = g_array_new(false, false, sizeof(awaited_verdict));
}

void writes_free(treaty_model *model)
{
    g_array_unref(model->verdicts);
    g_array_unref(model->awaited);
    g_string_chunk_free(model->claim_text);
    g_array_unref(model->claim);
}

treaty_value writes_value(const model_variable *variable, const model_cell *cell)
{
    switch (variable->type) {
    case TREATY_VARIABLE_INTEGER:
        return treaty_integer(variable->attribute, cell->integer);
    case TREATY_VARIABLE_FLOAT:
        return treaty_float(variable->attribute, cell->numbers[0]);
    case TREATY_VARIABLE_BOOLEAN:
        return treaty_boolean(variable->attribute, cell->integer != 0);
    case TREATY_VARIABLE_POINT:
        return treaty_point(variable->attribute, cell->numbers[0], cell->numbers[1],
                            cell->numbers[2]);
    default:
        return treaty_string(variable->attribute, cell->text ? cell->text : "");
    }
}

/* Options for a write whose outcome goes to `then`. If the write is refused, no outcome comes. */
static treaty_send_options awaiting(treaty_model *model, treaty_entity written,
                                    treaty_verdict_handler *then, void *context)
{
    treaty_send_options options = layer_send_options(model);
    if (then) {
        awaited_verdict awaited = {then, context, model->actor, {.entity = written}};
        g_array_append_val(model->awaited, awaited);
        options.ticket = model->awaited->len;
    }
    return options;
}

static treaty_status set_initial(model_entity *draft, size_t slot, model_cell value)
{
    if (class_variable(draft->of, slot)->type == TREATY_VARIABLE_STRING) {
        value.text = g_strdup(value.text);
        g_free(draft->cells[slot].text);
    }
    draft->cells[slot] = value;
    return TREATY_OK;
}

static treaty_status set_exclusive(treaty_model *model, const model_entity *entity,
                                   const model_variable *variable, model_cell value)
{
    if (model->claiming && variable->type == TREATY_VARIABLE_STRING)
        value.text = g_string_chunk_insert(model->claim_text, value.text);
    treaty_write write = {entity->object, writes_value(variable, &value)};
    if (model->claiming) {
        g_array_append_val(model->claim, write);
        return TREATY_OK;
    }
    treaty_send_options options = layer_send_options(model);
    return treaty_claim(model->federate, &write, 1, &options);
}

static treaty_status set_owned(treaty_model *model, const model_entity *entity,
                               const model_variable *variable, model_cell value)
{
    TRY(entities_check_control(model, entity, "set a variable of"));
    treaty_value encoded = writes_value(variable, &value);
    treaty_send_options options = layer_send_options(model);
    return treaty_update(model->federate, entity->object, &encoded, 1, &options);
}

static treaty_status set(treaty_model *model, treaty_entity id, const char *name,
                         treaty_variable_type type, model_cell value)
{
    model_entity *entity;
    TRY(entities_find_target(model, id, &entity));
    size_t slot;
    TRY(classes_find_slot(entity->of, name, type, &slot));
    if (type == TREATY_VARIABLE_STRING && (!value.text || !g_utf8_validate(value.text, -1, NULL)))
        return error_set(TREATY_ERROR_TYPE, "the text for %s.%s is NULL or not UTF-8",
                         entity->of->name, name);
    if (entity->state == ENTITY_DRAFT)
        return set_initial(entity, slot, value);

    const model_variable *variable = class_variable(entity->of, slot);
    switch (variable->kind) {
    case TREATY_STATIC:
        return error_set(TREATY_ERROR_NOT_ALLOWED,
                         "%s.%s is static; set it in the round that creates the entity",
                         entity->of->name, name);
    case TREATY_CUMULATIVE:
        return error_set(TREATY_ERROR_NOT_ALLOWED,
                         "%s.%s is cumulative; add to it, so that no other writer's share is lost",
                         entity->of->name, name);
    case TREATY_EXCLUSIVE:
        return set_exclusive(model, entity, variable, value);
    default:
        return set_owned(model, entity, variable, value);
    }
}

treaty_status treaty_entity_set_integer(treaty_model *model, treaty_entity entity,
                                        const char *variable, int64_t value)
{
    model_cell cell = {.integer = value};
    return layer_note(model, set(model, entity, variable, TREATY_VARIABLE_INTEGER, cell));
}

treaty_status treaty_entity_set_float(treaty_model *model, treaty_entity entity,
                                      const char *variable, double value)
{
    model_cell cell = {.numbers = {value}};
    return layer_note(model, set(model, entity, variable, TREATY_VARIABLE_FLOAT, cell));
}

treaty_status treaty_entity_set_boolean(treaty_model *model, treaty_entity entity,
                                        const char *variable, bool value)
{
    model_cell cell = {.integer = value};
    return layer_note(model, set(model, entity, variable, TREATY_VARIABLE_BOOLEAN, cell));
}

treaty_status treaty_entity_set_point(treaty_model *model, treaty_entity entity,
                                      const char *variable, treaty_vector value)
{
    model_cell cell = {.numbers = {value.x, value.y, value.z}};
    return layer_note(model, set(model, entity, variable, TREATY_VARIABLE_POINT, cell));
}

treaty_status treaty_entity_set_string(treaty_model *model, treaty_entity entity,
                                       const char *variable, const char *value)
{
    model_cell cell = {.text = (char *)value};
    return layer_note(model, set(model, entity, variable, TREATY_VARIABLE_STRING, cell));
}

static treaty_status add(treaty_model *model, treaty_entity id, const char *name,
                         treaty_variable_type type, model_cell amount, treaty_verdict_handler *then,
                         void *context)
{
    TRY(layer_check_may_write(model));
    model_entity *entity;
    TRY(mirror_find(model, id, &entity));
    size_t slot;
    TRY(classes_find_slot(entity->of, name, type, &slot));
    const model_variable *variable = class_variable(entity->of, slot);
    if (variable->kind != TREATY_CUMULATIVE)
        return error_set(TREATY_ERROR_NOT_ALLOWED,
                         "%s.%s is not cumulative; set it, or declare it TREATY_CUMULATIVE",
                         entity->of->name, name);
    treaty_value encoded = writes_value(variable, &amount);
    treaty_send_options options = awaiting(model, id, then, context);
    return treaty_adjust(model->federate, entity->object, &encoded, &options);
}

treaty_status treaty_entity_add_integer(treaty_model *model, treaty_entity entity,
                                        const char *variable, int64_t amount,
                                        treaty_verdict_handler *then, void *context)
{
    model_cell cell = {.integer = amount};
    return layer_note(model,
                      add(model, entity, variable, TREATY_VARIABLE_INTEGER, cell, then, context));
}

treaty_status treaty_entity_add_float(treaty_model *model, treaty_entity entity,
                                      const char *variable, double amount,
                                      treaty_verdict_handler *then, void *context)
{
    model_cell cell = {.numbers = {amount}};
    return layer_note(model,
                      add(model, entity, variable, TREATY_VARIABLE_FLOAT, cell, then, context));
}

static treaty_status begin_claim(treaty_model *model)
{
    TRY(layer_check_may_write(model));
    if (model->claiming)
        return error_set(TREATY_ERROR_STATE, "a claim is open; call treaty_model_end_claim first");
    model->claiming = true;
    g_array_set_size(model->claim, 0);
    g_string_chunk_clear(model->claim_text);
    return TREATY_OK;
}

treaty_status treaty_model_begin_claim(treaty_model *model)
{
    return layer_note(model, begin_claim(model));
}

static treaty_status end_claim(treaty_model *model, treaty_verdict_handler *then, void *context)
{
    TRY(layer_check_may_write(model));
    if (!model->claiming)
        return error_set(TREATY_ERROR_STATE, "no claim is open; call treaty_model_begin_claim");
    model->claiming = false;
    if (model->claim->len == 0)
        return error_set(TREATY_ERROR_ARGUMENT, "the claim sets no exclusive variable");
    const treaty_write *writes = (const treaty_write *)model->claim->data;
    const model_entity *first = g_hash_table_lookup(model->by_object, &writes[0].object);
    treaty_send_options options = awaiting(model, first->id, then, context);
    return treaty_claim(model->federate, writes, model->claim->len, &options);
}

treaty_status treaty_model_end_claim(treaty_model *model, treaty_verdict_handler *then,
                                     void *context)
{
    return layer_note(model, end_claim(model, then, context));
}

treaty_status writes_take_outcome(treaty_model *model, const treaty_event *event)
{
    if (event->status == TREATY_ERROR_EXISTS && event->object)
        return error_set(
            TREATY_ERROR_EXISTS, "part %u created a %s with an id that is in use; ids must differ",
            treaty_model_part(model),
            treaty_fom_class(treaty_federation_fom(model->federate), treaty_class_of(event->object))
                ->name);
    if (event->ticket == 0 || event->ticket > model->awaited->len)
        return TREATY_OK;
    awaited_verdict decided = g_array_index(model->awaited, awaited_verdict, event->ticket - 1);
    decided.verdict.status = event->status;
    if (event->value_count > 0) {
        decided.verdict.integer = event->values[0].integer;
        decided.verdict.number = event->values[0].numbers[0];
    }
    g_array_append_val(model->verdicts, decided);
    return TREATY_OK;
}

void writes_deliver_verdicts(treaty_model *model)
{
    for (size_t i = 0; i < model->verdicts->len; i++) {
        const awaited_verdict *decided = &g_array_index(model->verdicts, awaited_verdict, i);
        if (decided->writer && !mirror_live(model, decided->writer))
            continue;
        if (run_enter(model, CALLER_ACTION, decided->writer)) {
            decided->then(model, decided->writer, &decided->verdict, decided->context);
            run_leave(model);
        }
    }
    g_array_set_size(model->verdicts, 0);
}
