/* Runs the fault tests, or acts out a script for one of them in a process of its own. */
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/faults/fixture.h"

int main(int argc, char **argv)
{
    if (argc > 1)
        return actor_main(argv + 1);
    g_unsetenv("TREATY_KEYS");
    /* The tests mostly wait for timeouts, so two halves run side by side. */
    pid_t other = fork();
    if (other == 0)
        return run_suites(
            (suite_maker[]){loss_suite, servers_suite, waits_suite, founding_suite, NULL});
    int code = run_suites((suite_maker[]){pressure_suite, status_suite, access_suite, rogues_suite,
                                          limits_suite, NULL});
    int status = -1;
    waitpid(other, &status, 0);
    return status == 0 ? code : EXIT_FAILURE;
}
