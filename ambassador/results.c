/* Decoding one item's answer: rows in the order of birth, or an aggregate from its parts. */
#include <stdlib.h>

#include "ambassador/batch.h"
#include "ambassador/values.h"
#include "ambassador/wire/exact_sum.h"
#include "fom/order.h"

enum { FEW_ROWS = 32 };

static const answer_piece *piece_numbered(const treaty_batch *self, uint32_t which)
{
    return which ? (const answer_piece *)self->pieces.data + which - 1 : NULL;
}

static reader read_piece(const treaty_batch *self, const answer_piece *piece)
{
    return reader_of((span){self->answers.data + piece->offset, piece->size});
}

static void conclude_aggregate(treaty_result *result, const batch_item *item, const exact_sum *sum)
{
    result->sum = exact_sum_round(sum);
    if (item->sums && result->count)
        result->mean = result->sum / (double)result->count;
    else
        result->min = result->max = result->mean = NAN;
}

static treaty_status decode_aggregate(treaty_batch *self, const batch_item *item)
{
    treaty_result *result = &self->result;
    *result = (treaty_result){.min = INFINITY, .max = -INFINITY};
    exact_sum sum = {0};
    for (const answer_piece *piece = piece_numbered(self, item->last_piece); piece;
         piece = piece_numbered(self, piece->earlier)) {
        reader in = read_piece(self, piece);
        aggregate_fields part;
        if (!read_aggregate_fields(&in, &part))
            return malformed("aggregate");
        result->count += part.count;
        result->min = MIN(result->min, part.min);
        result->max = MAX(result->max, part.max);
        exact_sum_merge(&sum, part.sum);
    }
    conclude_aggregate(result, item, &sum);
    return TREATY_OK;
}

static int compare_births(const void *left, const void *right)
{
    uint64_t a = ((const row_fields *)left)->birth;
    uint64_t b = ((const row_fields *)right)->birth;
    return COMPARE(a, b);
}

/* Most answers are a handful of neighbours, for which qsort's calls cost more than the sorting. */
static void sort_rows(row_fields *rows, size_t count)
{
    if (count > FEW_ROWS) {
        qsort(rows, count, sizeof *rows, compare_births);
        return;
    }
    for (size_t i = 1; i < count; i++) {
        row_fields moved = rows[i];
        size_t place = i;
        for (; place > 0 && rows[place - 1].birth > moved.birth; place--)
            rows[place] = rows[place - 1];
        rows[place] = moved;
    }
}

/* A row's entries are in the order asked for, less those that have no value or another group. */
static void fill_values(const schema *layout, const batch_item *item, span entries,
                        treaty_value *values)
{
    size_t place = 0;
    entry each;
    FOR_EACH_ENTRY (each, entries) {
        while (place < item->wanted_count && values[place].member != each.member)
            place++;
        if (place == item->wanted_count)
            return;
        if (item->kind == ASK_OWNER) {
            reader owner = reader_of(each.value);
            values[place++].integer = read_u16(&owner);
        } else {
            decode_value(layout, each, &values[place++]);
        }
    }
}

treaty_status gather_rows(treaty_batch *self, const batch_item *item)
{
    self->found.size = 0;
    for (const answer_piece *piece = piece_numbered(self, item->last_piece); piece;
         piece = piece_numbered(self, piece->earlier))
        for (reader in = read_piece(self, piece); reader_more(&in);)
            if (!read_row_fields(&in, buffer_extend(&self->found, sizeof(row_fields))))
                return malformed("row");
    return TREATY_OK;
}

/* Keeps the objects that have a row from every group, and returns how many rows that leaves. */
static size_t keep_whole(row_fields *sorted, size_t count, unsigned groups)
{
    size_t kept = 0;
    for (size_t i = 0; i + groups <= count; i++) {
        if (sorted[i].object != sorted[i + groups - 1].object)
            continue;
        memmove(sorted + kept, sorted + i, groups * sizeof *sorted);
        kept += groups;
        i += groups - 1;
    }
    return kept;
}

static treaty_status decode_rows(treaty_batch *self, const batch_item *item)
{
    TRY(gather_rows(self, item));
    self->rows.size = self->values.size = 0;
    row_fields *found = (row_fields *)self->found.data;
    size_t found_count = self->found.size / sizeof *found;
    sort_rows(found, found_count);
    if (item->groups > 1)
        found_count = keep_whole(found, found_count, item->groups);

    treaty_row *rows = buffer_extend(&self->rows, found_count * sizeof *rows);
    treaty_value *values =
        buffer_extend(&self->values, found_count * item->wanted_count * sizeof *values);
    size_t count = 0;
    for (size_t i = 0; i < found_count; i++) {
        if (count == 0 || rows[count - 1].object != found[i].object) {
            treaty_value *own = values + count * item->wanted_count;
            for (size_t k = 0; k < item->wanted_count; k++)
                own[k] = (treaty_value){
                    ((const treaty_attribute *)self->wanted.data)[item->first_wanted + k]};
            rows[count++] = (treaty_row){found[i].object, found[i].name, own};
        }
        fill_values(self->federate->layout, item, found[i].values,
                    values + (count - 1) * item->wanted_count);
    }
    self->result = (treaty_result){count, rows, 0, NAN, NAN, NAN};
    return TREATY_OK;
}

/* No CLP holds all that an aggregate over several groups names, so it is made here from rows. */
static treaty_status aggregate_rows(treaty_batch *self, const batch_item *item)
{
    TRY(decode_rows(self, item));
    treaty_result all = self->result;
    treaty_result *result = &self->result;
    *result =
        (treaty_result){.count = item->sums ? 0 : all.count, .min = INFINITY, .max = -INFINITY};
    exact_sum sum = {0};
    for (size_t i = 0; item->sums && i < all.count; i++) {
        if (all.rows[i].values[0].form == TREATY_FORM_NONE)
            continue;
        double value = all.rows[i].values[0].numbers[item->axis] + 0.0; /* No -0, as at a CLP */
        result->count++;
        result->min = MIN(result->min, value);
        result->max = MAX(result->max, value);
        exact_sum_add(&sum, value);
    }
    conclude_aggregate(result, item, &sum);
    return TREATY_OK;
}

treaty_status treaty_batch_result(treaty_batch *batch, size_t index, const treaty_result **result)
{
    REQUIRE(batch);
    REQUIRE(result);
    if (!batch->answered)
        return error_set(TREATY_ERROR_STATE, "the batch has not been run since it last changed");
    size_t count = batch->items.size / sizeof(batch_item);
    if (index >= count)
        return error_set(TREATY_ERROR_ARGUMENT, "the batch has %zu items, so no item %zu", count,
                         index);
    const batch_item *item = (const batch_item *)batch->items.data + index;
    if (item->kind != ASK_AGGREGATE)
        TRY(decode_rows(batch, item));
    else
        TRY(item->groups > 1 ? aggregate_rows(batch, item) : decode_aggregate(batch, item));
    *result = &batch->result;
    return TREATY_OK;
}
