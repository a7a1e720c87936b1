/* Reading the mirror: variables, the entities of a class, and those in a box. */
#include <math.h>
#include <stdlib.h>

#include "ambassador/model/layer.h"

typedef struct {
    double at[3];
    treaty_entity id;
} index_entry;

bool treaty_entity_exists(const treaty_model *model, treaty_entity entity)
{
    return model && mirror_live(model, entity);
}

bool treaty_entity_is_local(const treaty_model *model, treaty_entity entity)
{
    const model_entity *found = model ? mirror_live(model, entity) : NULL;
    return found && mirror_is_local(found);
}

static treaty_status find_readable(const treaty_model *model, treaty_entity id,
                                   const model_entity **found)
{
    TRY(layer_check_joined(model));
    *found = model->departing;
    if (*found && (*found)->id == id)
        return TREATY_OK;
    return mirror_find(model, id, (model_entity **)found);
}

const char *treaty_entity_class(treaty_model *model, treaty_entity entity)
{
    const model_entity *found;
    treaty_status status = find_readable(model, entity, &found);
    layer_note(model, status);
    return status == TREATY_OK ? found->of->name : "";
}

/* The cell, or zeros after a failure. */
static model_cell read_cell(treaty_model *model, treaty_entity id, const char *variable,
                            treaty_variable_type type)
{
    const model_entity *entity;
    size_t slot;
    treaty_status status = find_readable(model, id, &entity);
    if (status == TREATY_OK)
        status = classes_find_slot(entity->of, variable, type, &slot);
    layer_note(model, status);
    return status == TREATY_OK ? entity->cells[slot] : (model_cell){.numbers = {0}};
}

int64_t treaty_entity_integer(treaty_model *model, treaty_entity entity, const char *variable)
{
    return read_cell(model, entity, variable, TREATY_VARIABLE_INTEGER).integer;
}

double treaty_entity_float(treaty_model *model, treaty_entity entity, const char *variable)
{
    return read_cell(model, entity, variable, TREATY_VARIABLE_FLOAT).numbers[0];
}

bool treaty_entity_boolean(treaty_model *model, treaty_entity entity, const char *variable)
{
    return read_cell(model, entity, variable, TREATY_VARIABLE_BOOLEAN).integer != 0;
}

treaty_vector treaty_entity_point(treaty_model *model, treaty_entity entity, const char *variable)
{
    model_cell cell = read_cell(model, entity, variable, TREATY_VARIABLE_POINT);
    return (treaty_vector){cell.numbers[0], cell.numbers[1], cell.numbers[2]};
}

const char *treaty_entity_string(treaty_model *model, treaty_entity entity, const char *variable)
{
    const char *text = read_cell(model, entity, variable, TREATY_VARIABLE_STRING).text;
    return text ? text : "";
}

static int compare_ids(const void *a, const void *b)
{
    return COMPARE(*(const treaty_entity *)a, *(const treaty_entity *)b);
}

static treaty_status list_all(treaty_model *model, const char *class_name, treaty_entities *list)
{
    TRY(layer_check_joined(model));
    model_class *of;
    TRY(classes_find(model, class_name, &of));
    if (of->ids_built_at < of->changed_at) {
        g_array_set_size(of->ids, 0);
        GHashTableIter members;
        g_hash_table_iter_init(&members, of->members);
        for (void *member; g_hash_table_iter_next(&members, &member, NULL);)
            g_array_append_val(of->ids, ((model_entity *)member)->id);
        g_array_sort(of->ids, compare_ids);
        of->ids_built_at = model->revision;
    }
    *list = (treaty_entities){of->ids->len, (const treaty_entity *)of->ids->data};
    return TREATY_OK;
}

treaty_entities treaty_model_all(treaty_model *model, const char *class_name)
{
    treaty_entities list = {0};
    layer_note(model, list_all(model, class_name, &list));
    return list;
}

static int compare_entries(const void *a, const void *b)
{
    return COMPARE(((const index_entry *)a)->at[0], ((const index_entry *)b)->at[0]);
}

/* The mirror stands still during a round, so one sort serves all its searches. */
static const GArray *sorted_points(const treaty_model *model, model_class *of, size_t slot)
{
    point_index *index = &of->indexes[slot];
    if (!index->entries)
        index->entries = g_array_new(false, false, sizeof(index_entry));
    if (index->built_at >= MAX(of->changed_at, class_variable(of, slot)->changed_at))
        return index->entries;

    g_array_set_size(index->entries, 0);
    GHashTableIter members;
    g_hash_table_iter_init(&members, of->members);
    for (void *member; g_hash_table_iter_next(&members, &member, NULL);) {
        const model_entity *entity = member;
        const double *at = entity->cells[slot].numbers;
        index_entry entry = {{at[0], at[1], at[2]}, entity->id};
        if (!isnan(at[0]))
            g_array_append_val(index->entries, entry);
    }
    g_array_sort(index->entries, compare_entries);
    index->built_at = model->revision;
    return index->entries;
}

static size_t first_at_or_after(const GArray *entries, double x)
{
    size_t low = 0, high = entries->len;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (g_array_index(entries, index_entry, middle).at[0] < x)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static treaty_status list_within(treaty_model *model, const char *class_name, const char *variable,
                                 treaty_vector low, treaty_vector high, treaty_entities *list)
{
    TRY(layer_check_joined(model));
    model_class *of;
    TRY(classes_find(model, class_name, &of));
    size_t slot;
    TRY(classes_find_slot(of, variable, TREATY_VARIABLE_POINT, &slot));
    if (!(low.x <= high.x && low.y <= high.y && low.z <= high.z))
        return error_set(TREATY_ERROR_ARGUMENT,
                         "the box from (%g, %g, %g) to (%g, %g, %g) is inverted or has a NaN",
                         low.x, low.y, low.z, high.x, high.y, high.z);

    const GArray *entries = sorted_points(model, of, slot);
    GArray *ids = g_array_new(false, false, sizeof(treaty_entity));
    for (size_t i = first_at_or_after(entries, low.x); i < entries->len; i++) {
        const index_entry *entry = &g_array_index(entries, index_entry, i);
        const double *at = entry->at;
        if (at[0] > high.x)
            break;
        if (at[1] >= low.y && at[1] <= high.y && at[2] >= low.z && at[2] <= high.z)
            g_array_append_val(ids, entry->id);
    }
    g_array_sort(ids, compare_ids);
    *list = (treaty_entities){ids->len, (const treaty_entity *)ids->data};
    g_ptr_array_add(model->lists, g_array_free(ids, false));
    return TREATY_OK;
}

treaty_entities treaty_model_within(treaty_model *model, const char *class_name,
                                    const char *variable, treaty_vector low, treaty_vector high)
{
    treaty_entities list = {0};
    layer_note(model, list_within(model, class_name, variable, low, high, &list));
    return list;
}
