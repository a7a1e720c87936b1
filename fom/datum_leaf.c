/* Converts between C's numbers and strings and the values that have no parts. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "fom/datum.h"
#include "fom/error.h"

enum { REPLACEMENT_CHARACTER = 0xFFFD, HIGH_SURROGATES = 0xD800, LOW_SURROGATES = 0xDC00 };

treaty_status datum_mismatch(const treaty_datum *datum, const char *what)
{
    static const char *const kinds[] = {
        "opaque",          "an integer",     "a floating-point number",
        "a boolean",       "an enumeration", "text",
        "bytes",           "an array",       "a fixed record",
        "a variant record"};
    const treaty_datatype_info *info = &datum->type->info;
    if (info->opaque_reason)
        return error_set(TREATY_ERROR_TYPE, "it is opaque bytes, not %s, because %s", what,
                         info->opaque_reason);
    return error_set(TREATY_ERROR_TYPE, "%s is %s, not %s", info->name, kinds[info->kind], what);
}

bool datum_is_negative(const treaty_datum *datum)
{
    return datum->type->info.is_signed && (int64_t)datum->bits < 0;
}

double datum_real(const treaty_datum *datum)
{
    if (datum->type->info.kind != TREATY_TYPE_FLOAT)
        return datum_is_negative(datum) ? (double)(int64_t)datum->bits : (double)datum->bits;
    union {
        uint64_t bits;
        double value;
    } wide = {datum->bits};
    union {
        uint32_t bits;
        float value;
    } narrow = {(uint32_t)datum->bits};
    return datum->type->info.width == sizeof(double) ? wide.value : narrow.value;
}

const char *datum_enumerator(const treaty_datum *datum)
{
    const type_case *found = datatype_case(datum->type, (int64_t)datum->bits);
    return found ? datum->type->enumerators[found->position].name : NULL;
}

treaty_status datum_set_integer(treaty_datum *datum, uint64_t bits, bool negative)
{
    const treaty_datatype *type = datum->type;
    if (type->info.kind == TREATY_TYPE_FLOAT)
        return datum_set_real(datum, negative ? (double)(int64_t)bits : (double)bits);
    if (!datatype_is_integral(type))
        return datum_mismatch(datum, "a number");
    if (!datatype_holds(type, bits, negative))
        return error_set(TREATY_ERROR_TYPE, "%s%" PRIu64 " does not fit %s, %s integer of %zu bits",
                         negative ? "-" : "", negative ? -bits : bits, type->info.name,
                         type->info.is_signed ? "a signed" : "an unsigned", 8 * type->info.width);
    datum->bits = bits;
    return TREATY_OK;
}

treaty_status datum_set_real(treaty_datum *datum, double value)
{
    const treaty_datatype_info *info = &datum->type->info;
    if (!info->width)
        return datum_mismatch(datum, "a number");
    if (info->kind != TREATY_TYPE_FLOAT) {
        if (value != floor(value) || value < -0x1p63 || value >= 0x1p64)
            return error_set(TREATY_ERROR_TYPE, "%g is not a whole number that fits %s", value,
                             info->name);
        return datum_set_integer(datum, value < 0 ? (uint64_t)(int64_t)value : (uint64_t)value,
                                 value < 0);
    }
    if (info->width == sizeof(double)) {
        memcpy(&datum->bits, &value, sizeof value);
        return TREATY_OK;
    }
    union {
        float value;
        uint32_t bits;
    } narrow = {(float)value};
    if (isinf(narrow.value) && !isinf(value))
        return error_set(TREATY_ERROR_TYPE, "%g does not fit %s, which has 32 bits", value,
                         info->name);
    datum->bits = narrow.bits;
    return TREATY_OK;
}

treaty_status datum_set_bytes(treaty_datum *datum, const void *bytes, size_t length)
{
    const treaty_datatype *type = datum->type;
    if (!datum_has_bytes(datum))
        return datum_mismatch(datum, "bytes");
    if (length > DATUM_MAX_BYTES)
        return error_set(TREATY_ERROR_LIMIT, "it is larger than the limit of %d MiB",
                         DATUM_MAX_BYTES >> 20);
    if (length % datum_unit(type))
        return error_set(TREATY_ERROR_TYPE, "%s needs an even number of bytes", type->info.name);
    TRY(datum_check_length(type, length / datum_unit(type)));
    if (type->info.kind != TREATY_TYPE_OPAQUE && type->framing == FRAMING_TERMINATED && length &&
        memchr(bytes, 0, length))
        return error_set(TREATY_ERROR_TYPE, "%s ends at a zero, so it cannot contain one",
                         type->info.name);
    datum_hold_bytes(datum, bytes, length);
    return TREATY_OK;
}

static treaty_status set_enumerator(treaty_datum *datum, const char *name)
{
    const treaty_datatype *type = datum->type;
    for (size_t i = 0; i < type->info.enumerator_count; i++) {
        if (g_str_equal(type->enumerators[i].name, name)) {
            datum->bits = (uint64_t)type->enumerators[i].value;
            return TREATY_OK;
        }
    }
    near_miss search = {name};
    for (size_t i = 0; i < type->info.enumerator_count; i++)
        near_miss_offer(&search, type->enumerators[i].name);
    g_autofree char *hint = near_miss_hint(&search);
    return error_set(TREATY_ERROR_TYPE, "%s has no enumerator \"%.200s\"%s", type->info.name, name,
                     hint);
}

static void append_unit(GString *out, gunichar unit)
{
    g_string_append_c(g_string_append_c(out, (char)(unit >> 8)), (char)unit);
}

treaty_status datum_set_text(treaty_datum *datum, const char *text, size_t length)
{
    const treaty_datatype *type = datum->type;
    for (const char *c = text; c < text + length; c += strlen(c) + 1)
        if (!g_utf8_validate(c, -1, NULL))
            return error_set(TREATY_ERROR_ARGUMENT, "the string is not UTF-8");
    if (type->info.kind == TREATY_TYPE_ENUMERATED || type->info.kind == TREATY_TYPE_BOOLEAN)
        return set_enumerator(datum, text);
    if (type->info.kind != TREATY_TYPE_STRING)
        return datum_mismatch(datum, "a string");
    g_autoptr(GString) encoded = g_string_sized_new(length * datum_unit(type));
    for (const char *at = text; at < text + length; at = g_utf8_next_char(at)) {
        gunichar c = g_utf8_get_char(at);
        if (datum_unit(type) == 1 && c > INT8_MAX)
            return error_set(TREATY_ERROR_TYPE, "%s holds only ASCII, not U+%04X", type->info.name,
                             c);
        if (datum_unit(type) == 1) {
            g_string_append_c(encoded, (char)c);
        } else if (c <= UINT16_MAX) {
            append_unit(encoded, c);
        } else {
            append_unit(encoded, HIGH_SURROGATES + ((c - 0x10000) >> 10));
            append_unit(encoded, LOW_SURROGATES + (c & 0x3FF));
        }
    }
    while (type->framing == FRAMING_FIXED && encoded->len < type->min_bytes)
        g_string_append_c(encoded, '\0');
    return datum_set_bytes(datum, encoded->str, encoded->len);
}

static gunichar unit_at(const treaty_datum *datum, size_t index)
{
    if (datum_unit(datum->type) == 1)
        return datum->bytes[index];
    return (gunichar)datum->bytes[2 * index] << 8 | datum->bytes[2 * index + 1];
}

void datum_append_text(const treaty_datum *datum, GString *out)
{
    size_t length = datum->count / datum_unit(datum->type);
    while (datum->type->framing == FRAMING_FIXED && length && !unit_at(datum, length - 1))
        length--;
    /* Senders put more than ASCII in ASCII text. What is not UTF-8 is shown as Latin-1. */
    if (length && datum_unit(datum->type) == 1 &&
        g_utf8_validate_len((const char *)datum->bytes, length, NULL)) {
        g_string_append_len(out, (const char *)datum->bytes, (gssize)length);
        return;
    }
    for (size_t i = 0; i < length; i++) {
        gunichar c = unit_at(datum, i);
        gunichar next = i + 1 < length ? unit_at(datum, i + 1) : 0;
        if ((c & ~0x3FFU) == HIGH_SURROGATES && (next & ~0x3FFU) == LOW_SURROGATES) {
            c = 0x10000 + ((c & 0x3FF) << 10 | (next & 0x3FF));
            i++;
        }
        g_string_append_unichar(out, g_unichar_validate(c) ? c : REPLACEMENT_CHARACTER);
    }
}
