/* Watches a game: keeps its digest and totals, shows progress and prints the result. */
#ifndef TILEWORLD_SCOREBOARD_H
#define TILEWORLD_SCOREBOARD_H

#include "world.h"

typedef struct {
    char *name;
    int64_t score;
} toolkit;

typedef struct {
    int steps, boards_seen;
    uint64_t digest;
    int64_t score; /* On the last board */
    int holes_filled;
    int64_t reported_score, claims_lost;
    toolkit *toolkits;
    size_t toolkit_count;
    double started, progress_shown;
} scoreboard;

/* Starts the clock. */
void scoreboard_begin(scoreboard *self, int steps);

/* Takes the board before each step, and after the last. */
void scoreboard_watch(scoreboard *self, const world *board);

/* Adds the totals of some agents. */
void scoreboard_report(scoreboard *self, const char *toolkit_name, int64_t score,
                       int64_t claims_lost);

/* Prints the result, and frees the toolkits. */
void scoreboard_end(scoreboard *self, const world *board, bool json);

#endif
