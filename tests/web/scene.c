/* A federate that sets a scene for the live page at time 1, says "ready", and holds time up there
 * until SIGTERM. "follow" instead waits for time 2, and "crowd N" adds N objects. */
#include <glib.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <treaty/treaty.h>

#define MARKUP "<img src=x onerror=alert(1)>\"'&amp;"

enum { LONG_TEXT = 3000, HUGE_BYTES = 100000 };

static void check(treaty_status status)
{
    if (status == TREATY_OK)
        return;
    fprintf(stderr, "%s\n", treaty_error_message());
    exit(EXIT_FAILURE);
}

static treaty_federate *join(void)
{
    static const char *const attributes[][3] = {
        {"Probe", "heading", "point2"}, {"Probe", "position", "point3"},
        {"Probe", "label", "string"},   {"Probe", "serial", "int64"},
        {"Probe", "range", "double"},   {"Probe", "log", "string"},
        {"Probe", "image", "bytes"},    {"Probe.Lander", "legs", "int64"},
        {"Dust", "at", "point2"},       {"Ledger", "total", "double"},
    };
    treaty_fom_builder *builder;
    g_autofree char *xml = NULL;
    check(treaty_fom_builder_new(&builder));
    for (size_t i = 0; i < G_N_ELEMENTS(attributes); i++)
        check(treaty_fom_builder_attribute(builder, attributes[i][0], attributes[i][1],
                                           attributes[i][2], NULL));
    check(treaty_fom_builder_write(builder, &xml));
    treaty_fom_builder_free(builder);
    treaty_federate *self;
    check(treaty_join(&self, TREATY_SIZED(treaty_join_options, .module_count = 1,
                                          .modules = &(treaty_module){"scene", xml})));
    return self;
}

static treaty_object add(treaty_federate *self, const char *of, const char *name, treaty_value at)
{
    treaty_object added;
    check(treaty_register_object(self, treaty_object_class_handle(self, of), name, &at, 1, NULL,
                                 &added));
    return added;
}

/* The lander is in the middle of the map. */
static void add_probes(treaty_federate *self)
{
#define PROBE(name) treaty_attribute_handle(self, "Probe", name)
    add(self, "Probe", "west", treaty_point(PROBE("position"), -10.5, -4, 0));
    add(self, "Probe", "east", treaty_point(PROBE("position"), 10.5, 4, 0));
    add(self, "Probe", "lost", treaty_point(PROBE("position"), INFINITY, 0, 0));
    add(self, "Probe", "unplaced", treaty_integer(PROBE("serial"), 1));
    treaty_object lander = add(self, "Lander", MARKUP, treaty_point(PROBE("position"), 0, 0, 7.25));
    g_autofree char *filler = g_strnfill(HUGE_BYTES, 'x');
    treaty_value values[] = {treaty_string(PROBE("label"), MARKUP),
                             treaty_integer(PROBE("serial"), INT64_MAX),
                             treaty_float(PROBE("range"), -INFINITY),
                             treaty_string(PROBE("log"), filler + HUGE_BYTES - LONG_TEXT),
                             treaty_bytes(PROBE("image"), filler, HUGE_BYTES)};
    check(treaty_update(self, lander, values, G_N_ELEMENTS(values), NULL));
}

static void set_scene(treaty_federate *self, long crowd)
{
    const char *classes[] = {"Probe", "Lander", "Dust"};
    for (size_t i = 0; i < G_N_ELEMENTS(classes); i++)
        check(treaty_publish(self, treaty_object_class_handle(self, classes[i]), NULL, 0));
    add_probes(self);
    treaty_class dust = treaty_object_class_handle(self, "Dust");
    treaty_attribute at = treaty_attribute_handle(self, "Dust", "at");
    for (long i = 0; i < crowd; i++) {
        double turn = (double)i * 2.4, distance = 9 * sqrt((double)i / (double)crowd);
        treaty_value point = treaty_point(at, distance * cos(turn), distance * sin(turn), 0);
        check(treaty_register_object(self, dust, NULL, &point, 1, NULL, NULL));
    }
}

int main(int argc, char **argv)
{
    sigset_t stop;
    sigemptyset(&stop);
    sigaddset(&stop, SIGTERM);
    bool follows = argc > 1 && g_str_equal(argv[1], "follow");
    treaty_federate *self = join();
    if (!follows) {
        sigprocmask(SIG_BLOCK, &stop, NULL);
        set_scene(self, argc > 2 ? strtol(argv[2], NULL, 10) : 0);
        check(treaty_advance_to(self, 1));
        puts("ready");
        fflush(stdout);
        sigwait(&stop, &(int){0});
    }
    check(treaty_advance_to(self, 2));
    check(treaty_resign(self));
    return EXIT_SUCCESS;
}
