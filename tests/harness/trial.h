/* One random federation: what the model says of it, and runs of the real thing against that. */
#ifndef TESTS_HARNESS_TRIAL_H
#define TESTS_HARNESS_TRIAL_H

#include "tests/harness/script.h"
#include "tests/harness/traffic.h"

typedef struct {
    uint32_t seed;
    plan plan;
    GPtrArray *scripts[MAX_FOUNDERS + 1];
    GArray *handles;    /* The object handles of the first run, which later runs must repeat */
    uint64_t history;   /* Of the last run's network */
    traffic traffic;    /* Of all runs */
    unsigned jam_after; /* If not 0, see network_jam */
} trial;

trial *trial_new(uint32_t seed);
void trial_free(trial *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(trial, trial_free)

/* Runs the federation on the tree and schedule that `variant` picks. Returns NULL, or the seed and
 * the first difference, to be freed. */
char *trial_run(trial *self, uint32_t variant);

#endif
