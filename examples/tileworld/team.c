/* A federate that runs a share of the agents. Each agent's events carry its own rank, so the game
 * does not depend on how the agents are shared out. */
#include <stdlib.h>

#include "agent.h"
#include "program.h"
#include "shared.h"

typedef struct {
    agent agent;
    action action;
    treaty_object object;
    treaty_send_options ranked;   /* For all its events */
    treaty_send_options ticketed; /* For those whose outcome it needs */
} player;

typedef struct {
    shared_board shared;
    int steps, seed; /* From Start */
    player *players; /* Player i has the ticket i + 1 */
    size_t count;
    world view;
} team;

static void hear_start(treaty_federate *federate, const treaty_event *start, void *context)
{
    (void)federate;
    team *self = context;
    self->steps = (int)parameter_of(start, self->shared.start.steps)->integer;
    self->seed = (int)parameter_of(start, self->shared.start.seed)->integer;
}

static void wait_for_start(team *self)
{
    const shared_board *shared = &self->shared;
    treaty_attribute of_hole[] = {shared->hole.current_depth, shared->hole.is_full};
    check(treaty_publish(shared->federate, shared->hole.handle, of_hole, COUNT(of_hole)));
    check(treaty_publish(shared->federate, shared->tile.handle, NULL, 0));
    check(treaty_publish(shared->federate, shared->agent.handle, NULL, 0));
    check(treaty_publish(shared->federate, shared->report.handle, NULL, 0));
    check(treaty_subscribe(shared->federate, shared->start.handle, NULL, 0, NULL));
    check(treaty_advance_to(shared->federate, 0));
    if (!self->steps)
        fail("no Start came; the agents and the environment must be founders together");
}

static void add_player(team *self, int number, int think)
{
    const shared_board *shared = &self->shared;
    player *it = &self->players[self->count++];
    agent_begin(&it->agent, number, self->seed, think);
    it->ranked = *TREATY_SIZED(treaty_send_options, .rank = -number);
    it->ticketed = *TREATY_SIZED(treaty_send_options, .rank = -number, .ticket = self->count);
    treaty_value values[] = {cell_value(shared->agent.position, it->agent.body.position),
                             treaty_integer(shared->agent.score, it->agent.body.score)};
    check(treaty_register_object(shared->federate, shared->agent.handle, NULL, values,
                                 COUNT(values), &it->ranked, &it->object));
}

static long variable(const char *name, long otherwise)
{
    const char *text = getenv(name);
    return text ? strtol(text, NULL, 10) : otherwise;
}

/* Deals the agents out among the copies that `treaty run -n` started. */
static void add_players(team *self, const settings *chosen)
{
    long copy = variable("TREATY_COPY", 0), copies = variable("TREATY_COPIES", 1);
    if (copy < 0 || copy >= copies)
        fail("TREATY_COPY is %ld; it must be from 0 to TREATY_COPIES - 1", copy);
    self->players = allocated(calloc((size_t)(chosen->agents / copies) + 1, sizeof(player)));
    for (long i = copy; i < chosen->agents; i += copies)
        add_player(self, chosen->first + (int)i, chosen->think);
}

static void claim(const shared_board *shared, treaty_object object, treaty_value value,
                  const treaty_send_options *options)
{
    check(treaty_claim(shared->federate, &(treaty_write){object, value}, 1, options));
}

static void send_action(const shared_board *shared, const player *it)
{
    const agent *actor = &it->agent;
    cell here = actor->body.position;
    if (it->action == PICK_UP) {
        claim(shared, actor->target, treaty_boolean(shared->tile.is_held, true), &it->ticketed);
    } else if (it->action == DROP) {
        treaty_value one_less = treaty_integer(shared->hole.current_depth, -1);
        check(treaty_adjust(shared->federate, actor->target, &one_less, &it->ticketed));
    } else {
        treaty_value position = cell_value(shared->agent.position, here);
        check(treaty_update(shared->federate, it->object, &position, 1, &it->ranked));
        if (actor->held)
            claim(shared, actor->held, cell_value(shared->tile.position, here), &it->ranked);
    }
}

static void sense_and_act(team *self)
{
    shared_board *shared = &self->shared;
    treaty_batch_clear(shared->batch);
    for (size_t i = 0; i < self->count; i++)
        shared_ask_for_view(shared, self->players[i].agent.body.position, SIGHT);
    check(treaty_batch_run(shared->batch));

    for (size_t i = 0; i < self->count; i++) {
        player *it = &self->players[i];
        shared_take_view(shared, i, &self->view);
        it->action = agent_act(&it->agent, &self->view);
        send_action(shared, it);
    }
}

static void finish_drop(const shared_board *shared, player *it, int depth)
{
    agent *actor = &it->agent;
    claim(shared, actor->held, cell_value(shared->tile.position, OFF_BOARD), &it->ranked);
    if (agent_dropped(actor, depth))
        claim(shared, actor->target, treaty_boolean(shared->hole.is_full, true), &it->ranked);
    treaty_value score = treaty_integer(shared->agent.score, actor->body.score);
    check(treaty_update(shared->federate, it->object, &score, 1, &it->ranked));
}

/* An attempt on something that has vanished, or on a hole that is full, changes nothing. */
static void settle_actions(team *self)
{
    treaty_federate *federate = self->shared.federate;
    for (size_t i = 0; i < treaty_outcome_count(federate); i++) {
        const treaty_outcome *outcome = treaty_outcome_at(federate, i);
        if (!outcome->ticket)
            continue;
        player *it = &self->players[outcome->ticket - 1];
        if (outcome->status == TREATY_LOST_CLAIM)
            agent_lost_claim(&it->agent);
        else if (outcome->status == TREATY_OK && it->action == PICK_UP)
            agent_picked_up(&it->agent);
        else if (outcome->status == TREATY_OK)
            finish_drop(&self->shared, it, (int)outcome->value.integer);
    }
}

static void send_report(const team *self)
{
    const shared_board *shared = &self->shared;
    int score = 0, claims_lost = 0;
    for (size_t i = 0; i < self->count; i++) {
        score += self->players[i].agent.body.score;
        claims_lost += self->players[i].agent.claims_lost;
    }
    treaty_value totals[] = {treaty_string(shared->report.toolkit, "c"),
                             treaty_integer(shared->report.score, score),
                             treaty_integer(shared->report.claims_lost, claims_lost)};
    check(treaty_send_interaction(shared->federate, shared->report.handle, totals, COUNT(totals),
                                  NULL));
}

int main(int argc, char **argv)
{
    settings chosen = parse_settings(argc, argv);
    team *self = allocated(calloc(1, sizeof *self));
    shared_join(&self->shared, MODULE_FOLDER "/agent.xml",
                TREATY_SIZED(treaty_callbacks, .context = self, .interaction = hear_start));
    treaty_federate *federate = self->shared.federate;

    wait_for_start(self);
    add_players(self, &chosen);
    for (int time = 1; time <= self->steps; time++) {
        check(treaty_advance_to(federate, time));
        sense_and_act(self);
        /* One round later, at the same time, the RTI has decided between the rivals. */
        check(treaty_advance_to(federate, time));
        settle_actions(self);
    }
    send_report(self);
    check(treaty_advance_to(federate, self->steps + 1));

    shared_resign(&self->shared);
    free(self->players);
    free(self);
    return EXIT_SUCCESS;
}
