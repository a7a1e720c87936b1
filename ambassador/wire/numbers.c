/* Writing, converting and adding numbers of a given layout. */
#include "ambassador/wire/numbers.h"

#include <float.h>
#include <math.h>

void number_write(number_layout layout, number value, uint8_t *whole_value)
{
    uint64_t bits = value.as_unsigned;
    if (layout.kind == NUMBER_FLOAT && layout.width == 4) {
        float narrow = (float)value.as_float;
        uint32_t narrow_bits;
        memcpy(&narrow_bits, &narrow, sizeof narrow_bits);
        bits = narrow_bits;
    }
    bits =
        layout.little_endian ? GUINT64_TO_LE(bits) : GUINT64_TO_BE(bits << (64 - 8 * layout.width));
    memcpy(whole_value + layout.offset, &bits, layout.width);
}

static bool fits(number_layout layout, number value)
{
    unsigned bits = 8 * layout.width;
    if (bits == 64)
        return true;
    if (layout.kind == NUMBER_UNSIGNED)
        return value.as_unsigned >> bits == 0;
    int64_t limit = (int64_t)1 << (bits - 1);
    return value.as_signed >= -limit && value.as_signed < limit;
}

bool number_from_integer(number_layout layout, int64_t integer, number *value)
{
    if (layout.kind == NUMBER_FLOAT)
        return number_from_double(layout, (double)integer, value);
    value->as_signed = integer;
    return fits(layout, *value);
}

bool number_from_double(number_layout layout, double real, number *value)
{
    if (layout.kind == NUMBER_FLOAT) {
        if (layout.width == 4 && isfinite(real) && fabs(real) > FLT_MAX)
            return false;
        value->as_float = layout.width == 4 ? (float)real : real;
        return true;
    }
    bool is_signed = layout.kind == NUMBER_SIGNED;
    if (real != floor(real) || real < (is_signed ? -0x1p63 : 0) ||
        real >= (is_signed ? 0x1p63 : 0x1p64))
        return false;
    if (is_signed)
        value->as_signed = (int64_t)real;
    else
        value->as_unsigned = (uint64_t)real;
    return fits(layout, *value);
}

number_layout amount_layout(number_layout attribute)
{
    if (attribute.kind == NUMBER_FLOAT)
        return attribute;
    return (number_layout){.kind = NUMBER_SIGNED, .width = 8};
}

bool number_add(number_layout layout, number value, number amount, number *sum)
{
    if (layout.kind == NUMBER_FLOAT) {
        double total = value.as_float + amount.as_float;
        return isfinite(total) && number_from_double(layout, total, sum);
    }
    bool overflow =
        layout.kind == NUMBER_SIGNED
            ? __builtin_add_overflow(value.as_signed, amount.as_signed, &sum->as_signed)
            : __builtin_add_overflow(value.as_unsigned, amount.as_signed, &sum->as_unsigned);
    return !overflow && fits(layout, *sum);
}

bool number_less(number_layout layout, number a, number b)
{
    if (layout.kind == NUMBER_FLOAT)
        return a.as_float < b.as_float;
    return layout.kind == NUMBER_SIGNED ? a.as_signed < b.as_signed : a.as_unsigned < b.as_unsigned;
}
