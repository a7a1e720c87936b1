/* The migration study: how far moving and replicating variables cuts the cost of range queries. */
#include <math.h>
#include <stdio.h>

#include "examples/studies/chart.h"
#include "examples/studies/study.h"

enum {
    DEPTH = 2,
    CLPS = 7,
    READERS = 8,
    CLUSTERS = 7,
    VARIABLES = CLUSTERS * 50,
    TICKS = 1000,
    SIZES = 5,
    SEEDS = 3,
    TRIALS_PER_RADIUS = SIZES * SEEDS,
    TRIALS = SIZES * TRIALS_PER_RADIUS
};

enum { FIXED, MIGRATING, PUSHING, PLACEMENTS };
static const char *const placements[] = {"central", "migrate", "adaptive"};

typedef struct {
    treaty_federate *federate;
    unsigned clp;
    double low[2], high[2];
    int matches[VARIABLES]; /* By brute force */
    size_t match_count;
} reader;

typedef struct {
    uint64_t fetched;
    uint64_t access_hops; /* For each variable fetched, the links there and back */
    traffic all, stepping;
} outcome;

typedef struct {
    double radius, spread; /* Of a query and of a cluster, in sides of the square world */
    guint32 seed;
    int ticks;
    double points[VARIABLES][2];
    treaty_object handles[VARIABLES];
    reader readers[READERS];
    outcome outcomes[PLACEMENTS];
} trial;

static void scatter_variables(trial *self, GRand *dice)
{
    double centre[2] = {0};
    for (int i = 0; i < VARIABLES; i++) {
        double *point = self->points[i];
        for (int axis = 0; axis < 2 && i % (VARIABLES / CLUSTERS) == 0; axis++)
            centre[axis] = g_rand_double(dice);
        do {
            for (int axis = 0; axis < 2; axis++)
                point[axis] = g_rand_double(dice);
        } while (hypot(point[0] - centre[0], point[1] - centre[1]) > self->spread);
    }
}

static bool sees(const reader *self, const double point[2])
{
    return point[0] >= self->low[0] && point[0] <= self->high[0] && point[1] >= self->low[1] &&
           point[1] <= self->high[1];
}

static void lay_out(trial *self)
{
    g_autoptr(GRand) dice = g_rand_new_with_seed(self->seed);
    scatter_variables(self, dice);
    for (unsigned i = 0; i < READERS; i++) {
        reader *each = &self->readers[i];
        each->clp = first_leaf(DEPTH) + i / 2;
        for (int axis = 0; axis < 2; axis++) {
            each->low[axis] = g_rand_double(dice) - self->radius;
            each->high[axis] = each->low[axis] + 2 * self->radius;
        }
        for (int variable = 0; variable < VARIABLES; variable++)
            if (sees(each, self->points[variable]))
                each->matches[each->match_count++] = variable;
    }
}

static void query(const trial *self, const reader *asker, treaty_attribute position)
{
    const treaty_result *result = NULL;
    must(treaty_query_range(asker->federate, position, asker->low, asker->high, &result));
    if (result->count != asker->match_count)
        give_up("a query found %zu variables, and brute force %zu", result->count,
                asker->match_count);
    for (size_t i = 0; i < result->count; i++) {
        const double *found = result->rows[i].values[0].numbers;
        const double *expected = self->points[asker->matches[i]];
        if (result->rows[i].object != self->handles[asker->matches[i]] || found[0] != expected[0] ||
            found[1] != expected[1])
            give_up("a query's answer differs from brute force");
    }
}

static outcome measure(trial *self, const char *placement)
{
    rig *tree = rig_new((rig_options){DEPTH, placement});
    treaty_federate *environment = rig_join(tree, 0);
    variable_type point = point_type(environment);
    for (reader *each = self->readers; each < self->readers + READERS; each++)
        each->federate = rig_join(tree, each->clp);
    must(treaty_publish(environment, point.of, NULL, 0));
    for (int i = 0; i < VARIABLES; i++)
        self->handles[i] = add_point(environment, self->points[i][0], self->points[i][1]);
    rig_step(tree);

    outcome result = {0};
    traffic start = rig_traffic(tree);
    uint64_t served[CLPS] = {0};
    for (int tick = 0; tick < self->ticks; tick++) {
        for (const reader *each = self->readers; each < self->readers + READERS; each++) {
            query(self, each, point.attribute);
            for (unsigned clp = 0; clp < CLPS; clp++) {
                uint64_t fetched = rig_reads(tree, clp) - served[clp];
                served[clp] += fetched;
                result.fetched += fetched;
                result.access_hops += fetched * 2 * link_count(links_between(each->clp, clp));
            }
        }
        traffic before = rig_traffic(tree);
        rig_step(tree);
        traffic_add(&result.stepping, traffic_since(rig_traffic(tree), before));
    }
    result.all = traffic_since(rig_traffic(tree), start);
    rig_end(tree);
    return result;
}

static void run(void *pointer)
{
    trial *self = pointer;
    lay_out(self);
    for (int i = 0; i < PLACEMENTS; i++)
        self->outcomes[i] = measure(self, placements[i]);
}

/* Transfers, the summary changes that they cause, and the frames of placement waves. */
static double own_messages(const trial *self, int placement)
{
    traffic sent = self->outcomes[placement].stepping;
    return (double)(sent.migrations + sent.copies + sent.pushes + sent.drops + sent.segments +
                    sent.frames) -
           (double)self->outcomes[FIXED].stepping.frames;
}

static double access_cost(const trial *self, int placement)
{
    return (double)self->outcomes[placement].access_hops + own_messages(self, placement);
}

/* With three more hops to each fetch, the root is seven away, as the paper has it. */
static double cost_from_federate(const trial *self, int placement)
{
    return access_cost(self, placement) + 3 * (double)self->outcomes[placement].fetched;
}

static double frames(const trial *self, int placement)
{
    return (double)self->outcomes[placement].all.frames;
}

/* What no placement without replicas can beat: each variable at its best CLP, from the start. */
static double least_cost(const trial *self, int placement)
{
    if (placement == FIXED)
        return access_cost(self, FIXED);
    double total = 0;
    for (int i = 0; i < VARIABLES; i++) {
        unsigned least = UINT_MAX;
        for (unsigned clp = 0; clp < CLPS; clp++) {
            unsigned hops = 0;
            for (const reader *each = self->readers; each < self->readers + READERS; each++)
                if (sees(each, self->points[i]))
                    hops += 2 * link_count(links_between(each->clp, clp));
            least = MIN(least, hops);
        }
        total += least;
    }
    return total * self->ticks;
}

typedef double cost_measure(const trial *self, int placement);

/* The mean over trials, in percent. One in which nothing is fetched counts as no reduction. */
static double reduction(const trial *trials, int count, cost_measure *cost, int placement)
{
    double sum = 0;
    for (const trial *each = trials; each < trials + count; each++)
        sum += ratio(cost(each, FIXED) - cost(each, placement), cost(each, FIXED));
    return 100 * sum / count;
}

static double best_setting(const trial *trials, int placement)
{
    double best = -INFINITY;
    for (int first = 0; first < TRIALS; first += SEEDS)
        best = fmax(best, reduction(trials + first, SEEDS, access_cost, placement));
    return best;
}

static void add_row(chart *table, const char *label, row_style style, const trial *trials,
                    int count)
{
    double *row = chart_add(table, label, style);
    row[0] = reduction(trials, count, access_cost, MIGRATING);
    row[1] = reduction(trials, count, least_cost, MIGRATING);
    row[2] = reduction(trials, count, access_cost, PUSHING);
}

static void show(const trial *trials, const char *path)
{
    chart table = {
        "Migration: the fall in access cost, in percent",
        "7 CLPs, 8 readers, 350 variables that start at the root. Grey bars are published.",
        {{"Migration alone", 1, 100},
         {"Limit without replicas", 1, 100},
         {"Migration and push", 1, 100}}};
    for (int first = 0; first < TRIALS; first += TRIALS_PER_RADIUS) {
        g_autofree char *label = g_strdup_printf("query radius %.2f", trials[first].radius);
        add_row(&table, label, ROW_PLAIN, trials + first, TRIALS_PER_RADIUS);
    }
    add_row(&table, "mean", ROW_HEADLINE, trials, TRIALS);
    chart_add(&table, "paper: mean", ROW_PUBLISHED)[0] = 47.12;
    chart_add(&table, "paper: best setting", ROW_PUBLISHED)[0] = 70;
    chart_show(&table, path);
}

static void print_json(const trial *trials)
{
    printf("{\"cost_reduction_percent\": %.2f, \"cost_reduction_with_push_percent\": %.2f, "
           "\"limit_without_replicas_percent\": %.2f",
           reduction(trials, TRIALS, access_cost, MIGRATING),
           reduction(trials, TRIALS, access_cost, PUSHING),
           reduction(trials, TRIALS, least_cost, MIGRATING));
    for (int i = 0; i < PLACEMENTS; i++) {
        double totals[4] = {0};
        for (const trial *each = trials; each < trials + TRIALS; each++) {
            totals[0] += (double)each->outcomes[i].access_hops;
            totals[1] += own_messages(each, i);
            totals[2] += frames(each, i);
            totals[3] += (double)each->outcomes[i].all.bytes;
        }
        printf(", \"%s\": {\"access_hops\": %.0f, \"own_messages\": %.0f, \"frames\": %.0f, "
               "\"bytes\": %.0f, \"best_setting_percent\": %.2f, "
               "\"reduction_from_federate_percent\": %.2f}",
               placements[i], totals[0], totals[1], totals[2], totals[3], best_setting(trials, i),
               reduction(trials, TRIALS, cost_from_federate, i));
    }
    printf("}\n");
}

int main(int argc, char **argv)
{
    gboolean widths = false;
    const GOptionEntry entries[] = {
        {"widths", 0, 0, G_OPTION_ARG_NONE, &widths, "Take the paper's sizes as widths, not radii"},
        {0},
    };
    study_options options = study_parse(
        argc, argv, "Count the hops of range queries, with variables fixed, moving and replicated.",
        entries);
    double unit = widths ? 0.05 : 0.1;
    g_autofree trial *trials = g_new0(trial, TRIALS);
    for (int i = 0; i < TRIALS; i++) {
        int radius = 1 + i / TRIALS_PER_RADIUS;
        int spread = 1 + i / SEEDS % SIZES;
        trials[i].radius = unit * radius;
        trials[i].spread = unit * spread;
        trials[i].seed = (guint32)options.seed * TRIALS + (guint32)i;
        trials[i].ticks = options.steps ? options.steps : TICKS;
    }
    run_trials(trials, TRIALS, sizeof(trial), run);
    show(trials, options.chart);
    if (options.json)
        print_json(trials);
    g_free(options.chart);
    return 0;
}
