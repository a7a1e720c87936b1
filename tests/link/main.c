/* Runs the tests of links and hubs, or plays a part for one of them in a process of its own. */
#include "tests/link/fixture.h"

int main(int argc, char **argv)
{
    if (argc > 1)
        return far_end_main(argv + 1);
    /* The tests choose these themselves. */
    g_unsetenv("TREATY_TRANSPORT");
    g_unsetenv("TREATY_KEYS");
    return run_suites((suite_maker[]){ring_suite, frames_suite, liveness_suite, setup_suite,
                                      rules_suite, access_suite, network_suite, commands_suite,
                                      NULL});
}
