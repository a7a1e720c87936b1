/* The things on a Tileworld board, as plain data. */
#ifndef TILEWORLD_WORLD_H
#define TILEWORLD_WORLD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { SIDE = 50, MAX_TERRAIN = SIDE * SIDE, MAX_TILES = 256, MAX_HOLES = 64, MAX_AGENTS = 10000 };

/* No terrain is ever put on this row. */
enum { OPEN_ROW = SIDE / 2 };

typedef struct {
    int x, y;
} cell;

/* Where a tile goes when it is dropped into a hole. */
#define OFF_BOARD ((cell){-1, -1})

/* Whoever stores the world chooses the ids. No rule may depend on their values. */
typedef uint64_t thing_id;

typedef struct {
    thing_id id;
    cell position;
    bool is_held;
} tile;

typedef struct {
    thing_id id;
    cell position;
    int initial_depth, current_depth, age;
    bool is_full;
} hole;

/* What others can see of an agent. */
typedef struct {
    cell position;
    int score;
} body;

/* The whole board, or the part that an agent senses. Each list starts with its oldest thing. */
typedef struct {
    size_t terrain_count, tile_count, hole_count, agent_count;
    cell terrain[MAX_TERRAIN];
    tile tiles[MAX_TILES];
    hole holes[MAX_HOLES];
    body agents[MAX_AGENTS];
} world;

static inline void world_clear(world *self)
{
    self->terrain_count = self->tile_count = self->hole_count = self->agent_count = 0;
}

static inline bool same_cell(cell a, cell b)
{
    return a.x == b.x && a.y == b.y;
}

static inline bool on_board(cell at)
{
    return at.x >= 0 && at.x < SIDE && at.y >= 0 && at.y < SIDE;
}

#endif
