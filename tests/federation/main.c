/* Runs the stories of federations on a real RTI. */
#include "tests/federation/fixture.h"

SUITES_MAIN(time_suite, variables_suite, objects_suite, values_suite, ownership_suite,
            queries_suite, bootstrap_suite, membership_suite, bad_input_suite, crossings_suite,
            regions_suite)
