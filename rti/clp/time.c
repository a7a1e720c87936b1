/* Requests, grants and reports. Three heaps keep each at the logarithm of the number of seats. */
#include "rti/clp/time.h"

#include "ambassador/wire/rules.h"
#include "rti/clp/placement.h"

static unsigned roles_of(const seat *self)
{
    const timing *clock = &self->clock;
    if (self->withdrawn)
        return 0;
    unsigned roles = (unsigned)!clock->constrained << ROLE_LIVE;
    roles |= (unsigned)(self->waiting && self->sleeping) << ROLE_SLEEPER;
    if (!is_observer(self->member->handle) && (clock->regulating || clock->constrained))
        roles |= 1U << (self->waiting && tag_is_never(self->request) ? ROLE_IDLER : ROLE_BUSY);
    return roles;
}

/* Call after any change to a seat's time. */
static void recount(seat *self)
{
    tenant *federation = self->tenant;
    const timing *clock = &self->clock;
    tag from = self->waiting ? self->request : clock->now;
    if (self->withdrawn)
        from = TAG_NEVER;
    heap_place(&federation->bounds, &self->bound,
               clock->regulating ? earliest_event(clock, from) : TAG_NEVER);
    heap_place(&federation->wants, &self->want, self->waiting ? from : TAG_NEVER);
    heap_place(&federation->floors, &self->floor, clock->constrained ? from : TAG_NEVER);
    unsigned roles = roles_of(self);
    for (unsigned i = 0; roles != self->roles && i < ROLE_COUNT; i++)
        federation->roles[i] += (roles >> i & 1) - (self->roles >> i & 1);
    self->roles = roles;
}

static void set_waiting(seat *self, bool waiting)
{
    int64_t now = self->tenant->node->now;
    *(self->waiting ? &self->waited : &self->computed) += now - self->state_since;
    self->state_since = now;
    self->waiting = waiting;
}

void time_enter(seat *self)
{
    self->bound.owner = self->want.owner = self->floor.owner = self;
    self->state_since = self->tenant->node->now;
    recount(self);
}

void time_withdraw(seat *self)
{
    g_ptr_array_remove_fast(self->tenant->enabling, self);
    self->withdrawn = true;
    recount(self);
}

static void grant(seat *self, tag at, bool idle)
{
    self->clock.now = at;
    self->grants++;
    set_waiting(self, false);
    ledger_clear_to(&self->unread, at);
    recount(self);
    if (self->session)
        put_grant(outlet_now(self->session->out, 0),
                  &(grant_message){at, self->tenant->frontier, idle});
}

/* News comes in the order of its tags, so after the first there is nothing earlier to wait for. */
static void wake_for(seat *self, tag news)
{
    if (ends_the_time(self->service))
        news.round = TREATY_ROUND_LAST;
    self->request = tag_min(self->request, news);
    self->sleeping = false;
}

static void wait_for(seat *self, tag request, bool sleeping)
{
    if (!self->clock.constrained) {
        grant(self, request, false);
        return;
    }
    set_waiting(self, true);
    self->request = request;
    self->sleeping = sleeping;
    if (sleeping && self->unread.parcels.size)
        wake_for(self, ledger_earliest(&self->unread));
    recount(self);
}

static treaty_status check_at_rest(const seat *self)
{
    if (self->waiting || self->enabling)
        return error_set(TREATY_ERROR_STATE, "a request arrived before the last one was granted");
    return TREATY_OK;
}

treaty_status time_request(seat *self, const advance_message *advance)
{
    TRY(check_at_rest(self));
    TRY(check_advance(&self->clock, advance->service, advance->time));
    self->service = advance->service;
    wait_for(self, requested_tag(self->clock.now, self->service, advance->time),
             wakes_for_events(self->service));
    return TREATY_OK;
}

void time_note_news(seat *self, tag at, size_t bytes)
{
    if (self->waiting && self->sleeping) {
        wake_for(self, at);
        recount(self);
    }
    /* What it is waiting for is not held back from it, and so does not count as unread. */
    if (self->waiting && !tag_before(self->request, at))
        return;
    ledger_add(&self->unread, at, bytes);
    size_t limit = self->tenant->node->limits.backlog_bytes;
    if (self->unread.bytes > limit) {
        g_autofree char *reason =
            g_strdup_printf("it stayed at time %g while more than the limit of %zu bytes of later "
                            "events piled up for it",
                            self->clock.now.time, limit);
        seat_evict(self, reason);
    }
}

treaty_status time_change(seat *self, const timing_message *change)
{
    TRY(check_at_rest(self));
    TRY(check_lookahead(change->lookahead));
    if (change->regulating && is_observer(self->member->handle))
        return error_set(TREATY_ERROR_NOT_ALLOWED, "an observer cannot regulate");
    timing *clock = &self->clock;
    change_lookahead(clock, change->lookahead);
    clock->regulating &= change->regulating;
    clock->constrained &= change->constrained;
    if (!clock->constrained)
        ledger_clear_to(&self->unread, TAG_NEVER);
    if (clock->regulating != change->regulating || clock->constrained != change->constrained) {
        self->wanted = *change;
        self->enabling = true;
        g_ptr_array_add(self->tenant->enabling, self);
    }
    recount(self);
    return TREATY_OK;
}

void time_enable(tenant *self)
{
    for (unsigned i = 0; i < self->enabling->len; i++) {
        seat *asker = self->enabling->pdata[i];
        timing *clock = &asker->clock;
        /* One that was not constrained has already heard everything up to the frontier. */
        bool in_the_past = asker->wanted.constrained && !clock->constrained;
        clock->constrained = asker->wanted.constrained;
        clock->regulating = asker->wanted.regulating;
        in_the_past |=
            clock->regulating && !tag_before(self->frontier, earliest_event(clock, clock->now));
        asker->enabling = false;
        wait_for(asker, in_the_past ? tag_max(clock->now, self->frontier) : clock->now, false);
    }
    g_ptr_array_set_size(self->enabling, 0);
}

void time_wake_idlers(tenant *self)
{
    for (unsigned i = 0; i < self->seats->len; i++) {
        seat *idler = self->seats->pdata[i];
        if (idler->roles & 1U << ROLE_IDLER || idler->member->tap)
            grant(idler, self->frontier, true);
    }
}

static void move_frontier(tenant *self, tag frontier)
{
    report_satisfy(&self->ports[PORT_PARENT].report, frontier);
    if (!tag_before(self->frontier, frontier))
        return;
    placement_tick(self, frontier.time > self->frontier.time);
    self->frontier = frontier;
}

static void note_told(tenant *self, unsigned port)
{
    self->ports[port].frontier = self->frontier;
    report_satisfy(&self->ports[port].report, self->frontier);
}

void time_reach(tenant *self, tag frontier)
{
    move_frontier(self, frontier);
    FOR_EACH_PORT (port, self->children)
        note_told(self, port);
}

bool time_take_frontier(tenant *self, const record *next)
{
    frontier_message message;
    if (!get_frontier(next, &message))
        return false;
    move_frontier(self, message.frontier);
    return true;
}

bool time_take_report(tenant *self, unsigned port, const record *next)
{
    tenant_port *child = &self->ports[port];
    if (!get_report(next, &child->report))
        return false;
    report_satisfy(&child->report, child->frontier);
    if (child->report.done)
        self->awaited &= (port_set)~only_port(port);
    return true;
}

void time_grant(tenant *self)
{
    FOR_EACH_PORT (port, self->children) {
        if (!tag_before(self->frontier, self->ports[port].report.want)) {
            put_frontier(port_now(self, port), &(frontier_message){self->frontier});
            note_told(self, port);
        }
    }
    for (const heap_entry *first;
         (first = heap_first(&self->wants)) && !tag_before(self->frontier, first->key);)
        grant(first->owner, first->key, false);
}

static uint8_t own_flags(const tenant *self)
{
    return (self->roles[ROLE_BUSY] ? REPORT_BUSY : 0) |
           (self->roles[ROLE_IDLER] ? REPORT_IDLERS : 0) |
           (self->roles[ROLE_LIVE] ? REPORT_LIVE : 0) |
           (self->prompt_events.size || self->enabling->len ? REPORT_PROMPT : 0) |
           (self->wants_placement ? REPORT_PLACE : 0) |
           (self->history_bytes > self->node->limits.history_bytes ? REPORT_STRAINED : 0);
}

static report_message own_report(const tenant *self)
{
    report_message report = report_empty();
    const heap_entry *bound = heap_first(&self->bounds);
    const heap_entry *want = heap_first(&self->wants);
    const heap_entry *floor = heap_first(&self->floors);
    if (bound) {
        report.bound = bound->key;
        report.holder = ((const seat *)bound->owner)->member->handle;
        report.second_bound = heap_second(&self->bounds).time;
    }
    /* A request or resignation must not overtake the prompt events that were sent before it. */
    if (self->prompt_events.size)
        report.bound = tag_min(report.bound, self->prompt_hold);
    if (want)
        report.want = want->key;
    if (floor) {
        report.floor = floor->key;
        report.laggard = ((const seat *)floor->owner)->member->handle;
    }
    if (self->roles[ROLE_SLEEPER])
        report.seen = self->released;
    report.next = agenda_next(&self->waiting);
    report.flags = own_flags(self);
    return report;
}

void time_report(tenant *self, bool done)
{
    report_message report = own_report(self);
    FOR_EACH_PORT (port, self->children)
        report_merge(&report, &self->ports[port].report);
    report.done = done;
    report_message *sent = &self->ports[PORT_PARENT].report;
    if (done || report_is_news(&report, sent)) {
        *sent = report;
        put_report(port_now(self, PORT_PARENT), sent);
    }
}
