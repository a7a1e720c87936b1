/* Classes, their variables and their listeners: declaring them and finding them by name. */
#include <math.h>
#include <string.h>

#include "ambassador/model/layer.h"

static const char *const type_names[] = {
    [TREATY_VARIABLE_INTEGER] = "an integer", [TREATY_VARIABLE_FLOAT] = "a float",
    [TREATY_VARIABLE_BOOLEAN] = "a boolean",  [TREATY_VARIABLE_POINT] = "a point",
    [TREATY_VARIABLE_STRING] = "text",
};

static void variable_free(void *data)
{
    model_variable *variable = data;
    g_free(variable->name);
    g_free(variable);
}

static void class_free(model_class *of)
{
    for (size_t slot = 0; slot < of->variables->len; slot++)
        if (of->indexes[slot].entries)
            g_array_unref(of->indexes[slot].entries);
    g_free(of->indexes);
    g_hash_table_unref(of->locals);
    g_array_unref(of->ids);
    g_hash_table_unref(of->members);
    g_array_unref(of->listeners);
    g_ptr_array_unref(of->variables);
    g_ptr_array_unref(of->declared);
    g_free(of->name);
    g_free(of);
}

void classes_free(treaty_model *model)
{
    for (size_t i = 0; i < model->classes->len; i++)
        class_free(model->classes->pdata[i]);
    g_ptr_array_unref(model->classes);
}

static model_class *class_named(const treaty_model *model, const char *name)
{
    for (size_t i = 0; i < model->classes->len; i++) {
        model_class *of = model->classes->pdata[i];
        if (strcmp(of->name, name) == 0)
            return of;
    }
    return NULL;
}

treaty_status classes_find(const treaty_model *model, const char *name, model_class **found)
{
    if (!name)
        return error_set(TREATY_ERROR_ARGUMENT, "the name of a class is NULL");
    *found = class_named(model, name);
    if (*found)
        return TREATY_OK;
    g_autoptr(GString) known = g_string_new(NULL);
    for (size_t i = 0; i < model->classes->len; i++)
        g_string_append_printf(known, " %s", ((model_class *)model->classes->pdata[i])->name);
    return error_set(TREATY_ERROR_NOT_FOUND, "there is no class \"%s\"; this part declares%s", name,
                     known->len ? known->str : " none");
}

static model_variable *variable_named(const GPtrArray *variables, const char *name, size_t *slot)
{
    for (*slot = 0; *slot < variables->len; ++*slot) {
        model_variable *variable = variables->pdata[*slot];
        if (strcmp(variable->name, name) == 0)
            return variable;
    }
    return NULL;
}

treaty_status classes_find_slot(const model_class *of, const char *name, treaty_variable_type type,
                                size_t *slot)
{
    if (!name)
        return error_set(TREATY_ERROR_ARGUMENT, "the name of a variable of %s is NULL", of->name);
    const model_variable *variable = variable_named(of->variables, name, slot);
    if (!variable) {
        g_autoptr(GString) known = g_string_new(NULL);
        for (size_t i = 0; i < of->variables->len; i++)
            g_string_append_printf(known, " %s", class_variable(of, i)->name);
        return error_set(TREATY_ERROR_NOT_FOUND, "%s has no variable \"%s\"; it has%s", of->name,
                         name, known->len ? known->str : " none");
    }
    if (variable->type != type)
        return error_set(TREATY_ERROR_TYPE, "%s.%s is %s, but is used as %s", of->name, name,
                         type_names[variable->type], type_names[type]);
    return TREATY_OK;
}

treaty_status classes_check_declaration(const treaty_model *model, const char *name)
{
    REQUIRE(model);
    if (!name || !*name || strchr(name, '.'))
        return error_set(TREATY_ERROR_ARGUMENT,
                         "\"%s\" cannot be declared: a name must be given, and have no dot",
                         name ? name : "");
    if (model->federate)
        return error_set(TREATY_ERROR_STATE, "\"%s\" must be declared before treaty_model_join",
                         name);
    return TREATY_OK;
}

static treaty_status declare_class(treaty_model *model, const char *name,
                                   const treaty_class_options *given)
{
    TRY(classes_check_declaration(model, name));
    if (class_named(model, name))
        return error_set(TREATY_ERROR_EXISTS, "class %s is declared twice", name);
    treaty_class_options options;
    TRY(sized_copy(&options, sizeof options, given));
    if (!(options.interval >= 0 && options.first_step >= 0) || isinf(options.interval) ||
        isinf(options.first_step))
        return error_set(TREATY_ERROR_ARGUMENT,
                         "class %s: interval and first_step must be positive and finite", name);
    model_class *parent = NULL;
    if (options.parent)
        TRY(classes_find(model, options.parent, &parent));

    if (parent && !options.born && !options.step)
        options = parent->options;
    options.parent = NULL;
    if (options.interval == 0)
        options.interval = 1;
    if (options.first_step == 0)
        options.first_step = options.interval;

    model_class *of = g_new(model_class, 1);
    *of = (model_class){
        .name = g_strdup(name),
        .parent = parent,
        .options = options,
        .declared = g_ptr_array_new_with_free_func(variable_free),
        .variables = g_ptr_array_new(),
        .listeners = g_array_new(false, false, sizeof(treaty_listeners)),
        .members = g_hash_table_new(NULL, NULL),
        .ids = g_array_new(false, false, sizeof(treaty_entity)),
        .locals = g_hash_table_new(NULL, NULL),
    };
    g_ptr_array_add(model->classes, of);
    return TREATY_OK;
}

treaty_status treaty_model_declare_class(treaty_model *model, const char *name,
                                         const treaty_class_options *options)
{
    return layer_note(model, declare_class(model, name, options));
}

static bool is_ancestor(const model_class *ancestor, const model_class *of)
{
    while (of && of != ancestor)
        of = of->parent;
    return of != NULL;
}

static treaty_status declare_variable(treaty_model *model, const char *class_name, const char *name,
                                      treaty_variable_type type, treaty_kind kind)
{
    TRY(classes_check_declaration(model, name));
    model_class *of;
    TRY(classes_find(model, class_name, &of));
    if ((unsigned)type > TREATY_VARIABLE_STRING || (unsigned)kind > TREATY_CUMULATIVE)
        return error_set(TREATY_ERROR_ARGUMENT, "%s.%s has an unknown type or kind", of->name,
                         name);
    if (kind == TREATY_CUMULATIVE && type != TREATY_VARIABLE_INTEGER &&
        type != TREATY_VARIABLE_FLOAT)
        return error_set(TREATY_ERROR_TYPE, "%s.%s is %s, and only numbers can be cumulative",
                         of->name, name, type_names[type]);
    for (size_t i = 0, slot; i < model->classes->len; i++) {
        const model_class *other = model->classes->pdata[i];
        if ((is_ancestor(other, of) || is_ancestor(of, other)) &&
            variable_named(other->declared, name, &slot))
            return error_set(TREATY_ERROR_EXISTS, "%s.%s is already declared in %s", of->name, name,
                             other->name);
    }
    model_variable *variable = g_new(model_variable, 1);
    *variable = (model_variable){
        .name = g_strdup(name), .type = type, .kind = kind, .min = -INFINITY, .max = INFINITY};
    g_ptr_array_add(of->declared, variable);
    return TREATY_OK;
}

treaty_status treaty_model_declare_variable(treaty_model *model, const char *class_name,
                                            const char *name, treaty_variable_type type,
                                            treaty_kind kind)
{
    return layer_note(model, declare_variable(model, class_name, name, type, kind));
}

static treaty_status declare_bounds(treaty_model *model, const char *class_name, const char *name,
                                    double min, double max)
{
    TRY(classes_check_declaration(model, name));
    model_class *of;
    TRY(classes_find(model, class_name, &of));
    size_t slot;
    model_variable *variable = variable_named(of->declared, name, &slot);
    if (!variable || variable->kind != TREATY_CUMULATIVE)
        return error_set(TREATY_ERROR_NOT_FOUND,
                         "%s declares no cumulative variable \"%s\", and only those have bounds",
                         of->name, name);
    if (!(min <= max) || min == INFINITY || max == -INFINITY)
        return error_set(TREATY_ERROR_ARGUMENT, "the bounds %g and %g leave %s.%s no value", min,
                         max, of->name, name);
    if (variable->type == TREATY_VARIABLE_INTEGER && (min != floor(min) || max != floor(max)))
        return error_set(TREATY_ERROR_TYPE, "%s.%s is an integer, so its bounds must be whole",
                         of->name, name);
    variable->min = min;
    variable->max = max;
    return TREATY_OK;
}

treaty_status treaty_model_declare_bounds(treaty_model *model, const char *class_name,
                                          const char *variable, double min, double max)
{
    return layer_note(model, declare_bounds(model, class_name, variable, min, max));
}

static treaty_status add_listeners(treaty_model *model, const char *class_name,
                                   const treaty_listeners *listeners)
{
    REQUIRE(model);
    REQUIRE(listeners);
    if (model->caller != CALLER_PROGRAM)
        return error_set(TREATY_ERROR_STATE, "add listeners before or between runs");
    model_class *of;
    TRY(classes_find(model, class_name, &of));
    treaty_listeners copy;
    TRY(sized_copy(&copy, sizeof copy, listeners));
    g_array_append_val(of->listeners, copy);
    return TREATY_OK;
}

treaty_status treaty_model_listen(treaty_model *model, const char *class_name,
                                  const treaty_listeners *listeners)
{
    return layer_note(model, add_listeners(model, class_name, listeners));
}

static treaty_status attach(treaty_federate *federate, model_class *of)
{
    if (of->parent)
        g_ptr_array_extend(of->variables, of->parent->variables, NULL, NULL);
    g_ptr_array_extend(of->variables, of->declared, NULL, NULL);
    of->indexes = g_new0(point_index, of->variables->len);

    g_autofree char *path = module_class_path(of);
    of->handle = treaty_object_class_handle(federate, path);
    for (size_t i = 0; i < of->declared->len; i++) {
        model_variable *variable = of->declared->pdata[i];
        variable->attribute = treaty_attribute_handle(federate, path, variable->name);
    }
    TRY(treaty_publish(federate, of->handle, NULL, 0));
    return treaty_subscribe(federate, of->handle, NULL, 0, NULL);
}

treaty_status classes_attach(treaty_model *model)
{
    for (size_t i = 0; i < model->classes->len; i++)
        TRY(attach(model->federate, model->classes->pdata[i]));
    return TREATY_OK;
}
