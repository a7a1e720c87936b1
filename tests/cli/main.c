/* Runs the tests of the `treaty` command. */
#include "tests/cli/suites.h"

SUITES_MAIN(usage_suite)
