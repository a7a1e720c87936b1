/* The suites that test the `treaty` command from outside. */
#ifndef TESTS_CLI_SUITES_H
#define TESTS_CLI_SUITES_H

#include "tests/support/support.h"

#define TREATY(...) WORDS(build_path("treaty"), __VA_ARGS__)

Suite *usage_suite(void);

#endif
