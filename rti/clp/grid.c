/* Walking the segments of a box, and choosing their size. */
#include "rti/clp/grid.h"

#include <stdlib.h>

enum { GAUGE_MEMORY = 64, TOLERATED_EXPONENTS = 1 };

grid grid_new(unsigned axes, const int exponents[3])
{
    grid made = {.axes = axes, .bits = 63 / MAX(axes, 1)};
    for (unsigned axis = 0; axis < 3; axis++) {
        made.exponents[axis] = axis < axes ? CLAMP(exponents[axis], FINEST, UNCUT) : UNCUT;
        made.scales[axis] = ldexp(1, -made.exponents[axis]);
    }
    return made;
}

void grid_round_out(const grid *self, box *range)
{
    for (unsigned axis = 0; axis < MIN(self->axes, 3); axis++) {
        if (self->exponents[axis] == UNCUT)
            continue;
        double scale = self->scales[axis];
        range->low[axis] = fmin(range->low[axis], floor(range->low[axis] * scale) / scale);
        range->high[axis] = fmax(range->high[axis], (floor(range->high[axis] * scale) + 1) / scale);
    }
}

void grid_walk_start(grid_walk *self, const grid *cut, const idmap *map, const box *range)
{
    *self = (grid_walk){.cut = cut, .map = map};
    double volume = 1;
    for (unsigned axis = 0; axis < MIN(cut->axes, 3); axis++) {
        self->at[axis] = self->low[axis] = grid_coordinate(cut, axis, range->low[axis]);
        self->high[axis] = grid_coordinate(cut, axis, range->high[axis]);
        uint64_t width = (uint64_t)(self->high[axis] - self->low[axis]);
        /* A box that wraps around would meet a key twice. */
        volume *= width >> cut->bits ? INFINITY : (double)width + 1;
    }
    self->scanning = volume > (double)map->count;
    self->work = self->scanning ? map->count : (size_t)volume;
}

static bool meets(const grid_walk *self, uint64_t key)
{
    uint64_t mask = ((uint64_t)1 << self->cut->bits) - 1;
    for (unsigned axis = 0; axis < MIN(self->cut->axes, 3); axis++) {
        uint64_t from_low = ((key >> axis * self->cut->bits) - (uint64_t)self->low[axis]) & mask;
        if (from_low > (uint64_t)(self->high[axis] - self->low[axis]))
            return false;
    }
    return true;
}

void *grid_walk_next(grid_walk *self)
{
    if (self->scanning) {
        while ((self->slot = idmap_next(self->map, self->slot)))
            if (meets(self, self->slot->key))
                return self->slot->value;
        return NULL;
    }
    while (!self->finished) {
        void *value = idmap_get(self->map, grid_pack(self->cut, self->at));
        unsigned axis = 0;
        for (; axis < 3 && self->at[axis] == self->high[axis]; axis++)
            self->at[axis] = self->low[axis];
        if (axis < 3)
            self->at[axis]++;
        else
            self->finished = true;
        if (value)
            return value;
    }
    return NULL;
}

void gauge_sample(gauge *self, unsigned axes, const box *range)
{
    for (unsigned axis = 0; axis < MIN(axes, 3); axis++) {
        double width = range->high[axis] - range->low[axis];
        self->exact[axis] |= width == 0;
        if (width == 0 || !isfinite(width))
            continue;
        int exponent;
        /* Within 0.09 of log2, with no call into libm's logarithm. */
        double rough_log = 2 * frexp(width, &exponent) - 2;
        self->bounded[axis] = MIN(self->bounded[axis] + 1, GAUGE_MEMORY);
        self->mean_log[axis] +=
            ((float)(rough_log + exponent) - self->mean_log[axis]) / (float)self->bounded[axis];
    }
}

void gauge_suggest(const gauge *self, int finer_by, int exponents[3])
{
    for (unsigned axis = 0; axis < 3; axis++) {
        if (self->bounded[axis])
            exponents[axis] = CLAMP((int)lroundf(self->mean_log[axis]) - finer_by, FINEST, UNCUT);
        else
            exponents[axis] = self->exact[axis] ? 0 : UNCUT;
    }
}

bool grid_is_off(const grid *self, const int exponents[3])
{
    for (unsigned axis = 0; axis < MIN(self->axes, 3); axis++)
        if (abs(self->exponents[axis] - exponents[axis]) > TOLERATED_EXPONENTS)
            return true;
    return false;
}
