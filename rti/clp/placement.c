/* Counting use, reviewing it, and carrying out the plan. */
#include "fom/error.h"
#include "rti/clp/strategy.h"
#include "rti/clp/transfer.h"

typedef struct {
    cell_key key;
    uint32_t destination;
    enum { STEP_MOVE, STEP_COPY, STEP_DROP } kind;
} step;

struct placement {
    const strategy *strategy;
    uint64_t times;
    buffer used; /* Keys */
    buffer plan;
};

static const strategy *strategy_named(const char *name)
{
    for (const strategy *each = strategies; each->name; each++)
        if (strcmp(each->name, name) == 0)
            return each;
    return NULL;
}

treaty_status placement_check(const char *name, G_GNUC_UNUSED const char *profile)
{
    if (strategy_named(name))
        return TREATY_OK;
    g_autoptr(GString) known = g_string_new(NULL);
    for (const strategy *each = strategies; each->name; each++)
        g_string_append_printf(known, "%s%s", known->len ? ", " : "", each->name);
    return error_set(TREATY_ERROR_ARGUMENT, "\"%s\" is no placement strategy; choose from %s", name,
                     known->str);
}

placement *placement_new(const char *name, const char *profile)
{
    if (placement_check(name, profile) != TREATY_OK)
        return NULL;
    placement *self = g_new0(placement, 1);
    self->strategy = strategy_named(name);
    return self;
}

void placement_free(placement *self)
{
    if (!self)
        return;
    buffer_free(&self->used);
    buffer_free(&self->plan);
    g_free(self);
}

uint32_t placement_first_home(const tenant *self, G_GNUC_UNUSED cell_key key,
                              const member *registrant)
{
    return self->placement->strategy->starts_at_root ? 0 : registrant->clp;
}

static void forget_use(const tenant *self, usage *use)
{
    *use = (usage){.first_reader = NO_CLP, .first_writer = NO_CLP, .last_writer = NO_CLP};
    memset(use->ports, 0, self->port_slots * sizeof(port_use));
}

/* NULL if the strategy never looks. */
static usage *use_of(tenant *self, cell *subject)
{
    if (!self->placement->strategy->place_home)
        return NULL;
    if (!subject->usage) {
        subject->usage = g_malloc(sizeof(usage) + self->port_slots * sizeof(port_use));
        forget_use(self, subject->usage);
    }
    if (!subject->usage->listed)
        *ADD_ITEM(&self->placement->used, cell_key) = subject->key;
    subject->usage->listed = true;
    return subject->usage;
}

void placement_note_read(tenant *self, cell *subject, const member *asker)
{
    usage *use = asker->port < self->port_slots ? use_of(self, subject) : NULL;
    if (!use)
        return;
    use->ports[asker->port].reads++;
    use->ports[asker->port].reader = asker->clp;
    if (use->first_reader == NO_CLP)
        use->first_reader = asker->clp;
}

void placement_note_write(tenant *self, cell *subject, const member *writer)
{
    usage *use = writer && writer->port < self->port_slots ? use_of(self, subject) : NULL;
    if (!use)
        return;
    use->ports[writer->port].writes++;
    use->last_writer = writer->clp;
    if (use->first_writer == NO_CLP)
        use->first_writer = writer->clp;
}

void placement_note_push(tenant *self, cell *subject)
{
    usage *use = use_of(self, subject);
    if (use)
        use->ports[subject->home].writes++;
}

void placement_note_arrival(tenant *self, cell *subject)
{
    if (self->placement->strategy->period == 0)
        use_of(self, subject);
}

void plan_move(tenant *self, const cell *subject, uint32_t destination)
{
    *ADD_ITEM(&self->placement->plan, step) = (step){subject->key, destination, STEP_MOVE};
}

void plan_copy(tenant *self, const cell *subject, uint32_t destination)
{
    *ADD_ITEM(&self->placement->plan, step) = (step){subject->key, destination, STEP_COPY};
}

void plan_drop(tenant *self, const cell *subject)
{
    *ADD_ITEM(&self->placement->plan, step) = (step){.key = subject->key, .kind = STEP_DROP};
}

void placement_tick(tenant *self, bool new_time)
{
    placement *state = self->placement;
    const strategy *rule = state->strategy;
    state->times += new_time;
    if (rule->period && (!new_time || state->times % rule->period))
        return;
    for (size_t i = 0; i < ITEM_COUNT(&state->used, cell_key); i++) {
        cell *each = cell_held(self, ITEMS(&state->used, cell_key)[i]);
        if (!each || !each->usage || !each->usage->listed || each->died != NOT_DEAD)
            continue;
        bool moves = each->home == PORT_HERE && rule->place_home(self, each);
        if (!moves && rule->place_replicas)
            rule->place_replicas(self, each);
        forget_use(self, each->usage);
    }
    buffer_recycle(&state->used);
    self->wants_placement |= state->plan.size > 0;
}

void placement_carry_out(tenant *self)
{
    buffer *plan = &self->placement->plan;
    for (size_t i = 0; i < ITEM_COUNT(plan, step); i++) {
        step next = ITEMS(plan, step)[i];
        cell *subject = cell_held(self, next.key);
        if (subject && next.kind == STEP_MOVE)
            transfer_move(self, subject, next.destination);
        else if (subject && next.kind == STEP_COPY)
            transfer_copy(self, subject, next.destination);
        else if (subject)
            transfer_drop(self, subject);
    }
    buffer_recycle(plan);
}
