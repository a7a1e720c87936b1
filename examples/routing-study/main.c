/* The routing study: how close each scheme comes to the fewest possible messages. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "examples/studies/chart.h"
#include "examples/studies/study.h"

enum {
    DEPTH = 4,
    CLPS = (2 << DEPTH) - 1,
    AGENTS = 64,
    AGENTS_PER_LEAF = AGENTS >> DEPTH,
    PER_TYPE = 12400 / NUMBER_CLASSES,
    STEPS = 300,
    QUERIES = 4, /* Half of an agent's eight requests in a step; the others are ID reads */
    SIDE = 100
};
static const double interest_diameter = 2;
static const double update_chance = 0.1; /* After each range query that finds something */
static const double largest_offset = 1;

typedef struct {
    treaty_federate *federate;
    unsigned clp;
    double at[2], stride[2];
    long strides_left;
} agent;

/* The brute-force model of one type's variables. */
typedef struct {
    variable_type type;
    treaty_object handles[PER_TYPE];
    double values[PER_TYPE], next_values[PER_TYPE];
    unsigned homes[PER_TYPE];
} column;

/* One of the variables that a query found; `of` is NULL if it found none. */
typedef struct {
    const column *of;
    int index;
} finding;

typedef struct {
    uint64_t count, fewest, frames;
} score;

typedef struct {
    const char *routing;
    study_options options;
    GRand *dice;
    rig *rig;
    agent agents[AGENTS];
    column columns[NUMBER_CLASSES];
    score ids, ranges;
    uint64_t updates, segments_built;
    traffic stepping; /* While time advanced */
} trial;

static double normal(GRand *dice, double mean, double deviation)
{
    double radius = sqrt(-2 * log(1 - g_rand_double(dice)));
    return mean + deviation * radius * cos(2 * G_PI * g_rand_double(dice));
}

/* Every CLP gets the same number of each type, chosen at random. A profile says so: federate n + 1
 * will be at CLP n, and the first registers them all. */
static char *deal_variables(trial *self)
{
    rig *rehearsal = rig_new((rig_options){0});
    treaty_federate *federate = rig_join(rehearsal, 0);
    GString *profile = g_string_new("treaty-profile 1\n");
    for (unsigned type = 0; type < NUMBER_CLASSES; type++) {
        column *each = &self->columns[type];
        each->type = number_type(federate, type);
        must(treaty_publish(federate, each->type.of, NULL, 0));
        for (int i = 0; i < PER_TYPE; i++) {
            int other = g_rand_int_range(self->dice, 0, i + 1);
            each->homes[i] = each->homes[other];
            each->homes[other] = (unsigned)i % CLPS;
        }
        for (int i = 0; i < PER_TYPE; i++)
            g_string_append_printf(profile, "%" G_GUINT64_FORMAT " 0 %u 0 1\n",
                                   add_number(federate, each->type, 0), each->homes[i] + 1);
    }
    rig_end(rehearsal);
    return g_string_free(profile, false);
}

static void publish_all(const trial *self, treaty_federate *federate)
{
    for (unsigned type = 0; type < NUMBER_CLASSES; type++)
        must(treaty_publish(federate, self->columns[type].type.of, NULL, 0));
}

static void set_up(trial *self)
{
    g_autofree char *profile = deal_variables(self);
    self->rig = rig_new((rig_options){DEPTH, "learned", self->routing, profile});
    treaty_federate *environment = rig_join(self->rig, 0);
    for (unsigned clp = 1; clp < CLPS; clp++)
        rig_join(self->rig, clp);
    for (unsigned i = 0; i < AGENTS; i++) {
        agent *each = &self->agents[i];
        each->clp = first_leaf(DEPTH) + i / AGENTS_PER_LEAF;
        each->federate = rig_join(self->rig, each->clp);
        each->at[0] = g_rand_double_range(self->dice, 0, SIDE);
        each->at[1] = g_rand_double_range(self->dice, 0, SIDE);
        publish_all(self, each->federate);
    }
    publish_all(self, environment);
    for (column *each = self->columns; each < self->columns + NUMBER_CLASSES; each++) {
        for (int i = 0; i < PER_TYPE; i++) {
            each->next_values[i] = each->values[i] = g_rand_double_range(self->dice, 0, SIDE);
            each->handles[i] = add_number(environment, each->type, each->values[i]);
        }
    }
    rig_step(self->rig);
}

static void walk(trial *self, agent *walker)
{
    if (walker->strides_left-- <= 0) {
        walker->strides_left = lround(normal(self->dice, 5, 2)) - 1;
        for (int axis = 0; axis < 2; axis++)
            walker->stride[axis] = normal(self->dice, 2, 1) * (g_rand_boolean(self->dice) ? 1 : -1);
    }
    for (int axis = 0; axis < 2; axis++) {
        double next = walker->at[axis] + walker->stride[axis];
        if (next < 0 || next >= SIDE)
            walker->stride[axis] *= -1;
        walker->at[axis] += walker->stride[axis];
    }
}

/* A question and an answer on each link that is needed. */
static void count_request(score *self, uint64_t links)
{
    self->count++;
    self->fewest += (uint64_t)2 * link_count(links);
}

/* At most one update of a variable in a step, so that the model need not order them. */
static void update(trial *self, const agent *writer, column *of, int index)
{
    double offset = g_rand_double_range(self->dice, -largest_offset, largest_offset);
    if (of->next_values[index] != of->values[index])
        return;
    treaty_value amount = treaty_float(of->type.attribute, offset);
    must(treaty_adjust(writer->federate, of->handles[index], &amount, NULL));
    of->next_values[index] += offset;
    self->updates++;
}

/* Even types are x coordinates, and odd ones y. */
static finding query(trial *self, const agent *asker)
{
    int type = g_rand_int_range(self->dice, 0, NUMBER_CLASSES);
    column *of = &self->columns[type];
    double low = asker->at[type % 2] - interest_diameter / 2;
    double high = low + interest_diameter;
    const treaty_result *result = NULL;
    must(treaty_query_range(asker->federate, of->type.attribute, &low, &high, &result));
    int matches[PER_TYPE];
    size_t count = 0;
    uint64_t links = 0;
    for (int i = 0; i < PER_TYPE; i++) {
        matches[count] = i;
        count += (size_t)((of->values[i] >= low) & (of->values[i] <= high));
    }
    if (result->count != count)
        give_up("a query found %zu variables, and brute force %zu", result->count, count);
    for (size_t row = 0; row < count; row++) {
        if (result->rows[row].object != of->handles[matches[row]] ||
            result->rows[row].values[0].numbers[0] != of->values[matches[row]])
            give_up("a query's answer differs from brute force");
        links |= links_between(asker->clp, of->homes[matches[row]]);
    }
    count_request(&self->ranges, links);
    if (count == 0)
        return (finding){0};
    finding chosen = {of, matches[g_rand_int_range(self->dice, 0, (int)count)]};
    if (g_rand_double(self->dice) < update_chance)
        update(self, asker, of, chosen.index);
    return chosen;
}

static void read_by_id(trial *self, const agent *reader, finding wanted)
{
    const column *of = wanted.of;
    treaty_value value;
    must(treaty_read(reader->federate, of->handles[wanted.index], of->type.attribute, &value));
    if (value.numbers[0] != of->values[wanted.index])
        give_up("a read gave %g, and brute force %g", value.numbers[0], of->values[wanted.index]);
    count_request(&self->ids, links_between(reader->clp, of->homes[wanted.index]));
}

static traffic since(const trial *self, traffic *mark)
{
    traffic before = *mark;
    *mark = rig_traffic(self->rig);
    return traffic_since(*mark, before);
}

static void take_step(trial *self)
{
    finding found[AGENTS][QUERIES];
    traffic mark = rig_traffic(self->rig);
    for (int i = 0; i < AGENTS; i++) {
        walk(self, &self->agents[i]);
        for (int request = 0; request < QUERIES; request++)
            found[i][request] = query(self, &self->agents[i]);
    }
    traffic querying = since(self, &mark);
    self->ranges.frames += querying.frames;
    self->segments_built += querying.segments;
    for (int i = 0; i < AGENTS; i++)
        for (int request = 0; request < QUERIES; request++)
            if (found[i][request].of)
                read_by_id(self, &self->agents[i], found[i][request]);
    self->ids.frames += since(self, &mark).frames;
    rig_step(self->rig);
    traffic_add(&self->stepping, since(self, &mark));
    for (column *each = self->columns; each < self->columns + NUMBER_CLASSES; each++)
        memcpy(each->values, each->next_values, sizeof each->values);
}

static void run(void *pointer)
{
    trial *self = pointer;
    self->dice = g_rand_new_with_seed((guint32)self->options.seed);
    set_up(self);
    for (int step = 0; step < self->options.steps; step++)
        take_step(self);
    for (column *each = self->columns; each < self->columns + NUMBER_CLASSES; each++)
        for (int i = 0; i < PER_TYPE; i++)
            if (rig_home(self->rig, each->handles[i]) != each->homes[i])
                give_up("a variable is not where the fewest messages were reckoned from");
    rig_end(self->rig);
    g_rand_free(self->dice);
}

static double accuracy(score of)
{
    return ratio((double)of.fewest, (double)of.frames);
}

static double upkeep(const trial *self)
{
    return ratio((double)self->stepping.segments, (double)self->updates);
}

static void show(const trial trials[3], const char *path)
{
    chart table = {"Routing: the fewest possible messages over those sent",
                   "31 CLPs, 64 agents, 12,400 variables. 1 is perfect. Grey bars are published.",
                   {{"Accuracy of ID reads", 3},
                    {"Accuracy of range queries", 3},
                    {"Summary hops per update", 2}}};
    for (int i = 0; i < 3; i++) {
        double *row = chart_add(&table, trials[i].routing, i == 0 ? ROW_HEADLINE : ROW_PLAIN);
        row[0] = accuracy(trials[i].ids);
        row[1] = accuracy(trials[i].ranges);
        row[2] = upkeep(&trials[i]);
    }
    chart_add(&table, "paper: by address", ROW_PUBLISHED)[0] = 1;
    chart_add(&table, "paper: by range", ROW_PUBLISHED)[0] = 0.36;
    chart_add(&table, "paper: either, at most", ROW_PUBLISHED)[1] = 0.8;
    chart_show(&table, path);
}

static void print_figures(const trial *self)
{
    printf("\"id_accuracy\": %.4f, \"range_accuracy\": %.4f, \"id_reads\": %" PRIu64
           ", \"id_frames\": %" PRIu64 ", \"id_fewest_frames\": %" PRIu64
           ", \"range_queries\": %" PRIu64 ", \"range_frames\": %" PRIu64
           ", \"range_fewest_frames\": %" PRIu64 ", \"updates\": %" PRIu64
           ", \"summary_build_hops\": %" PRIu64 ", \"summary_upkeep_hops\": %" PRIu64
           ", \"summary_hops_per_update\": %.3f, \"time_frames\": %" PRIu64,
           accuracy(self->ids), accuracy(self->ranges), self->ids.count, self->ids.frames,
           self->ids.fewest, self->ranges.count, self->ranges.frames, self->ranges.fewest,
           self->updates, self->segments_built, self->stepping.segments, upkeep(self),
           self->stepping.frames);
}

int main(int argc, char **argv)
{
    study_options options = study_parse(
        argc, argv, "Count the messages of reads and range queries, by routing scheme.", NULL);
    options.steps = options.steps ? options.steps : STEPS;
    static const char *const schemes[] = {"hybrid", "address", "range"};
    g_autofree trial *trials = g_new0(trial, 3);
    for (int i = 0; i < 3; i++) {
        trials[i].routing = schemes[i];
        trials[i].options = options;
    }
    run_trials(trials, 3, sizeof(trial), run);
    show(trials, options.chart);
    if (options.json) {
        printf("{");
        print_figures(&trials[0]);
        for (int i = 1; i < 3; i++) {
            printf(", \"%s\": {", trials[i].routing);
            print_figures(&trials[i]);
            printf("}");
        }
        printf("}\n");
    }
    g_free(options.chart);
    return 0;
}
