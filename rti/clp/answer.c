/* Rows and partial aggregates. */
#include "rti/clp/answer.h"

#include "ambassador/wire/exact_sum.h"
#include "rti/clp/lookup.h"
#include "rti/clp/placement.h"
#include "rti/clp/select.h"

buffer *toward_asker(tenant *self, const member *asker, unsigned port)
{
    if (port != PORT_HERE)
        return port_later(self, port);
    return asker->seat && asker->seat->session ? outlet_open(asker->seat->session->out, 0) : NULL;
}

void answer_flush(answer_sheet *sheet)
{
    tenant *self = sheet->tenant;
    buffer *out = self->rows.size ? toward_asker(self, sheet->asker, sheet->from) : NULL;
    if (out)
        put_rows(out,
                 &(rows_message){sheet->asks->federate, sheet->asks->id, buffer_span(&self->rows)});
    buffer_recycle(&self->rows);
}

static void close_items(answer_sheet *sheet, const selector *selects)
{
    tenant *self = sheet->tenant;
    if (self->items.size == 0)
        return;
    put_answer_fields(&self->rows, &(answer_fields){selects->ask.index, buffer_span(&self->items)});
    sheet->bytes += self->items.size;
    buffer_recycle(&self->items);
    if (self->rows.size >= OUTLET_FULL)
        answer_flush(sheet);
}

static void put_owners(const answer_sheet *sheet, const selector *selects, const cell *subject)
{
    tenant *self = sheet->tenant;
    entry wanted;
    FOR_EACH_ENTRY (wanted, selects->ask.attributes) {
        uint8_t owner[VARINT_MAX];
        uint8_t *end = write_u64(owner, owner_at(self, subject, wanted.member, sheet->asks->epoch));
        put_entry(&self->values, (entry){wanted.member, true, {owner, (size_t)(end - owner)}});
    }
}

static void put_row(answer_sheet *sheet, const selector *selects, const cell *subject)
{
    tenant *self = sheet->tenant;
    self->values.size = 0;
    if (selects->ask.kind == ASK_OWNER)
        put_owners(sheet, selects, subject);
    else
        put_selected_values(&self->values, selects, subject, sheet->asks->epoch);
    put_row_fields(&self->items, &(row_fields){subject->birth, cell_object(subject->key),
                                               subject->name, buffer_span(&self->values)});
    if (self->items.size >= OUTLET_FULL)
        close_items(sheet, selects);
}

static void put_aggregate(answer_sheet *sheet, const selector *selects)
{
    tenant *self = sheet->tenant;
    reader in = reader_of(selects->ask.attributes);
    entry wanted;
    bool only_counts = !read_entry(&in, &wanted);
    aggregate_fields part = {.min = INFINITY, .max = -INFINITY};
    exact_sum sum = {0};
    for (size_t i = 0; !only_counts && i < ITEM_COUNT(&self->found, cell *); i++) {
        const period *held =
            period_at(ITEMS(&self->found, cell *)[i], wanted.member, sheet->asks->epoch);
        double point[3];
        if (!point_read(&member_in(self->fom, wanted.member)->shape,
                        period_entry(held, wanted.member).value, point))
            continue;
        /* Which of -0 and 0 is the least must not depend on which comes first. */
        double value = point[selects->ask.axis] + 0.0;
        part.count++;
        part.min = MIN(part.min, value);
        part.max = MAX(part.max, value);
        exact_sum_add(&sum, value);
    }
    if (only_counts)
        part.count = ITEM_COUNT(&self->found, cell *);
    self->values.size = 0;
    exact_sum_put(&sum, &self->values);
    part.sum = buffer_span(&self->values);
    put_aggregate_fields(&self->items, &part);
}

/* A cell that the asker's side holds too has been answered for there. */
static void keep_ours(answer_sheet *sheet)
{
    tenant *self = sheet->tenant;
    cell **cells = ITEMS(&self->found, cell *);
    size_t kept = 0;
    for (size_t i = 0; i < ITEM_COUNT(&self->found, cell *); i++) {
        if (cells[i]->copies & only_port(sheet->from))
            continue;
        if (!is_observer(sheet->asker->handle))
            placement_note_read(self, cells[i], sheet->asker);
        cells[kept++] = cells[i];
    }
    self->found.size = kept * sizeof(cell *);
}

static void note_near_misses(const answer_sheet *sheet, const selector *selects)
{
    tenant *self = sheet->tenant;
    if (sheet->from == PORT_HERE || !selects->range_count || selector_is_by_handle(selects) ||
        is_observer(sheet->asker->handle) || !placement_minds_near_misses(self))
        return;
    selector wider = *selects;
    if (!lookup_round_out(self, &wider.ranges[0]))
        return;
    select_cells(self, &wider, sheet->asks->epoch);
    cell **cells = ITEMS(&self->found, cell *);
    for (size_t i = 0; i < ITEM_COUNT(&self->found, cell *); i++)
        if (!(cells[i]->copies & only_port(sheet->from)))
            placement_note_near_miss(self, cells[i], sheet->asker);
}

void answer_ask(answer_sheet *sheet, const selector *selects)
{
    tenant *self = sheet->tenant;
    if (selector_is_by_handle(selects)) {
        cell *subject = cell_held(self, selects->ask.cell);
        self->found.size = 0;
        if (subject && cell_lives_at(subject, sheet->asks->epoch) &&
            (!selects->range_count ||
             selects_cell(self, selects, NULL, subject, sheet->asks->epoch)))
            *ADD_ITEM(&self->found, cell *) = subject;
    } else {
        select_cells(self, selects, sheet->asks->epoch);
    }
    if (self->counts_use)
        keep_ours(sheet);
    size_t count = ITEM_COUNT(&self->found, cell *);
    if (count == 0) {
        note_near_misses(sheet, selects);
        return;
    }
    /* Watching is no part of the model's load. */
    if (!is_observer(sheet->asker->handle)) {
        self->reads += count;
        self->ports[sheet->from].sent.rows += count;
    }
    if (selects->ask.kind == ASK_AGGREGATE)
        put_aggregate(sheet, selects);
    else
        for (size_t i = 0; i < count; i++)
            put_row(sheet, selects, ITEMS(&self->found, cell *)[i]);
    close_items(sheet, selects);
}
