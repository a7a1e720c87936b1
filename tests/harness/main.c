/* Runs the seeded harness. TREATY_SEED=N repeats one seed, and TREATY_SEEDS=N tries so many.
 * G_MESSAGES_DEBUG=all shows the RTI's log, and the callbacks of the wall-clock suite. */
#include "tests/harness/suites.h"

enum { LONG_CASE_SECONDS = 600 };

TCase *add_long_case(Suite *suite, const char *name)
{
    TCase *added = add_case(suite, name);
    tcase_set_timeout(added, g_getenv("TREATY_SEEDS") ? 0 : LONG_CASE_SECONDS);
    return added;
}

SUITES_MAIN(agreement_suite, sabotage_suite, wall_clock_suite, founding_suite, endurance_suite)
