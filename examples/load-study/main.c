/* The load on the busiest CLP as a federation grows: counted in small ones, and projected. */
#include <math.h>
#include <stdio.h>

#include "examples/studies/chart.h"
#include "examples/studies/study.h"

enum { PER_LEAF = 16, SMALLEST_DEPTH = 2, SIZES = 4, WARM_UP = 10, STEPS = 10, AGENTS = 10 };
enum { NEIGHBOURS, BROADCAST, WORKLOADS };
enum { FIGURES = 2 * WORKLOADS }; /* Frames and kilobytes for each */

static const int projected_sizes[] = {1000, 10000};

typedef struct {
    int workload;
    unsigned depth;
    study_options options;
    double frames, kilobytes; /* Per step, at the CLP that has most of each */
} trial;

/* Federate n has the agents that live at n <= x < n + 1. */
typedef struct {
    treaty_federate *federate;
    treaty_batch *batch;
    treaty_object agents[AGENTS];
    double at[AGENTS];
    size_t heard;
} team;

static unsigned federate_count(const trial *self)
{
    return (unsigned)PER_LEAF << self->depth;
}

static void count_reflection(G_GNUC_UNUSED treaty_federate *federate,
                             G_GNUC_UNUSED const treaty_event *event, void *context)
{
    ((team *)context)->heard++;
}

static void set_up(const trial *self, rig *tree, team *teams)
{
    for (unsigned i = 0; i < federate_count(self); i++)
        teams[i].federate = rig_join(tree, first_leaf(self->depth) + i / PER_LEAF);
    for (unsigned i = 0; i < federate_count(self); i++) {
        team *each = &teams[i];
        variable_type point = point_type(each->federate);
        must(treaty_publish(each->federate, point.of, NULL, 0));
        must(treaty_batch_new(each->federate, &each->batch));
        must(treaty_set_callbacks(each->federate, TREATY_SIZED(treaty_callbacks, .context = each,
                                                               .reflect = count_reflection)));
        if (self->workload == BROADCAST)
            must(treaty_subscribe(each->federate, point.of, NULL, 0, NULL));
        for (int agent = 0; agent < (self->workload == BROADCAST ? 1 : AGENTS); agent++) {
            each->at[agent] = i;
            each->agents[agent] = add_point(each->federate, i, 0);
        }
    }
    rig_step(tree);
}

/* Each agent asks who is within half a federate's width. */
static void look_around(const trial *self, const team *teams, unsigned index)
{
    const team *asker = &teams[index];
    treaty_attribute position = point_type(asker->federate).attribute;
    treaty_batch_clear(asker->batch);
    for (int agent = 0; agent < AGENTS; agent++) {
        treaty_range box = {position, {asker->at[agent] - 0.5, -1}, {asker->at[agent] + 0.5, 1}};
        must(treaty_batch_query(asker->batch,
                                TREATY_SIZED(treaty_query, .ranges = &box, .range_count = 1,
                                             .attributes = &position, .attribute_count = 1)));
    }
    must(treaty_batch_run(asker->batch));
    for (size_t agent = 0; agent < AGENTS; agent++) {
        size_t expected = 0;
        for (unsigned i = MAX(index, 1) - 1; i < MIN(index + 2, federate_count(self)); i++)
            for (int other = 0; other < AGENTS; other++)
                expected += teams[i].at[other] >= asker->at[agent] - 0.5 &&
                            teams[i].at[other] <= asker->at[agent] + 0.5;
        const treaty_result *result = NULL;
        must(treaty_batch_result(asker->batch, agent, &result));
        if (result->count != expected)
            give_up("a query found %zu agents, and brute force %zu", result->count, expected);
    }
}

static void take_step(const trial *self, rig *tree, team *teams, GRand *dice)
{
    unsigned count = federate_count(self);
    for (unsigned i = 0; self->workload == NEIGHBOURS && i < count; i++)
        look_around(self, teams, i);
    treaty_attribute position = point_type(teams->federate).attribute;
    for (unsigned i = 0; i < count; i++) {
        team *each = &teams[i];
        each->heard = 0;
        for (int agent = 0; agent < AGENTS && each->agents[agent]; agent++) {
            each->at[agent] = i + g_rand_double(dice);
            must(treaty_set(each->federate, each->agents[agent],
                            treaty_point(position, each->at[agent], 0, 0)));
        }
    }
    rig_step(tree);
    for (unsigned i = 0; self->workload == BROADCAST && i < count; i++)
        if (teams[i].heard != count - 1)
            give_up("a federate heard %zu of %u updates", teams[i].heard, count - 1);
}

static void run(void *pointer)
{
    trial *self = pointer;
    unsigned clps = clps_at_depth(self->depth);
    rig *tree = rig_new((rig_options){self->depth});
    g_autoptr(GRand) dice = g_rand_new_with_seed((guint32)self->options.seed);
    g_autofree team *teams = g_new0(team, federate_count(self));
    g_autofree traffic *before = g_new0(traffic, clps);
    set_up(self, tree, teams);
    for (int step = 0; step < MIN(WARM_UP, self->options.steps); step++)
        take_step(self, tree, teams, dice);
    for (unsigned clp = 0; clp < clps; clp++)
        before[clp] = rig_load(tree, clp);
    for (int step = 0; step < self->options.steps; step++)
        take_step(self, tree, teams, dice);
    for (unsigned clp = 0; clp < clps; clp++) {
        traffic load = traffic_since(rig_load(tree, clp), before[clp]);
        self->frames = fmax(self->frames, (double)load.frames / self->options.steps);
        self->kilobytes = fmax(self->kilobytes, (double)load.bytes / 1000 / self->options.steps);
    }
    for (unsigned i = 0; i < federate_count(self); i++)
        treaty_batch_free(teams[i].batch);
    rig_end(tree);
}

static double figure_of(const trial at_one_size[WORKLOADS], int figure)
{
    const trial *counted = &at_one_size[figure / 2];
    return figure % 2 ? counted->kilobytes : counted->frames;
}

/* Along the line through the smallest and the largest federation, and never below the largest. */
static double project(trial trials[SIZES][WORKLOADS], int figure, int federates)
{
    double first = figure_of(trials[0], figure);
    double last = figure_of(trials[SIZES - 1], figure);
    double largest = federate_count(trials[SIZES - 1]);
    double slope = fmax((last - first) / (largest - federate_count(trials[0])), 0);
    return last + slope * (federates - largest);
}

static void print_json(const chart *table)
{
    printf("{");
    for (size_t i = 0; i < table->row_count; i++) {
        const chart_row *row = &table->rows[i];
        printf("%s\"%s\": {\"neighbours_frames\": %.1f, \"neighbours_kilobytes\": %.1f, "
               "\"broadcast_frames\": %.1f, \"broadcast_kilobytes\": %.1f}",
               i ? ", " : "", row->label, row->values[0], row->values[1], row->values[2],
               row->values[3]);
    }
    printf("}\n");
}

int main(int argc, char **argv)
{
    study_options options =
        study_parse(argc, argv, "Count the load on the busiest CLP, and project it.", NULL);
    options.steps = options.steps ? options.steps : STEPS;
    trial trials[SIZES][WORKLOADS];
    for (unsigned size = 0; size < SIZES; size++)
        for (int workload = 0; workload < WORKLOADS; workload++)
            trials[size][workload] = (trial){workload, SMALLEST_DEPTH + size, options};
    run_trials(trials, (size_t)SIZES * WORKLOADS, sizeof(trial), run);

    chart table = {"The busiest CLP: what it sends and receives in a step",
                   "By the number of federates, at 16 to a leaf of a binary tree.",
                   {{"Neighbours: frames", 0},
                    {"Neighbours: kB", 0},
                    {"Broadcast: frames", 0},
                    {"Broadcast: kB", 0}}};
    for (int size = 0; size < SIZES; size++) {
        g_autofree char *label = g_strdup_printf("counted at %u", federate_count(trials[size]));
        double *row = chart_add(&table, label, ROW_HEADLINE);
        for (int figure = 0; figure < FIGURES; figure++)
            row[figure] = figure_of(trials[size], figure);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(projected_sizes); i++) {
        g_autofree char *label = g_strdup_printf("projected to %d", projected_sizes[i]);
        double *row = chart_add(&table, label, ROW_PLAIN);
        for (int figure = 0; figure < FIGURES; figure++)
            row[figure] = project(trials, figure, projected_sizes[i]);
    }
    chart_show(&table, options.chart);
    if (options.json)
        print_json(&table);
    g_free(options.chart);
    return 0;
}
