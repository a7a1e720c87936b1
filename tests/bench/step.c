/* The `step` workload: every step, each federate updates its objects and hears everyone else's. */
#include <inttypes.h>
#include <string.h>

#include "tests/bench/floor.h"
#include "tests/bench/trial.h"

/* The 16 bytes of an update, which let the receiver check it. */
typedef struct {
    uint64_t step;
    treaty_object object;
} state;

typedef struct {
    treaty_federate *federate;
    const settings *chosen;
    treaty_attribute attribute;
    treaty_object *objects;
    uint64_t step;
    /* The others' objects: which are updated, and which were heard in this step. */
    struct {
        uint64_t count, checksum;
    } expected, heard;
} stepper;

static uint64_t spread(treaty_object object)
{
    return (object ^ (object >> 29)) * 0x9e3779b97f4a7c15;
}

/* Idle objects are registered with no value. */
static void on_discover(treaty_federate *federate, const treaty_event *event, void *context)
{
    (void)federate;
    stepper *self = context;
    if (event->value_count) {
        self->expected.count++;
        self->expected.checksum += spread(event->object);
    }
}

static void on_reflect(treaty_federate *federate, const treaty_event *event, void *context)
{
    (void)federate;
    stepper *self = context;
    state sent = {self->step, event->object};
    if (event->value_count != 1 || event->values[0].size != sizeof sent ||
        memcmp(event->values[0].data, &sent, sizeof sent) != 0)
        fail("a reflection in step %" PRIu64 " is not what was sent", self->step);
    self->heard.count++;
    self->heard.checksum += spread(event->object);
}

static void register_objects(stepper *self, int index)
{
    treaty_federate *federate = self->federate;
    const settings *chosen = self->chosen;
    treaty_class entity = treaty_object_class_handle(federate, "Entity");
    check(treaty_publish(federate, entity, NULL, 0));
    check(treaty_subscribe(federate, entity, NULL, 0, NULL));

    treaty_value first = treaty_bytes(self->attribute, &(state){0}, sizeof(state));
    for (int i = 0; i < chosen->objects; i++)
        check(treaty_register_object(federate, entity, NULL, &first, 1, NULL, &self->objects[i]));
    int idle =
        share_start(chosen->idle, index + 1, chosen) - share_start(chosen->idle, index, chosen);
    for (int i = 0; i < idle; i++)
        check(treaty_register_object(federate, entity, NULL, NULL, 0, NULL, NULL));
    check(treaty_advance_to(federate, 0));
    if (self->expected.count != (uint64_t)(chosen->federates - 1) * chosen->objects)
        fail("a federate discovered the wrong number of objects: %" PRIu64, self->expected.count);
}

/* Returns the number of reflections. */
static double take_steps(stepper *self, int steps)
{
    uint64_t reflections = 0;
    for (int taken = 0; taken < steps; taken++) {
        self->step++;
        self->heard.count = self->heard.checksum = 0;
        for (int i = 0; i < self->chosen->objects; i++) {
            state now = {self->step, self->objects[i]};
            check(treaty_set(self->federate, now.object,
                             treaty_bytes(self->attribute, &now, sizeof now)));
        }
        check(treaty_advance_to(self->federate, (double)self->step));
        if (self->heard.count != self->expected.count ||
            self->heard.checksum != self->expected.checksum)
            fail("step %" PRIu64 " did not reflect each of %" PRIu64 " objects once", self->step,
                 self->expected.count);
        reflections += self->heard.count;
    }
    return (double)reflections;
}

static measurement step_federate(treaty_federate *federate, int index, const settings *chosen)
{
    stepper self = {.federate = federate,
                    .chosen = chosen,
                    .attribute = treaty_attribute_handle(federate, "Entity", "state"),
                    .objects = g_new(treaty_object, chosen->objects)};
    check(treaty_set_callbacks(federate,
                               TREATY_SIZED(treaty_callbacks, .context = &self,
                                            .discover = on_discover, .reflect = on_reflect)));
    register_objects(&self, index);
    take_steps(&self, warm_up_steps(chosen));

    double start = seconds_now();
    measurement measured = {.items = take_steps(&self, chosen->steps)};
    measured.seconds = seconds_now() - start;

    /* Nobody resigns while another is still being timed. */
    check(treaty_advance_to(federate, (double)self.step + 1));
    check(treaty_set_callbacks(federate, TREATY_SIZED(treaty_callbacks, .context = NULL)));
    g_free(self.objects);
    return measured;
}

void bench_step(const settings *chosen, figures *out)
{
    g_autofree double *times = g_new(double, chosen->repeats);
    g_autofree double *floor_times = g_new(double, chosen->repeats);
    g_autofree double *peaks = g_new(double, chosen->repeats);
    double reflections = 0;
    /* The two take turns, so that a change in the machine's load falls on both. */
    for (int i = 0; i < chosen->repeats; i++) {
        floor_times[i] = floor_seconds(chosen);
        trial run = trial_run(chosen, step_federate);
        times[i] = run.all.seconds;
        peaks[i] = run.rti_peak_bytes;
        reflections = run.all.items;
    }
    double time = median(times, chosen->repeats), floor_time = median(floor_times, chosen->repeats);
    double grants = (double)chosen->federates * chosen->steps;
    double events = chosen->objects ? grants * chosen->objects + reflections : grants;

    figures_number(out, "federates", chosen->federates);
    figures_number(out, "objects", chosen->objects);
    figures_number(out, "idle_objects", chosen->idle);
    figures_number(out, "steps", chosen->steps);
    figures_word(out, "transport", transport_name(chosen->transport));
    figures_number(out, "steps_per_s", chosen->steps / time);
    figures_number(out, "reflections_per_s", reflections / time);
    figures_number(out, "ns_per_event", 1e9 * time / events);
    figures_number(out, "floor_steps_per_s", chosen->steps / floor_time);
    figures_number(out, "ratio_to_floor", floor_time / time);
    figures_number(out, "rti_peak_bytes", median(peaks, chosen->repeats));
}
