/* The workloads, and the settings that they take. */
#ifndef TESTS_BENCH_BENCH_H
#define TESTS_BENCH_BENCH_H

#include <stdbool.h>

#include "tests/bench/figures.h"

typedef enum { OVER_AUTO, OVER_SHM, OVER_ZMQ_TCP } transport;

/* As --transport spells it. */
const char *transport_name(transport over);

/* Each workload reads some of these. */
typedef struct {
    int federates, objects, idle, agents, steps, think, tree_depth, repeats;
    transport transport;
} settings;

/* Each checks its answers, and exits with 1 if one is wrong. */
void bench_step(const settings *chosen, figures *out);
void bench_query(const settings *chosen, figures *out);
void bench_tileworld(const settings *chosen, figures *out);
void bench_scale(const settings *chosen, figures *out);

/* Untimed steps that come before the timed ones, in `step` and its floor alike. */
static inline int warm_up_steps(const settings *chosen)
{
    return chosen->steps < 2000 ? 1 + chosen->steps / 10 : 200;
}

#endif
