/* The most that a transport allows: an empty step, in which every client tells a hub that it is
 * ready, and the hub answers them all. */
#ifndef TESTS_BENCH_FLOOR_H
#define TESTS_BENCH_FLOOR_H

#include "tests/bench/bench.h"

/* The time for the chosen steps, with a client process in place of each federate. */
double floor_seconds(const settings *chosen);

#endif
