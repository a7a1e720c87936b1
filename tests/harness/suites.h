/* The suites that run on the simulated network. */
#ifndef TESTS_HARNESS_SUITES_H
#define TESTS_HARNESS_SUITES_H

#include "tests/support/support.h"

Suite *agreement_suite(void);
Suite *endurance_suite(void);
Suite *founding_suite(void);
Suite *sabotage_suite(void);
Suite *wall_clock_suite(void);

/* A case with a long time limit, and with none when TREATY_SEEDS asks for a long run. */
TCase *add_long_case(Suite *suite, const char *name);

#endif
