/* The benchmarks' command line: which workload, with which settings. */
#include <glib.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/bench/bench.h"

enum { EXIT_USAGE = 2, MILLION = 1000000 };

typedef struct {
    const char *name, *summary;
    void (*run)(const settings *chosen, figures *out);
    const char *options; /* Those that it takes, each followed by a space */
    settings defaults;
} workload;

static const workload workloads[] = {
    {"step",
     "Update, advance and reflect, beside the transport's floor",
     bench_step,
     "federates objects idle steps tree-depth repeats transport ",
     {.federates = 2, .objects = 1, .steps = 5000, .repeats = 5}},
    {"query",
     "Agents move, and ask who is near",
     bench_query,
     "federates agents steps tree-depth repeats transport ",
     {.federates = 2, .agents = 10000, .steps = 20, .repeats = 3}},
    {"tileworld",
     "The speed-up of a federation over one process, with heavy planning",
     bench_tileworld,
     "federates agents steps think tree-depth repeats ",
     {.federates = 2, .agents = 32, .steps = 100, .think = 300, .tree_depth = 2, .repeats = 3}},
    {"scale",
     "The step workload with more objects, federates, steps and idle objects",
     bench_scale,
     "steps tree-depth repeats transport ",
     {.steps = 1000, .repeats = 3}},
};

static const struct number_option {
    const char *name, *help;
    size_t offset;
    int least, most;
} numbers[] = {
    {"federates", "Federate processes", offsetof(settings, federates), 1, 1000},
    {"objects", "Objects that each federate updates", offsetof(settings, objects), 0, MILLION},
    {"idle", "Stored objects that nobody updates", offsetof(settings, idle), 0, 10 * MILLION},
    {"agents", "Agents in all", offsetof(settings, agents), 1, 10 * MILLION},
    {"steps", "Steps to time", offsetof(settings, steps), 1, 100 * MILLION},
    {"think", "Planning work per agent and step", offsetof(settings, think), 0, MILLION},
    {"tree-depth", "Depth of the CLP tree", offsetof(settings, tree_depth), 0, 10},
    {"repeats", "Runs to take the median of", offsetof(settings, repeats), 1, 1000},
};

typedef struct {
    const workload *workload;
    settings chosen;
    gboolean json;
} request;

const char *transport_name(transport over)
{
    static const char *const names[] = {
        [OVER_AUTO] = "auto", [OVER_SHM] = "shm", [OVER_ZMQ_TCP] = "zmq-tcp"};
    return names[over];
}

static gboolean parse_transport(const char *option, const char *text, void *data, GError **error)
{
    request *self = data;
    for (transport over = OVER_AUTO; over <= OVER_ZMQ_TCP; over++) {
        if (strcmp(text, transport_name(over)) == 0) {
            self->chosen.transport = over;
            return TRUE;
        }
    }
    g_set_error(error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
                "%s takes auto, shm or zmq-tcp, not \"%s\"", option, text);
    return FALSE;
}

static gboolean parse_number(const char *option, const char *text, void *data, GError **error)
{
    request *self = data;
    const struct number_option *it = numbers;
    while (strcmp(it->name, option + strlen("--")) != 0)
        it++;
    gint64 number;
    if (!g_ascii_string_to_signed(text, 10, it->least, it->most, &number, NULL)) {
        g_set_error(error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
                    "%s takes a whole number from %d to %d, not \"%s\"", option, it->least,
                    it->most, text);
        return FALSE;
    }
    G_STRUCT_MEMBER(int, &self->chosen, it->offset) = (int)number;
    return TRUE;
}

static void offer(GOptionGroup *group, const workload *to, GOptionEntry entry)
{
    g_autofree char *word = g_strconcat(entry.long_name, " ", NULL);
    if (strstr(to->options, word))
        g_option_group_add_entries(group, (GOptionEntry[]){entry, {0}});
}

static GOptionContext *options_for(request *self)
{
    GOptionGroup *group = g_option_group_new(NULL, NULL, NULL, self, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++)
        offer(group, self->workload,
              (GOptionEntry){numbers[i].name, 0, 0, G_OPTION_ARG_CALLBACK, parse_number,
                             numbers[i].help, "N"});
    offer(group, self->workload,
          (GOptionEntry){"transport", 0, 0, G_OPTION_ARG_CALLBACK, parse_transport,
                         "auto, shm or zmq-tcp", "NAME"});
    const GOptionEntry always[] = {
        {"json", 0, 0, G_OPTION_ARG_NONE, &self->json, "Print one JSON object", NULL}, {0}};
    g_option_group_add_entries(group, always);

    GOptionContext *options = g_option_context_new(NULL);
    g_option_context_set_summary(options, self->workload->summary);
    g_option_context_set_main_group(options, group);
    return options;
}

static int usage(FILE *to, int code)
{
    fputs("Usage: tests/bench/run WORKLOAD [OPTION...]\n\nWorkloads:\n", to);
    for (size_t i = 0; i < G_N_ELEMENTS(workloads); i++)
        fprintf(to, "  %-10s %s\n", workloads[i].name, workloads[i].summary);
    fputs("\nEach lists its options with --help.\n", to);
    return code;
}

static int run_workload(const workload *which, int argc, char **argv)
{
    g_autofree char *command = g_strconcat("tests/bench/run ", which->name, NULL);
    g_set_prgname(command);
    request self = {.workload = which, .chosen = which->defaults};
    g_autoptr(GOptionContext) options = options_for(&self);
    g_autoptr(GError) error = NULL;
    if (g_option_context_parse(options, &argc, &argv, &error) && argc > 1)
        g_set_error(&error, G_OPTION_ERROR, G_OPTION_ERROR_FAILED, "\"%s\" is not an option",
                    argv[1]);
    if (error) {
        fprintf(stderr, "bench: %s; see \"%s --help\"\n", error->message, command);
        return EXIT_USAGE;
    }
    figures out = {.json = self.json};
    figures_open(&out, NULL);
    which->run(&self.chosen, &out);
    figures_close(&out);
    return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
    if (argc < 2 || !g_getenv("TREATY_BUILD") || !g_getenv("TREATY_SOURCE"))
        return usage(stderr, EXIT_USAGE);
    if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0)
        return usage(stdout, EXIT_SUCCESS);
    for (size_t i = 0; i < G_N_ELEMENTS(workloads); i++)
        if (strcmp(argv[1], workloads[i].name) == 0)
            return run_workload(&workloads[i], argc - 1, argv + 1);
    fprintf(stderr, "bench: there is no workload \"%s\"\n", argv[1]);
    return usage(stderr, EXIT_USAGE);
}
