/* Decodes and encodes values as IEEE 1516.2 lays them out.
 *
 * The standard states padding in each part's own offsets. As every part starts at a multiple of
 * the largest boundary inside it, aligning each to its boundary from the start gives the same. */
#include <string.h>

#include "fom/datum.h"
#include "fom/error.h"

/* Parts without bytes of their own, such as records, let a few bytes stand for many parts. */
enum { FREE_PARTS = 1 << 16, PARTS_PER_BYTE = FOM_MAX_DEPTH + 1 };

static size_t aligned(size_t offset, size_t boundary)
{
    return (offset + boundary - 1) & ~(boundary - 1);
}

typedef struct {
    const uint8_t *bytes;
    size_t offset, end;
    datum_walk walk;
} decoder;

static treaty_status decode(decoder *in, treaty_datum *datum, const treaty_datatype *type);

/* Moves past padding and `length` bytes, and points to those. */
static treaty_status take(decoder *in, size_t boundary, size_t length, const uint8_t **bytes)
{
    size_t start = aligned(in->offset, boundary);
    if (start > in->end || length > in->end - start)
        return error_set(TREATY_ERROR_TYPE,
                         "it needs %zu bytes at offset %zu, but the value ends at %zu", length,
                         start, in->end);
    *bytes = in->bytes + start;
    in->offset = start + length;
    return TREATY_OK;
}

static treaty_status take_number(decoder *in, size_t width, bool little_endian, uint64_t *bits)
{
    const uint8_t *bytes = NULL;
    TRY(take(in, width, width, &bytes));
    *bits = 0;
    for (size_t i = 0; i < width; i++)
        *bits = *bits << 8 | bytes[little_endian ? width - 1 - i : i];
    return TREATY_OK;
}

static treaty_status decode_number(decoder *in, treaty_datum *datum)
{
    const treaty_datatype *type = datum->type;
    TRY(take_number(in, type->info.width, type->little_endian, &datum->bits));
    uint64_t sign = (uint64_t)1 << ((8 * type->info.width - 1) % 64);
    if (type->info.is_signed && type->info.kind != TREATY_TYPE_FLOAT && (datum->bits & sign))
        datum->bits |= ~(sign - 1);
    return TREATY_OK;
}

static treaty_status decode_bytes(decoder *in, treaty_datum *datum)
{
    const treaty_datatype *type = datum->type;
    size_t unit = datum_unit(type);
    uint64_t count = type->info.min_length;
    const uint8_t *bytes = in->bytes + in->offset;
    bool terminated = type->info.kind != TREATY_TYPE_OPAQUE && type->framing == FRAMING_TERMINATED;
    if (type->info.kind == TREATY_TYPE_OPAQUE || type->framing == FRAMING_LENGTHLESS) {
        count = (in->end - in->offset) / unit;
    } else if (type->framing == FRAMING_COUNTED) {
        TRY(take_number(in, COUNT_WIDTH, false, &count));
    } else if (terminated) {
        count = strnlen((const char *)bytes, in->end - in->offset);
    } else if (type->framing == FRAMING_PADDING) {
        in->offset = MIN(aligned(in->offset, type->pad_to), in->end);
        return TREATY_OK;
    }
    TRY(take(in, 1, count * unit + terminated, &bytes));
    datum_hold_bytes(datum, bytes, count * unit);
    return TREATY_OK;
}

static treaty_status decode_part(decoder *in, treaty_datum *parent, size_t position,
                                 const treaty_datatype *type)
{
    TRY(walk_enter(&in->walk));
    return walk_leave(&in->walk, parent, position, decode(in, datum_append(parent), type));
}

static treaty_status decode_array(decoder *in, treaty_datum *datum)
{
    const treaty_datatype *element = datum->type->info.element;
    if (datum->type->framing == FRAMING_LENGTHLESS) {
        while (aligned(in->offset, element->boundary) < in->end)
            TRY(decode_part(in, datum, datum->count, element));
        return TREATY_OK;
    }
    uint64_t count = datum->type->info.min_length;
    if (datum->type->framing == FRAMING_COUNTED)
        TRY(take_number(in, COUNT_WIDTH, false, &count));
    if (count * element->min_bytes > in->end - in->offset)
        return error_set(TREATY_ERROR_TYPE, "it has %zu elements, but only %zu bytes are left",
                         (size_t)count, in->end - in->offset);
    for (size_t i = 0; i < count; i++)
        TRY(decode_part(in, datum, i, element));
    return TREATY_OK;
}

/* Some encoders round a value up to its boundary. Anything more is not this datatype. */
static treaty_status expect_end(decoder *in, size_t boundary)
{
    bool padding = in->end <= aligned(in->offset, boundary);
    for (size_t i = in->offset; padding && i < in->end; i++)
        padding = !in->bytes[i];
    if (!padding)
        return error_set(TREATY_ERROR_TYPE, "it ends at offset %zu, but the value goes on to %zu",
                         in->offset, in->end);
    in->offset = in->end;
    return TREATY_OK;
}

static treaty_status decode_extendable(decoder *in, treaty_datum *datum, size_t position,
                                       const treaty_datatype *alternative)
{
    uint64_t length = 0;
    const uint8_t *bytes = NULL;
    TRY(take_number(in, COUNT_WIDTH, false, &length));
    TRY(take(in, EXTENDABLE_BOUNDARY, length, &bytes));
    if (!alternative && length) {
        treaty_datum *unknown = datum_append(datum);
        unknown->type = datatype_or_opaque(NULL);
        datum_hold_bytes(unknown, bytes, length);
    } else if (alternative) {
        size_t end = in->end;
        in->end = in->offset;
        in->offset -= length;
        TRY(decode_part(in, datum, position, alternative));
        TRY(expect_end(in, alternative->boundary));
        in->end = end;
    }
    return TREATY_OK;
}

static treaty_status decode_variant(decoder *in, treaty_datum *datum)
{
    const treaty_datatype *type = datum->type;
    TRY(decode_part(in, datum, 0, type->fields[0].datatype));
    size_t position = datatype_alternative(type, (int64_t)datum->parts[0].bits);
    const treaty_datatype *alternative = position ? type->fields[position].datatype : NULL;
    if (type->framing == FRAMING_COUNTED)
        return decode_extendable(in, datum, position, alternative);
    if (!alternative)
        return TREATY_OK;
    in->offset = MIN(aligned(in->offset, type->alternative_boundary), in->end);
    return decode_part(in, datum, position, alternative);
}

static treaty_status decode(decoder *in, treaty_datum *datum, const treaty_datatype *type)
{
    datum->type = type;
    if (type->info.width)
        return decode_number(in, datum);
    /* Padding may be missing before an empty part at the very end. */
    if (type->info.kind != TREATY_TYPE_OPAQUE)
        in->offset = MIN(aligned(in->offset, type->boundary), in->end);
    switch (type->info.kind) {
    case TREATY_TYPE_ARRAY:
        return decode_array(in, datum);
    case TREATY_TYPE_RECORD:
        for (size_t i = 0; i < type->info.field_count; i++)
            TRY(decode_part(in, datum, i, type->fields[i].datatype));
        return TREATY_OK;
    case TREATY_TYPE_VARIANT:
        return decode_variant(in, datum);
    default:
        return decode_bytes(in, datum);
    }
}

treaty_status treaty_datum_decode(treaty_datum **datum, const treaty_datatype *datatype,
                                  const void *bytes, size_t length)
{
    REQUIRE(datum);
    *datum = NULL;
    if (length)
        REQUIRE(bytes);
    datatype = datatype_or_opaque(datatype);
    if (length > DATUM_MAX_BYTES)
        return error_set(TREATY_ERROR_LIMIT, "cannot decode %s: it is past the limit of %d MiB",
                         datatype->info.name, DATUM_MAX_BYTES >> 20);
    decoder in = {length ? bytes : "", 0, length, DATUM_WALK};
    in.walk.parts_left = MIN(DATUM_MAX_PARTS, FREE_PARTS + PARTS_PER_BYTE * length);
    *datum = g_new0(treaty_datum, 1);
    treaty_status status = decode(&in, *datum, datatype);
    if (status == TREATY_OK)
        status = expect_end(&in, datatype->boundary);
    if (status != TREATY_OK)
        g_clear_pointer(datum, treaty_datum_free);
    return walk_finish(&in.walk, "decode", datatype, status);
}

static void pad(GString *out, size_t boundary)
{
    while (out->len & (boundary - 1))
        g_string_append_c(out, '\0');
}

static void store_number(char *at, size_t width, bool little_endian, uint64_t bits)
{
    for (size_t i = 0; i < width; i++, bits >>= 8)
        at[little_endian ? i : width - 1 - i] = (char)bits;
}

/* Returns the offset of the number. */
static size_t put_number(GString *out, size_t width, bool little_endian, uint64_t bits)
{
    pad(out, width);
    size_t offset = out->len;
    store_number(g_string_set_size(out, offset + width)->str + offset, width, little_endian, bits);
    return offset;
}

static void encode(GString *out, const treaty_datum *datum);

static void encode_bytes(GString *out, const treaty_datum *datum)
{
    const treaty_datatype *type = datum->type;
    type_framing framing = type->info.kind == TREATY_TYPE_OPAQUE ? FRAMING_FIXED : type->framing;
    if (framing == FRAMING_COUNTED)
        put_number(out, COUNT_WIDTH, false, datum->count / datum_unit(type));
    if (framing == FRAMING_PADDING)
        pad(out, type->pad_to);
    else if (datum->count)
        g_string_append_len(out, (const char *)datum->bytes, datum->count);
    if (framing == FRAMING_TERMINATED)
        g_string_append_c(out, '\0');
}

static void encode_variant(GString *out, const treaty_datum *datum)
{
    encode(out, &datum->parts[0]);
    if (datum->type->framing == FRAMING_COUNTED) {
        size_t length_at = put_number(out, COUNT_WIDTH, false, 0);
        pad(out, EXTENDABLE_BOUNDARY);
        size_t start = out->len;
        if (datum->count > 1)
            encode(out, &datum->parts[1]);
        store_number(out->str + length_at, COUNT_WIDTH, false, out->len - start);
    } else if (datum->count > 1) {
        pad(out, datum->type->alternative_boundary);
        encode(out, &datum->parts[1]);
    }
}

static void encode(GString *out, const treaty_datum *datum)
{
    const treaty_datatype *type = datum->type;
    if (type->info.kind != TREATY_TYPE_OPAQUE)
        pad(out, type->boundary);
    if (type->info.width) {
        put_number(out, type->info.width, type->little_endian, datum->bits);
    } else if (datum_has_bytes(datum)) {
        encode_bytes(out, datum);
    } else if (type->info.kind == TREATY_TYPE_VARIANT) {
        encode_variant(out, datum);
    } else {
        if (type->framing == FRAMING_COUNTED)
            put_number(out, COUNT_WIDTH, false, datum->count);
        for (size_t i = 0; i < datum->count; i++)
            encode(out, &datum->parts[i]);
    }
}

treaty_status treaty_datum_encode(const treaty_datum *datum, void **bytes, size_t *length)
{
    REQUIRE(datum);
    REQUIRE(bytes);
    REQUIRE(length);
    GString *out = g_string_new(NULL);
    encode(out, datum);
    *length = out->len;
    *bytes = g_string_free(out, FALSE);
    return TREATY_OK;
}
