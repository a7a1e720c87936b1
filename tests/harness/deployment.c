/* Drawing trees and policies. */
#include "tests/harness/deployment.h"

#include "ambassador/wire/handles.h"

/* A profile covers so many classes, federates, and objects of each class from each federate. */
enum { PROFILED = 4 };

static const char *draw_placement(GRand *dice)
{
    static const char *const names[] = {"adaptive",
                                        "migrate",
                                        "central",
                                        "local",
                                        "learned",
                                        "first-reader",
                                        "first-reader-push",
                                        "first-reader-adjustable-push",
                                        "first-writer",
                                        "first-writer-push",
                                        "first-writer-adjustable-push",
                                        "last-writer",
                                        "last-writer-push",
                                        "last-writer-adjustable-push"};
    return one_in(dice, 2) ? "restless" : names[roll(dice, G_N_ELEMENTS(names))];
}

/* Nonsense, of a run that never was. It may change what a run costs, and nothing else. */
static GString *draw_profile(GRand *dice)
{
    GString *text = g_string_new("treaty-profile 1\n");
    for (int i = 0; i < PROFILED * PROFILED * PROFILED; i++) {
        treaty_object object = object_handle(2 + i / (PROFILED * PROFILED),
                                             1 + i / PROFILED % PROFILED, 1 + i % PROFILED);
        int group = one_in(dice, 4);
        for (int federate = 1; federate <= PROFILED; federate++) {
            int reads = ONE_OF(dice, int, 0, 1, 100);
            g_string_append_printf(text, "%" G_GUINT64_FORMAT " %d %d %d %d\n", object, group,
                                   federate, reads, roll(dice, 10));
        }
    }
    return text;
}

/* Each hangs from any CLP that is there already, so most trees are uneven. */
static void add_clp_stations(deployment *self, GRand *dice)
{
    int in_process = (int)self->clps->len;
    for (unsigned added = 0; added < self->executive.expected_clps; added++) {
        unsigned parent = roll(dice, (int)added + 1);
        const char *below = NULL;
        if (parent == 0 && one_in(dice, 2))
            below = self->clps->pdata[roll(dice, in_process)];
        char *name = g_strdup_printf("s%u", added + 1);
        network_add_clp(self->network, parent, name, below);
        g_ptr_array_add(self->clps, name);
        g_string_append_printf(self->description, ", %s below s%u%s%s", name, parent,
                               below ? "/" : "", below ? below : "");
    }
}

void deployment_draw(deployment *self, GRand *dice)
{
    static const char *const routings[] = {"hybrid", "address", "range"};
    station_config *config = &self->executive;
    config->tree_depth = ONE_OF(dice, unsigned, 0, 0, 1, 1, 2, 3);
    config->expected_clps = one_in(dice, 4) ? 0 : 1 + roll(dice, MAX_CLP_STATIONS);
    config->placement = draw_placement(dice);
    config->routing = routings[roll(dice, G_N_ELEMENTS(routings))];
    g_autoptr(GString) profile =
        g_str_equal(config->placement, "learned") ? draw_profile(dice) : NULL;
    config->profile = profile ? profile->str : NULL;
    self->network = network_new(g_rand_int(dice), config);
    config->profile = NULL;
    self->description = g_string_new(NULL);
    g_string_printf(self->description, "%s, %s, depth %u", config->placement, config->routing,
                    config->tree_depth);
    self->clps = g_ptr_array_new_with_free_func(g_free);
    for (unsigned i = 0; i < (2U << config->tree_depth) - 1; i++)
        g_ptr_array_add(self->clps, g_strdup_printf("%u", i));
    add_clp_stations(self, dice);
}

void deployment_clear(deployment *self)
{
    network_free(self->network);
    g_ptr_array_unref(self->clps);
    g_string_free(self->description, TRUE);
}

const char *deployment_draw_leaf(deployment *self, GRand *dice)
{
    return one_in(dice, 2) ? NULL : self->clps->pdata[roll(dice, (int)self->clps->len)];
}

static uint32_t number_from(const char *variable, uint32_t otherwise)
{
    const char *text = g_getenv(variable);
    guint64 number = otherwise;
    if (text && !g_ascii_string_to_unsigned(text, 10, 1, INT32_MAX, &number, NULL))
        g_error("%s must be a positive number, not \"%s\"", variable, text);
    return (uint32_t)number;
}

seed_range seeds_to_try(uint32_t usual_count)
{
    uint32_t first = number_from("TREATY_SEED", 1);
    uint32_t count = number_from("TREATY_SEEDS", g_getenv("TREATY_SEED") ? 1 : usual_count);
    return (seed_range){first, first + count, first == 1 && count >= usual_count};
}
