/* Seeded choices. */
#ifndef TESTS_HARNESS_DICE_H
#define TESTS_HARNESS_DICE_H

#include <glib.h>
#include <stdbool.h>

/* 0 to `sides` - 1. */
static inline int roll(GRand *dice, int sides)
{
    return g_rand_int_range(dice, 0, sides);
}

static inline bool one_in(GRand *dice, int sides)
{
    return roll(dice, sides) == 0;
}

#define ONE_OF(dice, type, ...)                                                                    \
    (((const type[]){__VA_ARGS__})[roll(dice, sizeof((const type[]){__VA_ARGS__}) / sizeof(type))])

#endif
