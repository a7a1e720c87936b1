/* The environment's rules: what appears, ages and vanishes. */
#include "nature.h"

enum { TERRAIN_PERCENT = 15, NEW_TILE_PERCENT = 5, NEW_HOLE_PERCENT = 2 };
enum { TILE_LIFETIME = 500, HOLE_LIFETIME = 500, MAX_DEPTH = 3 };

/* The first board has as many of each as an untouched one has in the long run. */
enum {
    FIRST_TILES = TILE_LIFETIME * NEW_TILE_PERCENT / 100,
    FIRST_HOLES = HOLE_LIFETIME * NEW_HOLE_PERCENT / 100
};

static bool has_terrain(const world *board, cell at)
{
    for (size_t i = 0; i < board->terrain_count; i++)
        if (same_cell(board->terrain[i], at))
            return true;
    return false;
}

static cell open_cell(nature *self, const world *board)
{
    cell at;
    do {
        at.x = roll(&self->dice, SIDE);
        at.y = roll(&self->dice, SIDE);
    } while (has_terrain(board, at));
    return at;
}

static void add_tile(nature *self, const world *board)
{
    world *added = &self->changes.added;
    added->tiles[added->tile_count++] = (tile){.position = open_cell(self, board)};
}

static void add_hole(nature *self, const world *board, int age)
{
    world *added = &self->changes.added;
    int depth = 1 + roll(&self->dice, MAX_DEPTH);
    added->holes[added->hole_count++] = (hole){.position = open_cell(self, board),
                                               .initial_depth = depth,
                                               .current_depth = depth,
                                               .age = age};
}

static void clear(changes *list)
{
    list->vanished_count = list->aged_count = 0;
    world_clear(&list->added);
}

const changes *nature_begin(nature *self, int seed)
{
    self->dice = dice_for(seed, 0);
    clear(&self->changes);
    world *board = &self->changes.added;
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++)
            if (y != OPEN_ROW && chance(&self->dice, TERRAIN_PERCENT))
                board->terrain[board->terrain_count++] = (cell){x, y};
    for (int i = 0; i < FIRST_TILES; i++) {
        self->tile_ages[i] = roll(&self->dice, TILE_LIFETIME);
        add_tile(self, board);
    }
    for (int i = 0; i < FIRST_HOLES; i++)
        add_hole(self, board, roll(&self->dice, HOLE_LIFETIME));
    return &self->changes;
}

static void step_tiles(nature *self, const world *board)
{
    changes *list = &self->changes;
    size_t kept = 0;
    for (size_t i = 0; i < board->tile_count; i++) {
        const tile *it = &board->tiles[i];
        int age = self->tile_ages[i] + 1;
        if (!on_board(it->position) || (age > TILE_LIFETIME && !it->is_held))
            list->vanished[list->vanished_count++] = it->id;
        else
            self->tile_ages[kept++] = age;
    }
    if (kept < MAX_TILES && chance(&self->dice, NEW_TILE_PERCENT)) {
        self->tile_ages[kept] = 0;
        add_tile(self, board);
    }
}

static void step_holes(nature *self, const world *board)
{
    changes *list = &self->changes;
    for (size_t i = 0; i < board->hole_count; i++) {
        hole it = board->holes[i];
        it.age++;
        if (it.is_full || it.age > HOLE_LIFETIME)
            list->vanished[list->vanished_count++] = it.id;
        else
            list->aged[list->aged_count++] = it;
    }
    if (list->aged_count < MAX_HOLES && chance(&self->dice, NEW_HOLE_PERCENT))
        add_hole(self, board, 0);
}

const changes *nature_step(nature *self, const world *board)
{
    clear(&self->changes);
    step_tiles(self, board);
    step_holes(self, board);
    return &self->changes;
}
