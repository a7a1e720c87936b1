/* The treaty: marks, which make an attribute a variable of some kind. */
#include <float.h>
#include <math.h>
#include <string.h>

#include "fom/model.h"

static const char *kind_name(treaty_kind kind)
{
    return tag_keywords(TAG_KIND)[kind];
}

static treaty_kind kind_of(const node *attribute)
{
    const char *word = node_value(attribute, TAG_KIND);
    for (treaty_kind kind = TREATY_OWNED; word && kind <= TREATY_CUMULATIVE; kind++)
        if (g_str_equal(word, kind_name(kind)))
            return kind;
    return TREATY_OWNED;
}

static bool is_quantity(const treaty_datatype *type)
{
    return type && (type->info.kind == TREATY_TYPE_INTEGER || type->info.kind == TREATY_TYPE_FLOAT);
}

/* A long double holds every 64-bit integer exactly on the common processors. */
static bool read_bound(const treaty_datatype *type, const char *text, long double *value)
{
    double real = 0;
    uint64_t bits = 0;
    bool negative = false;
    if (!text_to_double(text, &real))
        return false;
    *value = real;
    if (type->info.kind == TREATY_TYPE_FLOAT)
        return type->info.width == sizeof(double) || fabs(real) <= FLT_MAX;
    if (!text_to_integer(text, &bits, &negative))
        return false;
    *value = negative ? (long double)(int64_t)bits : (long double)bits;
    return datatype_holds(type, bits, negative);
}

static const char *check_bound(const model_member *member, node_tag tag, long double *value,
                               fom_report *report)
{
    const node *bound = node_property(member->definition, tag);
    const treaty_datatype *type = member->info.datatype;
    if (!bound)
        return NULL;
    const char *subject = report_subject(report, member->definition);
    if (member->info.kind != TREATY_CUMULATIVE)
        report_error(report, bound->at, "%s has a %s, which needs treaty:kind=\"cumulative\"",
                     subject, bound->spelling);
    else if (is_quantity(type) && !read_bound(type, bound->text, value))
        report_error(report, bound->at, "%s has the %s \"%s\", which is not a %s that fits %s",
                     subject, bound->spelling, bound->text,
                     type->info.kind == TREATY_TYPE_FLOAT ? "decimal number" : "whole number",
                     type->info.name);
    else if (is_quantity(type))
        return bound->text + (*bound->text == '+');
    return NULL;
}

void marks_apply(model_member *member, fom_report *report)
{
    const node *entry = member->definition;
    treaty_member_info *info = &member->info;
    const char *group = node_value(entry, TAG_GROUP);
    info->group = group ? group : "";
    info->kind = kind_of(entry);
    if (info->kind == TREATY_CUMULATIVE && !is_quantity(info->datatype) && !report->incomplete) {
        const char *name = node_value(entry, TAG_DATATYPE);
        report_error(report, node_property(entry, TAG_KIND)->at,
                     "%s is cumulative, so it needs an integer or floating-point datatype, not %s",
                     report_subject(report, entry), name ? name : "none");
    }

    const node *order = node_property(entry, TAG_ORDER);
    info->receive_order = order && g_str_equal(order->text, "Receive") &&
                          !g_str_equal(entry->text, PRIVILEGE_TO_DELETE);
    if (info->receive_order && info->kind != TREATY_OWNED && info->kind != TREATY_VIEWABLE) {
        report_warning(report, order->at, "%s is %s, so its order is TimeStamp and not Receive",
                       report_subject(report, entry), kind_name(info->kind));
        info->receive_order = false;
    }

    long double low = 0;
    long double high = 0;
    info->min = check_bound(member, TAG_MIN, &low, report);
    info->max = check_bound(member, TAG_MAX, &high, report);
    if (info->min && info->max && low > high)
        report_conflict(report, SEVERITY_ERROR, entry, node_property(entry, TAG_MIN)->at,
                        report_printf(report, "has treaty:min %s", info->min),
                        node_property(entry, TAG_MAX)->at,
                        report_printf(report, "the lower treaty:max %s", info->max));
}

static void refuse_change(const model_member *now, node_tag tag, place at, const char *before,
                          fom_report *report)
{
    const node *entry = now->definition;
    const char *value = node_value(entry, tag);
    report_conflict(report, SEVERITY_ERROR, entry, at,
                    report_printf(report, "gets %s %s", tag_noun(tag), value ? value : "none"),
                    entry->at,
                    report_printf(report, "the running federation has %s, from the definition",
                                  before && *before ? before : "none"));
}

static place place_of(const model_member *member, node_tag tag)
{
    const node *property = node_property(member->definition, tag);
    return property ? property->at : member->definition->at;
}

void marks_compare(const model_member *now, const model_member *before, fom_report *report)
{
    const treaty_member_info *a = &now->info;
    const treaty_member_info *b = &before->info;
    if (a->kind != b->kind)
        refuse_change(now, TAG_KIND, place_of(now, TAG_KIND), kind_name(b->kind), report);
    else if (a->receive_order != b->receive_order)
        refuse_change(now, TAG_ORDER, place_of(now, TAG_ORDER), "TimeStamp", report);
    if (!g_str_equal(a->group, b->group))
        refuse_change(now, TAG_GROUP, place_of(now, TAG_GROUP), b->group, report);
    if (a->min && !b->min)
        refuse_change(now, TAG_MIN, place_of(now, TAG_MIN), NULL, report);
    if (a->max && !b->max)
        refuse_change(now, TAG_MAX, place_of(now, TAG_MAX), NULL, report);

    value_shape shapes[] = {datatype_shape(a->datatype), datatype_shape(b->datatype)};
    if (memcmp(&shapes[0], &shapes[1], sizeof(value_shape)) == 0)
        return;
    /* The change is a new definition if the name of the datatype was there before. */
    bool named = g_strcmp0(node_value(now->definition, TAG_DATATYPE),
                           node_value(before->definition, TAG_DATATYPE)) == 0;
    bool defined_here = named && a->datatype && !a->datatype->definition->predefined;
    refuse_change(now, TAG_DATATYPE,
                  defined_here ? a->datatype->definition->at : place_of(now, TAG_DATATYPE),
                  shapes[1].kind == SHAPE_OPAQUE ? "opaque bytes" : "another layout", report);
}
