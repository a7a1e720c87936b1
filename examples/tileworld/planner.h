/* An agent's memory of the board, and its choice of where to step. */
#ifndef TILEWORLD_PLANNER_H
#define TILEWORLD_PLANNER_H

#include "dice.h"
#include "world.h"

/* An agent senses so many cells each way. */
enum { SIGHT = 6 };

/* Starts as all zero, but for `think`. */
typedef struct {
    int think; /* Scales the number of walks imagined for each move */
    int now;   /* How many views it has had */
    bool blocked[SIDE][SIDE];
    int last_seen[SIDE][SIDE];
} planner;

/* Remembers what was sensed from `here`. */
void planner_observe(planner *self, cell here, const world *view);

/* The next cell on a shortest path to the nearest goal. Among equals, or with no goal in reach, the
 * one that promises the most ground not seen lately. `here` if the agent is walled in. */
cell planner_next_cell(const planner *self, dice *luck, cell here, const cell *goals, size_t count);

#endif
