/* Runs the tests of the modelling layer. */
#include "tests/model/stage.h"

SUITES_MAIN(schedule_suite, variables_suite, failures_suite, split_suite, example_suite)
