/* Reads and writes the part of a value that a path names. */
#include <inttypes.h>
#include <string.h>

#include "fom/datum.h"
#include "fom/error.h"

/* A field's name may itself contain dots and brackets, so the longest that fits is meant. */
static size_t match_length(const char *path, const char *name)
{
    size_t length = strlen(name);
    return strncmp(path, name, length) == 0 && strchr(".[", path[length]) ? length : 0;
}

static size_t selected_position(const treaty_datum *variant)
{
    return datatype_alternative(variant->type, (int64_t)variant->parts[0].bits);
}

static treaty_status read_field(const treaty_datum *datum, const char **path, size_t *position)
{
    const treaty_datatype *type = datum->type;
    size_t selected = type->info.kind == TREATY_TYPE_VARIANT ? selected_position(datum) : 0;
    size_t longest = 0;
    *path += **path == '.';
    for (size_t i = 0; i < type->info.field_count; i++) {
        size_t length = type->fields[i].datatype ? match_length(*path, type->fields[i].name) : 0;
        if (length > longest || (length && length == longest && i == selected)) {
            longest = length;
            *position = i;
        }
    }
    *path += longest;
    if (longest)
        return TREATY_OK;
    g_autofree char *name = g_strndup(*path, strcspn(*path, ".["));
    near_miss search = {name};
    for (size_t i = 0; i < type->info.field_count; i++)
        if (type->fields[i].datatype)
            near_miss_offer(&search, type->fields[i].name);
    g_autofree char *hint = near_miss_hint(&search);
    return error_set(TREATY_ERROR_NOT_FOUND, "%s has no field \"%s\"%s", type->info.name, name,
                     hint);
}

static treaty_status read_index(const char **path, size_t *position)
{
    char *end = NULL;
    if (g_ascii_isdigit((*path)[1]))
        *position = g_ascii_strtoull(*path + 1, &end, 10);
    if (!end || *end != ']' || !strchr(".[", end[1]))
        return error_set(TREATY_ERROR_ARGUMENT, "\"%s\" does not start with an index such as [2]",
                         *path);
    *path = end + 1;
    return TREATY_OK;
}

/* Takes one step off the path: an index in an array, or a position among the datatype's fields. */
static treaty_status read_step(const treaty_datum *datum, const char **path, size_t *position)
{
    treaty_type_kind kind = datum->type->info.kind;
    if (kind == TREATY_TYPE_RECORD || kind == TREATY_TYPE_VARIANT)
        return read_field(datum, path, position);
    if (**path != '[')
        return datum_mismatch(datum, "a record");
    return kind == TREATY_TYPE_ARRAY ? read_index(path, position)
                                     : datum_mismatch(datum, "an array of parts");
}

static treaty_status missing_element(const treaty_datum *array, size_t index)
{
    return error_set(TREATY_ERROR_NOT_FOUND, "it has %u elements, so there is no [%zu]",
                     array->count, index);
}

static treaty_status missing_alternative(const treaty_datum *variant, size_t position)
{
    g_autoptr(GString) value = g_string_new(NULL);
    datum_append_json(&variant->parts[0], value);
    return error_set(TREATY_ERROR_NOT_FOUND, "%s is %s, which does not select %s",
                     variant->type->fields[0].name, value->str,
                     variant->type->fields[position].name);
}

static treaty_status descend(const treaty_datum **datum, const char *path)
{
    while (*path) {
        const treaty_datum *at = *datum;
        bool variant = at->type->info.kind == TREATY_TYPE_VARIANT;
        size_t position = 0;
        if (variant && at->count > 1 &&
            g_str_equal(path + (*path == '.'), datum_field(at, 1)->name)) {
            *datum = &at->parts[1];
            break;
        }
        TRY(read_step(at, &path, &position));
        if (variant && position && position != selected_position(at))
            return missing_alternative(at, position);
        if (!variant && position >= at->count)
            return missing_element(at, position);
        *datum = &at->parts[variant ? position > 0 : position];
    }
    return TREATY_OK;
}

typedef treaty_status (*part_reader)(const treaty_datum *part, void *result);

static treaty_status get(const treaty_datum *datum, const char *path, part_reader read,
                         void *result)
{
    REQUIRE(datum);
    REQUIRE(path);
    REQUIRE(result);
    const treaty_datum *part = datum;
    treaty_status status = descend(&part, path);
    if (status == TREATY_OK)
        status = read(part, result);
    if (status != TREATY_OK)
        error_describe("cannot read %s%s%s: %s", datum->type->info.name,
                       strchr(".[", *path) ? "" : ".", path, treaty_error_message());
    return status;
}

static treaty_status read_int(const treaty_datum *part, void *result)
{
    if (!datatype_is_integral(part->type))
        return datum_mismatch(part, "an integer");
    if (!datum_is_negative(part) && part->bits > INT64_MAX)
        return error_set(TREATY_ERROR_TYPE, "%" PRIu64 " does not fit a signed integer",
                         part->bits);
    *(int64_t *)result = (int64_t)part->bits;
    return TREATY_OK;
}

static treaty_status read_uint(const treaty_datum *part, void *result)
{
    if (!datatype_is_integral(part->type))
        return datum_mismatch(part, "an integer");
    if (datum_is_negative(part))
        return error_set(TREATY_ERROR_TYPE, "%" PRId64 " does not fit an unsigned integer",
                         (int64_t)part->bits);
    *(uint64_t *)result = part->bits;
    return TREATY_OK;
}

static treaty_status read_double(const treaty_datum *part, void *result)
{
    if (!part->type->info.width)
        return datum_mismatch(part, "a number");
    *(double *)result = datum_real(part);
    return TREATY_OK;
}

static treaty_status read_string(const treaty_datum *part, void *result)
{
    treaty_type_kind kind = part->type->info.kind;
    if (kind == TREATY_TYPE_STRING) {
        GString *text = g_string_new(NULL);
        datum_append_text(part, text);
        *(char **)result = g_string_free(text, FALSE);
        return TREATY_OK;
    }
    if (kind != TREATY_TYPE_ENUMERATED && kind != TREATY_TYPE_BOOLEAN)
        return datum_mismatch(part, "a string");
    if (!datum_enumerator(part))
        return error_set(TREATY_ERROR_TYPE, "%s has no enumerator for %" PRId64,
                         part->type->info.name, (int64_t)part->bits);
    *(char **)result = g_strdup(datum_enumerator(part));
    return TREATY_OK;
}

static treaty_status read_holder(const treaty_datum *part, void *result)
{
    *(const treaty_datum **)result = part;
    return datum_has_bytes(part) ? TREATY_OK : datum_mismatch(part, "bytes");
}

static treaty_status read_length(const treaty_datum *part, void *result)
{
    if (part->type->info.kind != TREATY_TYPE_ARRAY && !datum_has_bytes(part))
        return datum_mismatch(part, "an array");
    *(size_t *)result = part->count / (datum_has_bytes(part) ? datum_unit(part->type) : 1);
    return TREATY_OK;
}

static treaty_status read_json(const treaty_datum *part, void *result)
{
    GString *json = g_string_new(NULL);
    datum_append_json(part, json);
    *(char **)result = g_string_free(json, FALSE);
    return TREATY_OK;
}

static treaty_status read_datatype(const treaty_datum *part, void *result)
{
    *(const treaty_datatype **)result = part->type;
    return TREATY_OK;
}

treaty_status treaty_datum_get_integer(const treaty_datum *datum, const char *path, int64_t *value)
{
    return get(datum, path, read_int, value);
}

treaty_status treaty_datum_get_unsigned(const treaty_datum *datum, const char *path,
                                        uint64_t *value)
{
    return get(datum, path, read_uint, value);
}

treaty_status treaty_datum_get_float(const treaty_datum *datum, const char *path, double *value)
{
    return get(datum, path, read_double, value);
}

treaty_status treaty_datum_get_string(const treaty_datum *datum, const char *path, char **value)
{
    return get(datum, path, read_string, value);
}

treaty_status treaty_datum_get_bytes(const treaty_datum *datum, const char *path, void **bytes,
                                     size_t *length)
{
    REQUIRE(bytes);
    REQUIRE(length);
    const treaty_datum *part = datum;
    TRY(get(datum, path, read_holder, &part));
    *bytes = g_memdup2(part->bytes, part->count);
    *length = part->count;
    return TREATY_OK;
}

treaty_status treaty_datum_get_length(const treaty_datum *datum, const char *path, size_t *length)
{
    return get(datum, path, read_length, length);
}

treaty_status treaty_datum_get_json(const treaty_datum *datum, const char *path, char **json)
{
    return get(datum, path, read_json, json);
}

treaty_status treaty_datum_get_datatype(const treaty_datum *datum, const char *path,
                                        const treaty_datatype **datatype)
{
    return get(datum, path, read_datatype, datatype);
}

/* What to write to the part at the end of a path. */
typedef struct {
    enum { NEW_INTEGER, NEW_REAL, NEW_TEXT, NEW_BYTES, NEW_LENGTH, NEW_JSON } what;
    uint64_t bits;
    bool negative;
    double real;
    const void *data;
    size_t length;
} change;

static treaty_status apply(treaty_datum *part, const change *value, datum_walk *walk)
{
    switch (value->what) {
    case NEW_INTEGER:
        return datum_set_integer(part, value->bits, value->negative);
    case NEW_REAL:
        return datum_set_real(part, value->real);
    case NEW_TEXT:
        return datum_set_text(part, value->data, value->length);
    case NEW_BYTES:
        return datum_set_bytes(part, value->data, value->length);
    case NEW_LENGTH:
        return datum_set_length(part, value->length, walk);
    default:
        return datum_set_json(part, value->data, walk);
    }
}

static treaty_status modify(treaty_datum *datum, const char *path, const change *value,
                            datum_walk *walk);

/* A part that is not there yet is written on the side, so that a failure leaves no trace. */
static treaty_status modify_part(treaty_datum *parent, size_t position, treaty_datum *part,
                                 const char *path, const change *value, datum_walk *walk)
{
    const treaty_datatype *type = parent->type;
    bool fresh = !part->type;
    TRY(walk_enter(walk));
    treaty_status status = TREATY_OK;
    if (fresh)
        status = datum_init(
            part, type->info.element ? type->info.element : type->fields[position].datatype, walk);
    if (status == TREATY_OK)
        status = modify(part, path, value, walk);
    if (status != TREATY_OK && fresh)
        datum_clear(part);
    return walk_leave(walk, parent, position, status);
}

static treaty_status modify_variant(treaty_datum *variant, size_t position, const char *path,
                                    const change *value, datum_walk *walk)
{
    size_t selected = selected_position(variant);
    treaty_datum fresh = {0};
    if (position == 0) {
        TRY(modify_part(variant, 0, &fresh, path, value, walk));
        bool same =
            fresh.bits == variant->parts[0].bits ||
            (selected && datatype_alternative(variant->type, (int64_t)fresh.bits) == selected);
        if (!same)
            return datum_select(variant, fresh.bits, NULL, walk);
        variant->parts[0] = fresh;
        return TREATY_OK;
    }
    if (position == selected)
        return modify_part(variant, position, &variant->parts[1], path, value, walk);
    uint64_t discriminant = 0;
    TRY(variant_discriminant(variant->type, position, &discriminant));
    TRY(modify_part(variant, position, &fresh, path, value, walk));
    return datum_select(variant, discriminant, &fresh, walk);
}

static treaty_status modify(treaty_datum *datum, const char *path, const change *value,
                            datum_walk *walk)
{
    if (!*path)
        return apply(datum, value, walk);
    size_t position = 0;
    TRY(read_step(datum, &path, &position));
    if (datum->type->info.kind == TREATY_TYPE_VARIANT)
        return modify_variant(datum, position, path, value, walk);
    if (position < datum->count)
        return modify_part(datum, position, &datum->parts[position], path, value, walk);
    if (position > datum->count || position >= datum->type->info.max_length)
        return missing_element(datum, position);
    treaty_datum fresh = {0};
    TRY(modify_part(datum, position, &fresh, path, value, walk));
    *datum_append(datum) = fresh;
    return TREATY_OK;
}

static treaty_status set(treaty_datum *datum, const char *path, change value)
{
    REQUIRE(datum);
    REQUIRE(path);
    datum_walk walk = DATUM_WALK;
    treaty_status status = modify(datum, path, &value, &walk);
    return walk_finish(&walk, "set", datum->type, status);
}

treaty_status treaty_datum_set_integer(treaty_datum *datum, const char *path, int64_t value)
{
    return set(datum, path, (change){NEW_INTEGER, .bits = (uint64_t)value, .negative = value < 0});
}

treaty_status treaty_datum_set_unsigned(treaty_datum *datum, const char *path, uint64_t value)
{
    return set(datum, path, (change){NEW_INTEGER, .bits = value});
}

treaty_status treaty_datum_set_float(treaty_datum *datum, const char *path, double value)
{
    return set(datum, path, (change){NEW_REAL, .real = value});
}

treaty_status treaty_datum_set_string(treaty_datum *datum, const char *path, const char *value)
{
    REQUIRE(value);
    return set(datum, path, (change){NEW_TEXT, .data = value, .length = strlen(value)});
}

treaty_status treaty_datum_set_bytes(treaty_datum *datum, const char *path, const void *bytes,
                                     size_t length)
{
    if (length)
        REQUIRE(bytes);
    return set(datum, path, (change){NEW_BYTES, .data = bytes, .length = length});
}

treaty_status treaty_datum_set_length(treaty_datum *datum, const char *path, size_t length)
{
    return set(datum, path, (change){NEW_LENGTH, .length = length});
}

treaty_status treaty_datum_set_json(treaty_datum *datum, const char *path, const char *json)
{
    REQUIRE(json);
    return set(datum, path, (change){NEW_JSON, .data = json});
}
