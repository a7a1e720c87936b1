/* Building and running a batch. It leaves in slices, a few at a time, so that the RTI works on one
 * while the last one's answer is on its way, and never holds much of either. */
#include "ambassador/batch.h"

#include "ambassador/inbox.h"
#include "ambassador/names.h"
#include "ambassador/spanning.h"
#include "ambassador/wire/selector.h"

enum { SLICE_BYTES = 1 << 16, SLICES_IN_FLIGHT = 4 };

treaty_status treaty_batch_new(treaty_federate *federate, treaty_batch **batch)
{
    REQUIRE(federate);
    REQUIRE(batch);
    *batch = g_new0(treaty_batch, 1);
    (*batch)->federate = federate;
    return TREATY_OK;
}

void treaty_batch_free(treaty_batch *batch)
{
    if (!batch)
        return;
    buffer *buffers[] = {&batch->asks,   &batch->sequels, &batch->items,
                         &batch->wanted, &batch->answers, &batch->pieces,
                         &batch->found,  &batch->rows,    &batch->values};
    for (size_t i = 0; i < G_N_ELEMENTS(buffers); i++)
        buffer_free(buffers[i]);
    g_free(batch);
}

void treaty_batch_clear(treaty_batch *batch)
{
    if (!batch)
        return;
    batch->asks.size = batch->sequels.size = batch->items.size = batch->wanted.size = 0;
    batch->answered = false;
}

static uint32_t item_count(const treaty_batch *self)
{
    return (uint32_t)(self->items.size / sizeof(batch_item));
}

static void add_item(treaty_batch *self, const ask_message *ask, unsigned groups,
                     const treaty_attribute *attributes, size_t count)
{
    *(batch_item *)buffer_extend(&self->items, sizeof(batch_item)) =
        (batch_item){.first_wanted = self->wanted.size / sizeof *attributes,
                     .wanted_count = (uint32_t)count,
                     .kind = ask->kind,
                     .groups = (uint8_t)groups,
                     .axis = ask->axis,
                     .sums = ask->kind == ASK_AGGREGATE && count};
    buffer_append(&self->wanted, (span){(const uint8_t *)attributes, count * sizeof *attributes});
    self->answered = false;
}

/* Takes the record back if the RTI would refuse it. */
static treaty_status put_checked(const treaty_federate *self, buffer *out, const ask_message *ask)
{
    size_t start = out->size;
    reader in = reader_of(put_ask(out, ask));
    record encoded;
    selector parsed;
    read_record(&in, &encoded);
    treaty_status status = selector_parse(&parsed, self->layout, &encoded);
    if (status != TREATY_OK)
        out->size = start;
    return status;
}

static treaty_status put_ranges(treaty_federate *self, const treaty_query *query)
{
    if (query->range_count)
        REQUIRE(query->ranges);
    for (size_t i = 0; i < MIN(query->range_count, MAX_RANGES + 1); i++) {
        const treaty_range *range = &query->ranges[i];
        TRY(check_member_handle(self, range->attribute));
        put_u64(&self->values, range->attribute);
        unsigned axes = member_in(self->layout, range->attribute)->shape.count;
        for (unsigned axis = 0; axis < MIN(axes, SHAPE_MAX_NUMBERS); axis++) {
            put_f64(&self->values, range->low[axis]);
            put_f64(&self->values, range->high[axis]);
        }
    }
    return TREATY_OK;
}

treaty_class class_queried(const schema *layout, const treaty_query *query)
{
    if (query->object_class || query->range_count == 0)
        return query->object_class;
    return member_in(layout, query->ranges[0].attribute)->declared_in;
}

treaty_status put_query(treaty_federate *self, buffer *out, const treaty_query *query,
                        ask_message ask)
{
    self->values.size = 0;
    TRY(put_ranges(self, query));
    size_t ranges_size = self->values.size;
    TRY(put_members(self, &self->values, 0, query->attributes, query->attribute_count));
    treaty_class of = class_queried(self->layout, query);
    TRY(check_class_handle(self, of));
    if (query->name_pattern)
        TRY(check_name("name pattern", query->name_pattern, self->welcome.name_limit));
    reader parts = reader_of(buffer_span(&self->values));
    ask.of = (uint16_t)of;
    ask.pattern = query->name_pattern;
    ask.ranges = read_raw(&parts, ranges_size);
    ask.attributes = read_raw(&parts, self->values.size - ranges_size);
    return put_checked(self, out, &ask);
}

treaty_status batch_add_query(treaty_batch *self, const treaty_query *query, ask_message ask)
{
    ask.index = item_count(self);
    unsigned groups = (unsigned)__builtin_popcount(groups_named(self->federate->layout, query));
    TRY(groups > 1 ? put_spanning_query(self, query, ask)
                   : put_query(self->federate, &self->asks, query, ask));
    add_item(self, &ask, groups, query->attributes, query->attribute_count);
    return TREATY_OK;
}

static treaty_status put_group_read(treaty_batch *self, ask_message ask, unsigned group, span all)
{
    treaty_federate *federate = self->federate;
    federate->extra.size = 0;
    entry item;
    FOR_EACH_ENTRY (item, all)
        if (member_in(federate->layout, item.member)->group == group)
            put_entry(&federate->extra, item);
    if (federate->extra.size == 0 && (group > 0 || all.size > 0))
        return TREATY_OK;
    ask.cell = cell_of(ask.cell, group);
    ask.attributes = buffer_span(&federate->extra);
    return put_checked(federate, &self->asks, &ask);
}

/* Each group is asked for at its own cell, and the rows are joined when they are decoded. */
treaty_status batch_add_read(treaty_batch *self, ask_kind kind, treaty_object object,
                             const treaty_attribute *attributes, size_t count)
{
    treaty_federate *federate = self->federate;
    TRY(check_object(federate->layout, object));
    federate->values.size = 0;
    TRY(put_members(federate, &federate->values, 0, attributes, count));
    for (size_t i = 0; i < count; i++)
        if (kind != ASK_OWNER || attributes[i] != TREATY_PRIVILEGE_TO_DELETE)
            TRY(check_member(federate->layout, object_class(object), attributes[i]));
    size_t start = self->asks.size;
    ask_message ask = {.index = item_count(self), .kind = kind, .cell = object};
    for (unsigned group = 0; group < class_in(federate->layout, object_class(object))->groups;
         group++) {
        treaty_status status = put_group_read(self, ask, group, buffer_span(&federate->values));
        if (status != TREATY_OK) {
            self->asks.size = start;
            return status;
        }
    }
    add_item(self, &ask, 0, attributes, count);
    return TREATY_OK;
}

treaty_status treaty_batch_read(treaty_batch *batch, treaty_object object,
                                const treaty_attribute *attributes, size_t count)
{
    REQUIRE(batch);
    return batch_add_read(batch, ASK_READ, object, attributes, count);
}

treaty_status treaty_batch_query(treaty_batch *batch, const treaty_query *query)
{
    REQUIRE(batch);
    REQUIRE(query);
    treaty_query chosen;
    TRY(sized_copy(&chosen, sizeof chosen, query));
    return batch_add_query(batch, &chosen, (ask_message){.kind = ASK_SELECT});
}

treaty_status treaty_batch_aggregate(treaty_batch *batch, const treaty_query *query,
                                     treaty_attribute attribute, unsigned axis)
{
    REQUIRE(batch);
    REQUIRE(query);
    treaty_query chosen;
    TRY(sized_copy(&chosen, sizeof chosen, query));
    chosen.attributes = &attribute;
    chosen.attribute_count = attribute != 0;
    return batch_add_query(batch, &chosen,
                           (ask_message){.kind = ASK_AGGREGATE, .axis = MIN(axis, UINT8_MAX)});
}

static treaty_status keep_answers(treaty_batch *self, span answers)
{
    size_t base = self->answers.size;
    buffer_append(&self->answers, answers);
    for (reader in = reader_of(answers); reader_more(&in);) {
        answer_fields answer;
        if (!read_answer_fields(&in, &answer) || answer.index >= item_count(self))
            return malformed("answer");
        batch_item *item = (batch_item *)self->items.data + answer.index;
        *(answer_piece *)buffer_extend(&self->pieces, sizeof(answer_piece)) =
            (answer_piece){base + (size_t)(answer.items.data - answers.data),
                           (uint32_t)answer.items.size, item->last_piece};
        item->last_piece = (uint32_t)(self->pieces.size / sizeof(answer_piece));
    }
    return TREATY_OK;
}

/* Answers to a run that was given up are dropped. */
treaty_status batch_take(treaty_federate *self, const record *next)
{
    treaty_batch *batch = self->running;
    rows_message rows;
    answered_message answered;
    if (next->type == RECORD_ROWS && get_rows(next, &rows))
        return batch && rows.id >= batch->first_id ? keep_answers(batch, rows.answers) : TREATY_OK;
    if (!get_answered(next, &answered))
        return malformed("answer");
    self->asks_answered++;
    if (batch && answered.id >= batch->first_id)
        batch->too_large |= answered.too_large;
    return TREATY_OK;
}

static void send_slice(treaty_federate *self, reader *unsent)
{
    size_t most = MIN(SLICE_BYTES, self->welcome.pending_limit / 2);
    span slice = {unsent->at};
    for (record ask; slice.size < most && read_record(unsent, &ask);)
        slice.size += ask.whole.size;
    put_asks(&self->rti.out, &(asks_message){self->handle, ++self->last_ask, 0, slice});
}

static treaty_status exchange(treaty_batch *self, const buffer *asks, int64_t deadline)
{
    treaty_federate *federate = self->federate;
    reader unsent = reader_of(buffer_span(asks));
    while (reader_more(&unsent) || federate->asks_answered < federate->last_ask) {
        if (reader_more(&unsent) && federate->last_ask - federate->asks_answered < SLICES_IN_FLIGHT)
            send_slice(federate, &unsent);
        else
            TRY(inbox_take_one(federate, deadline));
    }
    return TREATY_OK;
}

static treaty_status exchange_all(treaty_batch *self)
{
    int64_t deadline = wait_deadline(self->federate);
    TRY(exchange(self, &self->asks, deadline));
    if (self->sequels.size == 0 || self->too_large)
        return TREATY_OK;
    buffer reads = {0};
    treaty_status status = put_sequel_reads(self, &reads);
    if (status == TREATY_OK)
        status = exchange(self, &reads, deadline);
    buffer_free(&reads);
    return status;
}

treaty_status treaty_batch_run(treaty_batch *batch)
{
    REQUIRE(batch);
    treaty_federate *federate = batch->federate;
    TRY(check_joined(federate));
    if (federate->advancing)
        return error_set(TREATY_ERROR_STATE, "reads and queries must wait for the grant");
    for (uint32_t i = 0; i < item_count(batch); i++)
        ((batch_item *)batch->items.data)[i].last_piece = 0;
    batch->answers.size = batch->pieces.size = 0;
    batch->first_id = federate->last_ask + 1;
    batch->too_large = false;
    federate->running = batch;
    treaty_status status = exchange_all(batch);
    federate->running = NULL;
    if (status == TREATY_OK && batch->too_large)
        status = error_set(TREATY_ERROR_LIMIT, "the answer passes the RTI's backlog limit; ask for "
                                               "less at a time, or raise the limit");
    batch->answered = status == TREATY_OK;
    return status;
}
