/* The one way out for every event. */
#include "ambassador/sending.h"

#include "ambassador/inbox.h"
#include "ambassador/wire/series.h"

enum {
    EVENT_OVERHEAD = 128,   /* More than the fixed fields of one event can take */
    SERIES_BYTES = 1 << 16, /* A series is copied whole, so it stays within the cache */
};

treaty_status begin_service(treaty_federate *self, const treaty_send_options *theirs,
                            treaty_send_options *ours)
{
    TRY(check_joined(self));
    buffer_recycle(&self->values);
    buffer_recycle(&self->extra);
    if (!theirs) {
        *ours = (treaty_send_options){0};
        return TREATY_OK;
    }
    TRY(sized_copy(ours, sizeof *ours, theirs));
    if (ours->user_tag_size)
        REQUIRE(ours->user_tag);
    if (!isfinite(ours->time))
        return error_set(TREATY_ERROR_ARGUMENT, "a timestamp must be finite, not %g", ours->time);
    return TREATY_OK;
}

tag earliest_tag(const treaty_federate *self)
{
    return earliest_event(&self->clock, self->advancing ? self->request : self->clock.now);
}

static treaty_status choose_tag(const treaty_federate *self, const treaty_send_options *options,
                                tag *at)
{
    *at = earliest_tag(self);
    if (tag_is_never(*at))
        return error_set(TREATY_ERROR_STATE,
                         "no timestamp is possible until the advance under way is granted");
    if ((!options->has_time && options->time == 0) || options->time == at->time)
        return TREATY_OK;
    if (options->time < at->time)
        return error_set(TREATY_ERROR_TIME,
                         "timestamp %.17g is too early: at time %.17g%s with lookahead %g, the "
                         "earliest is %.17g",
                         options->time, self->clock.now.time,
                         self->clock.now.round == TREATY_ROUND_LAST ? " in its last round" : "",
                         self->clock.lookahead, at->time);
    *at = (tag){options->time, 0};
    return TREATY_OK;
}

static int64_t rank_for(const treaty_federate *self, const treaty_send_options *options)
{
    return options->has_rank || options->rank ? options->rank : self->rank;
}

treaty_status prepare_event(treaty_federate *self, event_message *event,
                            const treaty_send_options *options)
{
    static const treaty_send_options defaults;
    if (!options)
        options = &defaults;
    if (options->guard_count && event->op != OP_UPDATE && event->op != OP_ADJUST)
        return error_set(TREATY_ERROR_ARGUMENT, "only updates and adjustments can have guards");
    TRY(check_sender(self->handle, event->op));
    event->sender = self->handle;
    event->rank = rank_for(self, options);
    event->ticket = options->ticket;
    event->user_tag = (span){options->user_tag, options->user_tag_size};
    event->prompt |= !self->clock.regulating;
    if (!event->prompt)
        TRY(choose_tag(self, options, &event->at));
    return check_event(&(rules){self->layout, &self->published, self->welcome.value_limit,
                                self->welcome.name_limit},
                       event);
}

/* What arrived before a link broke may say why, and says it better than the link can. */
static treaty_status flush(treaty_federate *self)
{
    treaty_status status = conduit_flush(&self->rti, wait_deadline(self));
    if (status != TREATY_ERROR_CONNECTION)
        return note_failure(self, status);
    while (!self->broken)
        inbox_take_one(self, LINK_FOREVER);
    return check_joined(self);
}

static treaty_status check_room(treaty_federate *self, const event_message *events, size_t count)
{
    size_t bytes = 0;
    bool prompt = true;
    bool any_prompt = false;
    for (const event_message *each = events; each < events + count; each++) {
        bytes += EVENT_OVERHEAD + each->values.size + each->extra.size + each->user_tag.size +
                 span_of_text(each->name).size;
        prompt &= each->prompt;
        any_prompt |= each->prompt;
    }
    if (bytes + (prompt ? 0 : self->step.size) > self->welcome.pending_limit)
        return error_set(TREATY_ERROR_LIMIT,
                         "the events of this step would pass the RTI's limit of %zu pending bytes; "
                         "advance first, or raise the limit",
                         (size_t)self->welcome.pending_limit);
    /* What an earlier call could not send goes first, so that the output stays bounded. */
    return any_prompt ? flush(self) : TREATY_OK;
}

treaty_status send_queued(treaty_federate *self)
{
    treaty_status status = flush(self);
    if (status == TREATY_ERROR_INTERRUPTED)
        treaty_interrupt(self);
    return can_resume(status) ? TREATY_OK : status;
}

static treaty_status send_promptly(treaty_federate *self, const event_message *event)
{
    /* The CLP checks events against the publications that it has had. */
    if (self->step_publishes)
        send_step(self);
    size_t start = record_open(&self->rti.out, RECORD_STEP);
    put_event(&self->rti.out, event);
    record_close(&self->rti.out, start);
    return send_queued(self);
}

/* Whether an update in receive order keeps its timestamp depends on its object. */
static bool starts_series(const treaty_federate *self, const event_message *event)
{
    if (!may_be_in_series(event) || event->values.size >= SERIES_BYTES)
        return false;
    entry item;
    FOR_EACH_ENTRY (item, event->values)
        if (member_in(self->layout, item.member)->receive_order)
            return false;
    return true;
}

static void add_to_step(treaty_federate *self, const event_message *event)
{
    if (self->step.size == 0)
        record_open(&self->step, RECORD_STEP);
    open_series *series = &self->series;
    series->first_values.size = 0;
    if (starts_series(self, event))
        buffer_append(&series->first_values, event->values);
    *series =
        (open_series){series->first_values, event->at, event->rank, event->object, self->step.size};
    put_event(&self->step, event);
}

bool step_can_extend(const treaty_federate *self, treaty_object object, span values,
                     const treaty_send_options *options)
{
    const open_series *series = &self->series;
    tag at;
    return rank_for(self, options) == series->rank &&
           object_class(object) == object_class(series->first) &&
           values_alike(buffer_span(&series->first_values), values) &&
           !(options->ticket || options->guard_count || options->user_tag_size) &&
           self->step.size - series->start < SERIES_BYTES &&
           self->step.size + EVENT_OVERHEAD + values.size <= self->welcome.pending_limit &&
           choose_tag(self, options, &at) == TREATY_OK && tag_equal(at, series->at);
}

void step_extend(treaty_federate *self, treaty_object object, span values)
{
    put_in_series(&self->step, cell_of(object, cell_group(self->series.first)), values);
    record_close(&self->step, self->series.start);
    self->sequences[false]++;
}

treaty_status queue_events(treaty_federate *self, event_message *events, size_t count)
{
    TRY(check_room(self, events, count));
    for (event_message *each = events; each < events + count; each++) {
        each->sequence = self->sequences[each->prompt]++;
        if (each->prompt)
            TRY(send_promptly(self, each));
        else
            add_to_step(self, each);
    }
    return TREATY_OK;
}

treaty_status send_event(treaty_federate *self, event_message *event,
                         const treaty_send_options *options)
{
    TRY(prepare_event(self, event, options));
    return queue_events(self, event, 1);
}

void send_step(treaty_federate *self)
{
    if (self->step.size == 0)
        return;
    record_close(&self->step, 0);
    self->step_publishes = false;
    self->series.first_values.size = 0;
    if (self->rti.out.size) {
        buffer_append(&self->rti.out, buffer_span(&self->step));
        buffer_recycle(&self->step);
        return;
    }
    buffer empty = self->rti.out;
    self->rti.out = self->step;
    self->step = empty;
}
