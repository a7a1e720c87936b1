/* The semantics as one sequential program, with no links, CLPs or histories. It shares no code with
 * the product: there is one list of events, and one copy of every object. */
#ifndef TESTS_HARNESS_MODEL_MODEL_H
#define TESTS_HARNESS_MODEL_MODEL_H

#include "tests/harness/script.h"

/* Runs a random program for each founder, and returns their scripts, by federate handle. */
void model_run(const plan *of, GRand *dice, GPtrArray *scripts[MAX_FOUNDERS + 1]);

#endif
