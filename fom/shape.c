/* Reduces a datatype to what the RTI needs to know of it. */
#include "fom/datatype.h"

/* Appends a number to the shape, aligned as in a record or an array. */
static bool add_number(value_shape *shape, const treaty_datatype *type)
{
    size_t width = type->info.width;
    if (!width || shape->count == SHAPE_MAX_NUMBERS)
        return false;
    number_kind kind = type->info.is_signed ? NUMBER_SIGNED : NUMBER_UNSIGNED;
    size_t offset = (shape->size + width - 1) / width * width;
    shape->numbers[shape->count++] =
        (number_layout){.kind = type->info.kind == TREATY_TYPE_FLOAT ? NUMBER_FLOAT : kind,
                        .width = (uint8_t)width,
                        .little_endian = type->little_endian && width > 1,
                        .offset = (uint8_t)offset};
    shape->size = (uint8_t)(offset + width);
    return true;
}

static value_shape point_shape(const treaty_datatype *type)
{
    value_shape shape = {.kind = SHAPE_POINT};
    const treaty_datatype *element = type->info.element;
    size_t count = element ? type->info.min_length : type->info.field_count;
    for (size_t i = 0; i < count; i++)
        if (!add_number(&shape, element ? element : type->fields[i].datatype))
            return (value_shape){0};
    return count ? shape : (value_shape){0};
}

value_shape datatype_shape(const treaty_datatype *datatype)
{
    const treaty_datatype *type = datatype_or_opaque(datatype);
    value_shape shape = {0};
    switch (type->info.kind) {
    case TREATY_TYPE_INTEGER:
    case TREATY_TYPE_FLOAT:
    case TREATY_TYPE_ENUMERATED:
    case TREATY_TYPE_BOOLEAN:
        shape.kind = type->info.kind == TREATY_TYPE_BOOLEAN ? SHAPE_BOOLEAN : SHAPE_NUMBER;
        add_number(&shape, type);
        return shape;
    case TREATY_TYPE_STRING:
        if (type->framing == FRAMING_COUNTED)
            shape.kind =
                type->info.element->info.width == 1 ? SHAPE_ASCII_TEXT : SHAPE_UNICODE_TEXT;
        return shape;
    case TREATY_TYPE_BYTES:
    case TREATY_TYPE_ARRAY:
    case TREATY_TYPE_RECORD:
        return type->framing == FRAMING_FIXED ? point_shape(type) : shape;
    default:
        return shape;
    }
}
