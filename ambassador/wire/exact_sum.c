/* Fixed-point accumulation and the final rounding. */
#include "ambassador/wire/exact_sum.h"

#include <math.h>

enum { DIGIT_BITS = 32, FRACTION_BITS = 52, LOWEST_EXPONENT = -1074, CARRY_EVERY = 1 << 29 };

/* Leaves every digit but the last in [0, 2^32), so the last one has the sign. */
static void carry(exact_sum *self)
{
    for (int i = 0; i + 1 < EXACT_SUM_DIGITS; i++) {
        self->digits[i + 1] += self->digits[i] >> DIGIT_BITS;
        self->digits[i] &= UINT32_MAX;
    }
    self->uncarried = 0;
}

void exact_sum_add(exact_sum *self, double term)
{
    if (!isfinite(term)) {
        *(term > 0 ? &self->plus_infinity : &self->minus_infinity) = true;
        return;
    }
    uint64_t bits;
    memcpy(&bits, &term, sizeof bits);
    uint64_t fraction = bits & (((uint64_t)1 << FRACTION_BITS) - 1);
    unsigned position = (bits >> FRACTION_BITS) & 0x7FF;
    if (position > 0) {
        fraction |= (uint64_t)1 << FRACTION_BITS;
        position--;
    }
    int64_t sign = term < 0 ? -1 : 1;
    unsigned shift = position % DIGIT_BITS;
    int64_t *digit = &self->digits[position / DIGIT_BITS];
    uint64_t upper = fraction >> (DIGIT_BITS - shift);
    digit[0] += sign * (int64_t)((fraction << shift) & UINT32_MAX);
    digit[1] += sign * (int64_t)(upper & UINT32_MAX);
    digit[2] += sign * (int64_t)(upper >> DIGIT_BITS);
    if (++self->uncarried == CARRY_EVERY)
        carry(self);
}

void exact_sum_put(exact_sum *self, buffer *out)
{
    carry(self);
    put_u64(out, self->plus_infinity);
    put_u64(out, self->minus_infinity);
    for (int i = 0; i < EXACT_SUM_DIGITS; i++)
        put_u64(out, (uint32_t)self->digits[i]);
}

void exact_sum_merge(exact_sum *self, span other)
{
    reader in = reader_of(other);
    self->plus_infinity |= read_u64(&in) != 0;
    self->minus_infinity |= read_u64(&in) != 0;
    for (int i = 0; i + 1 < EXACT_SUM_DIGITS; i++)
        self->digits[i] += (uint32_t)read_u64(&in);
    self->digits[EXACT_SUM_DIGITS - 1] += (int32_t)read_u64(&in);
    carry(self);
}

static bool bit_at(const exact_sum *self, int position)
{
    return position >= 0 && (self->digits[position / DIGIT_BITS] >> position % DIGIT_BITS) & 1;
}

double exact_sum_round(const exact_sum *self)
{
    if (self->plus_infinity && self->minus_infinity)
        return NAN;
    if (self->plus_infinity || self->minus_infinity)
        return self->plus_infinity ? INFINITY : -INFINITY;
    exact_sum magnitude = *self;
    carry(&magnitude);
    bool negative = magnitude.digits[EXACT_SUM_DIGITS - 1] < 0;
    for (int i = 0; negative && i < EXACT_SUM_DIGITS; i++)
        magnitude.digits[i] = -magnitude.digits[i];
    carry(&magnitude);

    int highest = EXACT_SUM_DIGITS * DIGIT_BITS - 1;
    while (highest >= 0 && !bit_at(&magnitude, highest))
        highest--;
    int lowest = MAX(highest - FRACTION_BITS, 0);
    uint64_t kept = 0;
    for (int position = highest; position >= lowest; position--)
        kept = kept << 1 | bit_at(&magnitude, position);
    bool beyond_half = false;
    for (int position = lowest - 2; position >= 0 && !beyond_half; position--)
        beyond_half = bit_at(&magnitude, position);
    if (bit_at(&magnitude, lowest - 1) && (beyond_half || kept % 2 == 1))
        kept++;
    double rounded = ldexp((double)kept, lowest + LOWEST_EXPONENT);
    return negative ? -rounded : rounded;
}
