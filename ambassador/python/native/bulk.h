/* The loops over NumPy arrays, which would be slow in Python. */
#ifndef PYTHON_BULK_H
#define PYTHON_BULK_H

#include <treaty/treaty.h>

/* One attribute of many objects, row after row. */
typedef struct bulk_column {
    treaty_attribute attribute;
    treaty_form form; /* TREATY_FORM_INTEGER: `data` holds int64_t; otherwise doubles */
    size_t width;     /* Numbers in a row */
    void *data;
} bulk_column;

typedef struct bulk_table {
    size_t row_count, column_count;
    treaty_object *objects;
    const int64_t *ranks; /* One for each row, or NULL */
    const bulk_column *columns;
} bulk_table;

/* Updates each row's object, or with a class other than 0 registers it and stores its handle.
 * `scratch` has room for one row, and `sent` counts the rows that succeeded. */
treaty_status bulk_send(treaty_federate *federate, treaty_class of, const bulk_table *table,
                        const treaty_send_options *options, treaty_value *scratch, size_t *sent);

/* Copies a result into a table of its size. `missing` has a flag for each row of each column. */
void bulk_gather(const treaty_result *result, const bulk_table *table, bool *missing);

#endif
