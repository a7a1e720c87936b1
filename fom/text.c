/* Small jobs on UTF-8 text. */
#include "fom/text.h"

#include <errno.h>
#include <math.h>
#include <string.h>

enum { LONGEST_SUGGESTION = 96, ZERO_WIDTH_SPACE = 0x200B, BYTE_ORDER_MARK = 0xFEFF };

static bool is_space(const char *at)
{
    if (!(*at & 0x80))
        return g_ascii_isspace(*at);
    gunichar c = g_utf8_get_char(at);
    return g_unichar_isspace(c) || c == ZERO_WIDTH_SPACE || c == BYTE_ORDER_MARK;
}

size_t text_trim(const char **text, size_t length)
{
    const char *start = *text;
    const char *end = start + length;
    while (start < end && is_space(start))
        start = g_utf8_next_char(start);
    while (start < end && is_space(g_utf8_prev_char(end)))
        end = g_utf8_prev_char(end);
    *text = start;
    return (size_t)(end - start);
}

bool text_same_keyword(const char *a, const char *b)
{
    for (;; a++, b++) {
        a += strspn(a, " \t\n_-");
        b += strspn(b, " \t\n_-");
        if (g_ascii_tolower(*a) != g_ascii_tolower(*b))
            return false;
        if (!*a)
            return true;
    }
}

bool text_is_standard_word(const char *text, const char *word)
{
    return text_same_keyword(text, word) || text_same_keyword(text, word + strlen("HLA"));
}

char **text_split(const char *text, const char *separators)
{
    GPtrArray *pieces = g_ptr_array_new();
    while (*text) {
        const char *piece = text;
        size_t length = strcspn(text, separators);
        text += length + (text[length] != '\0');
        length = text_trim(&piece, length);
        if (length)
            g_ptr_array_add(pieces, g_strndup(piece, length));
    }
    g_ptr_array_add(pieces, NULL);
    return (char **)g_ptr_array_free(pieces, FALSE);
}

bool text_to_integer(const char *text, uint64_t *bits, bool *negative)
{
    bool minus = *text == '-';
    text += minus || *text == '+';
    if (!g_ascii_isdigit(*text))
        return false;
    char *end = NULL;
    errno = 0;
    uint64_t magnitude = g_ascii_strtoull(text, &end, g_ascii_tolower(text[1]) == 'x' ? 16 : 10);
    if (*end || errno || (minus && magnitude > (uint64_t)INT64_MAX + 1))
        return false;
    *bits = minus ? -magnitude : magnitude;
    *negative = minus && magnitude;
    return true;
}

bool text_to_double(const char *text, double *value)
{
    char *end = NULL;
    *value = g_ascii_strtod(text, &end);
    return end != text && !*end && !text[strspn(text, "+-.0123456789eE")] && isfinite(*value);
}

/* Counts insertions, deletions, replacements and swaps of neighbours, overlooking letter case. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    uint8_t rows[3][LONGEST_SUGGESTION + 1] = {0};
    for (size_t i = 0; i <= a_length; i++) {
        uint8_t *row = rows[i % 3];
        const uint8_t *above = rows[(i + 2) % 3];
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                row[j] = (uint8_t)(i + j);
                continue;
            }
            int best = above[j - 1] + (g_ascii_tolower(a[i - 1]) != g_ascii_tolower(b[j - 1]));
            best = MIN(best, MIN(above[j], row[j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = MIN(best, rows[(i + 1) % 3][j - 2] + 1);
            row[j] = (uint8_t)best;
        }
    }
    return rows[a_length % 3][b_length];
}

void near_miss_offer(near_miss *search, const char *candidate)
{
    size_t length = strnlen(search->wrong, LONGEST_SUGGESTION + 1);
    size_t other = strnlen(candidate, LONGEST_SUGGESTION + 1);
    size_t allowed = MIN(length / 3, 3);
    if (MAX(length, other) > LONGEST_SUGGESTION ||
        MAX(length, other) - MIN(length, other) > allowed)
        return;
    size_t distance = edit_distance(search->wrong, length, candidate, other);
    if (distance > allowed)
        return;
    if (!search->best || distance < search->distance ||
        (distance == search->distance && strcmp(candidate, search->best) < 0)) {
        search->best = candidate;
        search->distance = distance;
    }
}

char *near_miss_hint(const near_miss *search)
{
    return search->best ? g_strdup_printf("; did you mean \"%s\"?", search->best) : g_strdup("");
}

bool text_is_printable(gunichar c)
{
    /* Unicode's line and paragraph separators, then its embeddings, overrides and isolates */
    return !g_unichar_iscntrl(c) && (c < 0x2028 || c > 0x202E) && (c < 0x2066 || c > 0x2069);
}

void text_append_printable(GString *out, const char *text, size_t most)
{
    for (; *text && most; text = g_utf8_next_char(text), most--) {
        gunichar c = g_utf8_get_char(text);
        g_string_append_unichar(out, text_is_printable(c) ? c : ' ');
    }
    if (*text)
        g_string_append(out, "...");
}

bool text_fits_xml(const char *text)
{
    if (!g_utf8_validate(text, -1, NULL))
        return false;
    for (; *text; text = g_utf8_next_char(text)) {
        gunichar c = g_utf8_get_char(text);
        if ((c < ' ' && c != '\t' && c != '\n' && c != '\r') || c == 0xFFFE || c == 0xFFFF)
            return false;
    }
    return true;
}

void text_append_xml(GString *out, const char *text, bool in_attribute)
{
    for (;; text++) {
        size_t plain = strcspn(text, in_attribute ? "<>&\r\"\n\t" : "<>&\r");
        g_string_append_len(out, text, (gssize)plain);
        text += plain;
        switch (*text) {
        case '\0':
            return;
        case '<':
            g_string_append(out, "&lt;");
            break;
        case '>':
            g_string_append(out, "&gt;");
            break;
        case '&':
            g_string_append(out, "&amp;");
            break;
        default:
            g_string_append_printf(out, "&#%d;", *text);
        }
    }
}

void text_append_json(GString *out, const char *text, size_t length)
{
    g_string_append_c(out, '"');
    for (size_t i = 0; i < length; i++) {
        unsigned char c = (unsigned char)text[i];
        if (c == '"' || c == '\\')
            g_string_append_c(g_string_append_c(out, '\\'), (char)c);
        else if (c < ' ' || c == '<' || c == 0x7F)
            g_string_append_printf(out, "\\u%04x", c);
        else if (c == 0xC2 && i + 1 < length && (text[i + 1] & 0xE0) == 0x80) /* A C1 control */
            g_string_append_printf(out, "\\u%04x", (unsigned char)text[++i]);
        else
            g_string_append_c(out, (char)c);
    }
    g_string_append_c(out, '"');
}
