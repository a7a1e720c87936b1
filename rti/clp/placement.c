/* Which cells are watched, when a wave is worth its cost, and carrying out the plans. */
#include "rti/clp/placement.h"
#include "fom/error.h"
#include "rti/clp/strategy.h"
#include "rti/clp/transfer.h"

enum {
    /* A wave costs seven messages a link. The CLP that asks for it has missed this many a link, and
     * counts only the savings on its own links. */
    WAVE_SHARE = 3,
    LOAD_THRESHOLD = 8, /* In accesses per logical time */
    LOAD_MEMORY = 8,    /* Logical times */
    LARGEST_TALLY = 1 << 16
};

/* The homes that came through one port in this wave. */
typedef struct {
    double load, senders_load;
} intake;

struct placement {
    const strategy *strategy;
    profile *profile;
    uint32_t now;  /* Logical times so far */
    buffer listed; /* The keys of cells to review */
    double missed, wave_price;
    double load;     /* Accesses served per logical time */
    uint64_t served; /* Up to the last review */
    intake intakes[PORT_COUNT];
    bool profiling;
    tally uses;
};

static const strategy *strategy_named(const char *name)
{
    for (const strategy *each = strategies; each->name; each++)
        if (strcmp(each->name, name) == 0)
            return each;
    return NULL;
}

treaty_status placement_check(const char *name, const char *profile_text)
{
    if (!strategy_named(name)) {
        g_autoptr(GString) known = g_string_new(NULL);
        for (const strategy *each = strategies; each->name; each++)
            g_string_append_printf(known, "%s%s", known->len ? ", " : "", each->name);
        return error_set(TREATY_ERROR_ARGUMENT, "\"%s\" is no placement strategy; choose from %s",
                         name, known->str);
    }
    profile *parsed = NULL;
    treaty_status status = profile_text ? profile_parse(profile_text, &parsed) : TREATY_OK;
    profile_free(parsed);
    return status;
}

placement *placement_new(const open_message *open)
{
    const strategy *rules = strategy_named(open->placement);
    profile *learned = NULL;
    if (!rules ||
        (rules->learns && *open->profile && profile_parse(open->profile, &learned) != TREATY_OK))
        return NULL;
    placement *self = g_new(placement, 1);
    *self = (placement){.strategy = rules,
                        .profile = learned,
                        .wave_price = (double)WAVE_SHARE * open->clps,
                        .profiling = open->profiling};
    return self;
}

void placement_free(placement *self)
{
    if (!self)
        return;
    profile_free(self->profile);
    buffer_free(&self->listed);
    tally_free(&self->uses);
    g_free(self);
}

uint32_t placement_first_home(const tenant *self, cell_key key, const member *registrant)
{
    const lesson *learned = profile_lesson(self->placement->profile, key);
    const member *owner = learned ? member_of(self, learned->owner) : NULL;
    if (owner)
        return owner->clp;
    return self->placement->strategy->starts_at_root ? 0 : registrant->clp;
}

static void list_for_review(tenant *self, cell *subject)
{
    if (!subject->usage->listed)
        *ADD_ITEM(&self->placement->listed, cell_key) = subject->key;
    subject->usage->listed = true;
}

/* The counts for an access through a port, or NULL if the access cannot matter. A cell that only
 * its home's own federates use is where it should be, and has none. */
static usage *watch(tenant *self, cell *subject, unsigned port)
{
    const placement *state = self->placement;
    bool local = port == PORT_HERE && state->strategy->weighs_costs;
    if (!subject->usage) {
        if (!self->neighbours || !state->strategy->place_home ||
            (local && subject->home == PORT_HERE))
            return NULL;
        subject->usage = usage_new(self->port_slots, state->now);
    }
    usage_age(subject->usage, self->port_slots, state->now);
    if (!local)
        list_for_review(self, subject);
    return subject->usage;
}

static void add_to_profile(tenant *self, const use_message *use)
{
    if (self->placement->profiling)
        tally_add(&self->placement->uses, use);
}

bool placement_minds_near_misses(const tenant *self)
{
    const placement *state = self->placement;
    return state->strategy->weighs_costs && state->strategy->place_replicas && !state->profile;
}

void placement_note_near_miss(tenant *self, cell *subject, const member *asker)
{
    usage *use = asker->port < self->port_slots ? watch(self, subject, asker->port) : NULL;
    if (use)
        usage_count_read(use, asker);
}

void placement_note_read(tenant *self, cell *subject, const member *asker)
{
    add_to_profile(self, &(use_message){subject->key, asker->handle, .reads = 1});
    placement_note_near_miss(self, subject, asker);
}

void placement_note_write(tenant *self, cell *subject, const member *writer)
{
    if (!writer)
        return;
    add_to_profile(self, &(use_message){subject->key, writer->handle, .writes = 1});
    usage *use = writer->port < self->port_slots ? watch(self, subject, writer->port) : NULL;
    if (use)
        usage_count_write(use, writer);
}

void placement_note_push(tenant *self, cell *subject)
{
    usage *use = watch(self, subject, subject->home);
    if (use)
        usage_count_push(use, subject->home);
}

void placement_note_arrival(tenant *self, cell *subject)
{
    const placement *state = self->placement;
    g_clear_pointer(&subject->usage, g_free);
    const lesson *learned = profile_lesson(state->profile, subject->key);
    if (state->strategy->restless || (learned && learned->target_count))
        watch(self, subject, PORT_PARENT);
}

static review review_of(const tenant *self, const cell *subject)
{
    const placement *state = self->placement;
    return (review){self,           state->strategy, subject,
                    subject->usage, state->profile,  MAX(state->now - subject->usage->since, 1)};
}

static plan plan_for(const tenant *self, cell *subject)
{
    FOR_EACH_PORT (port, subject->copies & ~only_port(subject->home))
        usage_forget_reads(subject->usage, port);
    review of = review_of(self, subject);
    plan out = {.home = NO_CLP};
    if (subject->home == PORT_HERE)
        of.strategy->place_home(&of, &out);
    if (out.home == NO_CLP && of.strategy->place_replicas)
        of.strategy->place_replicas(&of, &out);
    /* A home that settles where it is needs no wave. */
    subject->settled |= out.settles && out.home == NO_CLP;
    return out;
}

static double access_count(const tenant *self, const cell *subject)
{
    accesses all = usage_through(subject->usage, all_ports(self));
    return (double)(all.reads + all.writes);
}

/* In accesses per logical time. */
static double load_of(const tenant *self, const cell *subject)
{
    return access_count(self, subject) / review_of(self, subject).age;
}

/* NULL if the cell has gone since it was listed, or was listed twice and has been seen to. */
static cell *take_listed(const tenant *self, size_t index)
{
    cell *subject = cell_held(self, ITEMS(&self->placement->listed, cell_key)[index]);
    if (!subject || !subject->usage || !subject->usage->listed)
        return NULL;
    subject->usage->listed = false;
    return subject->died == NOT_DEAD ? subject : NULL;
}

/* The latest accesses' part of the saving is what waiting has cost since the last review. */
static bool wants_change(tenant *self, cell *subject)
{
    double saving = plan_for(self, subject).saving;
    if (saving == AT_ONCE)
        self->placement->missed = AT_ONCE;
    else if (saving > 0)
        self->placement->missed += saving * subject->usage->fresh / access_count(self, subject);
    subject->usage->fresh = 0;
    return saving > 0;
}

static void measure_load(tenant *self)
{
    placement *state = self->placement;
    double latest = (double)(self->reads + self->writes - state->served);
    state->served = self->reads + self->writes;
    state->load += (latest - state->load) / CLAMP(state->now, 1, LOAD_MEMORY);
}

void placement_tick(tenant *self, bool new_time)
{
    placement *state = self->placement;
    if (!self->neighbours || (!new_time && !state->strategy->restless))
        return;
    state->now++;
    measure_load(self);
    cell_key *keys = ITEMS(&state->listed, cell_key);
    size_t kept = 0;
    for (size_t i = 0; i < ITEM_COUNT(&state->listed, cell_key); i++) {
        cell *each = take_listed(self, i);
        if (each && wants_change(self, each))
            keys[kept++] = each->key;
    }
    state->listed.size = kept * sizeof(cell_key);
    for (size_t i = 0; i < kept; i++)
        cell_held(self, keys[i])->usage->listed = true;
    if (kept == 0)
        state->missed = 0;
    self->wants_placement |= state->missed >= state->wave_price;
}

static void carry_out(tenant *self, cell *subject, const plan *wanted)
{
    subject->settled |= wanted->settles;
    FOR_EACH_PORT (port, wanted->spreads)
        transfer_copy(self, subject, wanted->as_far_as[port]);
    if (wanted->drops)
        transfer_drop(self, subject);
    else if (wanted->home != NO_CLP)
        transfer_move(self, subject,
                      (transfer_message){.destination = wanted->home,
                                         .sender_keeps = wanted->keeps,
                                         .load = load_of(self, subject),
                                         .senders_load = self->placement->load});
}

void placement_carry_out(tenant *self)
{
    placement *state = self->placement;
    for (size_t i = 0; i < ITEM_COUNT(&state->listed, cell_key); i++) {
        cell *each = take_listed(self, i);
        if (each) {
            plan wanted = plan_for(self, each);
            carry_out(self, each, &wanted);
        }
    }
    buffer_recycle(&state->listed);
    state->missed = 0;
}

void placement_note_drop(tenant *self, cell *subject)
{
    if (subject->usage && subject->died == NOT_DEAD && plan_for(self, subject).drops)
        transfer_drop(self, subject);
}

void placement_note_load(tenant *self, unsigned port, const transfer_message *transfer)
{
    intake *taken = &self->placement->intakes[port];
    taken->load += transfer->load;
    taken->senders_load = MAX(taken->senders_load, transfer->senders_load);
}

/* The cells that go back are those that the thresholds have kept here, against their majority. */
static void swap_back(tenant *self, unsigned port, double allowance)
{
    FOR_EACH_SLOT (slot, &self->cells_by_class) {
        const buffer *cells = slot->value;
        /* A cell that leaves gives its place to the last. */
        for (size_t i = ITEM_COUNT(cells, cell *); i-- > 0;) {
            cell *each = ITEMS(cells, cell *)[i];
            if (!each->usage || each->home != PORT_HERE || each->died != NOT_DEAD ||
                profile_lesson(self->placement->profile, each->key))
                continue;
            review of = review_of(self, each);
            if (load_of(self, each) > allowance || !worth_swapping(&of, port))
                continue;
            allowance -= load_of(self, each);
            transfer_move(self, each, (transfer_message){.destination = neighbour_at(self, port)});
        }
    }
}

void placement_swap(tenant *self)
{
    placement *state = self->placement;
    FOR_EACH_PORT (port, self->neighbours) {
        intake taken = state->intakes[port];
        state->intakes[port] = (intake){0};
        double excess = (state->load + taken.load) - (taken.senders_load - taken.load);
        if (state->strategy->weighs_costs && taken.load > 0 && excess > LOAD_THRESHOLD)
            swap_back(self, port, taken.load + LOAD_THRESHOLD);
    }
}

/* A federation can end only after a wave in which a federate leaves. */
void placement_report_use(tenant *self)
{
    tally *uses = &self->placement->uses;
    if (tally_size(uses) > (self->roster_changed ? 0 : LARGEST_TALLY))
        tally_drain(uses, port_later(self, PORT_PARENT));
}
