/* A random way to run a federation: a tree, its policies, and where federates attach. */
#ifndef TESTS_HARNESS_DEPLOYMENT_H
#define TESTS_HARNESS_DEPLOYMENT_H

#include "tests/harness/dice.h"
#include "tests/harness/network.h"

enum { MAX_CLP_STATIONS = 6 };

typedef struct {
    network *network;
    station_config executive;
    GPtrArray *clps; /* The names of all CLPs */
    GString *description;
} deployment;

void deployment_draw(deployment *self, GRand *dice);
void deployment_clear(deployment *self);

/* A CLP for a federate to ask for, or NULL to have one assigned. */
const char *deployment_draw_leaf(deployment *self, GRand *dice);

/* The seeds that a test tries: `usual_count` of them from 1, unless TREATY_SEED names the first or
 * TREATY_SEEDS says how many. TREATY_SEED alone means that one. */
typedef struct {
    uint32_t first, end;
    bool usual;
} seed_range;

seed_range seeds_to_try(uint32_t usual_count);

#endif
