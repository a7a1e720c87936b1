/* JSON punctuation and strings. */
#include "fom/json_lex.h"

#include <string.h>

#include "fom/error.h"

char json_peek(json_parser *json)
{
    json->next += strspn(json->next, " \t\r\n");
    return *json->next;
}

bool json_accept(json_parser *json, char c)
{
    bool found = json_peek(json) == c;
    json->next += found;
    return found;
}

treaty_status json_malformed(const json_parser *json, const char *expected)
{
    return error_set(TREATY_ERROR_ARGUMENT, "the JSON needs %s at offset %td", expected,
                     json->next - json->start);
}

static bool read_code_unit(json_parser *json, gunichar *unit)
{
    if (!g_str_has_prefix(json->next, "\\u"))
        return false;
    *unit = 0;
    for (int i = 2; i < 6; i++) {
        if (!g_ascii_isxdigit(json->next[i]))
            return false;
        *unit = *unit << 4 | (gunichar)g_ascii_xdigit_value(json->next[i]);
    }
    json->next += 6;
    return true;
}

static treaty_status read_escape(json_parser *json)
{
    static const char letters[] = "\"\\/bfnrt";
    const char *letter = json->next[1] ? strchr(letters, json->next[1]) : NULL;
    if (letter) {
        g_string_append_c(json->token, "\"\\/\b\f\n\r\t"[letter - letters]);
        json->next += 2;
        return TREATY_OK;
    }
    gunichar c = 0;
    gunichar low = 0;
    if (!read_code_unit(json, &c))
        return json_malformed(json, "a valid escape");
    if ((c & ~0x3FFU) == 0xD800 && read_code_unit(json, &low) && (low & ~0x3FFU) == 0xDC00)
        c = 0x10000 + ((c & 0x3FF) << 10 | (low & 0x3FF));
    if (!g_unichar_validate(c))
        return json_malformed(json, "a whole surrogate pair");
    g_string_append_unichar(json->token, c);
    return TREATY_OK;
}

treaty_status json_read_string(json_parser *json)
{
    if (!json_accept(json, '"'))
        return json_malformed(json, "a string");
    g_string_truncate(json->token, 0);
    while (*json->next != '"') {
        if ((unsigned char)*json->next < ' ')
            return json_malformed(json, "the end of the string");
        if (*json->next == '\\')
            TRY(read_escape(json));
        else
            g_string_append_c(json->token, *json->next++);
    }
    json->next++;
    return TREATY_OK;
}

treaty_status json_next_item(json_parser *json, char closer, bool first, bool *more)
{
    *more = !json_accept(json, closer);
    if (*more && !first && !json_accept(json, ','))
        return json_malformed(json, closer == ']' ? "',' or ']'" : "',' or '}'");
    if (*more && closer == '}') {
        TRY(json_read_string(json));
        if (!json_accept(json, ':'))
            return json_malformed(json, "':'");
    }
    return TREATY_OK;
}

treaty_status json_skip_value(json_parser *json)
{
    size_t depth = 0;
    do {
        char next = json_peek(json);
        if (next == '"') {
            TRY(json_read_string(json));
        } else if (next == '[' || next == '{') {
            depth++;
            json->next++;
        } else if (next && strchr("]},:", next) && depth) {
            depth -= next == ']' || next == '}';
            json->next++;
        } else if (next && !strchr("]},:", next)) {
            json->next += strcspn(json->next, " \t\r\n\"[]{},:");
        } else {
            return json_malformed(json, "a value");
        }
    } while (depth);
    return TREATY_OK;
}
