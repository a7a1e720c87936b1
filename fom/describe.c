/* Describes a model as JSON, for tools. */
#include <inttypes.h>
#include <string.h>

#include "fom/error.h"
#include "fom/model.h"

enum { JSON_VERSION = 1 };

static void add_string(GString *out, const char *key, const char *value)
{
    if (!value)
        return;
    g_string_append_printf(out, "%s\"%s\":", out->str[out->len - 1] == '{' ? "" : ",", key);
    text_append_json(out, value, strlen(value));
}

static void open_list(GString *out, const char *key)
{
    g_string_append_printf(out, ",\"%s\":[", key);
}

static void open_item(GString *out, const char *indent, const char *name)
{
    g_string_append_printf(out, "%s%s{", out->str[out->len - 1] == '[' ? "" : ",", indent);
    add_string(out, "name", name);
}

static const char *order_name(bool receive_order)
{
    return receive_order ? "Receive" : "TimeStamp";
}

static void add_member(GString *out, const treaty_fom *fom, treaty_member handle, bool attribute)
{
    const model_member *member = member_at(fom, handle);
    const treaty_member_info *info = &member->info;
    open_item(out, "\n  ", info->name);
    g_string_append_printf(out, ",\"handle\":%u", handle);
    add_string(out, "declaredIn", class_at(fom, info->declared_in)->info.name);
    add_string(out, "dataType", info->datatype ? info->datatype->info.name : NULL);
    add_string(out, "opaque", treaty_datatype_describe(info->datatype)->opaque_reason);
    if (attribute) {
        add_string(out, "kind", tag_keywords(TAG_KIND)[info->kind]);
        add_string(out, "order", order_name(info->receive_order));
        add_string(out, "group", *info->group ? info->group : NULL);
        add_string(out, "min", info->min);
        add_string(out, "max", info->max);
    }
    g_string_append_c(out, '}');
}

static void add_classes(GString *out, const treaty_fom *fom, bool interaction)
{
    open_list(out, interaction ? "interactionClasses" : "objectClasses");
    for (treaty_class handle = 1; handle <= fom->classes->len; handle++) {
        const treaty_class_info *info = &class_at(fom, handle)->info;
        if (info->interaction != interaction || !info->parent)
            continue;
        open_item(out, "\n ", info->name);
        g_string_append_printf(out, ",\"handle\":%u", handle);
        add_string(out, "order", interaction ? order_name(info->receive_order) : NULL);
        open_list(out, interaction ? "parameters" : "attributes");
        for (size_t i = 0; i < info->member_count; i++)
            add_member(out, fom, info->members[i], !interaction);
        g_string_append(out, "]}");
    }
    g_string_append_c(out, ']');
}

static void add_parts(GString *out, const treaty_datatype *type)
{
    const treaty_datatype_info *info = &type->info;
    if (info->enumerator_count)
        open_list(out, "enumerators");
    for (size_t i = 0; i < info->enumerator_count; i++) {
        open_item(out, "", type->enumerators[i].name);
        g_string_append_printf(
            out, info->is_signed ? ",\"value\":%" PRId64 "}" : ",\"value\":%" PRIu64 "}",
            type->enumerators[i].value);
    }
    if (info->field_count)
        open_list(out, "fields");
    for (size_t i = 0; i < info->field_count; i++) {
        const treaty_field_info *field = &type->fields[i];
        open_item(out, "", field->name);
        add_string(out, "dataType", field->datatype ? field->datatype->info.name : NULL);
        add_string(out, "enumerators", field->enumerators);
        g_string_append_c(out, '}');
    }
    if (info->enumerator_count || info->field_count)
        g_string_append_c(out, ']');
}

static void add_datatype(GString *out, const treaty_datatype *type)
{
    static const char *const kinds[] = {"opaque", "integer", "float", "boolean", "enumerated",
                                        "text",   "bytes",   "array", "record",  "variant"};
    const treaty_datatype_info *info = &type->info;
    open_item(out, "\n ", info->name);
    add_string(out, "kind", kinds[info->kind]);
    add_string(out, "opaque", info->opaque_reason);
    add_string(out, "units", info->units);
    if (info->width)
        g_string_append_printf(out, ",\"bits\":%zu,\"signed\":%s", 8 * info->width,
                               info->is_signed ? "true" : "false");
    if (info->element) {
        add_string(out, "element", node_value(type->definition, TAG_DATATYPE));
        add_string(out, "cardinality", node_value(type->definition, TAG_CARDINALITY));
    }
    add_parts(out, type);
    g_string_append_c(out, '}');
}

static void mark_in_use(bool *in_use, GPtrArray *pending, const treaty_datatype *type)
{
    if (type && !in_use[type->index]) {
        in_use[type->index] = true;
        g_ptr_array_add(pending, (treaty_datatype *)type);
    }
}

bool *fom_datatypes_in_use(const treaty_fom *fom)
{
    bool *in_use = g_new0(bool, fom->types.all->len);
    g_autoptr(GPtrArray) pending = g_ptr_array_new();
    for (size_t i = 0; i < fom->types.named_count; i++)
        if (datatype_needs_defining(fom->types.all->pdata[i]))
            mark_in_use(in_use, pending, treaty_fom_datatype(fom, i));
    for (treaty_member handle = 1; handle <= fom->members->len; handle++)
        mark_in_use(in_use, pending, member_at(fom, handle)->info.datatype);
    for (guint i = 0; i < pending->len; i++) {
        const treaty_datatype *type = pending->pdata[i];
        mark_in_use(in_use, pending, type->info.element);
        for (size_t j = 0; j < type->info.field_count; j++)
            mark_in_use(in_use, pending, type->fields[j].datatype);
    }
    return in_use;
}

treaty_status treaty_fom_write_json(const treaty_fom *fom, char **json)
{
    REQUIRE(fom);
    REQUIRE(json);
    GString *out = g_string_new(NULL);
    g_string_printf(out, "{\"version\":%d", JSON_VERSION);
    add_classes(out, fom, false);
    add_classes(out, fom, true);
    open_list(out, "dataTypes");
    g_autofree bool *in_use = fom_datatypes_in_use(fom);
    for (size_t i = 0; i < fom->types.named_count; i++) {
        const treaty_datatype *type = fom->types.all->pdata[i];
        /* A basic datatype can be hidden by another of its name. */
        if (in_use[i] && types_find(&fom->types, type->info.name) == type)
            add_datatype(out, type);
    }
    *json = g_string_free(g_string_append(out, "]}\n"), FALSE);
    return TREATY_OK;
}
