/* What each event does to its cell, and who is told. The executive has already decided births,
 * deaths, claims and ownership; owners, guards and bounds are checked here, at the event's turn. */
#include "rti/clp/apply.h"

#include "ambassador/wire/series.h"
#include "rti/clp/notices.h"
#include "rti/clp/placement.h"
#include "rti/clp/regions.h"
#include "rti/clp/routing.h"
#include "rti/clp/transfer.h"

static void tell_outcome(tenant *self, const event_message *event, treaty_status status, span value)
{
    news_fields outcome = {
        .kind = TREATY_EVENT_OUTCOME, .status = status, .number = event->ticket, .values = value};
    if (status != TREATY_OK || event->ticket)
        notify_one(self, event, event->sender, &outcome);
    if (self->taps.size && (status != TREATY_OK || value.size))
        notify_taps(self, event, &outcome);
}

static void write_values(tenant *self, cell *to, span values)
{
    entry item;
    FOR_EACH_ENTRY (item, values)
        store_write(self, to,
                    &(stored_fields){item.member, owner_at(self, to, item.member, self->epoch),
                                     self->epoch, item.present, item.value});
    if (to->copies)
        transfer_push(self, to, values);
}

static void count_write(tenant *self, cell *subject, const event_message *event)
{
    self->writes++;
    if (self->counts_use)
        placement_note_write(self, subject, member_of(self, event->sender));
}

static void change(tenant *self, cell *subject, const event_message *event, span values)
{
    const audience *hears = audience_of(self, object_class(subject->key));
    news_fields news = {.kind = TREATY_EVENT_REFLECT, .values = values};
    /* The RTI owns what is claimed or adjusted, so the sender hears of that like anyone else. */
    unsigned flags = event->op == OP_UPDATE ? NOT_TO_SENDER : 0;
    count_write(self, subject, event);
    if (hears->regions.size == 0) {
        write_values(self, subject, values);
        if (hears->ports)
            notify_audience(self, event, event->ticket ? flags : flags | ALONE_IN_TURN, (span){0},
                            &news);
        return;
    }
    regions_note_before(self, hears, subject);
    write_values(self, subject, values);
    regions_note_after(self, hears, subject);
    notify_audience(self, event, flags, regions_still_inside(self, hears), &news);
    regions_tell_crossings(self, hears, subject, event);
}

static treaty_status check_guards(const tenant *self, const cell *subject, span guards)
{
    entry guard;
    FOR_EACH_ENTRY (guard, guards) {
        entry held = period_entry(period_at(subject, guard.member, self->epoch), guard.member);
        if (!held.present || !span_equal(held.value, guard.value))
            return TREATY_GUARD_FAILED;
    }
    return TREATY_OK;
}

static bool sender_owns(const tenant *self, const cell *subject, const event_message *event)
{
    entry item;
    FOR_EACH_ENTRY (item, event->values)
        if (owner_at(self, subject, item.member, self->epoch) != event->sender)
            return false;
    return true;
}

static treaty_status update(tenant *self, cell *subject, const event_message *event)
{
    if (!sender_owns(self, subject, event))
        return TREATY_ERROR_NOT_ALLOWED;
    treaty_status guarded = check_guards(self, subject, event->extra);
    if (guarded == TREATY_OK)
        change(self, subject, event, event->values);
    return guarded;
}

static bool within_bounds(const schema_member *attribute, number value)
{
    number_layout layout = attribute->shape.numbers[0];
    return !(attribute->has_min && number_less(layout, value, attribute->min)) &&
           !(attribute->has_max && number_less(layout, attribute->max, value));
}

static void adjust(tenant *self, cell *subject, const event_message *event)
{
    reader in = reader_of(event->values);
    entry amount;
    if (!read_entry(&in, &amount))
        return;
    const schema_member *attribute = member_in(self->fom, amount.member);
    number_layout layout = attribute->shape.numbers[0];
    if (attribute->kind != TREATY_CUMULATIVE || layout.offset ||
        amount.value.size != amount_layout(layout).width) {
        tell_outcome(self, event, TREATY_ERROR_TYPE, (span){0});
        return;
    }
    span held = period_entry(period_at(subject, amount.member, self->epoch), amount.member).value;
    number value = held.size == layout.width ? number_read(layout, held.data) : (number){0};
    number sum;
    treaty_status status = check_guards(self, subject, event->extra);
    if (status == TREATY_OK &&
        !(number_add(layout, value, number_read(amount_layout(layout), amount.value.data), &sum) &&
          within_bounds(attribute, sum)))
        status = TREATY_OUT_OF_BOUNDS;

    uint8_t encoded[2 * VARINT_MAX + sizeof(number)];
    uint8_t *at = write_u64(write_u64(encoded, amount.member), layout.width + 1U);
    number_write(layout, status == TREATY_OK ? sum : value, at);
    span after = {encoded, (size_t)(at - encoded) + layout.width};
    if (status == TREATY_OK)
        change(self, subject, event, after);
    tell_outcome(self, event, status, after);
}

static void create(tenant *self, const event_message *event)
{
    const audience *hears = audience_of(self, object_class(event->object));
    cell *made =
        store_add(self, event->object, event->argument, self->epoch, event->name, PORT_HERE);
    write_values(self, made, event->values);
    if (self->neighbours)
        placement_note_arrival(self, made);
    bool discovers = cell_group(made->key) == 0;
    if (discovers || event->values.size)
        notify_audience(
            self, event, hears->regions.size ? NOT_TO_SENDER : NOT_TO_SENDER | ALONE_IN_TURN,
            (span){0},
            &(news_fields){.kind = discovers ? TREATY_EVENT_DISCOVER : TREATY_EVENT_REFLECT,
                           .values = event->values,
                           .name = discovers ? event->name : NULL});
    regions_note_before(self, hears, NULL);
    regions_note_after(self, hears, made);
    regions_tell_crossings(self, hears, made, event);
}

static void erase(tenant *self, cell *subject, const event_message *event)
{
    const audience *hears = audience_of(self, object_class(subject->key));
    regions_note_before(self, hears, subject);
    regions_note_after(self, hears, NULL);
    regions_tell_crossings(self, hears, subject, event);
    if (cell_group(subject->key) == 0)
        notify_audience(self, event,
                        hears->regions.size ? NOT_TO_SENDER : NOT_TO_SENDER | ALONE_IN_TURN,
                        event->extra, &(news_fields){.kind = TREATY_EVENT_REMOVE});
    transfer_push_death(self, subject);
    store_kill(self, subject);
}

static void reown(tenant *self, cell *subject, const event_message *event)
{
    buffer current = {0};
    entry item;
    FOR_EACH_ENTRY (item, event->values) {
        entry held = period_entry(period_at(subject, item.member, self->epoch), item.member);
        put_entry(&current, held);
        store_write(self, subject,
                    &(stored_fields){item.member, (uint16_t)event->argument, self->epoch,
                                     held.present, held.value});
    }
    if (subject->copies)
        transfer_push(self, subject, event->values);
    if (event->argument)
        notify_one(self, event, (uint16_t)event->argument,
                   &(news_fields){.kind = TREATY_EVENT_ACQUIRED,
                                  .values = buffer_span(&current),
                                  .name = subject->name});
    buffer_free(&current);
}

static void apply_to_cell(tenant *self, const event_message *event)
{
    cell *subject = cell_held(self, event->object);
    bool at_home = subject && subject->home == PORT_HERE;
    if (!at_home && self->children & only_port(home_port(self, event->object)))
        return;
    if (event->op == OP_CREATE && !subject)
        create(self, event);
    else if (!at_home || subject->died != NOT_DEAD)
        tell_outcome(self, event, TREATY_ERROR_NOT_FOUND, (span){0});
    else if (event->op == OP_UPDATE)
        tell_outcome(self, event, update(self, subject, event), (span){0});
    else if (event->op == OP_ADJUST)
        adjust(self, subject, event);
    else if (event->op == OP_ASSIGN)
        change(self, subject, event, event->values);
    else if (event->op == OP_ERASE)
        erase(self, subject, event);
    else if (event->op == OP_REOWN)
        reown(self, subject, event);
}

/* Writes the first update of a series, unless it is to be refused or its home is elsewhere. */
static bool write_first(tenant *self, const event_message *series)
{
    cell *subject = cell_held(self, series->object);
    if (!subject || subject->home != PORT_HERE || subject->died != NOT_DEAD ||
        !sender_owns(self, subject, series))
        return false;
    count_write(self, subject, series);
    write_values(self, subject, series->values);
    return true;
}

/* Consecutive updates that succeed share one notice. Who hears through a region depends on each
 * object, so with regions they go one by one. */
static void apply_series(tenant *self, event_message *rest)
{
    bool shares = audience_of(self, object_class(rest->object))->regions.size == 0;
    for (bool is_left = true; is_left;) {
        event_message written = *rest;
        size_t length = 0;
        for (; is_left && shares && write_first(self, rest); is_left = next_update(rest))
            length++;
        if (length) {
            series_cut(&written, length);
            notify_audience(self, &written, NOT_TO_SENDER | ALONE_IN_TURN, (span){0},
                            &(news_fields){.kind = TREATY_EVENT_REFLECT,
                                           .values = written.values,
                                           .more = written.more});
        } else {
            apply_to_cell(self, rest);
            is_left = next_update(rest);
        }
    }
}

static void interact(tenant *self, const event_message *event)
{
    notify_audience(
        self, event, event->ticket ? NOT_TO_SENDER : NOT_TO_SENDER | ALONE_IN_TURN, (span){0},
        &(news_fields){.kind = TREATY_EVENT_INTERACTION, .of = event->of, .values = event->values});
    tell_outcome(self, event, TREATY_OK, (span){0});
}

static void declare(tenant *self, const event_message *event)
{
    member *subscriber = member_of(self, event->sender);
    if (!subscriber || !subscriber->present)
        return;
    if (event->op == OP_REGION)
        regions_change(self, subscriber, event);
    else
        audience_subscribe(self, subscriber, event);
}

/* The executive drops its share of such events, so applying ours would leave half a step. */
static bool outlived_its_sender(const tenant *self, const event_message *event)
{
    const member *sender =
        self->has_losses && !event->prompt ? member_of(self, event->sender) : NULL;
    return sender && sender->lost;
}

void apply_batch(tenant *self, const batch *due)
{
    batch_cursor cursor = {due};
    event_message event;
    for (record next; batch_next(&cursor, &next) && get_event(&next, &event);) {
        if (outlived_its_sender(self, &event))
            continue;
        if (op_comes_first(event.op))
            declare(self, &event);
        else if (event.op == OP_INTERACT)
            interact(self, &event);
        else if (event.op == OP_TAP)
            notify_taps(self, &event,
                        &(news_fields){
                            .kind = NEWS_EVENT, .number = event.argument, .user_tag = event.extra});
        else if (event.more.size)
            apply_series(self, &event);
        else
            apply_to_cell(self, &event);
    }
}
