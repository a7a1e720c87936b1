/* What each phase of a wave does at one CLP. */
#include "rti/clp/wave.h"

#include "rti/clp/apply.h"
#include "rti/clp/lookup.h"
#include "rti/clp/notices.h"
#include "rti/clp/placement.h"
#include "rti/clp/query.h"
#include "rti/clp/roster.h"
#include "rti/clp/routing.h"
#include "rti/clp/time.h"

/* The last epoch with a tag at or before `at`; the floor if there is none. */
static uint64_t epoch_at(const tenant *self, tag at)
{
    const tag *tags = FIFO_FIRST(&self->epoch_tags, tag);
    size_t low = 0;
    size_t high = FIFO_COUNT(&self->epoch_tags, tag) - 1;
    while (low < high) {
        size_t middle = (low + high + 1) / 2;
        if (tag_before(at, tags[middle]))
            high = middle - 1;
        else
            low = middle;
    }
    return self->floor + low;
}

uint64_t reading_epoch(const seat *asker)
{
    const tenant *self = asker->tenant;
    return asker->clock.constrained ? MIN(epoch_at(self, asker->clock.now), self->released)
                                    : self->released;
}

static void begin_epoch(tenant *self)
{
    self->epoch++;
    *FIFO_PUSH(&self->epoch_tags, tag) = self->wave.at;
    if (self->wave.prompt)
        self->last_prompt_epoch = self->epoch;
    uint64_t floor = epoch_at(self, self->wave.floor);
    /* A query that no tag pins may have set out just before the last release, and this commit can
     * overtake it. The next cannot. */
    bool unpinned = self->wave.live_readers || self->epoch <= self->last_prompt_epoch + 1;
    if (unpinned && self->neighbours)
        floor = MIN(floor, MAX(self->epoch, 2) - 2);
    for (; self->floor < floor; self->floor++)
        FIFO_POP(&self->epoch_tags, tag);
}

static void send_marker(tenant *self, const record *marker, tag frontier)
{
    lookups_tell_neighbours(self);
    FOR_EACH_PORT (port, self->children)
        buffer_append(port_now(self, port), marker->whole);
    time_reach(self, frontier);
}

/* The children get their events and the marker first, so that they work while we do. */
static void commit(tenant *self, const record *marker)
{
    batch *due = agenda_take(&self->waiting, self->wave.prompt, self->wave.at);
    route_downward(self, due);
    send_marker(self, marker, self->wave.frontier);
    begin_epoch(self);
    if (due) {
        batch_sort(due, &self->names, self->wave.prompt);
        apply_batch(self, due);
    }
    agenda_give_back(&self->waiting, due);
    /* Only now: forgetting a cell changes the route that the due events have just been sent by. */
    store_collect(self);
}

bool wave_begin(tenant *self, const record *next)
{
    if (self->in_wave || !get_wave(next, &self->wave))
        return false;
    self->in_wave = true;
    self->awaited = self->children;
    if (self->wave.phase == WAVE_COMMIT) {
        commit(self, next);
        return true;
    }
    /* Cells that are swapped back go one hop, and must be ahead of the marker. */
    if (self->wave.phase == WAVE_SETTLE)
        placement_swap(self);
    send_marker(self, next, self->wave.frontier);
    switch (self->wave.phase) {
    case WAVE_GATHER:
        route_prompt_events(self);
        time_enable(self);
        return true;
    case WAVE_IDLE:
        time_wake_idlers(self);
        return true;
    case WAVE_FREEZE:
        self->frozen = true;
        self->wants_placement = false;
        lookups_propose(self);
        return true;
    case WAVE_PLACE:
        placement_carry_out(self);
        return true;
    case WAVE_SETTLE:
        route_again(self);
        return true;
    default:
        return false;
    }
}

void wave_finish(tenant *self)
{
    if (self->awaited || (self->frozen && self->own_open_asks))
        return;
    lookups_tell_neighbours(self);
    placement_report_use(self);
    self->in_wave = false;
    time_report(self, true);
}

bool wave_release(tenant *self, const record *next)
{
    release_message release;
    if (self->in_wave || !get_release(next, &release))
        return false;
    send_marker(self, next, release.frontier);
    self->released = self->epoch;
    roster_welcome(self);
    notices_deliver(self);
    roster_bid_farewell(self);
    if (self->frozen) {
        self->frozen = false;
        query_resume(self);
    }
    return true;
}
