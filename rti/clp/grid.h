/* Cutting an attribute's values into segments. The index inside a CLP and the summaries at its
 * ports both do, at a size that follows the queries that are really asked. */
#ifndef RTI_CLP_GRID_H
#define RTI_CLP_GRID_H

#include "ambassador/wire/idmap.h"
#include "ambassador/wire/selector.h"

/* Segments are 2^exponent wide on each axis, or UNCUT: one segment for the whole axis. */
enum { FINEST = -1000, UNCUT = 1000 };

typedef struct {
    int exponents[3];
    double scales[3];
    unsigned axes, bits; /* A key has so many bits for each axis, and coordinates wrap around */
} grid;

grid grid_new(unsigned axes, const int exponents[3]);

static inline int64_t grid_coordinate(const grid *self, unsigned axis, double value)
{
    if (self->exponents[axis] == UNCUT)
        return 0;
    double scaled = value * self->scales[axis];
    if (!(fabs(scaled) < 0x1p61))
        return scaled < 0 ? -((int64_t)1 << 61) : (int64_t)1 << 61;
    int64_t whole = (int64_t)scaled;
    return whole - ((double)whole > scaled);
}

static inline uint64_t grid_pack(const grid *self, const int64_t coordinates[3])
{
    uint64_t mask = ((uint64_t)1 << self->bits) - 1;
    uint64_t key = 0;
    for (unsigned axis = 0; axis < MIN(self->axes, 3); axis++)
        key |= ((uint64_t)coordinates[axis] & mask) << axis * self->bits;
    return key;
}

static inline uint64_t grid_key(const grid *self, const double point[3])
{
    int64_t coordinates[3] = {0};
    for (unsigned axis = 0; axis < MIN(self->axes, 3); axis++)
        coordinates[axis] = grid_coordinate(self, axis, point[axis]);
    return grid_pack(self, coordinates);
}

/* Widens a box to the edges of the segments that it meets, on the axes that are cut. */
void grid_round_out(const grid *self, box *range);

/* Visits, once each, the values of a map by segment key whose segments meet a box. It looks up the
 * box's segments or scans the map, whichever is less work. */
typedef struct {
    const grid *cut;
    const idmap *map;
    int64_t low[3], high[3], at[3];
    idmap_slot *slot;
    bool scanning, finished;
    size_t work; /* Segments or slots that it will look at */
} grid_walk;

void grid_walk_start(grid_walk *self, const grid *cut, const idmap *map, const box *range);

/* NULL at the end. */
void *grid_walk_next(grid_walk *self);

/* The typical width of recent queries. Zero has seen none. */
typedef struct {
    float mean_log[3];
    uint32_t bounded[3]; /* Samples with a width, up to the length of the memory */
    bool exact[3];       /* Whether one value has been asked for */
} gauge;

void gauge_sample(gauge *self, unsigned axes, const box *range);

/* Exponents for segments of 2^-finer_by of the typical width. */
void gauge_suggest(const gauge *self, int finer_by, int exponents[3]);

/* Whether the grid is so far from the suggestion that changing it is worth the work. */
bool grid_is_off(const grid *self, const int exponents[3]);

#endif
