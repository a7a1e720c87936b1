/* One timed run of a federation: a fresh RTI process, and a process for each federate. */
#include "tests/bench/trial.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

#define GREETING "listening on "

typedef struct {
    const settings *chosen;
    trial_federate *work;
    GPid rti;
    FILE *rti_output;
    char endpoint[256];
} federation;

static void start_rti(federation *self)
{
    g_autofree char *treaty = g_build_filename(g_getenv("TREATY_BUILD"), "treaty", NULL);
    g_autofree char *depth = g_strdup_printf("--tree-depth=%d", self->chosen->tree_depth);
    char *argv[] = {treaty, "rti", "--listen=tcp://127.0.0.1:*", depth, NULL};
    g_autoptr(GError) error = NULL;
    int output;
    if (!g_spawn_async_with_pipes(NULL, argv, NULL, G_SPAWN_DO_NOT_REAP_CHILD, die_with_parent,
                                  NULL, &self->rti, NULL, &output, NULL, &error))
        fail("%s", error->message);
    self->rti_output = fdopen(output, "r");
    if (fscanf(self->rti_output, GREETING "%255s", self->endpoint) != 1)
        fail("the RTI did not start");
}

static void stop_rti(federation *self)
{
    int status = 0;
    kill(self->rti, SIGTERM);
    waitpid(self->rti, &status, 0);
    fclose(self->rti_output);
    if (status != 0)
        fail("the RTI did not stop cleanly");
}

static double peak_bytes(GPid process)
{
    static const char field[] = "VmHWM:";
    g_autofree char *path = g_strdup_printf("/proc/%d/status", (int)process);
    g_autofree char *status = NULL;
    const char *line =
        g_file_get_contents(path, &status, NULL, NULL) ? strstr(status, field) : NULL;
    if (!line)
        fail("%s does not give the RTI's peak memory", path);
    return 1024 * strtod(line + strlen(field), NULL);
}

static measurement run_federate(int index, void *context)
{
    static const char *const transports[] = {
        [OVER_AUTO] = "auto", [OVER_SHM] = "shm", [OVER_ZMQ_TCP] = "zmq"};
    const federation *self = context;
    g_autofree char *name = g_strdup_printf("federate-%d", index);
    g_autofree char *fom =
        g_build_filename(g_getenv("TREATY_SOURCE"), "tests/bench/bench.xml", NULL);
    treaty_federate *federate;
    check(treaty_join(&federate,
                      TREATY_SIZED(treaty_join_options, .rti = self->endpoint, .name = name,
                                   .fom = fom, .founders = (uint32_t)self->chosen->federates,
                                   .transport = transports[self->chosen->transport])));
    measurement measured = self->work(federate, index, self->chosen);
    check(treaty_resign(federate));
    return measured;
}

trial trial_run(const settings *chosen, trial_federate *work)
{
    federation self = {.chosen = chosen, .work = work};
    start_rti(&self);
    trial result = {.all = crowd_run(chosen->federates, run_federate, &self)};
    result.rti_peak_bytes = peak_bytes(self.rti);
    stop_rti(&self);
    return result;
}
