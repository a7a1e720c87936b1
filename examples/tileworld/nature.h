/* The environment's rules: what appears, ages and vanishes. */
#ifndef TILEWORLD_NATURE_H
#define TILEWORLD_NATURE_H

#include "dice.h"
#include "world.h"

/* What nature wants done to the board. */
typedef struct {
    size_t vanished_count, aged_count;
    thing_id vanished[MAX_TILES + MAX_HOLES];
    hole aged[MAX_HOLES];
    world added; /* Without ids */
} changes;

typedef struct {
    dice dice;
    int tile_ages[MAX_TILES]; /* Known only here; in the order of the board's tiles */
    changes changes;
} nature;

/* The first board. */
const changes *nature_begin(nature *self, int seed);

/* One step's changes to `board`, which must have had all earlier ones. */
const changes *nature_step(nature *self, const world *board);

#endif
