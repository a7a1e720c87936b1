/* The table of a model's datatypes, and the questions that can be asked of one. */
#include "fom/datatype.h"

#include <stdlib.h>

#include "fom/order.h"

const treaty_datatype *datatype_or_opaque(const treaty_datatype *type)
{
    static const treaty_datatype undefined = {
        .info = {.name = "NA", .opaque_reason = "no module defines its datatype"}, .boundary = 1};
    return type ? type : &undefined;
}

bool datatype_needs_defining(const treaty_datatype *type)
{
    return !type->definition->predefined || (type->used && type->definition->since_hla4);
}

bool datatype_is_integral(const treaty_datatype *type)
{
    return type->info.kind == TREATY_TYPE_INTEGER || type->info.kind == TREATY_TYPE_BOOLEAN ||
           type->info.kind == TREATY_TYPE_ENUMERATED;
}

bool datatype_holds(const treaty_datatype *type, uint64_t bits, bool negative)
{
    uint64_t highest = UINT64_MAX >> (64 - 8 * type->info.width + type->info.is_signed);
    return negative ? type->info.is_signed && ~bits <= highest : bits <= highest;
}

static int compare_values(const void *left, const void *right)
{
    const type_case *a = left;
    const type_case *b = right;
    return COMPARE(a->value, b->value);
}

static int compare_cases(const void *left, const void *right)
{
    const type_case *a = left;
    const type_case *b = right;
    int by_value = compare_values(a, b);
    return by_value ? by_value : COMPARE(a->position, b->position);
}

void type_sort_cases(treaty_datatype *type)
{
    qsort(type->cases, type->case_count, sizeof(type_case), compare_cases);
}

const type_case *datatype_case(const treaty_datatype *type, int64_t value)
{
    if (!type->case_count)
        return NULL;
    return bsearch(&(type_case){value}, type->cases, type->case_count, sizeof(type_case),
                   compare_values);
}

size_t datatype_alternative(const treaty_datatype *variant, int64_t discriminant)
{
    const type_case *found = datatype_case(variant, discriminant);
    return found ? found->position : variant->other;
}

const treaty_datatype_info *treaty_datatype_describe(const treaty_datatype *datatype)
{
    return &datatype_or_opaque(datatype)->info;
}

const treaty_field_info *treaty_datatype_field(const treaty_datatype *datatype, size_t index)
{
    return datatype && index < datatype->info.field_count ? &datatype->fields[index] : NULL;
}

const treaty_enumerator_info *treaty_datatype_enumerator(const treaty_datatype *datatype,
                                                         size_t index)
{
    return datatype && index < datatype->info.enumerator_count ? &datatype->enumerators[index]
                                                               : NULL;
}

treaty_datatype *types_add(type_table *types, const node *definition, const char *name)
{
    treaty_datatype *type = arena_new(&types->tree->memory, treaty_datatype, 1);
    type->info.name = name;
    type->info.units = node_value(definition, TAG_UNITS);
    type->info.semantics = node_value(definition, TAG_SEMANTICS);
    type->definition = definition;
    type->index = types->all->len;
    type->boundary = type->alternative_boundary = 1;
    g_ptr_array_add(types->all, type);
    return type;
}

/* Some files give a simple datatype the name of the basic one that represents it. */
static treaty_datatype *find(const type_table *types, const char *name, bool basic_first)
{
    const model_tree *tree = types->tree;
    const node *found = tree_find(tree, tree->root, basic_first ? TAG_BASIC : TAG_SIMPLE, name);
    if (!found)
        found = tree_find(tree, tree->root, basic_first ? TAG_SIMPLE : TAG_BASIC, name);
    return found ? types->all->pdata[found->number - 1] : NULL;
}

static const treaty_datatype *without_alias(const treaty_datatype *type)
{
    return type && type->alias_of ? type->alias_of : type;
}

const treaty_datatype *types_find(const type_table *types, const char *name)
{
    return without_alias(find(types, name, false));
}

/* One of HLA 4's own datatypes may be made of another. */
static void mark_used(const type_table *types, treaty_datatype *type)
{
    if (!type || type->used)
        return;
    type->used = true;
    if (!type->definition->since_hla4)
        return;
    FOR_NODES (property, type->definition->properties)
        if (property->tag == TAG_DATATYPE || property->tag == TAG_REPRESENTATION)
            mark_used(types, find(types, property->text, property->tag == TAG_REPRESENTATION));
}

const treaty_datatype *types_follow(type_table *types, const node *entry, const node *reference)
{
    if (!reference || g_str_equal(reference->text, "NA"))
        return NULL;
    treaty_datatype *type = find(types, reference->text, reference->tag == TAG_REPRESENTATION);
    fom_report *report = types->report;
    if (!entry->predefined)
        mark_used(types, type);
    if (!type && !report->incomplete) {
        near_miss search = {reference->text};
        report_offer_entries(report, &search, types->tree->root, TAG_BASIC, TAG_VARIANT);
        report_warning(report, reference->at,
                       "%s has the undefined %s \"%s\", so its values are opaque bytes%s",
                       report_subject(report, entry), tag_noun(reference->tag), reference->text,
                       report_hint(report, &search));
    }
    return without_alias(type);
}

static void set_reason(type_table *types, treaty_datatype *type, const node *entry, const char *why)
{
    if (!type->info.opaque_reason)
        type->info.opaque_reason =
            arena_printf(&types->tree->memory, "%s %s", report_subject(types->report, entry), why);
}

void type_make_opaque(type_table *types, treaty_datatype *type, problem_severity severity, place at,
                      const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *why = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    set_reason(types, type, type->definition, why);
    report_add(types->report, severity, at, "%s %s, so its values are opaque bytes",
               report_subject(types->report, type->definition), why);
}

const treaty_datatype *type_require(type_table *types, treaty_datatype *type, const node *entry,
                                    node_tag property)
{
    fom_report *report = types->report;
    const node *reference = node_property(entry, property);
    const treaty_datatype *found = types_follow(types, entry, reference);
    if (found)
        return found;
    if (reference && !g_str_equal(reference->text, "NA")) {
        set_reason(types, type, entry,
                   report_printf(report, "has the undefined %s \"%s\"", tag_noun(property),
                                 reference->text));
        return NULL;
    }
    set_reason(types, type, entry, report_printf(report, "has no %s", tag_noun(property)));
    report_warning(report, entry->at, "%s has no %s, so its values are opaque bytes",
                   report_subject(report, entry), tag_noun(property));
    return NULL;
}

/* Makes an alias point past other aliases, however they were ordered. */
static void shorten_alias(type_table *types, treaty_datatype *type)
{
    for (int steps = 0; type->alias_of && type->alias_of->alias_of; steps++) {
        type->alias_of = type->alias_of->alias_of;
        if (steps == FOM_MAX_DEPTH) {
            type->alias_of = NULL;
            type_make_opaque(types, type, SEVERITY_WARNING, type->definition->at,
                             "has a chain of representations that does not end");
        }
    }
}

static void resolve_each(type_table *types, node_tag tag,
                         void (*resolve)(type_table *, treaty_datatype *))
{
    for (size_t i = 0; i < types->named_count; i++) {
        treaty_datatype *type = types->all->pdata[i];
        if (type->definition->tag == tag)
            resolve(types, type);
    }
}

void types_resolve(type_table *types, model_tree *tree, fom_report *report)
{
    *types = (type_table){tree, report, .all = g_ptr_array_new(), .ordered = g_ptr_array_new()};
    FOR_NODES (entry, tree->root->entries)
        if (tag_is_datatype(entry->tag))
            entry->number = (uint32_t)types_add(types, entry, entry->text)->index + 1;
    types->named_count = types->all->len;
    resolve_each(types, TAG_BASIC, resolve_basic);
    resolve_each(types, TAG_SIMPLE, resolve_simple);
    resolve_each(types, TAG_SIMPLE, shorten_alias);
    resolve_each(types, TAG_ENUMERATED, resolve_enumerated);
    resolve_each(types, TAG_ARRAY, resolve_array);
    resolve_each(types, TAG_RECORD, resolve_record);
    resolve_each(types, TAG_VARIANT, resolve_variant);
    types_lay_out(types);
}

void types_clear(type_table *types)
{
    g_clear_pointer(&types->all, g_ptr_array_unref);
    g_clear_pointer(&types->ordered, g_ptr_array_unref);
}
