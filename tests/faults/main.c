/* Runs the fault tests, or acts out a script for one of them in a process of its own. */
#include "tests/faults/fixture.h"

int main(int argc, char **argv)
{
    if (argc > 1)
        return actor_main(argv + 1);
    g_unsetenv("TREATY_KEYS");
    return run_suites((suite_maker[]){loss_suite, servers_suite, waits_suite, pressure_suite,
                                      status_suite, access_suite, rogues_suite, NULL});
}
