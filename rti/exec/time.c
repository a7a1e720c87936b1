/* Choosing the next wave or grant. */
#include "rti/exec/time.h"

#include "rti/clp/report.h"
#include "rti/exec/decisions.h"
#include "rti/exec/membership.h"

/* Of several proposals for one attribute the finest wins: it costs upkeep, but misleads no query.
 */
static void take_proposal(federation *self, const resolution_message *proposal)
{
    resolution_message *best = idmap_get(&self->resolutions, proposal->attribute);
    if (!best) {
        idmap_set(&self->resolutions, proposal->attribute, g_memdup2(proposal, sizeof *proposal));
        return;
    }
    best->x = MIN(best->x, proposal->x);
    best->y = MIN(best->y, proposal->y);
    best->z = MIN(best->z, proposal->z);
}

static void begin_wave(federation *self, wave_message wave)
{
    wave.frontier = self->frontier;
    self->wave = wave;
    self->in_wave = true;
    put_wave(outlet_now(self->exec->root, self->id), &wave);
}

static void commit(federation *self, bool prompt, tag at)
{
    if (prompt)
        membership_admit(self);
    decide_due_events(self, prompt, at);
    if (self->stop_reason)
        return;
    self->epoch++;
    begin_wave(self, (wave_message){.phase = WAVE_COMMIT,
                                    .at = at,
                                    .prompt = prompt,
                                    .floor = self->report.floor,
                                    .live_readers = self->report.flags & REPORT_LIVE});
}

static void move_frontier(federation *self, tag to)
{
    if (tag_before(self->frontier, to)) {
        self->frontier = to;
        self->stall_patience = 0;
    }
    report_satisfy(&self->report, self->frontier);
}

static void release(federation *self)
{
    put_release(outlet_now(self->exec->root, self->id), &(release_message){self->frontier});
    membership_released(self);
}

static void end_wave(federation *self)
{
    self->in_wave = false;
    switch (self->wave.phase) {
    case WAVE_GATHER:
        commit(self, true, self->frontier);
        break;
    case WAVE_COMMIT:
        move_frontier(self, self->wave.at);
        release(self);
        break;
    case WAVE_FREEZE:
        FOR_EACH_SLOT (slot, &self->resolutions)
            put_resolution(to_tree(self), slot->value);
        idmap_clear(&self->resolutions, g_free);
        begin_wave(self, (wave_message){.phase = WAVE_PLACE});
        break;
    case WAVE_PLACE:
        begin_wave(self, (wave_message){.phase = WAVE_SETTLE});
        break;
    case WAVE_SETTLE:
        release(self);
        break;
    default:
        break;
    }
}

bool time_receive(federation *self, const record *next)
{
    event_message event;
    resolution_message proposal;
    use_message use;
    federation_stir(self);
    if (self->stop_reason)
        return true;
    if (next->type == RECORD_EVENT && get_event(next, &event)) {
        agenda_add(&self->waiting, &event, next->whole);
    } else if (next->type == RECORD_REPORT && get_report(next, &self->report)) {
        report_satisfy(&self->report, self->frontier);
        if (self->report.done && self->in_wave)
            end_wave(self);
    } else if (get_resolution(next, &proposal)) {
        take_proposal(self, &proposal);
    } else if (get_use(next, &use)) {
        tally_add(&self->uses, &use);
    } else {
        return false;
    }
    return true;
}

static tag next_event(const federation *self)
{
    return tag_min(self->report.next, agenda_next(&self->waiting));
}

bool time_is_spent(const federation *self)
{
    return tag_is_never(next_event(self)) && tag_is_never(self->report.bound) &&
           !(self->report.flags & REPORT_PROMPT);
}

double time_available(const federation *self, uint16_t asker)
{
    const report_message *report = &self->report;
    /* The asker's own events could wake a sleeper, which could then answer. */
    bool others_only = report->holder == asker && report->seen == UINT64_MAX;
    return MIN(others_only ? report->second_bound : report->bound.time, next_event(self).time);
}

/* Returns whether there was a safe step. */
static bool advance(federation *self)
{
    const report_message *report = &self->report;
    tag next = next_event(self);
    if (!tag_before(tag_min(next, report->want), report->bound))
        return false;
    self->prompt_went_last = false;
    if (tag_before(report->want, next)) {
        move_frontier(self, report->want);
        put_frontier(outlet_now(self->exec->root, self->id), &(frontier_message){self->frontier});
    } else {
        commit(self, false, next);
    }
    return true;
}

/* History outgrows its limit only if someone stays behind and may still read it. */
static void relieve_history(federation *self)
{
    const federate *laggard = federate_of(self, self->report.laggard);
    if (self->report.flags & REPORT_STRAINED && self->report.floor.time < self->frontier.time &&
        tag_equal(self->report.floor, self->wave.floor) && laggard && laggard->present)
        self->evictee = laggard->handle;
}

/* Prompt work and time take turns, so that a flood of one cannot starve the other. */
static bool take_step(federation *self)
{
    unsigned flags = self->report.flags;
    relieve_history(self);
    bool prompt_due = flags & REPORT_PROMPT || self->evictee || membership_can_admit(self);
    if (flags & REPORT_PLACE) {
        begin_wave(self, (wave_message){.phase = WAVE_FREEZE});
    } else if ((self->prompt_went_last || !prompt_due) && advance(self)) {
        return true;
    } else if (prompt_due) {
        self->prompt_went_last = true;
        begin_wave(self, (wave_message){.phase = WAVE_GATHER});
    } else if ((flags & (REPORT_BUSY | REPORT_IDLERS)) == REPORT_IDLERS) {
        begin_wave(self, (wave_message){.phase = WAVE_IDLE});
    }
    return false;
}

void time_progress(federation *self)
{
    while (!self->in_wave && !self->stop_reason && self->report.seen >= self->epoch &&
           take_step(self))
        continue;
}
