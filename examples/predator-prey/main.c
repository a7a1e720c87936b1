/* One part of the predator and prey model. Part 0 also takes the census and reports. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ecology.h"

enum { CENSUS_LINES = 10 };

static const uint64_t FNV_OFFSET = 0xCBF29CE484222325, FNV_PRIME = 0x100000001B3;

typedef struct {
    bool json;
    uint64_t steps;
    uint64_t digest; /* Of every patch and animal after every tick */
    size_t sheep, wolves;
} census;

static void digest_word(census *taken, uint64_t word)
{
    for (int shift = 0; shift < 64; shift += 8)
        taken->digest = (taken->digest ^ ((word >> shift) & 0xFF)) * FNV_PRIME;
}

static void digest_number(census *taken, double number)
{
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    digest_word(taken, bits);
}

static void digest_world(treaty_model *model, census *taken)
{
    treaty_entities patches = treaty_model_all(model, "Patch");
    for (size_t i = 0; i < patches.count; i++)
        digest_word(taken, treaty_entity_integer(model, patches.ids[i], "grass"));

    treaty_entities animals = treaty_model_all(model, "Animal");
    for (size_t i = 0; i < animals.count; i++) {
        treaty_vector place = treaty_entity_point(model, animals.ids[i], "place");
        digest_word(taken, animals.ids[i]);
        digest_word(taken, treaty_entity_integer(model, animals.ids[i], "energy"));
        digest_number(taken, place.x);
        digest_number(taken, place.y);
    }
}

static void take_census(treaty_model *model, treaty_entity nobody, void *context)
{
    (void)nobody;
    census *taken = context;
    if (treaty_model_part(model) != 0)
        return;

    treaty_entities flock = treaty_model_all(model, "Sheep");
    taken->sheep = 0;
    for (size_t i = 0; i < flock.count; i++)
        taken->sheep += !treaty_entity_boolean(model, flock.ids[i], "caught");
    taken->wolves = treaty_model_all(model, "Wolf").count;
    digest_word(taken, taken->sheep);
    digest_world(model, taken);

    uint64_t step = (uint64_t)treaty_model_now(model);
    if (!taken->json && step % ((taken->steps + CENSUS_LINES - 1) / CENSUS_LINES) == 0)
        printf("step %5" PRIu64 ": %4zu sheep, %3zu wolves\n", step, taken->sheep, taken->wolves);
}

static void report(treaty_model *model, const census *taken, uint64_t seed)
{
    int64_t hand_overs = treaty_entity_integer(model, TRAFFIC, "handOvers");
    int64_t jumps = treaty_entity_integer(model, TRAFFIC, "jumps");
    if (taken->json)
        printf("{\"federates\": %" PRIu32 ", \"steps\": %" PRIu64 ", \"seed\": %" PRIu64
               ", \"sheep\": %zu, \"wolves\": %zu, \"hand_overs\": %" PRId64
               ", \"non_adjacent_jumps\": %" PRId64 ", \"digest\": \"%016" PRIx64 "\"}\n",
               treaty_model_parts(model), taken->steps, seed, taken->sheep, taken->wolves,
               hand_overs, jumps, taken->digest);
    else
        printf("%" PRId64 " hand-overs, %" PRId64 " of them to a strip that is not adjacent\n"
               "digest %016" PRIx64 "\n",
               hand_overs, jumps, taken->digest);
}

static bool parse_number(const char *text, uint64_t *number)
{
    char *end;
    *number = strtoull(text, &end, 10);
    return *text >= '0' && *text <= '9' && *end == '\0';
}

int main(int argc, char **argv)
{
    census taken = {.digest = FNV_OFFSET};
    uint64_t seed;
    if (argc != 4 || !parse_number(argv[1], &taken.steps) || taken.steps == 0 ||
        !parse_number(argv[2], &seed)) {
        fprintf(stderr, "Usage: %s STEPS SEED json|text\n", argv[0]);
        return 2;
    }
    taken.json = strcmp(argv[3], "json") == 0;

    treaty_model *model;
    treaty_model_new(&model, TREATY_SIZED(treaty_model_options, .seed = seed,
                                          .end_of_tick = take_census, .context = &taken));
    ecology_declare(model);
    treaty_model_join(model, NULL);
    ecology_populate(model);
    if (treaty_model_run(model, (double)taken.steps) == TREATY_OK && treaty_model_part(model) == 0)
        report(model, &taken, seed);

    if (treaty_model_finish(model) != TREATY_OK) {
        fprintf(stderr, "predator-prey: %s\n", treaty_error_message());
        return 1;
    }
    return 0;
}
