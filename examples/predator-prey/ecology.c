/* The rules of the model. Only `settle` and `ecology_populate` know that there are several parts.
 */
#include "ecology.h"

enum { SIDE = 64, PATCH_SIDE = 4, PATCHES_ACROSS = SIDE / PATCH_SIDE, TALLEST_GRASS = 4 };
enum { SHEEP_AT_START = 300, WOLVES_AT_START = 30 };
enum { FIRST_PATCH = TRAFFIC + 1, FIRST_ANIMAL = FIRST_PATCH + PATCHES_ACROSS * PATCHES_ACROSS };

/* An animal spends 1 energy in each step, and dies at 0. */
enum { GRASS_ENERGY = 4, SHEEP_BREEDS_AT = 16, SHEEP_ENERGY = 8, WOLF_BREEDS_AT = 60 };

static const double STRIDE = 2, WOLF_REACH = 1, LEAP_CHANCE = 0.01, GRASS_INTERVAL = 2;

static uint32_t strip_of(const treaty_model *model, treaty_vector place)
{
    return (uint32_t)(place.x * treaty_model_parts(model) / SIDE);
}

static treaty_entity patch_at(treaty_vector place)
{
    return FIRST_PATCH + (int)(place.y / PATCH_SIDE) * PATCHES_ACROSS + (int)(place.x / PATCH_SIDE);
}

static treaty_vector anywhere(treaty_model *model, treaty_entity animal)
{
    double x = SIDE * treaty_model_random(model, animal);
    double y = SIDE * treaty_model_random(model, animal);
    return (treaty_vector){x, y, 0};
}

/* One coordinate after a stride that does not cross the fence. */
static double stride(treaty_model *model, treaty_entity animal, double from)
{
    double to = from + STRIDE * (2 * treaty_model_random(model, animal) - 1);
    return to >= 0 && to < SIDE ? to : from;
}

/* Mostly a stride, and now and then a leap to anywhere at all. */
static treaty_vector roam(treaty_model *model, treaty_entity self)
{
    if (treaty_model_random(model, self) < LEAP_CHANCE)
        return anywhere(model, self);
    treaty_vector place = treaty_entity_point(model, self, "place");
    place.x = stride(model, self, place.x);
    place.y = stride(model, self, place.y);
    return place;
}

/* Puts an animal in a place, and hands it to the part that has that strip. */
static void settle(treaty_model *model, treaty_entity animal, treaty_vector place, int64_t energy)
{
    treaty_entity_set_point(model, animal, "place", place);
    treaty_entity_set_integer(model, animal, "energy", energy);

    uint32_t here = treaty_model_part(model), there = strip_of(model, place);
    if (there == here)
        return;
    treaty_entity_move(model, animal, there);
    treaty_entity_add_integer(model, TRAFFIC, "handOvers", 1, NULL, NULL);
    if (there > here + 1 || here > there + 1)
        treaty_entity_add_integer(model, TRAFFIC, "jumps", 1, NULL, NULL);
}

/* What both species do in a step: starve, or go to `place` and perhaps breed there. */
static void live(treaty_model *model, treaty_entity self, treaty_vector place, int64_t breeds_at)
{
    if (strip_of(model, treaty_entity_point(model, self, "place")) != treaty_model_part(model))
        treaty_model_fail(model, "an animal is outside the strip of the part where it lives");

    int64_t energy = treaty_entity_integer(model, self, "energy") - 1;
    if (energy <= 0) {
        treaty_entity_delete(model, self);
        return;
    }
    if (energy >= breeds_at) {
        energy /= 2;
        treaty_entity young = treaty_entity_create(model, treaty_entity_class(model, self), 0);
        settle(model, young, place, energy);
    }
    settle(model, self, place, energy);
}

static void gain(treaty_model *model, treaty_entity self, int64_t food)
{
    treaty_entity_set_integer(model, self, "energy",
                              treaty_entity_integer(model, self, "energy") + food);
}

/* The bound at 0 refuses the sheep that come after the last blade has gone. */
static void grazed(treaty_model *model, treaty_entity self, const treaty_verdict *bite,
                   void *unused)
{
    (void)unused;
    if (bite->status == TREATY_OK)
        gain(model, self, GRASS_ENERGY);
}

static void sheep_step(treaty_model *model, treaty_entity self, void *unused)
{
    (void)unused;
    if (treaty_entity_boolean(model, self, "caught")) {
        treaty_entity_delete(model, self);
        return;
    }
    treaty_vector place = roam(model, self);
    treaty_entity_add_integer(model, patch_at(place), "grass", -1, grazed, NULL);
    live(model, self, place, SHEEP_BREEDS_AT);
}

/* Of the wolves that pounce on one sheep, from whichever parts, exactly one wins it. */
static void pounced(treaty_model *model, treaty_entity self, const treaty_verdict *kill,
                    void *unused)
{
    (void)unused;
    if (kill->status == TREATY_OK)
        gain(model, self, SHEEP_ENERGY);
}

static treaty_entity sheep_in_reach(treaty_model *model, treaty_vector place)
{
    treaty_vector low = {place.x - WOLF_REACH, place.y - WOLF_REACH, 0};
    treaty_vector high = {place.x + WOLF_REACH, place.y + WOLF_REACH, 0};
    treaty_entities near = treaty_model_within(model, "Sheep", "place", low, high);
    for (size_t i = 0; i < near.count; i++)
        if (!treaty_entity_boolean(model, near.ids[i], "caught"))
            return near.ids[i];
    return 0;
}

static void wolf_step(treaty_model *model, treaty_entity self, void *unused)
{
    (void)unused;
    treaty_vector place = roam(model, self);
    treaty_entity prey = sheep_in_reach(model, place);
    if (prey) {
        treaty_model_begin_claim(model);
        treaty_entity_set_boolean(model, prey, "caught", true);
        treaty_model_end_claim(model, pounced, NULL);
    }
    live(model, self, place, WOLF_BREEDS_AT);
}

static void patch_step(treaty_model *model, treaty_entity self, void *unused)
{
    (void)unused;
    treaty_entity_add_integer(model, self, "grass", 1, NULL, NULL);
}

void ecology_declare(treaty_model *model)
{
    treaty_model_declare_class(
        model, "Patch",
        TREATY_SIZED(treaty_class_options, .step = patch_step, .interval = GRASS_INTERVAL));
    treaty_model_declare_variable(model, "Patch", "grass", TREATY_VARIABLE_INTEGER,
                                  TREATY_CUMULATIVE);
    treaty_model_declare_bounds(model, "Patch", "grass", 0, TALLEST_GRASS);

    treaty_model_declare_class(model, "Animal", NULL);
    treaty_model_declare_variable(model, "Animal", "place", TREATY_VARIABLE_POINT, TREATY_OWNED);
    treaty_model_declare_variable(model, "Animal", "energy", TREATY_VARIABLE_INTEGER, TREATY_OWNED);

    treaty_model_declare_class(
        model, "Wolf", TREATY_SIZED(treaty_class_options, .parent = "Animal", .step = wolf_step));
    treaty_model_declare_class(
        model, "Sheep", TREATY_SIZED(treaty_class_options, .parent = "Animal", .step = sheep_step));
    treaty_model_declare_variable(model, "Sheep", "caught", TREATY_VARIABLE_BOOLEAN,
                                  TREATY_EXCLUSIVE);

    treaty_model_declare_class(model, "Traffic", NULL);
    treaty_model_declare_variable(model, "Traffic", "handOvers", TREATY_VARIABLE_INTEGER,
                                  TREATY_CUMULATIVE);
    treaty_model_declare_variable(model, "Traffic", "jumps", TREATY_VARIABLE_INTEGER,
                                  TREATY_CUMULATIVE);
}

/* Every part draws the same first places, and creates only the entities of its own strip. */
void ecology_populate(treaty_model *model)
{
    uint32_t part = treaty_model_part(model);
    if (part == 0)
        treaty_entity_create(model, "Traffic", TRAFFIC);

    for (int y = 0; y < SIDE; y += PATCH_SIDE)
        for (int x = 0; x < SIDE; x += PATCH_SIDE) {
            treaty_vector corner = {x, y, 0};
            if (strip_of(model, corner) != part)
                continue;
            treaty_entity patch = treaty_entity_create(model, "Patch", patch_at(corner));
            treaty_entity_set_integer(model, patch, "grass", TALLEST_GRASS / 2);
        }

    for (int i = 0; i < SHEEP_AT_START + WOLVES_AT_START; i++) {
        treaty_entity id = FIRST_ANIMAL + i;
        treaty_vector place = anywhere(model, id);
        if (strip_of(model, place) != part)
            continue;
        bool sheep = i < SHEEP_AT_START;
        treaty_entity_create(model, sheep ? "Sheep" : "Wolf", id);
        settle(model, id, place, (sheep ? SHEEP_BREEDS_AT : WOLF_BREEDS_AT) / 2);
    }
}
