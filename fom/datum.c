/* Making, resizing and freeing decoded values. */
#include "fom/datum.h"

#include <string.h>

#include "fom/error.h"

treaty_status walk_enter(datum_walk *walk)
{
    if (walk->depth == DATUM_MAX_DEPTH)
        return error_set(TREATY_ERROR_LIMIT, "it nests deeper than the limit of %d levels",
                         DATUM_MAX_DEPTH);
    if (!walk->parts_left)
        return error_set(TREATY_ERROR_LIMIT, "it has more parts than the limit allows");
    walk->parts_left--;
    walk->depth++;
    return TREATY_OK;
}

treaty_status walk_leave(datum_walk *walk, const treaty_datum *parent, size_t position,
                         treaty_status status)
{
    walk->depth--;
    if (status == TREATY_OK || status == TREATY_ERROR_LIMIT)
        return status;
    g_autofree char *step = parent->type->info.element
                                ? g_strdup_printf("[%zu]", position)
                                : g_strconcat(".", parent->type->fields[position].name, NULL);
    walk->path = walk->path ? g_string_prepend(walk->path, step) : g_string_new(step);
    return status;
}

treaty_status walk_finish(datum_walk *walk, const char *verb, const treaty_datatype *type,
                          treaty_status status)
{
    if (status != TREATY_OK)
        error_describe("cannot %s %s%s: %s", verb, type->info.name,
                       walk->path ? walk->path->str : "", treaty_error_message());
    if (walk->path)
        g_string_free(walk->path, TRUE);
    return status;
}

void datum_clear(treaty_datum *datum)
{
    if (datum->type && datum_has_parts(datum)) {
        for (size_t i = 0; i < datum->count; i++)
            datum_clear(&datum->parts[i]);
        g_free(datum->parts);
    } else if (datum->type && datum_has_bytes(datum)) {
        g_free(datum->bytes);
    }
    *datum = (treaty_datum){0};
}

treaty_datum *datum_append(treaty_datum *datum)
{
    if (datum->count == datum->capacity) {
        bool record = datum->type->info.kind == TREATY_TYPE_RECORD;
        datum->capacity = record ? datum->type->info.field_count : MAX(2, 2 * datum->capacity);
        datum->parts = g_renew(treaty_datum, datum->parts, datum->capacity);
    }
    datum->parts[datum->count] = (treaty_datum){0};
    return &datum->parts[datum->count++];
}

void datum_hold_bytes(treaty_datum *datum, const void *bytes, size_t length)
{
    g_free(datum->bytes);
    datum->bytes = g_memdup2(bytes, length);
    datum->count = (uint32_t)length;
}

const treaty_field_info *datum_field(const treaty_datum *datum, size_t position)
{
    static const treaty_field_info unknown = {UNKNOWN_ALTERNATIVE};
    if (datum->type->info.kind != TREATY_TYPE_VARIANT || position == 0)
        return &datum->type->fields[position];
    position = datatype_alternative(datum->type, (int64_t)datum->parts[0].bits);
    return position && datum->type->fields[position].datatype ? &datum->type->fields[position]
                                                              : &unknown;
}

static treaty_status init_part(treaty_datum *part, const treaty_datatype *type, datum_walk *walk)
{
    TRY(walk_enter(walk));
    treaty_status status = datum_init(part, type, walk);
    walk->depth--;
    return status;
}

treaty_status datum_select(treaty_datum *variant, uint64_t discriminant, treaty_datum *alternative,
                           datum_walk *walk)
{
    const treaty_datatype *type = variant->type;
    size_t position = datatype_alternative(type, (int64_t)discriminant);
    treaty_datum chosen = alternative ? *alternative : (treaty_datum){0};
    if (alternative) {
        *alternative = (treaty_datum){0};
    } else if (position && type->fields[position].datatype) {
        treaty_status status = init_part(&chosen, type->fields[position].datatype, walk);
        if (status != TREATY_OK) {
            datum_clear(&chosen);
            return status;
        }
    }
    datum_clear(variant);
    variant->type = type;
    *datum_append(variant) = (treaty_datum){type->fields[0].datatype, .bits = discriminant};
    if (chosen.type)
        *datum_append(variant) = chosen;
    return TREATY_OK;
}

treaty_status variant_discriminant(const treaty_datatype *type, size_t position, uint64_t *value)
{
    const treaty_datatype *choice = type->fields[0].datatype;
    for (size_t i = 0; i < choice->case_count; i++) {
        *value = (uint64_t)choice->cases[i].value;
        if (datatype_alternative(type, choice->cases[i].value) == position)
            return TREATY_OK;
    }
    return error_set(TREATY_ERROR_TYPE, "no enumerator selects %s; set %s first",
                     type->fields[position].name, type->fields[0].name);
}

static uint64_t default_bits(const treaty_datatype *type)
{
    bool zero = !datatype_is_integral(type) || !type->case_count || datatype_case(type, 0);
    return zero ? 0 : (uint64_t)type->cases[0].value;
}

/* Padding has no content, and a zero would end terminated text. */
static size_t default_length(const treaty_datatype *type)
{
    return type->framing >= FRAMING_TERMINATED ? 0 : type->info.min_length;
}

static treaty_status resize_bytes(treaty_datum *datum, size_t length, datum_walk *walk)
{
    size_t size = length * datum_unit(datum->type);
    /* Charged as parts of equal memory, so that many large arrays cannot add up unnoticed. */
    if (size / sizeof(treaty_datum) > walk->parts_left || size > DATUM_MAX_BYTES)
        return error_set(TREATY_ERROR_LIMIT, "it is larger than the limit of %d MiB",
                         DATUM_MAX_BYTES >> 20);
    walk->parts_left -= size / sizeof(treaty_datum);
    datum->bytes = g_realloc(datum->bytes, size);
    if (size > datum->count)
        memset(datum->bytes + datum->count, 0, size - datum->count);
    datum->count = (uint32_t)size;
    return TREATY_OK;
}

static treaty_status resize_array(treaty_datum *datum, size_t length, datum_walk *walk)
{
    const treaty_datatype *element = datum->type->info.element;
    size_t before = datum->count;
    if (length > before && length * element->min_parts > DATUM_MAX_PARTS)
        return error_set(TREATY_ERROR_LIMIT, "it has more parts than the limit allows");
    treaty_status status = TREATY_OK;
    while (status == TREATY_OK && datum->count < length)
        status = init_part(datum_append(datum), element, walk);
    while (datum->count > (status == TREATY_OK ? length : before))
        datum_clear(&datum->parts[--datum->count]);
    return status;
}

treaty_status datum_init(treaty_datum *datum, const treaty_datatype *type, datum_walk *walk)
{
    *datum = (treaty_datum){type};
    switch (type->info.kind) {
    case TREATY_TYPE_OPAQUE:
        return TREATY_OK;
    case TREATY_TYPE_STRING:
    case TREATY_TYPE_BYTES:
        return resize_bytes(datum, default_length(type), walk);
    case TREATY_TYPE_ARRAY:
        return resize_array(datum, default_length(type), walk);
    case TREATY_TYPE_RECORD:
        for (size_t i = 0; i < type->info.field_count; i++)
            TRY(init_part(datum_append(datum), type->fields[i].datatype, walk));
        return TREATY_OK;
    case TREATY_TYPE_VARIANT:
        return datum_select(datum, default_bits(type->fields[0].datatype), NULL, walk);
    default:
        datum->bits = default_bits(type);
        return TREATY_OK;
    }
}

treaty_status datum_check_length(const treaty_datatype *type, size_t length)
{
    const treaty_datatype_info *info = &type->info;
    if (info->kind == TREATY_TYPE_OPAQUE || type->framing == FRAMING_PADDING ||
        (length >= info->min_length && length <= info->max_length))
        return TREATY_OK;
    if (info->min_length == info->max_length)
        return error_set(TREATY_ERROR_TYPE, "%s has %zu elements, not %zu", info->name,
                         info->min_length, length);
    return error_set(TREATY_ERROR_TYPE, "%s has from %zu to %zu elements, not %zu", info->name,
                     info->min_length, info->max_length, length);
}

treaty_status datum_set_length(treaty_datum *datum, size_t length, datum_walk *walk)
{
    const treaty_datatype *type = datum->type;
    if (type->info.kind != TREATY_TYPE_ARRAY && !datum_has_bytes(datum))
        return datum_mismatch(datum, "an array");
    TRY(datum_check_length(type, length));
    if (type->framing == FRAMING_TERMINATED && length > datum->count)
        return error_set(TREATY_ERROR_TYPE, "%s ends at a zero, so zeros cannot lengthen it",
                         type->info.name);
    return type->info.kind == TREATY_TYPE_ARRAY ? resize_array(datum, length, walk)
                                                : resize_bytes(datum, length, walk);
}

treaty_status treaty_datum_new(treaty_datum **datum, const treaty_datatype *datatype)
{
    REQUIRE(datum);
    datum_walk walk = DATUM_WALK;
    datatype = datatype_or_opaque(datatype);
    *datum = g_new0(treaty_datum, 1);
    treaty_status status = datum_init(*datum, datatype, &walk);
    if (status != TREATY_OK)
        g_clear_pointer(datum, treaty_datum_free);
    return walk_finish(&walk, "make", datatype, status);
}

void treaty_datum_free(treaty_datum *datum)
{
    if (datum)
        datum_clear(datum);
    g_free(datum);
}
