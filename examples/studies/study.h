/* What the studies' programs share: their options, and running trials on every core. */
#ifndef EXAMPLES_STUDIES_STUDY_H
#define EXAMPLES_STUDIES_STUDY_H

#include "examples/studies/rig.h"

typedef struct {
    int steps; /* 0: the study's own */
    int seed;
    gboolean json;
    char *chart;
} study_options;

/* Exits with 2 on wrong usage. `more` are the study's own options, or NULL. */
study_options study_parse(int argc, char **argv, const char *summary, const GOptionEntry *more);

/* Calls `run` with each of `count` trials of `size` bytes, in no fixed order, and waits. */
void run_trials(void *trials, size_t count, size_t size, void (*run)(void *trial));

/* 0 for a whole of 0. */
static inline double ratio(double part, double whole)
{
    return whole == 0 ? 0 : part / whole;
}

#endif
