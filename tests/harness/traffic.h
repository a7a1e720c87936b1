/* What a simulated tree has done, by the RTI's own counters. */
#ifndef TESTS_HARNESS_TRAFFIC_H
#define TESTS_HARNESS_TRAFFIC_H

#include "tests/harness/network.h"

/* Hops, summed over every port and federation. */
typedef struct {
    uint64_t asks, segments, migrations, copies, pushes, drops;
} traffic;

/* For a process: asks the RTI for its status, and adds the counters to `total`. */
treaty_status traffic_count(network *on, traffic *total);

#endif
