/* Splitting JSON one level at a time, so that attribute values reach the codec as they were
 * written. */
#include "rti/cli/recording/fields.h"

#include "fom/json_lex.h"
#include "fom/text.h"

void fields_free(fields *self)
{
    g_ptr_array_unref(self->keys);
    g_ptr_array_unref(self->values);
    g_ptr_array_unref(self->kept);
    g_free(self);
}

treaty_status fields_parse(const char *json, fields **parsed)
{
    g_autoptr(fields) self = g_new(fields, 1);
    *self = (fields){g_ptr_array_new_with_free_func(g_free), g_ptr_array_new_with_free_func(g_free),
                     g_ptr_array_new_with_free_func(g_free)};
    g_autoptr(GString) token = g_string_new(NULL);
    const char *text = json ? json : "{}";
    json_parser in = {text, text, token};
    char closer = json_accept(&in, '[') ? ']' : '}';
    if (closer == '}' && !json_accept(&in, '{'))
        return json_malformed(&in, "an object");
    for (bool more;;) {
        TRY(json_next_item(&in, closer, self->keys->len == 0, &more));
        if (!more)
            break;
        g_ptr_array_add(self->keys, g_strdup(closer == '}' ? token->str : ""));
        json_peek(&in);
        const char *start = in.next;
        TRY(json_skip_value(&in));
        g_ptr_array_add(self->values, g_strndup(start, (size_t)(in.next - start)));
    }
    if (json_peek(&in))
        return json_malformed(&in, "the end of the line");
    *parsed = g_steal_pointer(&self);
    return TREATY_OK;
}

const char *field_json(const fields *self, const char *key)
{
    for (unsigned i = 0; i < self->keys->len; i++)
        if (strcmp(self->keys->pdata[i], key) == 0)
            return self->values->pdata[i];
    return NULL;
}

static treaty_status wrong(const char *key, const char *wanted)
{
    return error_set(TREATY_ERROR_ARGUMENT, "\"%s\" is missing, or is not %s", key, wanted);
}

static treaty_status unquote(fields *self, const char *key, const char *json, const char **text)
{
    if (!json || *json != '"')
        return wrong(key, "text");
    g_autoptr(GString) token = g_string_new(NULL);
    TRY(json_read_string(&(json_parser){json, json, token}));
    *text = g_string_free(g_steal_pointer(&token), false);
    g_ptr_array_add(self->kept, (char *)*text);
    return TREATY_OK;
}

treaty_status field_as_text(fields *self, const char *key, const char **text)
{
    return unquote(self, key, field_json(self, key), text);
}

treaty_status item_as_text(fields *self, unsigned index, const char **text)
{
    return unquote(self, "a name in a list", self->values->pdata[index], text);
}

treaty_status field_as_base64(fields *self, const char *key, span *bytes)
{
    const char *text;
    TRY(field_as_text(self, key, &text));
    gsize size = 0;
    guchar *data = g_base64_decode(text, &size);
    g_ptr_array_add(self->kept, data);
    *bytes = (span){data, size};
    g_autofree char *again = g_base64_encode(data, size);
    return strcmp(text, again) == 0 ? TREATY_OK : wrong(key, "base64");
}

static treaty_status parse_integer(const char *key, const char *digits, int64_t *value)
{
    gint64 parsed;
    if (!digits || !g_ascii_string_to_signed(digits, 10, INT64_MIN, INT64_MAX, &parsed, NULL))
        return wrong(key, "a whole number");
    *value = parsed;
    return TREATY_OK;
}

treaty_status field_as_integer(const fields *self, const char *key, int64_t *value)
{
    return parse_integer(key, field_json(self, key), value);
}

treaty_status field_as_exact_integer(fields *self, const char *key, const char *exact_key,
                                     int64_t *value)
{
    if (!field_json(self, exact_key))
        return field_as_integer(self, key, value);
    const char *digits;
    TRY(field_as_text(self, exact_key, &digits));
    return parse_integer(exact_key, digits, value);
}

treaty_status field_as_real(const fields *self, const char *key, double *value)
{
    const char *json = field_json(self, key);
    return json && text_to_double(json, value) ? TREATY_OK : wrong(key, "a number");
}

bool field_is_true(const fields *self, const char *key)
{
    return g_strcmp0(field_json(self, key), "true") == 0;
}
