/* The board as the federation holds it: its names in the FOM, and reading it by range queries. */
#include "shared.h"

#include "program.h"

/* The queries of one view, in the order that they are added to a batch. */
enum { TERRAIN_QUERY, TILE_QUERY, HOLE_QUERY, QUERIES_PER_VIEW };

void check(treaty_status status)
{
    if (status != TREATY_OK)
        fail("%s", treaty_error_message());
}

static uint32_t found(uint32_t handle)
{
    if (!handle)
        fail("%s; a game needs both the environment and agents", treaty_error_message());
    return handle;
}

static void look_up_names(shared_board *self)
{
    treaty_federate *federate = self->federate;
    self->terrain.handle = found(treaty_object_class_handle(federate, "Terrain"));
    self->terrain.position = treaty_attribute_handle(federate, "Terrain", "position");

    self->tile.handle = found(treaty_object_class_handle(federate, "Tile"));
    self->tile.position = treaty_attribute_handle(federate, "Tile", "position");
    self->tile.is_held = treaty_attribute_handle(federate, "Tile", "isHeld");

    self->hole.handle = found(treaty_object_class_handle(federate, "Hole"));
    self->hole.position = treaty_attribute_handle(federate, "Hole", "position");
    self->hole.initial_depth = treaty_attribute_handle(federate, "Hole", "initialDepth");
    self->hole.current_depth = treaty_attribute_handle(federate, "Hole", "currentDepth");
    self->hole.is_full = treaty_attribute_handle(federate, "Hole", "isFull");
    self->hole.age = treaty_attribute_handle(federate, "Hole", "age");

    self->agent.handle = found(treaty_object_class_handle(federate, "Agent"));
    self->agent.position = treaty_attribute_handle(federate, "Agent", "position");
    self->agent.score = treaty_attribute_handle(federate, "Agent", "score");

    self->start.handle = found(treaty_interaction_class_handle(federate, "Start"));
    self->start.steps = treaty_parameter_handle(federate, "Start", "steps");
    self->start.seed = treaty_parameter_handle(federate, "Start", "seed");

    self->report.handle = found(treaty_interaction_class_handle(federate, "Report"));
    self->report.toolkit = treaty_parameter_handle(federate, "Report", "toolkit");
    self->report.score = treaty_parameter_handle(federate, "Report", "score");
    self->report.claims_lost = treaty_parameter_handle(federate, "Report", "claimsLost");
}

void shared_join(shared_board *self, const char *module, const treaty_callbacks *callbacks)
{
    check(treaty_join(&self->federate,
                      TREATY_SIZED(treaty_join_options, .fom = module, .callbacks = callbacks)));
    check(treaty_batch_new(self->federate, &self->batch));
    look_up_names(self);
}

void shared_resign(shared_board *self)
{
    treaty_batch_free(self->batch);
    check(treaty_resign(self->federate));
}

/* Asks for some attributes, the first a position, of the objects inside `box`; of all if NULL. */
static void ask(shared_board *self, treaty_class of, const treaty_attribute *attributes,
                size_t count, treaty_range *box)
{
    if (box)
        box->attribute = attributes[0];
    check(treaty_batch_query(self->batch,
                             TREATY_SIZED(treaty_query, .object_class = of, .ranges = box,
                                          .range_count = box ? 1 : 0, .attributes = attributes,
                                          .attribute_count = count)));
}

static void ask_for_things(shared_board *self, treaty_range *box)
{
    treaty_attribute of_tile[] = {self->tile.position, self->tile.is_held};
    treaty_attribute of_hole[] = {self->hole.position, self->hole.initial_depth,
                                  self->hole.current_depth, self->hole.age, self->hole.is_full};
    ask(self, self->terrain.handle, &self->terrain.position, 1, box);
    ask(self, self->tile.handle, of_tile, COUNT(of_tile), box);
    ask(self, self->hole.handle, of_hole, COUNT(of_hole), box);
}

void shared_ask_for_view(shared_board *self, cell centre, int reach)
{
    /* Spent tiles lie just beyond the corner, and are out of sight. */
    int left = centre.x > reach ? centre.x - reach : 0;
    ask_for_things(self, &(treaty_range){.low = {left, centre.y - reach},
                                         .high = {centre.x + reach, centre.y + reach}});
}

static const treaty_row *answer(shared_board *self, size_t query, size_t room, size_t *count)
{
    const treaty_result *result;
    check(treaty_batch_result(self->batch, query, &result));
    if (result->count > room)
        fail("the board has %zu things of one class, and room for %zu", result->count, room);
    *count = result->count;
    return result->rows;
}

static cell position_in(const treaty_row *row)
{
    return (cell){(int)row->values[0].numbers[0], (int)row->values[0].numbers[1]};
}

void shared_take_view(shared_board *self, size_t number, world *view)
{
    size_t first = number * QUERIES_PER_VIEW;
    const treaty_row *rows = answer(self, first + TERRAIN_QUERY, MAX_TERRAIN, &view->terrain_count);
    for (size_t i = 0; i < view->terrain_count; i++)
        view->terrain[i] = position_in(&rows[i]);

    rows = answer(self, first + TILE_QUERY, MAX_TILES, &view->tile_count);
    for (size_t i = 0; i < view->tile_count; i++)
        view->tiles[i] = (tile){.id = rows[i].object,
                                .position = position_in(&rows[i]),
                                .is_held = rows[i].values[1].integer};

    rows = answer(self, first + HOLE_QUERY, MAX_HOLES, &view->hole_count);
    for (size_t i = 0; i < view->hole_count; i++)
        view->holes[i] = (hole){.id = rows[i].object,
                                .position = position_in(&rows[i]),
                                .initial_depth = (int)rows[i].values[1].integer,
                                .current_depth = (int)rows[i].values[2].integer,
                                .age = (int)rows[i].values[3].integer,
                                .is_full = rows[i].values[4].integer};
}

void shared_read_all(shared_board *self, world *board)
{
    treaty_attribute of_agent[] = {self->agent.position, self->agent.score};
    treaty_batch_clear(self->batch);
    ask_for_things(self, NULL);
    ask(self, self->agent.handle, of_agent, COUNT(of_agent), NULL);
    check(treaty_batch_run(self->batch));

    shared_take_view(self, 0, board);
    const treaty_row *rows = answer(self, QUERIES_PER_VIEW, MAX_AGENTS, &board->agent_count);
    for (size_t i = 0; i < board->agent_count; i++)
        board->agents[i] = (body){position_in(&rows[i]), (int)rows[i].values[1].integer};
}

treaty_value cell_value(treaty_attribute attribute, cell at)
{
    return treaty_point(attribute, at.x, at.y, 0);
}

const treaty_value *parameter_of(const treaty_event *interaction, treaty_parameter parameter)
{
    const treaty_value *value =
        treaty_find_value(interaction->values, interaction->value_count, parameter);
    if (!value)
        fail("a Start or Report came without one of its parameters; all are needed");
    return value;
}
