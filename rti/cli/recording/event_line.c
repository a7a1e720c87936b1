/* The fields of each kind of event. */
#include "rti/cli/recording/event_line.h"

#include <treaty/codec.h>

#include "ambassador/json.h"
#include "ambassador/wire/selector.h"
#include "rti/cli/recording/format.h"

void line_begin(GString *out, const char *event)
{
    json_open(out, NULL, '{');
    json_text(out, "event", event);
}

void line_tag(GString *out, tag at)
{
    json_real(out, "time", at.time);
    if (at.round == TREATY_ROUND_LAST)
        json_integer(out, "round", -1);
    else
        json_count(out, "round", at.round);
}

void line_end(GString *out)
{
    g_string_append(out, "}\n");
}

static void write_base64(GString *out, const char *key, span bytes)
{
    g_autofree char *text = g_base64_encode(bytes.data, bytes.size);
    json_text(out, key, text);
}

/* Many tools, jq 1.6 among them, keep every number as a double, which holds so many digits. */
enum { SAFE_DIGITS = 15 };

static bool has_long_integer(const char *json)
{
    bool quoted = false;
    for (const char *at = json; *at; at++) {
        bool starts_number = !quoted && (at == json || strchr("[,:-", at[-1]));
        if (starts_number && strspn(at, "0123456789") > SAFE_DIGITS)
            return true;
        quoted ^= *at == '"';
        at += *at == '\\';
    }
    return false;
}

void line_integer(GString *out, const char *key, const char *exact_key, int64_t value)
{
    char text[sizeof "-9223372036854775808"];
    g_snprintf(text, sizeof text, "%" G_GINT64_FORMAT, value);
    json_integer(out, key, value);
    if (has_long_integer(text))
        json_text(out, exact_key, text);
}

/* Returns whether the JSON gives these very bytes back, through any tool. It is null if they are no
 * such value. */
static bool write_value(const event_setting *to, const char *key, unsigned member, span value)
{
    const treaty_member_info *info = treaty_fom_member(to->fom, member);
    g_autofree char *json = NULL;
    g_autofree void *again = NULL;
    size_t length = 0;
    bool decodes =
        info && treaty_decode_json(info->datatype, value.data, value.size, &json) == TREATY_OK;
    json_key(to->out, key);
    g_string_append(to->out, decodes ? json : "null");
    return decodes && !has_long_integer(json) &&
           treaty_encode_json(info->datatype, json, &again, &length) == TREATY_OK &&
           span_equal(value, (span){again, length});
}

/* Padding, NaN payloads, long integers and bytes that break their datatype could be lost in JSON,
 * so those values are written a second time, as they were. */
static void write_values(const event_setting *to, const char *key, const char *exact_key,
                         span values)
{
    buffer inexact = {0};
    entry item;
    json_open(to->out, key, '{');
    FOR_EACH_ENTRY (item, values)
        if (!write_value(to, member_in(to->layout, item.member)->name, item.member, item.value))
            put_entry(&inexact, item);
    json_close(to->out, '}');
    if (inexact.size == 0)
        return;
    json_open(to->out, exact_key, '{');
    FOR_EACH_ENTRY (item, buffer_span(&inexact))
        write_base64(to->out, member_in(to->layout, item.member)->name, item.value);
    json_close(to->out, '}');
    buffer_free(&inexact);
}

static void write_members(const event_setting *to, span members)
{
    entry item;
    json_open(to->out, "members", '[');
    FOR_EACH_ENTRY (item, members)
        json_text(to->out, NULL,
                  item.member == TREATY_PRIVILEGE_TO_DELETE
                      ? PRIVILEGE_NAME
                      : member_in(to->layout, item.member)->name);
    json_close(to->out, ']');
}

static void write_object(const event_setting *to, treaty_object object)
{
    g_autofree char *text = object_text(to->fom, cell_object(object));
    json_text(to->out, "class", class_in(to->layout, object_class(object))->name);
    json_text(to->out, "object", text);
}

static void write_adjustment(const event_setting *to, span amounts, span result)
{
    entry item;
    FOR_EACH_ENTRY (item, amounts) {
        const schema_member *attribute = member_in(to->layout, item.member);
        number_layout layout = amount_layout(attribute->shape.numbers[0]);
        number amount =
            item.value.size == layout.width ? number_read(layout, item.value.data) : (number){0};
        json_text(to->out, "attribute", attribute->name);
        if (layout.kind == NUMBER_FLOAT)
            json_real(to->out, "amount", amount.as_float);
        else
            line_integer(to->out, "amount", "exact_amount", amount.as_signed);
    }
    FOR_EACH_ENTRY (item, result)
        write_value(to, "result", item.member, item.value);
}

static void write_claim(const event_setting *to, span writes)
{
    claimed_fields write;
    json_open(to->out, "writes", '[');
    for (reader in = reader_of(writes); reader_more(&in) && read_claimed_fields(&in, &write);) {
        json_open(to->out, NULL, '{');
        write_object(to, write.object);
        json_text(to->out, "attribute", member_in(to->layout, write.attribute)->name);
        if (!write_value(to, "value", write.attribute, write.value))
            write_base64(to->out, "exact_value", write.value);
        json_close(to->out, '}');
    }
    json_close(to->out, ']');
}

static void write_region(const event_setting *to, const event_message *event)
{
    reader in = reader_of(event->extra);
    record ask;
    selector area;
    json_count(to->out, "region", event->argument);
    if (!read_record(&in, &ask) || selector_parse(&area, to->layout, &ask) != TREATY_OK)
        return;
    json_text(to->out, "class", class_in(to->layout, area.ask.of)->name);
    json_open(to->out, "ranges", '[');
    for (const box *range = area.ranges; range < area.ranges + area.range_count; range++) {
        const schema_member *attribute = member_in(to->layout, range->attribute);
        json_open(to->out, NULL, '{');
        json_text(to->out, "attribute", attribute->name);
        for (int side = 0; side < 2; side++) {
            json_open(to->out, side ? "high" : "low", '[');
            for (unsigned axis = 0; axis < attribute->shape.count; axis++)
                json_real(to->out, NULL, (side ? range->high : range->low)[axis]);
            json_close(to->out, ']');
        }
        json_close(to->out, '}');
    }
    json_close(to->out, ']');
}

static void write_federates(const event_setting *to, span handles)
{
    json_open(to->out, "federates", '[');
    for (reader in = reader_of(handles); reader_more(&in);)
        json_text(to->out, NULL, idmap_get(to->names, read_u64(&in)));
    json_close(to->out, ']');
}

static void write_particulars(const event_setting *to, const event_message *event, span result)
{
    switch (event->op) {
    case OP_REGISTER:
    case OP_UPDATE:
    case OP_INTERACT:
        write_values(to, "values", "exact_values", event->values);
        break;
    case OP_ADJUST:
        write_adjustment(to, event->values, result);
        break;
    case OP_CLAIM:
        write_claim(to, event->extra);
        break;
    case OP_REGION:
        write_region(to, event);
        break;
    case OP_OWNERSHIP:
        json_text(to->out, "service", service_names[MIN(event->argument, TREATY_CANCEL_ACQUIRE)]);
        write_members(to, event->values);
        break;
    case OP_SYNC_REGISTER:
        write_federates(to, event->extra);
        break;
    case OP_LEAVE:
        json_text(to->out, "action", event->argument == TREATY_RESIGN_DELETE ? "delete" : "divest");
        break;
    default:
        if (event->of)
            write_members(to, event->values);
    }
}

void write_event_line(const event_setting *to, const event_message *event, uint64_t order,
                      const news_fields *outcome)
{
    if (event->op >= OP_TAP || !event_names[event->op])
        return;
    line_begin(to->out, event_names[event->op]);
    line_tag(to->out, event->at);
    json_flag(to->out, "timestamped", !event->prompt);
    json_text(to->out, "federate", idmap_get(to->names, event->sender));
    json_count(to->out, "handle", event->sender);
    json_count(to->out, "order", order);
    if (event->op < OP_LEAVE)
        line_integer(to->out, "rank", "exact_rank", event->rank);
    if (event->object && event->op != OP_CLAIM)
        write_object(to, event->object);
    else if (event->of)
        json_text(to->out, "class", class_in(to->layout, event->of)->name);
    if (class_in(to->layout, event->of)->interaction)
        json_flag(to->out, "interaction", true);
    if (*event->name)
        json_text(to->out, "name", event->name);
    write_particulars(to, event, outcome->values);
    if (event->extra.size && (event->op == OP_UPDATE || event->op == OP_ADJUST))
        write_values(to, "guards", "exact_guards", event->extra);
    if (event->user_tag.size)
        write_base64(to->out, "user_tag", event->user_tag);
    json_text(to->out, "outcome", treaty_status_name(outcome->status));
    line_end(to->out);
}
