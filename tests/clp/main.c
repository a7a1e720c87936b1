/* The CLP tree's tests: what crosses its links, where variables go, and its data structures. */
#include "tests/clp/fixture.h"

SUITES_MAIN(routing_suite, adaptive_suite, farm_suite, profile_suite, structures_suite)
