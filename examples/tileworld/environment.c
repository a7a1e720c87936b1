/* The environment's federate. It keeps no copy of the board: each step it reads the board back
 * from the federation, for nature and for the digest. */
#include <stdlib.h>
#include <threads.h>

#include "nature.h"
#include "program.h"
#include "scoreboard.h"
#include "shared.h"

typedef struct {
    shared_board shared;
    nature nature;
    scoreboard scores;
    world board;
} environment;

static void add(const shared_board *shared, treaty_class of, const treaty_value *values,
                size_t count)
{
    check(treaty_register_object(shared->federate, of, NULL, values, count, NULL, NULL));
}

static void add_things(const shared_board *shared, const world *added)
{
    for (size_t i = 0; i < added->terrain_count; i++) {
        treaty_value position = cell_value(shared->terrain.position, added->terrain[i]);
        add(shared, shared->terrain.handle, &position, 1);
    }
    for (const tile *it = added->tiles; it < added->tiles + added->tile_count; it++) {
        treaty_value values[] = {cell_value(shared->tile.position, it->position),
                                 treaty_boolean(shared->tile.is_held, it->is_held)};
        add(shared, shared->tile.handle, values, COUNT(values));
    }
    for (const hole *it = added->holes; it < added->holes + added->hole_count; it++) {
        treaty_value values[] = {cell_value(shared->hole.position, it->position),
                                 treaty_integer(shared->hole.initial_depth, it->initial_depth),
                                 treaty_integer(shared->hole.current_depth, it->current_depth),
                                 treaty_integer(shared->hole.age, it->age),
                                 treaty_boolean(shared->hole.is_full, it->is_full)};
        add(shared, shared->hole.handle, values, COUNT(values));
    }
}

static void send_changes(const shared_board *shared, const changes *list)
{
    for (size_t i = 0; i < list->vanished_count; i++)
        check(treaty_delete_object(shared->federate, list->vanished[i], NULL));
    for (const hole *it = list->aged; it < list->aged + list->aged_count; it++)
        check(treaty_set(shared->federate, it->id, treaty_integer(shared->hole.age, it->age)));
    add_things(shared, &list->added);
}

static void hear_report(treaty_federate *federate, const treaty_event *report, void *context)
{
    environment *self = context;
    const shared_board *shared = &self->shared;
    char *name;
    check(treaty_get_string(federate, parameter_of(report, shared->report.toolkit), &name));
    scoreboard_report(&self->scores, name, parameter_of(report, shared->report.score)->integer,
                      parameter_of(report, shared->report.claims_lost)->integer);
    treaty_free(name);
}

static void start_game(environment *self, const settings *chosen)
{
    const shared_board *shared = &self->shared;
    treaty_class published[] = {shared->terrain.handle, shared->tile.handle, shared->hole.handle,
                                shared->start.handle};
    for (size_t i = 0; i < COUNT(published); i++)
        check(treaty_publish(shared->federate, published[i], NULL, 0));
    check(treaty_subscribe(shared->federate, shared->report.handle, NULL, 0, NULL));

    send_changes(shared, nature_begin(&self->nature, chosen->seed));
    treaty_value terms[] = {treaty_integer(shared->start.steps, chosen->steps),
                            treaty_integer(shared->start.seed, chosen->seed)};
    check(
        treaty_send_interaction(shared->federate, shared->start.handle, terms, COUNT(terms), NULL));
}

static void watch_board_at(environment *self, int time)
{
    check(treaty_advance_to(self->shared.federate, time));
    shared_read_all(&self->shared, &self->board);
    scoreboard_watch(&self->scores, &self->board);
}

/* Slows the game for a person who watches. Logical time knows nothing of it. */
static void rest(double seconds)
{
    time_t whole = (time_t)seconds;
    if (seconds > 0)
        thrd_sleep(&(struct timespec){whole, (long)((seconds - (double)whole) * 1e9)}, NULL);
}

int main(int argc, char **argv)
{
    settings chosen = parse_settings(argc, argv);
    environment *self = allocated(calloc(1, sizeof *self));
    shared_join(&self->shared, MODULE_FOLDER "/environment.xml",
                TREATY_SIZED(treaty_callbacks, .context = self, .interaction = hear_report));

    scoreboard_begin(&self->scores, chosen.steps);
    start_game(self, &chosen);
    for (int time = 1; time <= chosen.steps; time++) {
        watch_board_at(self, time);
        rest(chosen.pace);
        send_changes(&self->shared, nature_step(&self->nature, &self->board));
    }
    watch_board_at(self, chosen.steps + 1);
    scoreboard_end(&self->scores, &self->board, chosen.json);

    shared_resign(&self->shared);
    free(self);
    return EXIT_SUCCESS;
}
