/* Prints a value as JSON. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "fom/datum.h"
#include "fom/error.h"

static void append_string(GString *out, const char *text)
{
    text_append_json(out, text, strlen(text));
}

/* Uses as few digits as read back to the same number. */
static void append_real(GString *out, double value, bool single)
{
    static const char *const formats[] = {"%.6g",  "%.7g",  "%.8g", "%.9g",
                                          "%.15g", "%.16g", "%.17g"};
    if (!isfinite(value)) {
        append_string(out, isnan(value) ? "NaN" : value < 0 ? "-Infinity" : "Infinity");
        return;
    }
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    for (size_t i = single ? 0 : 4; i < G_N_ELEMENTS(formats); i++) {
        double back = g_ascii_strtod(g_ascii_formatd(text, sizeof text, formats[i], value), NULL);
        if (single ? (float)back == (float)value : back == value)
            break;
    }
    /* The point tells Python and its like that this is no integer. */
    g_string_append(g_string_append(out, text), strpbrk(text, ".e") ? "" : ".0");
}

static void append_integral(GString *out, const treaty_datum *datum)
{
    const char *name = datum_enumerator(datum);
    if (name && datum->type->info.kind == TREATY_TYPE_BOOLEAN)
        g_string_append(out, datum->bits ? "true" : "false");
    else if (name)
        append_string(out, name);
    else if (datum_is_negative(datum))
        g_string_append_printf(out, "%" PRId64, (int64_t)datum->bits);
    else
        g_string_append_printf(out, "%" PRIu64, datum->bits);
}

static void append_hex(GString *out, const treaty_datum *datum)
{
    static const char digits[] = "0123456789abcdef";
    g_string_append_c(out, '"');
    for (size_t i = 0; i < datum->count; i++) {
        g_string_append_c(out, digits[datum->bytes[i] >> 4]);
        g_string_append_c(out, digits[datum->bytes[i] & 0xF]);
    }
    g_string_append_c(out, '"');
}

static void append_text(GString *out, const treaty_datum *datum)
{
    g_autoptr(GString) text = g_string_new(NULL);
    datum_append_text(datum, text);
    text_append_json(out, text->str, text->len);
}

static void append_parts(GString *out, const treaty_datum *datum)
{
    bool array = datum->type->info.kind == TREATY_TYPE_ARRAY;
    g_string_append_c(out, array ? '[' : '{');
    for (size_t i = 0; i < datum->count; i++) {
        if (i)
            g_string_append_c(out, ',');
        if (!array) {
            append_string(out, datum_field(datum, i)->name);
            g_string_append_c(out, ':');
        }
        datum_append_json(&datum->parts[i], out);
    }
    g_string_append_c(out, array ? ']' : '}');
}

void datum_append_json(const treaty_datum *datum, GString *out)
{
    const treaty_datatype_info *info = &datum->type->info;
    if (datum_has_parts(datum)) {
        append_parts(out, datum);
    } else if (datatype_is_integral(datum->type)) {
        append_integral(out, datum);
    } else if (info->kind == TREATY_TYPE_FLOAT) {
        append_real(out, datum_real(datum), info->width == sizeof(float));
    } else if (info->kind == TREATY_TYPE_STRING) {
        append_text(out, datum);
    } else if (info->kind == TREATY_TYPE_BYTES) {
        append_hex(out, datum);
    } else {
        append_hex(g_string_append(out, "{\"opaque\":"), datum);
        g_string_append_c(out, '}');
    }
}

treaty_status treaty_decode_json(const treaty_datatype *datatype, const void *bytes, size_t length,
                                 char **json)
{
    REQUIRE(json);
    treaty_datum *datum = NULL;
    TRY(treaty_datum_decode(&datum, datatype, bytes, length));
    treaty_status status = treaty_datum_get_json(datum, "", json);
    treaty_datum_free(datum);
    return status;
}
