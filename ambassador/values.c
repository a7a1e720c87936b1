/* Building values, and encoding them as the FOM says. */
#include "ambassador/values.h"

#include "ambassador/names.h"

enum { COUNT_BYTES = 4 };

treaty_value treaty_integer(treaty_member member, int64_t integer)
{
    return (treaty_value){member, TREATY_FORM_INTEGER, .integer = integer,
                          .numbers = {(double)integer}};
}

treaty_value treaty_float(treaty_member member, double real)
{
    return (treaty_value){member, TREATY_FORM_FLOAT, .numbers = {real}};
}

treaty_value treaty_boolean(treaty_member member, bool truth)
{
    return treaty_integer(member, truth);
}

treaty_value treaty_point(treaty_member member, double x, double y, double z)
{
    return (treaty_value){member, TREATY_FORM_POINT, .numbers = {x, y, z}};
}

treaty_value treaty_string(treaty_member member, const char *utf8)
{
    return (treaty_value){member, TREATY_FORM_STRING, utf8, utf8 ? strlen(utf8) : 0};
}

treaty_value treaty_bytes(treaty_member member, const void *data, size_t size)
{
    return (treaty_value){member, TREATY_FORM_BYTES, data, size};
}

const treaty_value *treaty_find_value(const treaty_value *values, size_t count,
                                      treaty_member member)
{
    for (size_t i = 0; values && i < count; i++)
        if (values[i].member == member)
            return &values[i];
    return NULL;
}

static treaty_status wrong_form(const schema_member *member, const treaty_value *value)
{
    static const char *const forms[] = {[TREATY_FORM_INTEGER] = "an integer",
                                        [TREATY_FORM_FLOAT] = "a float",
                                        [TREATY_FORM_POINT] = "a point",
                                        [TREATY_FORM_STRING] = "a string"};
    static const char *const shapes[] = {
        [SHAPE_OPAQUE] = "encoded bytes", [SHAPE_NUMBER] = "a number",
        [SHAPE_BOOLEAN] = "a boolean",    [SHAPE_POINT] = "a point",
        [SHAPE_ASCII_TEXT] = "a string",  [SHAPE_UNICODE_TEXT] = "a string"};
    return error_set(TREATY_ERROR_TYPE, "%s takes %s, not %s", member->name,
                     shapes[member->shape.kind], forms[value->form]);
}

static treaty_status convert(const schema_member *member, number_layout layout,
                             const treaty_value *value, unsigned axis, number *converted)
{
    double real = value->numbers[axis];
    bool whole = value->form == TREATY_FORM_INTEGER;
    if (!whole && isnan(real))
        return error_set(TREATY_ERROR_ARGUMENT, "the value for %s is NaN", member->name);
    if (!(whole ? number_from_integer(layout, value->integer, converted)
                : number_from_double(layout, real, converted)) ||
        (member->shape.kind == SHAPE_BOOLEAN && converted->as_unsigned > 1))
        return error_set(TREATY_ERROR_TYPE, "%.17g does not fit the datatype of %s",
                         whole ? (double)value->integer : real, member->name);
    return TREATY_OK;
}

static treaty_status put_numbers(buffer *out, const schema_member *member,
                                 const treaty_value *value, bool amount)
{
    value_shape shape = member->shape;
    if (shape.count == 0 || (value->form == TREATY_FORM_POINT) != (shape.kind == SHAPE_POINT))
        return wrong_form(member, value);
    if (amount && member->kind == TREATY_CUMULATIVE) {
        shape.numbers[0] = amount_layout(shape.numbers[0]);
        shape.size = shape.numbers[0].width;
    }
    put_u64(out, value->member);
    put_u64(out, shape.size + 1U);
    uint8_t *encoded = memset(buffer_extend(out, shape.size), 0, shape.size);
    for (unsigned axis = 0; axis < MIN(shape.count, SHAPE_MAX_NUMBERS); axis++) {
        number converted;
        TRY(convert(member, shape.numbers[axis], value, axis, &converted));
        number_write(shape.numbers[axis], converted, encoded);
    }
    return TREATY_OK;
}

static uint8_t *begin_text(buffer *out, treaty_member member, size_t count, size_t unit)
{
    put_u64(out, member);
    put_u64(out, COUNT_BYTES + count * unit + 1);
    uint32_t big_endian = GUINT32_TO_BE((uint32_t)count);
    uint8_t *at = buffer_extend(out, COUNT_BYTES + count * unit);
    memcpy(at, &big_endian, COUNT_BYTES);
    return at + COUNT_BYTES;
}

static treaty_status put_string(buffer *out, const schema_member *member, const treaty_value *value)
{
    const char *text = value->size ? value->data : "";
    if (member->shape.kind == SHAPE_ASCII_TEXT) {
        for (size_t i = 0; i < value->size; i++)
            if ((unsigned char)text[i] > 0x7F)
                return error_set(TREATY_ERROR_TYPE,
                                 "%s is an ASCII string, and byte %zu of the text is not ASCII; "
                                 "HLAunicodeString holds any text",
                                 member->name, i);
        memcpy(begin_text(out, value->member, value->size, 1), text, value->size);
        return TREATY_OK;
    }
    if (member->shape.kind != SHAPE_UNICODE_TEXT)
        return wrong_form(member, value);
    glong count = 0;
    g_autofree gunichar2 *units =
        g_utf8_validate_len(text, value->size, NULL)
            ? g_utf8_to_utf16(text, (glong)value->size, NULL, &count, NULL)
            : NULL;
    if (!units)
        return error_set(TREATY_ERROR_TYPE, "the text for %s is not valid UTF-8, or has a NUL",
                         member->name);
    uint8_t *at = begin_text(out, value->member, (size_t)count, 2);
    for (glong i = 0; i < count; i++) {
        at[2 * i] = (uint8_t)(units[i] >> 8);
        at[2 * i + 1] = (uint8_t)units[i];
    }
    return TREATY_OK;
}

treaty_status put_value(const treaty_federate *self, buffer *out, const treaty_value *value,
                        bool amount)
{
    TRY(check_member_handle(self, value->member));
    const schema_member *member = member_in(self->layout, value->member);
    if (value->form == TREATY_FORM_INTEGER || value->form == TREATY_FORM_FLOAT ||
        value->form == TREATY_FORM_POINT)
        return put_numbers(out, member, value, amount);
    if (value->form != TREATY_FORM_BYTES && value->form != TREATY_FORM_STRING)
        return error_set(TREATY_ERROR_ARGUMENT,
                         "%s is given no value; build one with treaty_integer or its like",
                         member->name);
    if (value->size && !value->data)
        return error_set(TREATY_ERROR_ARGUMENT, "the data for %s is NULL", member->name);
    TRY(check_value_size(member->name, value->size, self->welcome.value_limit));
    if (value->form == TREATY_FORM_STRING)
        return put_string(out, member, value);
    entry item = {(uint16_t)value->member, true, {value->data, value->size}};
    if (!amount || member->shape.count == 0 || value->size != member->shape.size) {
        put_entry(out, item);
        return TREATY_OK;
    }
    treaty_value decoded;
    decode_value(self->layout, item, &decoded);
    return put_numbers(out, member, &decoded, amount);
}

treaty_status put_values(const treaty_federate *self, buffer *out, const treaty_value *values,
                         size_t count)
{
    if (count)
        REQUIRE(values);
    for (size_t i = 0; i < count; i++)
        TRY(put_value(self, out, &values[i], false));
    return TREATY_OK;
}

static char *decode_text(span units, size_t unit)
{
    if (unit == 1)
        return g_utf8_make_valid((const char *)units.data, (gssize)units.size);
    g_autofree gunichar2 *native = g_new(gunichar2, units.size / 2 + 1);
    for (size_t i = 0; i < units.size / 2; i++)
        native[i] = (gunichar2)(units.data[2 * i] << 8 | units.data[2 * i + 1]);
    return g_utf16_to_utf8(native, (glong)(units.size / 2), NULL, NULL, NULL);
}

treaty_status treaty_get_string(const treaty_federate *federate, const treaty_value *value,
                                char **utf8)
{
    REQUIRE(federate);
    REQUIRE(value);
    REQUIRE(utf8);
    TRY(check_member_handle(federate, value->member));
    const schema_member *member = member_in(federate->layout, value->member);
    if (member->shape.kind != SHAPE_ASCII_TEXT && member->shape.kind != SHAPE_UNICODE_TEXT)
        return error_set(TREATY_ERROR_TYPE, "%s is not a string", member->name);
    if (value->form == TREATY_FORM_NONE)
        return error_set(TREATY_ERROR_NOT_FOUND, "%s has no value", member->name);
    size_t unit = member->shape.kind == SHAPE_ASCII_TEXT ? 1 : 2;
    uint32_t count = 0;
    if (value->size >= COUNT_BYTES)
        memcpy(&count, value->data, COUNT_BYTES);
    uint64_t length = (uint64_t)GUINT32_FROM_BE(count) * unit;
    *utf8 = value->size >= COUNT_BYTES + length
                ? decode_text((span){(const uint8_t *)value->data + COUNT_BYTES, length}, unit)
                : NULL;
    return *utf8 ? TREATY_OK
                 : error_set(TREATY_ERROR_TYPE, "the bytes of %s are no encoded string",
                             member->name);
}
