/* Building values, and encoding them as the FOM says. */
#include "ambassador/values.h"

#include <treaty/codec.h>

#include "ambassador/names.h"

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

/* NULL if the member is not text, of whatever encoding. */
static const treaty_datatype *text_type(const treaty_federate *self, treaty_member member)
{
    const treaty_datatype *datatype = treaty_fom_member(self->fom, member)->datatype;
    return treaty_datatype_describe(datatype)->kind == TREATY_TYPE_STRING ? datatype : NULL;
}

static treaty_status put_string(const treaty_federate *self, buffer *out, const treaty_value *value)
{
    const schema_member *member = member_in(self->layout, value->member);
    const treaty_datatype *datatype = text_type(self, value->member);
    if (!datatype)
        return wrong_form(member, value);
    g_autofree char *text = g_strndup(value->size ? value->data : "", value->size);
    if (!g_utf8_validate_len(text, value->size, NULL))
        return error_set(TREATY_ERROR_TYPE, "the text for %s is not valid UTF-8, or has a NUL",
                         member->name);
    treaty_datum *datum = NULL;
    g_autofree void *bytes = NULL;
    size_t size = 0;
    TRY(treaty_datum_new(&datum, datatype));
    treaty_status status = treaty_datum_set_string(datum, "", text);
    if (status == TREATY_OK)
        status = treaty_datum_encode(datum, &bytes, &size);
    treaty_datum_free(datum);
    if (status != TREATY_OK)
        return error_set(status, "the text for %s: %s", member->name, treaty_error_message());
    put_entry(out, (entry){(uint16_t)value->member, true, {bytes, size}});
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
        return put_string(self, out, value);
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

treaty_status treaty_get_string(const treaty_federate *federate, const treaty_value *value,
                                char **utf8)
{
    REQUIRE(federate);
    REQUIRE(value);
    REQUIRE(utf8);
    TRY(check_member_handle(federate, value->member));
    const schema_member *member = member_in(federate->layout, value->member);
    const treaty_datatype *datatype = text_type(federate, value->member);
    if (!datatype)
        return error_set(TREATY_ERROR_TYPE, "%s is not a string", member->name);
    if (value->form == TREATY_FORM_NONE)
        return error_set(TREATY_ERROR_NOT_FOUND, "%s has no value", member->name);
    treaty_datum *datum;
    TRY(treaty_datum_decode(&datum, datatype, value->data, value->size));
    treaty_status status = treaty_datum_get_string(datum, "", utf8);
    treaty_datum_free(datum);
    return status;
}
