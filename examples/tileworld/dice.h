/* Random numbers by SplitMix64. The environment and each agent roll their own dice, so what one
 * draws does not depend on who shares its process. */
#ifndef TILEWORLD_DICE_H
#define TILEWORLD_DICE_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint64_t state;
} dice;

static inline uint64_t scramble(uint64_t bits)
{
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
}

/* `owner` is an agent's number, or 0 for the environment. */
static inline dice dice_for(int seed, int owner)
{
    return (dice){scramble((uint64_t)seed << 32 | (uint64_t)owner)};
}

/* From 0 to sides - 1. */
static inline int roll(dice *self, int sides)
{
    self->state += 0x9e3779b97f4a7c15;
    return (int)((scramble(self->state) >> 32) * (uint64_t)sides >> 32);
}

static inline bool chance(dice *self, int percent)
{
    return roll(self, 100) < percent;
}

#endif
