/* Typed values to and from their HLA encodings. */
#ifndef AMBASSADOR_VALUES_H
#define AMBASSADOR_VALUES_H

#include "ambassador/federate.h"

/* Appends an entry. An amount is for an adjustment. */
treaty_status put_value(const treaty_federate *self, buffer *out, const treaty_value *value,
                        bool amount);
treaty_status put_values(const treaty_federate *self, buffer *out, const treaty_value *values,
                         size_t count);

/* The result points to the entry's bytes. */
static inline void decode_value(const schema *layout, entry item, treaty_value *value)
{
    *value = (treaty_value){.member = item.member,
                            .form = item.present ? TREATY_FORM_BYTES : TREATY_FORM_NONE,
                            .data = item.value.data,
                            .size = item.value.size};
    const value_shape *shape = &member_in(layout, item.member)->shape;
    if (!point_read(shape, item.value, value->numbers))
        return;
    if (shape->kind == SHAPE_POINT) {
        value->form = TREATY_FORM_POINT;
    } else if (shape->numbers[0].kind == NUMBER_FLOAT) {
        value->form = TREATY_FORM_FLOAT;
    } else {
        value->form = TREATY_FORM_INTEGER;
        value->integer = number_read(shape->numbers[0], item.value.data).as_signed;
    }
}

#endif
