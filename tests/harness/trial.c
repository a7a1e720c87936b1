/* Putting a plan, the model, a deployment and the players together. */
#include "tests/harness/trial.h"

#include "tests/harness/deployment.h"
#include "tests/harness/model/model.h"
#include "tests/harness/player.h"

trial *trial_new(uint32_t seed)
{
    trial *self = g_new0(trial, 1);
    g_autoptr(GRand) dice = g_rand_new_with_seed(seed);
    self->seed = seed;
    plan_draw(&self->plan, dice);
    model_run(&self->plan, dice, self->scripts);
    return self;
}

void trial_free(trial *self)
{
    EACH_FOUNDER (f, &self->plan)
        g_ptr_array_unref(self->scripts[f]);
    if (self->handles)
        g_array_unref(self->handles);
    plan_clear(&self->plan);
    g_free(self);
}

/* Rule 8. */
static const char *compare_handles(trial *self, GArray *handles)
{
    if (!self->handles)
        self->handles = g_array_ref(handles);
    for (unsigned i = 0; i < handles->len; i++)
        if (g_array_index(handles, treaty_object, i) !=
            g_array_index(self->handles, treaty_object, i))
            return "object handles differ from those of the first run";
    return NULL;
}

char *trial_run(trial *self, uint32_t variant)
{
    g_autoptr(GRand) dice = g_rand_new_with_seed_array((guint32[]){self->seed, variant}, 2);
    deployment site = {0};
    deployment_draw(&site, dice);
    network_jam(site.network, self->jam_after);
    g_autoptr(GArray) handles = g_array_new(FALSE, TRUE, sizeof(treaty_object));
    stage shared = {&self->plan, site.network, handles, &self->traffic, self->plan.founders};
    player players[MAX_FOUNDERS + 1];
    EACH_FOUNDER (f, &self->plan) {
        players[f] = (player){.stage = &shared,
                              .handle = f,
                              .script = self->scripts[f],
                              .leaf = deployment_draw_leaf(&site, dice)};
        network_add_process(site.network, player_run, &players[f]);
    }
    const char *trouble = network_run(site.network);
    if (!trouble)
        trouble = compare_handles(self, handles);
    char *report = !trouble ? NULL
                            : g_strdup_printf("TREATY_SEED=%u, run %u (%s): %s", self->seed,
                                              variant, site.description->str, trouble);
    self->history = network_history(site.network);
    deployment_clear(&site);
    return report;
}
