/* Tileworld in one process, on plain arrays, with no RTI. */
#include <stdlib.h>

#include "agent.h"
#include "nature.h"
#include "program.h"
#include "scoreboard.h"

typedef struct {
    world board, view;
    thing_id last_id;
    nature nature;
    agent agents[MAX_AGENTS];
    action actions[MAX_AGENTS];
} game;

static tile *find_tile(world *board, thing_id id)
{
    for (size_t i = 0; i < board->tile_count; i++)
        if (board->tiles[i].id == id)
            return &board->tiles[i];
    return NULL;
}

static hole *find_hole(world *board, thing_id id)
{
    for (size_t i = 0; i < board->hole_count; i++)
        if (board->holes[i].id == id)
            return &board->holes[i];
    return NULL;
}

static void remove_thing(world *board, thing_id id)
{
    size_t tiles = 0, holes = 0;
    for (size_t i = 0; i < board->tile_count; i++)
        if (board->tiles[i].id != id)
            board->tiles[tiles++] = board->tiles[i];
    for (size_t i = 0; i < board->hole_count; i++)
        if (board->holes[i].id != id)
            board->holes[holes++] = board->holes[i];
    board->tile_count = tiles;
    board->hole_count = holes;
}

static void apply_changes(game *self, const changes *list)
{
    world *board = &self->board;
    for (size_t i = 0; i < list->vanished_count; i++)
        remove_thing(board, list->vanished[i]);
    for (size_t i = 0; i < list->aged_count; i++)
        find_hole(board, list->aged[i].id)->age = list->aged[i].age;
    for (size_t i = 0; i < list->added.terrain_count; i++)
        board->terrain[board->terrain_count++] = list->added.terrain[i];
    for (size_t i = 0; i < list->added.tile_count; i++) {
        board->tiles[board->tile_count] = list->added.tiles[i];
        board->tiles[board->tile_count++].id = ++self->last_id;
    }
    for (size_t i = 0; i < list->added.hole_count; i++) {
        board->holes[board->hole_count] = list->added.holes[i];
        board->holes[board->hole_count++].id = ++self->last_id;
    }
}

static bool in_sight(cell here, cell there)
{
    return on_board(there) && abs(there.x - here.x) <= SIGHT && abs(there.y - here.y) <= SIGHT;
}

static void sense(const world *board, cell here, world *view)
{
    world_clear(view);
    for (size_t i = 0; i < board->terrain_count; i++)
        if (in_sight(here, board->terrain[i]))
            view->terrain[view->terrain_count++] = board->terrain[i];
    for (size_t i = 0; i < board->tile_count; i++)
        if (in_sight(here, board->tiles[i].position))
            view->tiles[view->tile_count++] = board->tiles[i];
    for (size_t i = 0; i < board->hole_count; i++)
        if (in_sight(here, board->holes[i].position))
            view->holes[view->hole_count++] = board->holes[i];
}

static void pick_up(world *board, agent *actor)
{
    tile *wanted = find_tile(board, actor->target);
    if (!wanted)
        return;
    if (wanted->is_held) {
        agent_lost_claim(actor);
    } else {
        wanted->is_held = true;
        agent_picked_up(actor);
    }
}

static void drop(world *board, agent *actor)
{
    hole *into = find_hole(board, actor->target);
    if (!into || into->current_depth == 0)
        return;
    find_tile(board, actor->held)->position = OFF_BOARD;
    into->is_full = agent_dropped(actor, --into->current_depth);
}

/* All agents decide on the same board. Then nature has its turn, and the agents theirs. */
static void step(game *self)
{
    world *board = &self->board;
    for (size_t i = 0; i < board->agent_count; i++) {
        sense(board, self->agents[i].body.position, &self->view);
        self->actions[i] = agent_act(&self->agents[i], &self->view);
    }
    apply_changes(self, nature_step(&self->nature, board));
    for (size_t i = 0; i < board->agent_count; i++) {
        agent *actor = &self->agents[i];
        if (self->actions[i] == PICK_UP)
            pick_up(board, actor);
        else if (self->actions[i] == DROP)
            drop(board, actor);
        else if (actor->held)
            find_tile(board, actor->held)->position = actor->body.position;
        board->agents[i] = actor->body;
    }
}

int main(int argc, char **argv)
{
    settings chosen = parse_settings(argc, argv);
    game *self = allocated(calloc(1, sizeof *self));
    scoreboard scores;
    scoreboard_begin(&scores, chosen.steps);

    apply_changes(self, nature_begin(&self->nature, chosen.seed));
    for (int i = 0; i < chosen.agents; i++) {
        agent_begin(&self->agents[i], chosen.first + i, chosen.seed, chosen.think);
        self->board.agents[self->board.agent_count++] = self->agents[i].body;
    }
    for (int time = 1; time <= chosen.steps; time++) {
        scoreboard_watch(&scores, &self->board);
        step(self);
    }
    scoreboard_watch(&scores, &self->board);

    for (int i = 0; i < chosen.agents; i++)
        scoreboard_report(&scores, "c", self->agents[i].body.score, self->agents[i].claims_lost);
    scoreboard_end(&scores, &self->board, chosen.json);
    free(self);
    return EXIT_SUCCESS;
}
