/* A sum of doubles with no rounding until the end, so that neither the order of the terms nor their
 * spread over CLPs can change it. It is one fixed-point number wide enough for every double. */
#ifndef AMBASSADOR_WIRE_EXACT_SUM_H
#define AMBASSADOR_WIRE_EXACT_SUM_H

#include "ambassador/wire/bytes.h"

enum { EXACT_SUM_DIGITS = 68 };

/* Zero is an empty sum. */
typedef struct {
    int64_t digits[EXACT_SUM_DIGITS]; /* In base 2^32, from 2^-1074 up, with room for carries */
    uint32_t uncarried;
    bool plus_infinity, minus_infinity;
} exact_sum;

void exact_sum_add(exact_sum *self, double term);

void exact_sum_put(exact_sum *self, buffer *out);

/* Adds a sum that exact_sum_put wrote. */
void exact_sum_merge(exact_sum *self, span other);

/* The nearest double, ties to even. */
double exact_sum_round(const exact_sum *self);

#endif
