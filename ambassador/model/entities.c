/* Creating, deleting and moving entities. All three are collected, and sent when the round ends. */
#include <inttypes.h>
#include <math.h>

#include "ambassador/model/layer.h"

treaty_status entities_find_target(const treaty_model *model, treaty_entity id,
                                   model_entity **found)
{
    TRY(layer_check_may_write(model));
    *found = g_hash_table_lookup(model->by_id, &id);
    if (*found && (*found)->state == ENTITY_DRAFT && (*found)->creator == model->actor)
        return TREATY_OK;
    return mirror_find(model, id, found);
}

treaty_status entities_check_control(const treaty_model *model, const model_entity *entity,
                                     const char *verb)
{
    if (entity->state == ENTITY_DRAFT || entity->id == model->actor)
        return TREATY_OK;
    /* Refused even when both live here, or the model would work for some splits only. */
    if (model->actor)
        return error_set(TREATY_ERROR_NOT_ALLOWED,
                         "entity %" PRId64 " cannot %s %s %" PRId64 ", which may live in another "
                         "part; send it a message, or use an exclusive or cumulative variable",
                         model->actor, verb, entity->of->name, entity->id);
    if (!mirror_is_local(entity))
        return error_set(TREATY_ERROR_NOT_ALLOWED,
                         "part %u cannot %s %s %" PRId64 ", which lives in another part; send it "
                         "a message, or use an exclusive or cumulative variable",
                         treaty_model_part(model), verb, entity->of->name, entity->id);
    return TREATY_OK;
}

static treaty_status create(treaty_model *model, const char *class_name, treaty_entity *id)
{
    TRY(layer_check_may_write(model));
    model_class *of;
    TRY(classes_find(model, class_name, &of));
    if (*id < 0)
        return error_set(TREATY_ERROR_ARGUMENT, "the id of a %s must be positive, not %" PRId64,
                         of->name, *id);
    if (*id == 0)
        *id = random_entity_id(model);
    if (g_hash_table_contains(model->by_id, id))
        return error_set(TREATY_ERROR_EXISTS,
                         "a new %s cannot have the id %" PRId64 ": it is in use", of->name, *id);
    model_entity *entity = mirror_add(model, of, *id);
    entity->creator = model->actor;
    g_ptr_array_add(model->drafts, entity);
    return TREATY_OK;
}

treaty_entity treaty_entity_create(treaty_model *model, const char *class_name, treaty_entity id)
{
    return layer_note(model, create(model, class_name, &id)) == TREATY_OK ? id : 0;
}

static treaty_status delete_entity(treaty_model *model, treaty_entity id)
{
    model_entity *entity;
    TRY(entities_find_target(model, id, &entity));
    TRY(entities_check_control(model, entity, "delete"));
    if (!entity->deleting)
        g_ptr_array_add(model->deletions, entity);
    entity->deleting = true;
    return TREATY_OK;
}

treaty_status treaty_entity_delete(treaty_model *model, treaty_entity entity)
{
    return layer_note(model, delete_entity(model, entity));
}

/* A move to this very part meets the same refusals, so that they do not depend on the split. */
static treaty_status check_movable(const treaty_model *model, const model_entity *entity)
{
    const char *name = entity->of->name;
    for (size_t slot = 0; slot < entity->of->variables->len; slot++)
        if (class_variable(entity->of, slot)->kind == TREATY_VIEWABLE)
            return error_set(TREATY_ERROR_NOT_ALLOWED,
                             "a %s cannot move, because its variable \"%s\" is viewable and stays "
                             "with its creator; declare it TREATY_OWNED",
                             name, class_variable(entity->of, slot)->name);
    if (entity->actions)
        return error_set(TREATY_ERROR_STATE,
                         "%s %" PRId64 " cannot move, because its scheduled actions cannot follow "
                         "it; cancel them, or use a step or a delayed message to itself",
                         name, entity->id);
    if (entity->moved_at == treaty_time(model->federate))
        return error_set(TREATY_ERROR_STATE, "%s %" PRId64 " is already moving in this tick", name,
                         entity->id);
    return TREATY_OK;
}

static treaty_status move(treaty_model *model, treaty_entity id, uint32_t part)
{
    model_entity *entity;
    TRY(entities_find_target(model, id, &entity));
    TRY(entities_check_control(model, entity, "move"));
    TRY(check_movable(model, entity));
    size_t parts = treaty_federate_count(model->federate);
    if (part >= parts)
        return error_set(TREATY_ERROR_NOT_FOUND, "there is no part %u; the parts are 0 to %zu",
                         part, parts - 1);
    entity->moved_at = treaty_time(model->federate);
    entity->destination = part;
    if (part != treaty_model_part(model))
        g_ptr_array_add(model->moves, entity);
    return TREATY_OK;
}

treaty_status treaty_entity_move(treaty_model *model, treaty_entity entity, uint32_t part)
{
    return layer_note(model, move(model, entity, part));
}

static treaty_status send_registration(treaty_model *model, model_entity *entity)
{
    size_t count = entity->of->variables->len;
    g_autofree treaty_value *values = g_new(treaty_value, count);
    for (size_t slot = 0; slot < count; slot++)
        values[slot] = writes_value(class_variable(entity->of, slot), &entity->cells[slot]);
    char name[ENTITY_NAME_SIZE];
    mirror_name(entity->id, name);
    entity->state = ENTITY_REGISTERED;
    return treaty_register_object(model->federate, entity->of->handle, name, values, count,
                                  TREATY_SIZED(treaty_send_options, .rank = -entity->id),
                                  &entity->object);
}

/* The lowest rank lets every other write of the round reach the entity, whatever the writer's id.
 */
static treaty_status send_deletion(treaty_model *model, const model_entity *entity)
{
    return treaty_delete_object(model->federate, entity->object,
                                TREATY_SIZED(treaty_send_options, .rank = INT64_MIN));
}

/* Moving just after the tick keeps an entity's verdicts and leases in the part that awaits them. */
static treaty_status send_move(treaty_model *model, const model_entity *entity)
{
    double after_tick = nextafter(treaty_time(model->federate), INFINITY);
    return treaty_hand_over(
        model->federate, entity->object,
        treaty_federate_name(model->federate, entity->destination + 1),
        TREATY_SIZED(treaty_send_options, .time = after_tick, .rank = INT64_MIN));
}

treaty_status entities_flush(treaty_model *model)
{
    for (size_t i = 0; i < model->drafts->len; i++)
        TRY(send_registration(model, model->drafts->pdata[i]));
    for (size_t i = 0; i < model->deletions->len; i++)
        TRY(send_deletion(model, model->deletions->pdata[i]));
    for (size_t i = 0; i < model->moves->len; i++)
        TRY(send_move(model, model->moves->pdata[i]));
    g_ptr_array_set_size(model->drafts, 0);
    g_ptr_array_set_size(model->deletions, 0);
    g_ptr_array_set_size(model->moves, 0);
    return TREATY_OK;
}
