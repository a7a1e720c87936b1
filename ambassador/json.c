/* JSON, one member at a time. */
#include "ambassador/json.h"

#include <math.h>
#include <string.h>

#include "fom/text.h"

void json_key(GString *out, const char *key)
{
    if (out->len && !strchr("{[\n", out->str[out->len - 1]))
        g_string_append_c(out, ',');
    if (!key)
        return;
    text_append_json(out, key, strlen(key));
    g_string_append_c(out, ':');
}

void json_open(GString *out, const char *key, char bracket)
{
    json_key(out, key);
    g_string_append_c(out, bracket);
}

void json_close(GString *out, char bracket)
{
    g_string_append_c(out, bracket);
}

void json_text(GString *out, const char *key, const char *text)
{
    json_key(out, key);
    if (text)
        text_append_json(out, text, strlen(text));
    else
        g_string_append(out, "null");
}

void json_real(GString *out, const char *key, double value)
{
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    if (g_ascii_strtod(g_ascii_formatd(text, sizeof text, "%.15g", value), NULL) != value)
        g_ascii_formatd(text, sizeof text, "%.17g", value);
    json_key(out, key);
    g_string_append(out, isfinite(value) ? text : "null");
}

void json_count(GString *out, const char *key, uint64_t value)
{
    json_key(out, key);
    g_string_append_printf(out, "%" G_GUINT64_FORMAT, value);
}

void json_integer(GString *out, const char *key, int64_t value)
{
    json_key(out, key);
    g_string_append_printf(out, "%" G_GINT64_FORMAT, value);
}

void json_flag(GString *out, const char *key, bool value)
{
    json_key(out, key);
    g_string_append(out, value ? "true" : "false");
}
