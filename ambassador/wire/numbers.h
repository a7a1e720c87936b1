/* Numbers and points in their HLA encodings. */
#ifndef AMBASSADOR_WIRE_NUMBERS_H
#define AMBASSADOR_WIRE_NUMBERS_H

#include "ambassador/wire/bytes.h"
#include "fom/shape.h"

/* Whichever field the layout's kind names. */
typedef union {
    int64_t as_signed;
    uint64_t as_unsigned;
    double as_float;
} number;

/* `value` is the start of the whole value, which must have its shape's size. */
static inline number number_read(number_layout layout, const uint8_t *value)
{
    const uint8_t *at = value + layout.offset;
    unsigned unused = (64 - 8 * layout.width) % 64;
    uint64_t bits = 0;
    if (layout.width == 8)
        memcpy(&bits, at, 8);
    else
        for (unsigned i = 0; i < layout.width; i++)
            ((uint8_t *)&bits)[i] = at[i];
    bits = layout.little_endian ? GUINT64_FROM_LE(bits) : GUINT64_FROM_BE(bits) >> unused;
    if (layout.kind == NUMBER_SIGNED)
        return (number){.as_signed = (int64_t)(bits << unused) >> unused};
    if (layout.kind == NUMBER_FLOAT && layout.width == 4) {
        uint32_t narrow_bits = (uint32_t)bits;
        float narrow;
        memcpy(&narrow, &narrow_bits, sizeof narrow);
        return (number){.as_float = narrow};
    }
    return (number){.as_unsigned = bits};
}

static inline double number_as_double(number_layout layout, number value)
{
    if (layout.kind == NUMBER_FLOAT)
        return value.as_float;
    return layout.kind == NUMBER_SIGNED ? (double)value.as_signed : (double)value.as_unsigned;
}

/* False if the value is no number or point of this shape. Unused coordinates become 0. */
static inline bool point_read(const value_shape *shape, span value, double point[3])
{
    if (shape->count == 0 || value.size != shape->size || !value.data)
        return false;
    for (unsigned i = 0; i < SHAPE_MAX_NUMBERS; i++)
        point[i] = i < shape->count ? number_as_double(shape->numbers[i],
                                                       number_read(shape->numbers[i], value.data))
                                    : 0;
    return true;
}

void number_write(number_layout layout, number value, uint8_t *whole_value);

/* These are false if the layout cannot hold the number. Floats may round. */
bool number_from_integer(number_layout layout, int64_t integer, number *value);
bool number_from_double(number_layout layout, double real, number *value);

/* An amount for a float has its layout, and one for any integer is a signed 64-bit integer. */
number_layout amount_layout(number_layout attribute);

/* Adds in the layout's own precision. False on overflow. */
bool number_add(number_layout layout, number value, number amount, number *sum);

bool number_less(number_layout layout, number a, number b);

#endif
