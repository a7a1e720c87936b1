/* Option parsing and a pool of threads. Trials share nothing, so their order changes no figure. */
#include "examples/studies/study.h"

#include <stdio.h>
#include <stdlib.h>

enum { EXIT_MISUSE = 2, MOST_STEPS = 1000000 };

study_options study_parse(int argc, char **argv, const char *summary, const GOptionEntry *more)
{
    study_options chosen = {.seed = 1};
    const GOptionEntry entries[] = {
        {"steps", 0, 0, G_OPTION_ARG_INT, &chosen.steps, "Run so many, not the study's own", "S"},
        {"seed", 0, 0, G_OPTION_ARG_INT, &chosen.seed, "Seed the workload (1)", "X"},
        {"chart", 0, 0, G_OPTION_ARG_FILENAME, &chosen.chart, "Write the chart there", "FILE"},
        {"json", 0, 0, G_OPTION_ARG_NONE, &chosen.json, "End with the figures as one JSON object"},
        {0},
    };
    g_autoptr(GOptionContext) context = g_option_context_new(NULL);
    g_option_context_set_summary(context, summary);
    g_option_context_add_main_entries(context, entries, NULL);
    if (more)
        g_option_context_add_main_entries(context, more, NULL);
    g_autoptr(GError) error = NULL;
    if (!g_option_context_parse(context, &argc, &argv, &error))
        fprintf(stderr, "%s: %s; try --help\n", g_get_prgname(), error->message);
    else if (argc > 1)
        fprintf(stderr, "%s: cannot use \"%s\"; try --help\n", g_get_prgname(), argv[1]);
    else if (chosen.steps < 0 || chosen.steps > MOST_STEPS)
        fprintf(stderr, "%s: --steps needs a number up to %d, not %d\n", g_get_prgname(),
                MOST_STEPS, chosen.steps);
    else
        return chosen;
    g_clear_pointer(&context, g_option_context_free);
    exit(EXIT_MISUSE);
}

static void run_one(void *trial, void *context)
{
    void (**run)(void *trial) = context;
    (*run)(trial);
}

void run_trials(void *trials, size_t count, size_t size, void (*run)(void *trial))
{
    GThreadPool *pool = g_thread_pool_new(run_one, &run, (int)g_get_num_processors(), true, NULL);
    if (!pool)
        give_up("cannot start threads");
    for (size_t i = 0; i < count; i++)
        g_thread_pool_push(pool, (char *)trials + i * size, NULL);
    g_thread_pool_free(pool, false, true);
}
