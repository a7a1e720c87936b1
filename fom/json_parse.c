/* Builds a value from JSON. The datatype steers the parse, so 64-bit integers stay exact. */
#include <math.h>
#include <string.h>

#include "fom/datum.h"
#include "fom/error.h"
#include "fom/json_lex.h"

static treaty_status parse(json_parser *json, treaty_datum *datum, const treaty_datatype *type);

static treaty_status set_word(json_parser *json, treaty_datum *datum)
{
    const char *word = json->token->str;
    treaty_type_kind kind = datum->type->info.kind;
    uint64_t bits = 0;
    bool negative = false;
    double real = 0;
    if (g_str_equal(word, "true") || g_str_equal(word, "false"))
        return kind == TREATY_TYPE_BOOLEAN ? datum_set_integer(datum, *word == 't', false)
                                           : datum_mismatch(datum, "a boolean");
    if (g_str_equal(word, "null"))
        return datum_mismatch(datum, "null");
    if (g_str_equal(word, "NaN"))
        return datum_set_real(datum, NAN);
    if (g_str_equal(word + (*word == '-'), "Infinity"))
        return datum_set_real(datum, *word == '-' ? -INFINITY : INFINITY);
    if (!text_to_double(word, &real))
        return json_malformed(json, "a value");
    if (kind != TREATY_TYPE_FLOAT && text_to_integer(word, &bits, &negative))
        return datum_set_integer(datum, bits, negative);
    if (kind != TREATY_TYPE_FLOAT && datum->type->info.width && fabs(real) > 0x1p53)
        return error_set(TREATY_ERROR_TYPE, "%.40s does not fit %s exactly", word,
                         datum->type->info.name);
    return datum_set_real(datum, real);
}

static treaty_status set_hex(GString *digits, treaty_datum *datum)
{
    if (digits->len % 2 || strspn(digits->str, "0123456789abcdefABCDEF") != digits->len)
        return error_set(TREATY_ERROR_TYPE, "bytes are written as pairs of hexadecimal digits");
    for (size_t i = 0; i < digits->len; i += 2)
        digits->str[i / 2] = (char)(g_ascii_xdigit_value(digits->str[i]) * 16 +
                                    g_ascii_xdigit_value(digits->str[i + 1]));
    return datum_set_bytes(datum, digits->str, digits->len / 2);
}

static treaty_status parse_string(json_parser *json, treaty_datum *datum)
{
    treaty_type_kind kind = datum->type->info.kind;
    TRY(json_read_string(json));
    const char *text = json->token->str;
    if (kind == TREATY_TYPE_BYTES || kind == TREATY_TYPE_OPAQUE)
        return set_hex(json->token, datum);
    if (kind == TREATY_TYPE_FLOAT &&
        (g_str_equal(text, "NaN") || g_str_equal(text + (*text == '-'), "Infinity")))
        return set_word(json, datum);
    return datum_set_text(datum, text, json->token->len);
}

static treaty_status parse_part(json_parser *json, const treaty_datum *parent, size_t position,
                                treaty_datum *part, const treaty_datatype *type)
{
    datum_clear(part);
    TRY(walk_enter(json->walk));
    return walk_leave(json->walk, parent, position, parse(json, part, type));
}

/* Octets may also be given as numbers. */
static treaty_status parse_octets(json_parser *json, treaty_datum *datum)
{
    static const treaty_datatype octet = {
        .info = {.name = "an octet", .kind = TREATY_TYPE_INTEGER, .width = 1}};
    g_autoptr(GString) octets = g_string_new(NULL);
    for (bool more = true;;) {
        TRY(json_next_item(json, ']', !octets->len, &more));
        if (!more)
            return datum_set_bytes(datum, octets->str, octets->len);
        treaty_datum value = {0};
        TRY(parse(json, &value, &octet));
        g_string_append_c(octets, (char)value.bits);
    }
}

/* A record may be given as the list of its fields, as a point usually is. */
static treaty_status parse_list(json_parser *json, treaty_datum *datum)
{
    const treaty_datatype *type = datum->type;
    bool record = type->info.kind == TREATY_TYPE_RECORD;
    if (type->info.kind == TREATY_TYPE_BYTES)
        return parse_octets(json, datum);
    if (!record && type->info.kind != TREATY_TYPE_ARRAY)
        return datum_mismatch(datum, "an array");
    bool more = true;
    for (size_t i = 0;; i++) {
        TRY(json_next_item(json, ']', i == 0, &more));
        if (record && more != (i < type->info.field_count))
            return error_set(TREATY_ERROR_TYPE, "%s has %zu fields, but the list has %s",
                             type->info.name, type->info.field_count, more ? "more" : "fewer");
        if (!more)
            return record ? TREATY_OK : datum_check_length(type, i);
        TRY(parse_part(json, datum, i, datum_append(datum),
                       record ? type->fields[i].datatype : type->info.element));
    }
}

/* Several alternatives may share a name, so the search starts at the likeliest position. */
static treaty_status find_field(const treaty_datatype *type, const char *name, size_t *position)
{
    near_miss search = {name};
    for (size_t i = 0, count = type->info.field_count; i < count; i++) {
        const treaty_field_info *field = &type->fields[(*position + i) % count];
        if (field->datatype && g_str_equal(field->name, name)) {
            *position = (size_t)(field - type->fields);
            return TREATY_OK;
        }
    }
    for (size_t i = 0; i < type->info.field_count; i++)
        if (type->fields[i].datatype)
            near_miss_offer(&search, type->fields[i].name);
    g_autofree char *hint = near_miss_hint(&search);
    return error_set(TREATY_ERROR_NOT_FOUND, "%s has no field \"%.200s\"%s", type->info.name, name,
                     hint);
}

static treaty_status parse_record(json_parser *json, treaty_datum *datum)
{
    const treaty_datatype *type = datum->type;
    while (datum->count < type->info.field_count)
        datum_append(datum);
    size_t position = 0;
    for (bool more = true, first = true;; first = false) {
        TRY(json_next_item(json, '}', first, &more));
        if (!more)
            break;
        TRY(find_field(type, json->token->str, &position));
        TRY(parse_part(json, datum, position, &datum->parts[position],
                       type->fields[position].datatype));
    }
    for (size_t i = 0; i < datum->count; i++) {
        if (datum->parts[i].type)
            continue;
        TRY(walk_enter(json->walk));
        TRY(walk_leave(json->walk, datum, i,
                       datum_init(&datum->parts[i], type->fields[i].datatype, json->walk)));
    }
    return TREATY_OK;
}

/* `position` is that of the alternative given, or 0 for an unknown one. */
static treaty_status choose(json_parser *json, treaty_datum *datum, size_t position)
{
    const treaty_datatype *type = datum->type;
    treaty_datum *discriminant = &datum->parts[0];
    treaty_datum *alternative = &datum->parts[1];
    if (!discriminant->type && position)
        TRY(variant_discriminant(type, position, &discriminant->bits));
    else if (!discriminant->type)
        TRY(datum_init(discriminant, type->fields[0].datatype, json->walk));
    if (!alternative->type)
        return datum_select(datum, discriminant->bits, NULL, json->walk);
    const treaty_field_info *selected = datum_field(datum, 1);
    const char *given = position ? type->fields[position].name : UNKNOWN_ALTERNATIVE;
    if (!g_str_equal(selected->name, given) ||
        datatype_or_opaque(selected->datatype) != alternative->type)
        return error_set(TREATY_ERROR_TYPE, "this %s does not select %s", type->fields[0].name,
                         given);
    return datum_select(datum, discriminant->bits, alternative, json->walk);
}

static treaty_status parse_variant(json_parser *json, treaty_datum *datum)
{
    const treaty_datatype *type = datum->type;
    datum_append(datum);
    datum_append(datum);
    size_t chosen = 0;
    for (bool more = true, first = true;; first = false) {
        TRY(json_next_item(json, '}', first, &more));
        if (!more)
            return choose(json, datum, chosen);
        const treaty_datum *discriminant = &datum->parts[0];
        size_t position =
            discriminant->type ? datatype_alternative(type, (int64_t)discriminant->bits) : 0;
        bool unknown =
            type->framing == FRAMING_COUNTED && g_str_equal(json->token->str, UNKNOWN_ALTERNATIVE);
        if (!unknown)
            TRY(find_field(type, json->token->str, &position));
        if ((unknown || position) && datum->parts[1].type)
            return error_set(TREATY_ERROR_TYPE, "%s has one alternative at a time",
                             type->info.name);
        if (unknown) {
            TRY(parse(json, &datum->parts[1], datatype_or_opaque(NULL)));
            continue;
        }
        chosen = position ? position : chosen;
        TRY(parse_part(json, datum, position, &datum->parts[position > 0],
                       type->fields[position].datatype));
    }
}

static treaty_status parse_object(json_parser *json, treaty_datum *datum)
{
    if (datum->type->info.kind == TREATY_TYPE_RECORD)
        return parse_record(json, datum);
    if (datum->type->info.kind == TREATY_TYPE_VARIANT)
        return parse_variant(json, datum);
    bool more = false;
    TRY(json_next_item(json, '}', true, &more));
    if (datum->type->info.kind != TREATY_TYPE_OPAQUE || !more ||
        !g_str_equal(json->token->str, "opaque"))
        return datum_mismatch(datum, "a record");
    TRY(parse_string(json, datum));
    return json_accept(json, '}') ? TREATY_OK : json_malformed(json, "'}'");
}

static treaty_status parse(json_parser *json, treaty_datum *datum, const treaty_datatype *type)
{
    *datum = (treaty_datum){type};
    if (json_accept(json, '{'))
        return parse_object(json, datum);
    if (json_accept(json, '['))
        return parse_list(json, datum);
    if (json_peek(json) == '"')
        return parse_string(json, datum);
    size_t length = strcspn(json->next, ",]} \t\r\n");
    g_string_append_len(g_string_truncate(json->token, 0), json->next, (gssize)length);
    TRY(set_word(json, datum));
    json->next += length;
    return TREATY_OK;
}

treaty_status datum_set_json(treaty_datum *datum, const char *json, datum_walk *walk)
{
    g_autoptr(GString) token = g_string_new(NULL);
    json_parser parser = {json, json, token, walk};
    treaty_datum parsed = {0};
    treaty_status status = parse(&parser, &parsed, datum->type);
    if (status == TREATY_OK && json_peek(&parser))
        status = json_malformed(&parser, "its end");
    datum_clear(status == TREATY_OK ? datum : &parsed);
    if (status == TREATY_OK)
        *datum = parsed;
    return status;
}

treaty_status treaty_encode_json(const treaty_datatype *datatype, const char *json, void **bytes,
                                 size_t *length)
{
    treaty_datum datum = {datatype_or_opaque(datatype)};
    treaty_status status = treaty_datum_set_json(&datum, "", json);
    if (status == TREATY_OK)
        status = treaty_datum_encode(&datum, bytes, length);
    datum_clear(&datum);
    return status;
}
