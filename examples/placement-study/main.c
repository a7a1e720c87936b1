/* The placement study: the messages of every strategy, on four access patterns. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "examples/placement-study/patterns.h"
#include "examples/studies/chart.h"
#include "examples/studies/study.h"

enum { DEPTH = 4 };

static const char *const strategies[] = {"adaptive",
                                         "central",
                                         "local",
                                         "migrate",
                                         "first-reader",
                                         "first-writer",
                                         "last-writer",
                                         "first-reader-push",
                                         "first-writer-push",
                                         "last-writer-push",
                                         "first-reader-adjustable-push",
                                         "first-writer-adjustable-push",
                                         "last-writer-adjustable-push",
                                         "learned"};
enum { DEFAULT, CENTRAL, STRATEGIES = G_N_ELEMENTS(strategies), LEARNED = STRATEGIES - 1 };

typedef struct {
    const pattern *pattern;
    rig_options options;
    guint32 seed;
    uint64_t accesses;
    traffic all;
    uint64_t time_frames; /* Those sent while time advanced */
} trial;

/* The brute-force model of a property: every write adds 1. */
typedef struct {
    treaty_object handle;
    double value, next_value;
} property;

typedef struct {
    trial *trial;
    rig *rig;
    treaty_federate *plugins[MOST_PLUGINS];
    variable_type type;
    property *properties;
} scenario;

static void step(scenario *self)
{
    uint64_t before = rig_traffic(self->rig).frames;
    rig_step(self->rig);
    self->trial->time_frames += rig_traffic(self->rig).frames - before;
    for (unsigned i = 0; i < self->trial->pattern->makers->len; i++)
        self->properties[i].value = self->properties[i].next_value;
}

static void check(const scenario *self, treaty_federate *reader, const property *wanted)
{
    treaty_value found;
    must(treaty_read(reader, wanted->handle, self->type.attribute, &found));
    if (found.numbers[0] != wanted->value)
        give_up("under \"%s\" a read gave %g, and brute force %g", self->trial->options.placement,
                found.numbers[0], wanted->value);
}

static void pulse(scenario *self, GRand *dice, bool late)
{
    const GArray *habits = self->trial->pattern->habits;
    treaty_value one = treaty_float(self->type.attribute, 1);
    for (unsigned i = 0; i < habits->len; i++) {
        const habit *each = &g_array_index(habits, habit, i);
        if (each->chance[late] < 1 && g_rand_double(dice) >= each->chance[late])
            continue;
        property *subject = &self->properties[each->property];
        self->trial->accesses++;
        subject->next_value += each->writes;
        if (each->writes)
            must(treaty_adjust(self->plugins[each->plugin], subject->handle, &one, NULL));
        else
            check(self, self->plugins[each->plugin], subject);
    }
    step(self);
}

/* Returns the profile, if the options ask for one. Each plugin has a leaf of its own. */
static char *play(trial *measured)
{
    const pattern *played = measured->pattern;
    g_autofree property *properties = g_new0(property, played->makers->len);
    scenario self = {measured, rig_new(measured->options), .properties = properties};
    for (unsigned i = 0; i < played->plugins; i++)
        self.plugins[i] = rig_join(self.rig, first_leaf(DEPTH) + i);
    self.type = number_type(self.plugins[0], 0);
    for (unsigned i = 0; i < played->plugins; i++)
        must(treaty_publish(self.plugins[i], self.type.of, NULL, 0));
    rig_step(self.rig);

    traffic start = rig_traffic(self.rig);
    for (unsigned i = 0; i < played->makers->len; i++)
        properties[i].handle =
            add_number(self.plugins[g_array_index(played->makers, unsigned, i)], self.type, 0);
    step(&self);
    g_autoptr(GRand) dice = g_rand_new_with_seed(measured->seed);
    for (int i = 0; i < played->pulses; i++)
        pulse(&self, dice, i >= played->pulses / 2);
    measured->all = traffic_since(rig_traffic(self.rig), start);

    /* These reads are no part of the pattern, and must not be learned. */
    for (unsigned i = 0; !measured->options.profiling && i < played->makers->len; i++)
        check(&self, self.plugins[0], &properties[i]);
    return rig_end(self.rig);
}

/* "learned" learns from a run of the same pattern with other dice. */
static void run(void *pointer)
{
    trial *self = pointer;
    g_autofree char *profile = NULL;
    if (self->options.placement == strategies[LEARNED])
        profile = play(&(trial){self->pattern, {DEPTH, "local", .profiling = true}, ~self->seed});
    self->options.profile = profile;
    play(self);
    self->options.profile = NULL;
}

/* The trials of one pattern are by strategy. "central" has no placement wave, so any frames beyond
 * its own while time advances are theirs. */
static double wave_frames(const trial *trials, int strategy)
{
    return (double)trials[strategy].time_frames - (double)trials[CENTRAL].time_frames;
}

static double messages(const trial *trials, int strategy)
{
    traffic sent = trials[strategy].all;
    return (double)(2 * sent.asks + sent.events + sent.notices + sent.pushes + sent.migrations +
                    sent.copies + sent.drops + sent.segments) +
           wave_frames(trials, strategy);
}

static double frames(const trial *trials, int strategy)
{
    return (double)trials[strategy].all.frames;
}

typedef double cost_measure(const trial *trials, int strategy);

/* Of all but the default. */
static int best_fixed(const trial *trials, cost_measure *cost)
{
    int best = CENTRAL;
    for (int i = CENTRAL; i < STRATEGIES; i++)
        if (cost(trials, i) < cost(trials, best))
            best = i;
    return best;
}

static double over_best(const trial *trials, cost_measure *cost, int strategy)
{
    return ratio(cost(trials, strategy), cost(trials, best_fixed(trials, cost)));
}

static double worst_ratio(trial trials[PATTERNS][STRATEGIES], cost_measure *cost)
{
    double worst = 0;
    for (int i = 0; i < PATTERNS; i++)
        worst = fmax(worst, over_best(trials[i], cost, DEFAULT));
    return worst;
}

static void show(trial trials[PATTERNS][STRATEGIES], const char *path)
{
    chart table = {"Placement: messages over those of the best fixed strategy",
                   "31 CLPs, one plugin to a leaf. Less is better. Bars are cut at 6."};
    for (int i = 0; i < PATTERNS; i++)
        table.columns[i] = (chart_column){trials[i]->pattern->title, 2, 6};
    for (int strategy = 0; strategy < STRATEGIES; strategy++) {
        double *row =
            chart_add(&table, strategies[strategy], strategy == DEFAULT ? ROW_HEADLINE : ROW_PLAIN);
        for (int i = 0; i < PATTERNS; i++)
            row[i] = over_best(trials[i], messages, strategy);
    }
    chart_show(&table, path);
}

static void print_pattern(const trial *trials)
{
    printf("\"%s\": {\"accesses\": %" PRIu64 ", \"best_fixed\": \"%s\", "
           "\"ratio_to_best_fixed\": %.3f, \"strategies\": {",
           trials->pattern->key, trials->accesses, strategies[best_fixed(trials, messages)],
           over_best(trials, messages, DEFAULT));
    for (int i = 0; i < STRATEGIES; i++)
        printf("%s\"%s\": {\"messages\": %.0f, \"wave_frames\": %.0f, \"frames\": %.0f}",
               i ? ", " : "", strategies[i], messages(trials, i), wave_frames(trials, i),
               frames(trials, i));
    printf("}}");
}

static void print_json(trial trials[PATTERNS][STRATEGIES])
{
    printf("{\"worst_ratio_to_best_fixed\": %.3f, \"worst_ratio_in_frames\": %.3f, \"patterns\": {",
           worst_ratio(trials, messages), worst_ratio(trials, frames));
    for (int i = 0; i < PATTERNS; i++) {
        printf("%s", i ? ", " : "");
        print_pattern(trials[i]);
    }
    printf("}}\n");
}

int main(int argc, char **argv)
{
    study_options options = study_parse(
        argc, argv, "Count the messages of each placement strategy on four patterns.", NULL);
    pattern patterns[PATTERNS];
    trial trials[PATTERNS][STRATEGIES];
    for (unsigned i = 0; i < PATTERNS; i++) {
        patterns[i] = pattern_new(i, (guint32)options.seed);
        if (options.steps)
            patterns[i].pulses = options.steps;
        for (int strategy = 0; strategy < STRATEGIES; strategy++)
            trials[i][strategy] =
                (trial){&patterns[i], {DEPTH, strategies[strategy]}, (guint32)options.seed};
    }
    run_trials(trials, (size_t)PATTERNS * STRATEGIES, sizeof(trial), run);
    show(trials, options.chart);
    if (options.json)
        print_json(trials);
    for (unsigned i = 0; i < PATTERNS; i++)
        pattern_free(&patterns[i]);
    g_free(options.chart);
    return 0;
}
