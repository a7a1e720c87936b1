/* The loops over NumPy arrays, which would be slow in Python. */
#include "bulk.h"

static treaty_value cell_value(const bulk_column *column, size_t row)
{
    treaty_value value = {.member = column->attribute, .form = column->form};
    if (column->form == TREATY_FORM_INTEGER) {
        value.integer = ((const int64_t *)column->data)[row];
        return value;
    }
    for (size_t axis = 0; axis < column->width; axis++)
        value.numbers[axis] = ((const double *)column->data)[row * column->width + axis];
    return value;
}

static void store_cell(const bulk_column *column, size_t row, const treaty_value *value)
{
    if (column->form == TREATY_FORM_INTEGER) {
        ((int64_t *)column->data)[row] = value->integer;
        return;
    }
    for (size_t axis = 0; axis < column->width; axis++)
        ((double *)column->data)[row * column->width + axis] = value->numbers[axis];
}

treaty_status bulk_send(treaty_federate *federate, treaty_class of, const bulk_table *table,
                        const treaty_send_options *options, treaty_value *scratch, size_t *sent)
{
    treaty_send_options own = options ? *options : (treaty_send_options){.size = sizeof own};
    size_t count = table->column_count;
    for (*sent = 0; *sent < table->row_count; ++*sent) {
        size_t row = *sent;
        for (size_t i = 0; i < count; i++)
            scratch[i] = cell_value(&table->columns[i], row);
        if (table->ranks) {
            own.rank = table->ranks[row];
            own.has_rank = true;
        }
        treaty_object *object = &table->objects[row];
        treaty_status status =
            of ? treaty_register_object(federate, of, NULL, scratch, count, &own, object)
               : treaty_update(federate, *object, scratch, count, &own);
        if (status != TREATY_OK)
            return status;
    }
    return TREATY_OK;
}

void bulk_gather(const treaty_result *result, const bulk_table *table, bool *missing)
{
    for (size_t row = 0; row < table->row_count; row++) {
        table->objects[row] = result->rows[row].object;
        for (size_t i = 0; i < table->column_count; i++) {
            const treaty_value *value = &result->rows[row].values[i];
            bool absent = value->form == TREATY_FORM_NONE;
            missing[i * table->row_count + row] = absent;
            if (!absent)
                store_cell(&table->columns[i], row, value);
        }
    }
}
