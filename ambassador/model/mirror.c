/* This part's copy of every entity: applying the RTI's events to it, and telling the listeners. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "ambassador/model/layer.h"

/* In the order that they are told for one entity. */
typedef enum { NOTICE_DISCOVERED, NOTICE_CHANGED, NOTICE_REMOVED } notice_kind;

typedef struct {
    model_entity *entity;
    notice_kind kind;
    size_t slot;
} notice;

static void entity_free(void *data)
{
    model_entity *entity = data;
    for (size_t slot = 0; slot < entity->of->variables->len; slot++)
        if (class_variable(entity->of, slot)->type == TREATY_VARIABLE_STRING)
            g_free(entity->cells[slot].text);
    g_slist_free(entity->actions);
    g_free(entity);
}

void mirror_init(treaty_model *model)
{
    model->by_id = g_hash_table_new_full(g_int64_hash, g_int64_equal, NULL, entity_free);
    model->by_object = g_hash_table_new(g_int64_hash, g_int64_equal);
    model->notices = g_array_new(false, false, sizeof(notice));
    model->removed = g_ptr_array_new_with_free_func(entity_free);
}

void mirror_free(treaty_model *model)
{
    g_ptr_array_unref(model->removed);
    g_array_unref(model->notices);
    g_hash_table_unref(model->by_object);
    g_hash_table_unref(model->by_id);
}

model_entity *mirror_add(treaty_model *model, model_class *of, treaty_entity id)
{
    model_entity *entity = g_malloc0(sizeof *entity + of->variables->len * sizeof(model_cell));
    entity->id = id;
    entity->of = of;
    entity->moved_at = NAN;
    g_hash_table_insert(model->by_id, &entity->id, entity);
    return entity;
}

model_entity *mirror_live(const treaty_model *model, treaty_entity id)
{
    model_entity *entity = g_hash_table_lookup(model->by_id, &id);
    return entity && entity->state == ENTITY_LIVE ? entity : NULL;
}

treaty_status mirror_find(const treaty_model *model, treaty_entity id, model_entity **found)
{
    *found = mirror_live(model, id);
    if (*found)
        return TREATY_OK;
    if (g_hash_table_contains(model->by_id, &id))
        return error_set(TREATY_ERROR_NOT_FOUND,
                         "entity %" PRId64 " was created in this round, and appears in the next",
                         id);
    return error_set(TREATY_ERROR_NOT_FOUND,
                     "there is no entity %" PRId64 " at time %g: it was deleted, or never created; "
                     "treaty_entity_exists tells",
                     id, model->now);
}

bool mirror_is_local(const model_entity *entity)
{
    return g_hash_table_contains(entity->of->locals, entity);
}

/* The id travels as the object's name, so the RTI refuses a second live entity with one id. */
void mirror_name(treaty_entity id, char name[ENTITY_NAME_SIZE])
{
    g_snprintf(name, ENTITY_NAME_SIZE, "#%" PRId64, id);
}

/* An object that a plain federate registered under another name takes its handle as its id. */
static treaty_entity id_of(const treaty_event *event)
{
    int64_t id;
    if (event->name[0] == '#' &&
        g_ascii_string_to_signed(event->name + 1, 10, 1, INT64_MAX, &id, NULL))
        return id;
    return (treaty_entity)(event->object & INT64_MAX);
}

static void add_notice(treaty_model *model, notice told)
{
    g_array_append_val(model->notices, told);
}

static treaty_status decode(const treaty_model *model, const model_variable *variable,
                            const treaty_value *value, model_cell *cell, bool *changed)
{
    if (variable->type == TREATY_VARIABLE_STRING) {
        char *text;
        TRY(treaty_get_string(model->federate, value, &text));
        *changed = strcmp(text, cell->text ? cell->text : "") != 0;
        g_free(cell->text);
        cell->text = g_strdup(text);
        treaty_free(text);
    } else if (variable->type == TREATY_VARIABLE_FLOAT || variable->type == TREATY_VARIABLE_POINT) {
        size_t count = variable->type == TREATY_VARIABLE_POINT ? 3 : 1;
        for (size_t i = 0; i < count; i++) {
            *changed |= cell->numbers[i] != value->numbers[i];
            cell->numbers[i] = value->numbers[i];
        }
    } else {
        *changed = cell->integer != value->integer;
        cell->integer = value->integer;
    }
    return TREATY_OK;
}

static treaty_status store_values(treaty_model *model, model_entity *entity,
                                  const treaty_event *event)
{
    for (size_t slot = 0; slot < entity->of->variables->len; slot++) {
        model_variable *variable = class_variable(entity->of, slot);
        const treaty_value *value =
            treaty_find_value(event->values, event->value_count, variable->attribute);
        if (!value || value->form == TREATY_FORM_NONE)
            continue;
        bool changed = false;
        TRY(decode(model, variable, value, &entity->cells[slot], &changed));
        if (changed && event->kind == TREATY_EVENT_REFLECT) {
            variable->changed_at = ++model->revision;
            add_notice(model, (notice){entity, NOTICE_CHANGED, slot});
        }
    }
    return TREATY_OK;
}

static model_class *class_with_handle(const treaty_model *model, treaty_class handle)
{
    for (size_t i = 0; i < model->classes->len; i++) {
        model_class *of = model->classes->pdata[i];
        if (of->handle == handle)
            return of;
    }
    return NULL;
}

static treaty_status discover(treaty_model *model, const treaty_event *event)
{
    model_class *of = class_with_handle(model, event->object_class);
    if (!of)
        return TREATY_OK;
    treaty_entity id = id_of(event);
    model_entity *entity = g_hash_table_lookup(model->by_id, &id);
    if (entity && entity->object != event->object)
        return error_set(TREATY_ERROR_EXISTS,
                         "two parts created an entity with the id %" PRId64 "; ids must differ",
                         id);
    if (entity) {
        g_hash_table_add(of->locals, entity);
    } else {
        entity = mirror_add(model, of, id);
        entity->object = event->object;
    }
    entity->state = ENTITY_LIVE;
    g_hash_table_insert(model->by_object, &entity->object, entity);
    for (; of; of = of->parent) {
        g_hash_table_add(of->members, entity);
        of->changed_at = ++model->revision;
    }
    add_notice(model, (notice){entity, NOTICE_DISCOVERED});
    return store_values(model, entity, event);
}

static void remove_entity(treaty_model *model, model_entity *entity)
{
    schedule_drop(model, entity);
    g_hash_table_remove(entity->of->locals, entity);
    for (model_class *of = entity->of; of; of = of->parent) {
        g_hash_table_remove(of->members, entity);
        of->changed_at = ++model->revision;
    }
    g_hash_table_remove(model->by_object, &entity->object);
    g_hash_table_steal(model->by_id, &entity->id);
    entity->state = ENTITY_REMOVED;
    g_ptr_array_add(model->removed, entity);
    add_notice(model, (notice){entity, NOTICE_REMOVED});
}

/* An entity lives in the part that may delete it. */
static treaty_status change_home(treaty_model *model, model_entity *entity,
                                 const treaty_event *event)
{
    if (!treaty_find_value(event->values, event->value_count, TREATY_PRIVILEGE_TO_DELETE))
        return TREATY_OK;
    treaty_class real = treaty_class_of(event->object);
    if (event->kind == TREATY_EVENT_ACQUIRED && (!entity || entity->of->handle != real))
        return error_set(TREATY_ERROR_NOT_FOUND,
                         "a %s was moved to part %u, which does not declare that class",
                         treaty_fom_class(treaty_federation_fom(model->federate), real)->name,
                         treaty_model_part(model));
    if (event->kind == TREATY_EVENT_ACQUIRED)
        g_hash_table_add(entity->of->locals, entity);
    else if (entity)
        g_hash_table_remove(entity->of->locals, entity);
    return TREATY_OK;
}

treaty_status mirror_apply(treaty_model *model, const treaty_event *event)
{
    if (event->kind == TREATY_EVENT_DISCOVER)
        return discover(model, event);
    model_entity *entity = g_hash_table_lookup(model->by_object, &event->object);
    if (event->kind == TREATY_EVENT_ACQUIRED || event->kind == TREATY_EVENT_DIVESTED)
        return change_home(model, entity, event);
    if (entity && event->kind == TREATY_EVENT_REFLECT)
        return store_values(model, entity, event);
    if (entity && event->kind == TREATY_EVENT_REMOVE)
        remove_entity(model, entity);
    return TREATY_OK;
}

static int compare_notices(const void *left, const void *right)
{
    const notice *a = left, *b = right;
    if (a->entity->id != b->entity->id)
        return COMPARE(a->entity->id, b->entity->id);
    if (a->entity != b->entity) /* A new entity has taken the id of a removed one. */
        return COMPARE(b->entity->state, a->entity->state);
    return a->kind != b->kind ? COMPARE(a->kind, b->kind) : COMPARE(a->slot, b->slot);
}

static void tell(treaty_model *model, const treaty_listeners *to, const notice *told)
{
    if (!run_enter(model, to->may_write ? CALLER_ACTION : CALLER_LISTENER, 0))
        return;
    const model_entity *entity = told->entity;
    model->departing = entity->state == ENTITY_REMOVED ? entity : NULL;
    if (told->kind == NOTICE_DISCOVERED && to->discovered)
        to->discovered(model, entity->id, to->context);
    else if (told->kind == NOTICE_CHANGED && to->changed)
        to->changed(model, entity->id, class_variable(entity->of, told->slot)->name, to->context);
    else if (told->kind == NOTICE_REMOVED && to->removed)
        to->removed(model, entity->id, to->context);
    model->departing = NULL;
    run_leave(model);
}

static void tell_listeners(treaty_model *model, const notice *told)
{
    for (const model_class *of = told->entity->of; of; of = of->parent)
        if (told->kind != NOTICE_CHANGED || told->slot < of->variables->len)
            for (size_t i = 0; i < of->listeners->len; i++)
                tell(model, &g_array_index(of->listeners, treaty_listeners, i), told);
}

static void run_born(treaty_model *model, const model_entity *entity)
{
    const treaty_class_options *options = &entity->of->options;
    if (options->born && mirror_is_local(entity) && run_enter(model, CALLER_ACTION, entity->id)) {
        options->born(model, entity->id, options->context);
        run_leave(model);
    }
}

void mirror_notify(treaty_model *model)
{
    g_array_sort(model->notices, compare_notices);
    const notice *notices = (const notice *)model->notices->data;
    for (size_t i = 0; i < model->notices->len; i++)
        if (i == 0 || compare_notices(&notices[i - 1], &notices[i]) != 0)
            tell_listeners(model, &notices[i]);
    for (size_t i = 0; i < model->notices->len; i++)
        if (notices[i].kind == NOTICE_DISCOVERED)
            run_born(model, notices[i].entity);
    g_array_set_size(model->notices, 0);
    g_ptr_array_set_size(model->removed, 0);
}
