/* Turning sections into events, and the services that wait for them. */
#include "ambassador/callbacks.h"

#include "ambassador/holdings.h"
#include "ambassador/inbox.h"
#include "ambassador/settings.h"
#include "ambassador/values.h"
#include "ambassador/wire/series.h"

/* Once it has delivered something, a wait takes in only so much more, or a flood would keep it. */
enum { EVOKE_BURST = 256 };

#define PRIVATE_TICKETS UINT64_C(0xF1E2D3C400000000)

uint64_t private_ticket(treaty_federate *self)
{
    return PRIVATE_TICKETS | (uint32_t)++self->own_tickets;
}

void await_outcome(treaty_federate *self, uint64_t ticket, uint64_t shown_as)
{
    self->awaited_ticket = ticket;
    self->shown_ticket = shown_as;
}

static void call(treaty_federate *self, const treaty_event *event)
{
    const treaty_callbacks *table = &self->callbacks;
    treaty_callback *chosen = NULL;
    if (event->kind == TREATY_EVENT_REFLECT)
        chosen = table->reflect;
    else if (event->kind == TREATY_EVENT_DISCOVER)
        chosen = table->discover;
    else if (event->kind == TREATY_EVENT_REMOVE)
        chosen = table->remove;
    else if (event->kind == TREATY_EVENT_INTERACTION)
        chosen = table->interaction;
    if (!chosen)
        chosen = table->other;
    self->delivered++;
    if (chosen)
        chosen(self, event, table->context);
}

static void note_barrier(treaty_federate *self, const treaty_event *event)
{
    if (self->barrier && strcmp(self->barrier, event->name) == 0) {
        self->barrier_fell = true;
        self->barrier_outcome = event->status;
    }
}

static void note_outcome(treaty_federate *self, treaty_event *event)
{
    if (event->ticket && event->ticket == self->awaited_ticket) {
        self->awaited_ticket = 0;
        self->awaited_outcome = event->status;
        event->ticket = self->shown_ticket;
    }
    if (event->status == TREATY_ERROR_EXISTS)
        holdings_forget(self, event->object);
    else if (!event->object && !event->ticket && event->status != TREATY_OK)
        note_barrier(self, event);
    treaty_outcome *noted = buffer_extend(&self->outcomes, sizeof *noted);
    *noted = (treaty_outcome){event->ticket, event->status, event->object};
    if (event->value_count) {
        noted->value = event->values[0];
        noted->value.data = NULL;
        noted->value.size = 0;
    }
}

/* The ambassador learns first, so that the callback sees it up to date. Returns whether the
 * federate is to hear of the event too. */
static bool take_note(treaty_federate *self, treaty_event *event, span values)
{
    switch (event->kind) {
    case TREATY_EVENT_REMOVE:
        holdings_forget(self, event->object);
        return event->sender != self->handle || self->hear_self;
    case TREATY_EVENT_ACQUIRED:
    case TREATY_EVENT_DIVESTED:
        holdings_change(self, event->object, values, event->kind == TREATY_EVENT_ACQUIRED);
        return true;
    case TREATY_EVENT_OUTCOME:
        note_outcome(self, event);
        return true;
    case TREATY_EVENT_SYNCHRONIZED:
        note_barrier(self, event);
        return true;
    default:
        return true;
    }
}

static void decode_values(treaty_federate *self, span list, treaty_event *event)
{
    buffer *values = &self->event_values;
    values->size = 0;
    entry item;
    FOR_EACH_ENTRY (item, list)
        decode_value(self->layout, item, buffer_extend(values, sizeof(treaty_value)));
    event->values = (const treaty_value *)values->data;
    event->value_count = values->size / sizeof(treaty_value);
}

static void deliver_section(treaty_federate *self, const section *each)
{
    reader in = reader_of((span){each->items, each->size});
    while (reader_more(&in)) {
        news_fields news;
        uint16_t known_as = read_u16(&in);
        if (!read_news_fields(&in, &news))
            break;
        uint16_t own_class = news.of ? news.of : object_class(news.object);
        treaty_event event = {.kind = news.kind,
                              .status = news.status,
                              .time = each->at.time,
                              .round = each->at.round,
                              .timestamped = !each->prompt,
                              .sender = news.sender,
                              .rank = news.rank,
                              .object_class = known_as ? known_as : own_class,
                              .name = news.name,
                              .user_tag = news.user_tag.data,
                              .user_tag_size = news.user_tag.size,
                              .ticket = news.kind == TREATY_EVENT_OUTCOME ? news.number : 0,
                              .region = news.kind == TREATY_EVENT_OUTCOME ? 0 : news.number};
        do {
            event.object = news.object;
            decode_values(self, news.values, &event);
            if (take_note(self, &event, news.values))
                call(self, &event);
        } while (next_reflection(&news));
    }
    if (in.failed)
        note_failure(self, malformed("section"));
}

static void deliver_grant(treaty_federate *self)
{
    self->clock.now = self->grant.at;
    self->clock.regulating |= self->becoming_regulating;
    self->decided = self->grant.decided;
    self->granted_as = self->grant.idle ? TREATY_IDLE : TREATY_OK;
    self->grant_arrived = self->advancing = self->becoming_regulating = false;
    for (section *each; (each = inbox_next_due(self)); g_free(each))
        deliver_section(self, each);
    call(self, &(treaty_event){.kind = TREATY_EVENT_GRANT,
                               .status = self->granted_as,
                               .time = self->clock.now.time,
                               .round = self->clock.now.round,
                               .timestamped = true,
                               .name = ""});
}

/* A callback that waits for an answer also takes in what comes before it, even the grant. */
static void deliver_due(treaty_federate *self)
{
    self->in_callback = true;
    while (self->grant_arrived || !g_queue_is_empty(&self->due)) {
        if (self->grant_arrived) {
            deliver_grant(self);
        } else {
            g_autofree section *next = inbox_next_due(self);
            deliver_section(self, next);
        }
    }
    self->in_callback = false;
}

treaty_status run_callbacks_until(treaty_federate *self, bool (*done)(const treaty_federate *),
                                  int64_t deadline)
{
    uint64_t before = self->delivered;
    for (deliver_due(self); !done(self); deliver_due(self)) {
        /* While news keeps coming the link never waits, and so never sees the deadline. */
        if (self->delivered != before && deadline != LINK_FOREVER &&
            g_get_monotonic_time() >= deadline)
            return error_set(TREATY_ERROR_TIMEOUT, "the wait took longer than %g s", self->timeout);
        TRY(inbox_take_one(self, deadline));
    }
    return TREATY_OK;
}

treaty_status treaty_evoke_callbacks(treaty_federate *federate, double seconds)
{
    TRY(check_outside_callback(federate));
    TRY(check_timeout("the wait for callbacks", seconds));
    if (!federate->advancing)
        federate->outcomes.size = 0;
    uint64_t before = federate->delivered;
    int64_t deadline = deadline_after(seconds);
    unsigned burst = 0;
    while (burst < EVOKE_BURST) {
        deliver_due(federate);
        bool served = federate->delivered != before;
        treaty_status status =
            inbox_take_expecting(federate, served ? 0 : deadline, TREATY_ERROR_TIMEOUT);
        if (status == TREATY_ERROR_TIMEOUT)
            break;
        TRY(status);
        burst += served;
    }
    /* Only a link that has been read dry reports its next news. */
    frame_link *link = federate->rti.link;
    if (burst == EVOKE_BURST && link->methods->rouse)
        link->methods->rouse(link);
    deliver_due(federate);
    return TREATY_OK;
}

int treaty_descriptor(treaty_federate *federate)
{
    return federate ? federate->rti.link->methods->descriptor(federate->rti.link) : -1;
}

treaty_status treaty_set_callbacks(treaty_federate *federate, const treaty_callbacks *callbacks)
{
    REQUIRE(federate);
    treaty_callbacks table;
    TRY(sized_copy(&table, sizeof table, callbacks));
    federate->callbacks = table;
    return TREATY_OK;
}

size_t treaty_outcome_count(const treaty_federate *federate)
{
    return federate ? federate->outcomes.size / sizeof(treaty_outcome) : 0;
}

const treaty_outcome *treaty_outcome_at(const treaty_federate *federate, size_t index)
{
    return index < treaty_outcome_count(federate)
               ? (const treaty_outcome *)federate->outcomes.data + index
               : NULL;
}
