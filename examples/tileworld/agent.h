/* An agent's rules: it senses, takes one action, and learns what came of it. */
#ifndef TILEWORLD_AGENT_H
#define TILEWORLD_AGENT_H

#include "planner.h"

typedef enum { MOVE, PICK_UP, DROP } action;

typedef struct {
    body body;
    thing_id held; /* The tile in its hands, or 0 */
    int claims_lost;
    thing_id target; /* The tile to pick up, or the hole to drop into */
    int bonus;       /* For filling that hole */
    dice dice;
    planner planner;
} agent;

/* `number` counts from 1. */
void agent_begin(agent *self, int number, int seed, int think);

/* Chooses this step's action from the things within SIGHT. A move is made at once; the others
 * are attempts on `target`, and their success is reported below. */
action agent_act(agent *self, const world *view);

void agent_picked_up(agent *self);
void agent_lost_claim(agent *self);

/* Its tile went in, and left the hole so deep. Returns whether that filled the hole. */
bool agent_dropped(agent *self, int depth);

#endif
