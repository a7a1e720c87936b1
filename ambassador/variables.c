/* Writing variables: updates, adjustments and claims. */
#include "ambassador/callbacks.h"
#include "ambassador/holdings.h"
#include "ambassador/names.h"
#include "ambassador/sending.h"
#include "ambassador/values.h"

/* An update travels in one part for each group, and within it for each order. */
enum { MAX_PARTS = 2 * MAX_GROUPS };

static unsigned part_of(const treaty_federate *self, treaty_member attribute, bool may_be_prompt)
{
    const schema_member *member = member_in(self->layout, attribute);
    return 2U * member->group + (may_be_prompt && member->receive_order);
}

/* Appends to the encoded list its entries of one part, and returns their size. */
static size_t append_part(treaty_federate *self, size_t list_size, unsigned part,
                          bool may_be_prompt)
{
    size_t start = self->values.size;
    entry item;
    FOR_EACH_ENTRY (item, ((span){self->values.data, list_size}))
        if (part_of(self, item.member, may_be_prompt) == part)
            put_entry(&self->values, item);
    return self->values.size - start;
}

/* Makes an event of each part of the encoded values, and returns how many those are. */
static size_t split(treaty_federate *self, treaty_object object, uint32_t parts, bool may_be_prompt,
                    event_message *events)
{
    span list = buffer_span(&self->values);
    bool is_whole = (parts & (parts - 1)) == 0;
    /* The buffer must not move while the parts are added to it. */
    if (!is_whole)
        buffer_room(&self->values, list.size + 2 * (size_t)VARINT_MAX);
    size_t count = 0;
    for (; parts; parts &= parts - 1) {
        unsigned part = (unsigned)__builtin_ctz(parts);
        /* Copying is several times faster than the string instruction that would zero it. */
        static const event_message blank = {.op = OP_UPDATE};
        event_message *event = memcpy(&events[count++], &blank, sizeof blank);
        event->prompt = part % 2;
        event->object = cell_of(object, part / 2);
        event->extra = buffer_span(&self->extra);
        event->values = list;
        if (!is_whole) {
            event->values.data = self->values.data + self->values.size;
            event->values.size = append_part(self, list.size, part, may_be_prompt);
        }
    }
    return count;
}

static treaty_status check_owned(const treaty_federate *self, treaty_object object,
                                 const holding *held, const treaty_value *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!holding_has(self, held, values[i].member))
            return not_owned(self, object, values[i].member);
    return TREATY_OK;
}

/* The values and guards have been encoded. */
static treaty_status send_update(treaty_federate *self, treaty_object object,
                                 const treaty_value *values, size_t count,
                                 const treaty_send_options *options)
{
    holding *held = holding_of(self, object);
    bool undecided = held && tag_before(self->decided, held->timed_until);
    /* Guards hold for the update as a whole, so it stays whole and keeps its timestamp. */
    bool may_be_prompt = self->clock.regulating && !undecided && !options->guard_count;
    bool held_back = false;
    uint32_t present = 0;
    for (size_t i = 0; i < count; i++) {
        present |= 1U << part_of(self, values[i].member, may_be_prompt);
        held_back |= undecided && member_in(self->layout, values[i].member)->receive_order;
    }
    event_message events[MAX_PARTS];
    size_t parts = split(self, object, present, may_be_prompt, events);
    for (size_t i = 0; i < parts; i++)
        TRY(prepare_event(self, &events[i], options));
    TRY(check_owned(self, object, held, values, count));
    TRY(queue_events(self, events, parts));
    if (held_back)
        held->timed_until = tag_max(held->timed_until, events[0].at);
    return TREATY_OK;
}

treaty_status treaty_update(treaty_federate *federate, treaty_object object,
                            const treaty_value *values, size_t count,
                            const treaty_send_options *options)
{
    treaty_send_options chosen;
    TRY(begin_service(federate, options, &chosen));
    if (count == 0 || !values)
        return error_set(TREATY_ERROR_ARGUMENT, "an update needs at least one value");
    TRY(check_object(federate->layout, object));
    if (chosen.guard_count)
        TRY(put_values(federate, &federate->extra, chosen.guards, chosen.guard_count));
    TRY(put_values(federate, &federate->values, values, count));
    span list = buffer_span(&federate->values);
    if (!step_can_extend(federate, object, list, &chosen))
        return send_update(federate, object, values, count, &chosen);
    TRY(check_like_values(federate->layout, list));
    TRY(check_owned(federate, object, holding_of(federate, object), values, count));
    step_extend(federate, object, list);
    return TREATY_OK;
}

treaty_status treaty_set(treaty_federate *federate, treaty_object object, treaty_value value)
{
    return treaty_update(federate, object, &value, 1, NULL);
}

treaty_status treaty_adjust(treaty_federate *federate, treaty_object object,
                            const treaty_value *amount, const treaty_send_options *options)
{
    treaty_send_options chosen;
    TRY(begin_service(federate, options, &chosen));
    REQUIRE(amount);
    TRY(check_object(federate->layout, object));
    TRY(put_value(federate, &federate->values, amount, true));
    TRY(put_values(federate, &federate->extra, chosen.guards, chosen.guard_count));
    unsigned group = member_in(federate->layout, amount->member)->group;
    return send_event(federate,
                      &(event_message){.op = OP_ADJUST,
                                       .object = cell_of(object, group),
                                       .values = buffer_span(&federate->values),
                                       .extra = buffer_span(&federate->extra)},
                      &chosen);
}

static treaty_status send_claim(treaty_federate *self, const treaty_write *writes, size_t count,
                                const treaty_send_options *options, event_message *event)
{
    if (count)
        REQUIRE(writes);
    for (size_t i = 0; i < count; i++) {
        self->values.size = 0;
        TRY(put_value(self, &self->values, &writes[i].value, false));
        entry item;
        FOR_EACH_ENTRY (item, buffer_span(&self->values))
            put_claimed_fields(&self->extra,
                               &(claimed_fields){writes[i].object, item.member, item.value});
    }
    *event = (event_message){
        .op = OP_CLAIM, .object = count ? writes[0].object : 0, .extra = buffer_span(&self->extra)};
    return send_event(self, event, options);
}

treaty_status treaty_claim(treaty_federate *federate, const treaty_write *writes, size_t count,
                           const treaty_send_options *options)
{
    treaty_send_options chosen;
    event_message event;
    TRY(begin_service(federate, options, &chosen));
    return send_claim(federate, writes, count, &chosen, &event);
}

static bool outcome_is_in(const treaty_federate *self)
{
    return self->awaited_ticket == 0;
}

treaty_status treaty_claim_and_wait(treaty_federate *federate, const treaty_write *writes,
                                    size_t count, const treaty_send_options *options, bool *won)
{
    treaty_send_options chosen;
    event_message event;
    TRY(begin_service(federate, options, &chosen));
    TRY(check_outside_callback(federate));
    REQUIRE(won);
    *won = false;
    if (federate->advancing)
        return error_set(TREATY_ERROR_STATE, "cannot wait for a claim during an advance");
    uint64_t own_ticket = chosen.ticket;
    chosen.ticket = private_ticket(federate);
    TRY(send_claim(federate, writes, count, &chosen, &event));
    await_outcome(federate, chosen.ticket, own_ticket);
    if (!event.prompt)
        TRY(treaty_advance_to(federate, event.at.time));
    TRY(run_callbacks_until(federate, outcome_is_in, wait_deadline(federate)));
    *won = federate->awaited_outcome == TREATY_OK;
    return TREATY_OK;
}
