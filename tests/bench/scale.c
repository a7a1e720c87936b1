/* The `scale` workload: `step`, with one thing at a time made much larger. */
#include <glib.h>

#include "tests/bench/bench.h"

void bench_scale(const settings *chosen, figures *out)
{
    /* Reflections grow as the square of the federates, so those cases take fewer steps. */
    const int steps = chosen->steps, fewer_steps = MAX(1, steps / 10);
    const struct {
        const char *name;
        int federates, objects, idle, steps;
    } cases[] = {
        {"usual", 8, 10, 0, steps},
        {"objects_x10", 8, 100, 0, steps},
        {"federates_x10", 80, 10, 0, fewer_steps},
        {"steps_x10", 8, 10, 0, 10 * steps},
        {"idle_objects", 8, 10, 100000, steps},
        {"federates_256", 256, 1, 0, fewer_steps},
        {"grants_8", 8, 0, 0, 10 * steps},
        {"grants_256", 256, 0, 0, steps},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        settings scaled = *chosen;
        scaled.federates = cases[i].federates;
        scaled.objects = cases[i].objects;
        scaled.idle = cases[i].idle;
        scaled.steps = cases[i].steps;
        figures_open(out, cases[i].name);
        bench_step(&scaled, out);
        figures_close(out);
    }
}
