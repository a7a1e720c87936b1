/* An agent's rules: fetch the nearest tile, take it to the nearest hole, and otherwise explore. */
#include "agent.h"

void agent_begin(agent *self, int number, int seed, int think)
{
    *self = (agent){.dice = dice_for(seed, number), .planner.think = think};
    self->body.position = (cell){roll(&self->dice, SIDE), OPEN_ROW};
}

static action move_toward(agent *self, const cell *goals, size_t count)
{
    cell here = self->body.position;
    self->body.position = planner_next_cell(&self->planner, &self->dice, here, goals, count);
    return MOVE;
}

static action seek_tile(agent *self, const world *view)
{
    cell goals[MAX_TILES];
    size_t count = 0;
    for (const tile *it = view->tiles; it < view->tiles + view->tile_count; it++) {
        if (it->is_held)
            continue;
        if (same_cell(it->position, self->body.position)) {
            self->target = it->id;
            return PICK_UP;
        }
        goals[count++] = it->position;
    }
    return move_toward(self, goals, count);
}

static action seek_hole(agent *self, const world *view)
{
    cell goals[MAX_HOLES];
    size_t count = 0;
    for (const hole *it = view->holes; it < view->holes + view->hole_count; it++) {
        if (it->current_depth == 0)
            continue;
        if (same_cell(it->position, self->body.position)) {
            self->target = it->id;
            self->bonus = it->initial_depth;
            return DROP;
        }
        goals[count++] = it->position;
    }
    return move_toward(self, goals, count);
}

action agent_act(agent *self, const world *view)
{
    planner_observe(&self->planner, self->body.position, view);
    return self->held ? seek_hole(self, view) : seek_tile(self, view);
}

void agent_picked_up(agent *self)
{
    self->held = self->target;
}

void agent_lost_claim(agent *self)
{
    self->claims_lost++;
}

bool agent_dropped(agent *self, int depth)
{
    bool filled = depth == 0;
    self->held = 0;
    self->body.score += 1 + (filled ? self->bonus : 0);
    return filled;
}
