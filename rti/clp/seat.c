/* Taking in what a federate sends. The ambassador refuses bad calls before they get here, so a
 * record that breaks a rule comes from a faulty client and ends its link. */
#include "rti/clp/seat.h"

#include "ambassador/link/protocol.h"
#include "ambassador/wire/rules.h"
#include "ambassador/wire/series.h"
#include "rti/clp/query.h"
#include "rti/clp/routing.h"
#include "rti/clp/time.h"

seat *seat_new(tenant *federation, member *who, session *link, const admit_message *admit)
{
    seat *self = g_new0(seat, 1);
    self->tenant = federation;
    self->member = who;
    self->session = link;
    self->created = admit->created;
    self->clock = (timing){.now = admit->now,
                           .lookahead = admit->lookahead,
                           .regulating = admit->regulating,
                           .constrained = admit->constrained};
    who->seat = self;
    if (link)
        link->seat = self;
    time_enter(self);
    return self;
}

static void part_from_session(seat *self)
{
    if (!self->session)
        return;
    self->session->seat = NULL;
    self->session->ended = true;
    self->session = NULL;
}

void seat_free(seat *self)
{
    part_from_session(self);
    self->member->seat = NULL;
    declarations_free(&self->published);
    idmap_clear(&self->serials, NULL);
    ledger_free(&self->undecided);
    ledger_free(&self->unread);
    buffer_free(&self->section);
    g_free(self);
}

static void route(seat *self, const event_message *event, span whole)
{
    tenant *federation = self->tenant;
    if (!event->prompt) {
        route_upward(federation, event, whole);
        return;
    }
    if (federation->prompt_events.size == 0)
        federation->prompt_hold = TAG_NEVER;
    federation->prompt_hold = tag_min(federation->prompt_hold, self->bound.key);
    buffer_append(&federation->prompt_events, whole);
}

/* A tap's copy waits for the event's tag, and has the last place in its turn. */
static void route_with_copy(seat *self, const event_message *event, span whole)
{
    buffer *scratch = &self->tenant->scratch;
    route(self, event, whole);
    self->sent++;
    event_message copy = {OP_TAP,        event->prompt, event->sender, event->sequence,
                          UINT64_MAX,    event->at,     event->rank,   .argument = self->sent,
                          .extra = whole};
    scratch->size = 0;
    route(self, &copy, put_event(scratch, &copy));
}

/* The copies would lie within a series, so with taps a series is taken apart. */
static void pass_on(seat *self, const event_message *event, span whole)
{
    if (self->tenant->taps.size == 0 || is_observer(event->sender)) {
        route(self, event, whole);
        self->sent += series_length(event->values, event->more);
        return;
    }
    buffer *encoded = &self->tenant->values;
    event_message rest = *event;
    do {
        event_message single = rest;
        single.more.size = encoded->size = 0;
        route_with_copy(self, &single, event->more.size ? put_event(encoded, &single) : whole);
    } while (next_update(&rest));
}

/* Sends an event in the federate's name. */
static void speak_for(seat *self, event_message event)
{
    event.sender = self->member->handle;
    event.sequence = self->sequences[event.prompt]++;
    buffer encoded = {0};
    pass_on(self, &event, put_event(&encoded, &event));
    buffer_free(&encoded);
    tenant_stir(self->tenant);
}

void seat_lose(seat *self, const char *reason)
{
    part_from_session(self);
    /* The reason may be the federate's own words, and goes to every other. */
    g_autofree char *told = printable_copy(reason, LINK_REASON_BYTES);
    if (!self->leaving && self->member->present)
        speak_for(self, (event_message){.op = OP_LOST, .prompt = true, .name = told});
    self->leaving = true;
}

void seat_evict(seat *self, const char *reason)
{
    if (!reason || !self->session)
        return;
    outlet_close(self->session->out, g_strdup(reason));
    seat_lose(self, reason);
}

static treaty_status check_stamp(seat *self, const event_message *event, tag earliest)
{
    if (event->sender != self->member->handle || event->part != 0 ||
        event->sequence != self->sequences[event->prompt])
        return error_set(TREATY_ERROR_PROTOCOL, "an event has the wrong sender or number");
    self->sequences[event->prompt] += series_length(event->values, event->more);
    TRY(check_sender(event->sender, event->op));
    if (!event->prompt && (tag_before(event->at, earliest) || tag_is_never(event->at) ||
                           event->at.round == TREATY_ROUND_LAST))
        return error_set(TREATY_ERROR_TIME, "an event for time %g is in its sender's past",
                         event->at.time);
    return TREATY_OK;
}

static treaty_status check_serial(seat *self, treaty_object object)
{
    uint32_t last = GPOINTER_TO_UINT(idmap_get(&self->serials, object_class(object)));
    if (object_registrant(object) != self->member->handle || object_serial(object) <= last)
        return error_set(TREATY_ERROR_PROTOCOL, "an object is registered under a foreign or used "
                                                "handle");
    idmap_set(&self->serials, object_class(object), GUINT_TO_POINTER(object_serial(object)));
    return TREATY_OK;
}

static treaty_status check_step(seat *self, span events)
{
    const limits_fields *limits = &self->tenant->node->limits;
    rules law = {self->tenant->fom, &self->published, limits->value_bytes, limits->name_bytes};
    ledger_clear_to(&self->undecided, self->tenant->frontier);
    reader in = reader_of(events);
    for (record next; read_record(&in, &next);) {
        event_message event;
        if (!get_event(&next, &event))
            return malformed("event");
        TRY(check_stamp(self, &event, self->bound.key));
        TRY(check_event(&law, &event));
        if (event.op == OP_REGISTER)
            TRY(check_serial(self, event.object));
        if (event.op == OP_PUBLISH || event.op == OP_UNPUBLISH)
            declarations_apply(&self->published, &event);
        if (!event.prompt) {
            self->latest_sent = tag_max(self->latest_sent, event.at);
            ledger_add(&self->undecided, event.at, next.body.size);
        }
    }
    if (self->undecided.bytes > limits->pending_bytes)
        return error_set(TREATY_ERROR_LIMIT,
                         "it has more than the limit of %zu bytes of events pending",
                         (size_t)limits->pending_bytes);
    return in.failed ? malformed("step") : TREATY_OK;
}

/* Nothing of a step is passed on until all of it has been checked. */
static treaty_status take_step(seat *self, span events)
{
    TRY(check_step(self, events));
    reader in = reader_of(events);
    event_message event;
    for (record next; read_record(&in, &next) && get_event(&next, &event);)
        pass_on(self, &event, next.whole);
    return TREATY_OK;
}

/* The action is an event after all the federate's others, so its effects do not depend on when the
 * resignation arrives. The name is free at once. */
static void resign(seat *self, unsigned action)
{
    bool prompt = tag_is_never(self->bound.key);
    speak_for(self, (event_message){.op = OP_LEAVE,
                                    .prompt = prompt,
                                    .at = prompt ? self->latest_sent
                                                 : tag_max(self->bound.key, self->latest_sent),
                                    .rank = INT64_MIN,
                                    .argument = action});
    speak_for(self, (event_message){.op = OP_DEPART, .prompt = true});
    self->leaving = true;
    time_withdraw(self);
}

treaty_status seat_receive(seat *self, const record *next)
{
    advance_message advance;
    timing_message change;
    resign_message resignation;
    abandon_message abandon;
    if (self->leaving)
        return TREATY_OK;
    tenant_stir(self->tenant);
    if (next->type == RECORD_STEP)
        return take_step(self, next->body);
    if (next->type == RECORD_ADVANCE && get_advance(next, &advance))
        return time_request(self, &advance);
    if (next->type == RECORD_ASKS)
        return query_from_seat(self, next);
    if (get_timing(next, &change))
        return time_change(self, &change);
    if (get_resign(next, &resignation) && resignation.action <= TREATY_RESIGN_DIVEST)
        resign(self, resignation.action);
    else if (get_abandon(next, &abandon))
        seat_lose(self, abandon.reason);
    else
        return error_set(TREATY_ERROR_PROTOCOL, "a malformed record of type %u arrived",
                         next->type);
    return TREATY_OK;
}
