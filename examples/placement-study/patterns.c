/* The four patterns. Plugin 0 drives the scenario, plugin 1 analyses it, and most of the others
 * manage agents. */
#include "examples/placement-study/patterns.h"

enum { DRIVER, ANALYSIS, FIRST_MANAGER };

static pattern begin(const char *key, const char *title, unsigned plugins, int pulses)
{
    return (pattern){key,
                     title,
                     plugins,
                     pulses,
                     g_array_new(false, false, sizeof(unsigned)),
                     g_array_new(false, false, sizeof(habit))};
}

/* These two add a habit to the latest property. */
static void read_by(pattern *self, unsigned plugin, double early, double late)
{
    g_array_append_vals(self->habits, &(habit){self->makers->len - 1, plugin, false, {early, late}},
                        1);
}

static void written_by(pattern *self, unsigned plugin, double early, double late)
{
    g_array_append_vals(self->habits, &(habit){self->makers->len - 1, plugin, true, {early, late}},
                        1);
}

static void add_property(pattern *self, unsigned maker, double early, double late)
{
    g_array_append_val(self->makers, maker);
    written_by(self, maker, early, late);
}

enum { SENSOR_MANAGERS = 6, SENSORS = 96, TARGETS = 4, DISPLAY = FIRST_MANAGER + SENSOR_MANAGERS };

static void add_targets(pattern *self)
{
    for (unsigned target = 0; target < TARGETS; target++) {
        add_property(self, DRIVER, 1, 1);
        for (unsigned plugin = ANALYSIS; plugin <= DISPLAY; plugin++)
            read_by(self, plugin, 1, 1);
    }
}

/* Analysis and display read everything in every pulse, and sensors change in every other. */
static pattern sensor_network(void)
{
    pattern self = begin("sensor_network", "Sensor network", DISPLAY + 1, 270);
    add_targets(&self);
    for (unsigned sensor = 0; sensor < SENSORS; sensor++) {
        add_property(&self, FIRST_MANAGER + sensor % SENSOR_MANAGERS, 0.5, 0.5);
        read_by(&self, ANALYSIS, 1, 1);
        read_by(&self, DISPLAY, 1, 1);
    }
    return self;
}

/* An agent reads its edges and its four neighbours' colours, and leaves two figures to analyse. */
static pattern graph_colouring(GRand *dice)
{
    enum { MANAGERS = 10, AGENTS = 80, NEIGHBOURS = 4, FIGURES = 2, SETTINGS = 30 };
    pattern self = begin("graph_colouring", "Graph colouring", FIRST_MANAGER + MANAGERS, 100);
    for (unsigned agent = 0; agent < AGENTS; agent++) {
        unsigned manager = FIRST_MANAGER + agent % MANAGERS;
        add_property(&self, manager, 0.3, 0.3);
        read_by(&self, ANALYSIS, 1, 1);
        for (int i = 0; i < NEIGHBOURS; i++)
            read_by(&self, FIRST_MANAGER + (unsigned)g_rand_int_range(dice, 0, MANAGERS), 1, 1);
        add_property(&self, DRIVER, 0, 0);
        read_by(&self, manager, 1, 1);
        for (int i = 0; i < FIGURES; i++) {
            add_property(&self, manager, 1, 1);
            read_by(&self, ANALYSIS, 1, 1);
        }
    }
    for (unsigned setting = 0; setting < SETTINGS; setting++) {
        add_property(&self, DRIVER, 0.1, 0.1);
        for (unsigned plugin = FIRST_MANAGER; plugin < self.plugins; plugin++)
            read_by(&self, plugin, 0.6, 0.6);
    }
    return self;
}

/* 97% of the properties are written by one plugin and read by none. */
static pattern learning(void)
{
    enum { MANAGERS = 12, PRIVATE = 970, TOTALS = 24, SETTINGS = 6 };
    pattern self = begin("learning", "Learning", FIRST_MANAGER + MANAGERS, 1000);
    for (unsigned i = 0; i < PRIVATE + TOTALS; i++) {
        add_property(&self, FIRST_MANAGER + i % MANAGERS, 1, 1);
        if (i >= PRIVATE)
            read_by(&self, ANALYSIS, 1, 1);
    }
    for (unsigned setting = 0; setting < SETTINGS; setting++) {
        add_property(&self, DRIVER, 0.1, 0.1);
        for (unsigned plugin = FIRST_MANAGER; plugin < self.plugins; plugin++)
            read_by(&self, plugin, 1, 1);
    }
    return self;
}

/* The sensor network, until halfway. Then each sensor passes to another manager, which reads and
 * writes it in every pulse; the display is closed, and the analysis only samples. */
static pattern changing(void)
{
    pattern self = begin("changing", "Changing halfway", DISPLAY + 1, 270);
    add_targets(&self);
    for (unsigned sensor = 0; sensor < SENSORS; sensor++) {
        unsigned successor = FIRST_MANAGER + (sensor + SENSOR_MANAGERS / 2) % SENSOR_MANAGERS;
        add_property(&self, FIRST_MANAGER + sensor % SENSOR_MANAGERS, 0.5, 0);
        written_by(&self, successor, 0, 1);
        read_by(&self, successor, 0, 1);
        read_by(&self, ANALYSIS, 1, 0.1);
        read_by(&self, DISPLAY, 1, 0);
    }
    return self;
}

pattern pattern_new(unsigned index, guint32 seed)
{
    g_autoptr(GRand) dice = g_rand_new_with_seed(seed);
    switch (index) {
    case 0:
        return sensor_network();
    case 1:
        return graph_colouring(dice);
    case 2:
        return learning();
    default:
        return changing();
    }
}

void pattern_free(pattern *self)
{
    g_array_unref(self->makers);
    g_array_unref(self->habits);
}
