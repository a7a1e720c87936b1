/* The `query` workload: every step, each agent moves and asks who is in a box around it. */
#include <math.h>
#include <string.h>

#include "tests/bench/trial.h"

/* There is one agent per unit of area, so a box holds about ten besides its own. */
#define REACH 1.58
#define TOP_SPEED 0.5

/* So many of each federate's answers are checked against brute force, once the clock has stopped.
 */
enum { SAMPLES = 32 };

typedef struct {
    double x, y;
} point;

/* An answer in brief. */
typedef struct {
    size_t count;
    uint64_t checksum;
} neighbours;

typedef struct {
    int step, agent;
    neighbours answer;
} sample;

typedef struct {
    treaty_federate *federate;
    treaty_attribute position;
    treaty_batch *batch;
    double side; /* Of the square plane */
    int first, count;
    treaty_object *objects;
    sample samples[SAMPLES]; /* By step, then agent */
    int samples_taken;
} herd;

static uint64_t scramble(uint64_t bits)
{
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
}

/* One coordinate of a walk at a steady, random speed that bounces off the edges. */
static double coordinate(uint64_t key, int step, double side)
{
    uint64_t bits = scramble(key);
    double start = (double)(bits >> 32) / 0x1p32 * 2 * side;
    double speed = (double)(uint32_t)bits / 0x1p32 * TOP_SPEED;
    double unfolded = start + speed * step;
    return fabs(unfolded - 2 * side * floor(unfolded / (2 * side)) - side);
}

/* A pure function, so that any federate can work out where every agent is without the RTI. */
static point position_of(const herd *self, int agent, int step)
{
    return (point){coordinate(2 * (uint64_t)agent + 1, step, self->side),
                   coordinate(2 * (uint64_t)agent + 2, step, self->side)};
}

static treaty_range box_around(const herd *self, int agent, int step)
{
    point at = position_of(self, agent, step);
    return (treaty_range){
        self->position, {at.x - REACH, at.y - REACH}, {at.x + REACH, at.y + REACH}};
}

static void add_neighbour(neighbours *found, point at)
{
    uint64_t bits[2];
    memcpy(bits, &at, sizeof bits);
    found->count++;
    found->checksum += scramble(bits[0] ^ scramble(bits[1]));
}

static void check_sample(const herd *self, const sample *it, int agents)
{
    treaty_range box = box_around(self, it->agent, it->step);
    neighbours truth = {0};
    for (int other = 0; other < agents; other++) {
        point at = position_of(self, other, it->step);
        if (at.x >= box.low[0] && at.x <= box.high[0] && at.y >= box.low[1] && at.y <= box.high[1])
            add_neighbour(&truth, at);
    }
    if (truth.count != it->answer.count || truth.checksum != it->answer.checksum)
        fail("in step %d, the %zu neighbours of agent %d are not the %zu that brute force finds",
             it->step, it->answer.count, it->agent, truth.count);
}

/* Spreads the samples evenly over the queries, the last one included. */
static int choose_samples(herd *self, int steps)
{
    int64_t queries = (int64_t)self->count * steps;
    int count = (int)MIN(queries, SAMPLES);
    for (int i = 0; i < count; i++) {
        int64_t query = queries * (i + 1) / count - 1;
        self->samples[i] = (sample){.step = 1 + (int)(query / self->count),
                                    .agent = self->first + (int)(query % self->count)};
    }
    return count;
}

static void keep_if_sampled(herd *self, int step, int agent, const treaty_result *result)
{
    sample *next = &self->samples[self->samples_taken];
    if (self->samples_taken == SAMPLES || next->step != step || next->agent != agent)
        return;
    for (const treaty_row *row = result->rows; row < result->rows + result->count; row++)
        add_neighbour(&next->answer, (point){row->values[0].numbers[0], row->values[0].numbers[1]});
    self->samples_taken++;
}

static treaty_value position_value(const herd *self, int index, int step)
{
    point at = position_of(self, self->first + index, step);
    return treaty_point(self->position, at.x, at.y, 0);
}

/* Returns the number of rows in the answers. */
static size_t take_step(herd *self, int step)
{
    for (int i = 0; i < self->count; i++)
        check(treaty_set(self->federate, self->objects[i], position_value(self, i, step)));
    check(treaty_advance_to(self->federate, step));

    treaty_batch_clear(self->batch);
    for (int i = 0; i < self->count; i++) {
        treaty_range box = box_around(self, self->first + i, step);
        check(treaty_batch_query(
            self->batch, TREATY_SIZED(treaty_query, .ranges = &box, .range_count = 1,
                                      .attributes = &self->position, .attribute_count = 1)));
    }
    check(treaty_batch_run(self->batch));

    size_t rows = 0;
    for (int i = 0; i < self->count; i++) {
        const treaty_result *result;
        check(treaty_batch_result(self->batch, (size_t)i, &result));
        if (result->count == 0)
            fail("in step %d, agent %d did not find itself", step, self->first + i);
        keep_if_sampled(self, step, self->first + i, result);
        rows += result->count;
    }
    return rows;
}

static void register_agents(herd *self)
{
    treaty_class walker = treaty_object_class_handle(self->federate, "Walker");
    check(treaty_publish(self->federate, walker, NULL, 0));
    for (int i = 0; i < self->count; i++) {
        treaty_value start = position_value(self, i, 0);
        check(treaty_register_object(self->federate, walker, NULL, &start, 1, NULL,
                                     &self->objects[i]));
    }
    check(treaty_advance_to(self->federate, 0));
}

static measurement query_federate(treaty_federate *federate, int index, const settings *chosen)
{
    herd self = {.federate = federate,
                 .position = treaty_attribute_handle(federate, "Walker", "position"),
                 .side = sqrt(chosen->agents),
                 .first = share_start(chosen->agents, index, chosen)};
    self.count = share_start(chosen->agents, index + 1, chosen) - self.first;
    self.objects = g_new(treaty_object, self.count);
    int samples = choose_samples(&self, chosen->steps);
    check(treaty_batch_new(federate, &self.batch));
    register_agents(&self);

    measurement measured = {0};
    double start = seconds_now();
    for (int step = 1; step <= chosen->steps; step++)
        measured.items += (double)take_step(&self, step);
    measured.seconds = seconds_now() - start;

    /* Nobody starts checking while another is still being timed. */
    check(treaty_advance_to(federate, chosen->steps + 1));
    for (int i = 0; i < samples; i++)
        check_sample(&self, &self.samples[i], chosen->agents);
    treaty_batch_free(self.batch);
    g_free(self.objects);
    return measured;
}

void bench_query(const settings *chosen, figures *out)
{
    g_autofree double *times = g_new(double, chosen->repeats);
    g_autofree double *peaks = g_new(double, chosen->repeats);
    double rows = 0;
    for (int i = 0; i < chosen->repeats; i++) {
        trial run = trial_run(chosen, query_federate);
        times[i] = run.all.seconds;
        peaks[i] = run.rti_peak_bytes;
        rows = run.all.items;
    }
    double agent_steps = (double)chosen->agents * chosen->steps;
    double peak = median(peaks, chosen->repeats);

    figures_number(out, "agents", chosen->agents);
    figures_number(out, "federates", chosen->federates);
    figures_number(out, "steps", chosen->steps);
    figures_number(out, "rows_per_query", rows / agent_steps);
    figures_number(out, "agent_steps_per_s", agent_steps / median(times, chosen->repeats));
    figures_number(out, "rti_peak_bytes", peak);
    figures_number(out, "rti_bytes_per_agent", peak / chosen->agents);
}
