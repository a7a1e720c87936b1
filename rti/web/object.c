/* One object in detail. */
#include <treaty/codec.h>

#include "ambassador/batch.h"
#include "ambassador/json.h"
#include "rti/web/views.h"

enum { LARGEST_DECODED = 1 << 16, LONGEST_SHOWN = 2000 };

/* The decoded JSON travels as a string, because a browser would round its 64-bit integers. */
static void write_value(const treaty_member_info *attribute, const treaty_value *value,
                        GString *out)
{
    g_autofree char *json = NULL;
    json_count(out, "bytes", value->size);
    if (value->size > LARGEST_DECODED) {
        json_text(out, "problem", "too large to show");
    } else if (treaty_decode_json(attribute->datatype, value->data, value->size, &json) !=
               TREATY_OK) {
        json_text(out, "problem", treaty_error_message());
    } else {
        bool cut = g_utf8_strlen(json, -1) > LONGEST_SHOWN;
        if (cut)
            *g_utf8_offset_to_pointer(json, LONGEST_SHOWN) = '\0';
        json_text(out, "value", json);
        json_flag(out, "cut", cut);
    }
}

static treaty_status row_of(treaty_batch *batch, size_t index, const treaty_row **row)
{
    const treaty_result *result = NULL;
    TRY(treaty_batch_result(batch, index, &result));
    if (result->count == 0)
        return error_set(TREATY_ERROR_NOT_FOUND, "the object does not exist");
    *row = result->rows;
    return TREATY_OK;
}

treaty_status view_object(treaty_federate *observer, treaty_object object, GString *out)
{
    const treaty_fom *fom = treaty_federation_fom(observer);
    const treaty_class_info *of = treaty_fom_class(fom, treaty_class_of(object));
    if (!of || of->interaction)
        return error_set(TREATY_ERROR_NOT_FOUND, "the object does not exist");
    g_autoptr(treaty_batch) batch = NULL;
    TRY(treaty_batch_new(observer, &batch));
    TRY(batch_add_read(batch, ASK_OWNER, object, of->members, of->member_count));
    TRY(batch_add_read(batch, ASK_READ, object, of->members, of->member_count));
    TRY(treaty_batch_run(batch));
    const treaty_row *row = NULL;
    TRY(row_of(batch, 0, &row));
    g_autofree treaty_value *owners = g_memdup2(row->values, of->member_count * sizeof *owners);
    TRY(row_of(batch, 1, &row));

    json_open(out, NULL, '{');
    json_text(out, "class", of->name);
    json_text(out, "name", row->name);
    json_text(out, "registered_by", treaty_federate_name(observer, object_registrant(object)));
    json_open(out, "attributes", '[');
    for (size_t i = 0; i < of->member_count; i++) {
        const treaty_member_info *attribute = treaty_fom_member(fom, of->members[i]);
        json_open(out, NULL, '{');
        json_text(out, "name", attribute->name);
        json_text(out, "units", treaty_datatype_describe(attribute->datatype)->units);
        json_text(out, "owner",
                  treaty_federate_name(observer, (treaty_federate_handle)owners[i].integer));
        if (row->values[i].form != TREATY_FORM_NONE)
            write_value(attribute, &row->values[i], out);
        json_close(out, '}');
    }
    json_close(out, ']');
    json_close(out, '}');
    return TREATY_OK;
}
