/* Turning a model's declarations into a FOM module. */
#include <math.h>

#include "ambassador/model/layer.h"

/* Holds any whole double written in full. */
enum { BOUND_SIZE = 320 };

static const char *const datatypes[] = {
    [TREATY_VARIABLE_INTEGER] = "int64",   [TREATY_VARIABLE_FLOAT] = "double",
    [TREATY_VARIABLE_BOOLEAN] = "boolean", [TREATY_VARIABLE_POINT] = "point3",
    [TREATY_VARIABLE_STRING] = "string",
};

char *module_class_path(const model_class *of)
{
    GString *path = g_string_new(of->name);
    while ((of = of->parent))
        g_string_prepend(g_string_prepend_c(path, '.'), of->name);
    return g_string_free(path, false);
}

static const char *bound_text(const model_variable *variable, double bound, char *text)
{
    const char *format = variable->type == TREATY_VARIABLE_INTEGER ? "%.0f" : "%.17g";
    return isinf(bound) ? NULL : g_ascii_formatd(text, BOUND_SIZE, format, bound);
}

static treaty_status add_class(treaty_fom_builder *builder, const model_class *of)
{
    g_autofree char *path = module_class_path(of);
    TRY(treaty_fom_builder_object_class(builder, path));
    for (size_t i = 0; i < of->declared->len; i++) {
        const model_variable *variable = of->declared->pdata[i];
        char min[BOUND_SIZE], max[BOUND_SIZE];
        TRY(treaty_fom_builder_attribute(
            builder, path, variable->name, datatypes[variable->type],
            TREATY_SIZED(treaty_attribute_marks, .kind = variable->kind,
                         .min = bound_text(variable, variable->min, min),
                         .max = bound_text(variable, variable->max, max))));
    }
    return TREATY_OK;
}

/* The message's own bytes travel as the user tag. */
static treaty_status add_message(treaty_fom_builder *builder, const char *name)
{
    TRY(treaty_fom_builder_interaction_class(builder, name, false));
    TRY(treaty_fom_builder_parameter(builder, name, "to", "int64"));
    TRY(treaty_fom_builder_parameter(builder, name, "from", "int64"));
    TRY(treaty_fom_builder_parameter(builder, name, "sentTime", "double"));
    return treaty_fom_builder_parameter(builder, name, "sentRound", "int64");
}

static treaty_status build(const treaty_model *model, treaty_fom_builder *builder, char **xml)
{
    for (size_t i = 0; i < model->classes->len; i++)
        TRY(add_class(builder, model->classes->pdata[i]));
    for (size_t i = 0; i < model->message_kinds->len; i++)
        TRY(add_message(builder, ((message_kind *)model->message_kinds->pdata[i])->name));
    return treaty_fom_builder_write(builder, xml);
}

treaty_status module_of_model(const treaty_model *model, char **xml)
{
    treaty_fom_builder *builder;
    TRY(treaty_fom_builder_new(&builder));
    treaty_status status = build(model, builder, xml);
    treaty_fom_builder_free(builder);
    return status;
}
