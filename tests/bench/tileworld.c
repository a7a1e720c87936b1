/* The `tileworld` workload: how much faster a federation plays than one process does. */
#include <stdlib.h>
#include <string.h>

#include "tests/bench/bench.h"
#include "tests/bench/crowd.h"

typedef struct {
    char digest[17];
    double seconds;
} game;

static const char *after(const char *output, const char *key)
{
    const char *found = strstr(output, key);
    if (!found)
        fail("Tileworld printed no %s", key);
    return found + strlen(key);
}

/* The time is the whole command's, so a federation pays for its start-up. */
static game play(const settings *chosen, const char *how)
{
    g_autofree char *run = g_build_filename(g_getenv("TREATY_SOURCE"), "examples/run", NULL);
    g_autofree char *quoted = g_shell_quote(run);
    g_autofree char *command =
        g_strdup_printf("%s tileworld --json --agents %d --steps %d --think %d %s", quoted,
                        chosen->agents, chosen->steps, chosen->think, how);
    g_auto(GStrv) argv = NULL;
    g_autofree char *output = NULL;
    g_autoptr(GError) error = NULL;
    int status = 0;
    double start = seconds_now();
    if (!g_shell_parse_argv(command, NULL, &argv, &error) ||
        !g_spawn_sync(NULL, argv, NULL, 0, die_with_parent, NULL, &output, NULL, &status, &error))
        fail("%s", error->message);
    if (status != 0)
        fail("%s failed", command);
    game played = {.seconds = seconds_now() - start};
    g_strlcpy(played.digest, after(output, "\"digest\": \""), sizeof played.digest);
    return played;
}

void bench_tileworld(const settings *chosen, figures *out)
{
    g_autofree char *as_federation =
        g_strdup_printf("--federates %d --tree-depth %d", chosen->federates, chosen->tree_depth);
    g_autofree double *sequential_times = g_new(double, chosen->repeats);
    g_autofree double *federated_times = g_new(double, chosen->repeats);
    game sequential = {0};
    for (int i = 0; i < chosen->repeats; i++) {
        sequential = play(chosen, "--sequential");
        game federated = play(chosen, as_federation);
        if (strcmp(sequential.digest, federated.digest) != 0)
            fail("the federation's digest is %s, but the sequential one is %s", federated.digest,
                 sequential.digest);
        sequential_times[i] = sequential.seconds;
        federated_times[i] = federated.seconds;
    }
    double sequential_time = median(sequential_times, chosen->repeats);
    double federated_time = median(federated_times, chosen->repeats);

    figures_number(out, "federates", chosen->federates);
    figures_number(out, "agents", chosen->agents);
    figures_number(out, "steps", chosen->steps);
    figures_number(out, "think", chosen->think);
    figures_word(out, "digest", sequential.digest);
    figures_number(out, "sequential_seconds", sequential_time);
    figures_number(out, "federated_seconds", federated_time);
    figures_number(out, "speed_up", sequential_time / federated_time);
}
