/* Small jobs on UTF-8 text: trimming, comparing, parsing numbers, suggesting and quoting. */
#ifndef FOM_TEXT_H
#define FOM_TEXT_H

#include <glib.h>
#include <treaty/base.h>

/* Narrows [*text, *text + length) past visible and invisible space, and returns the new length. */
size_t text_trim(const char **text, size_t length);

/* Equality that overlooks ASCII letter case, white space, '_' and '-'. */
bool text_same_keyword(const char *a, const char *b);

/* The same, for one of the standard's words, whose "HLA" the text may leave out. */
bool text_is_standard_word(const char *text, const char *word);

/* The trimmed, non-empty pieces between any of `separators`. Free with g_strfreev. */
char **text_split(const char *text, const char *separators);

/* A decimal or 0x number from -2^63 to 2^64 - 1, as two's complement bits and a sign. */
bool text_to_integer(const char *text, uint64_t *bits, bool *negative);

/* A finite decimal number, in any locale. */
bool text_to_double(const char *text, double *value);

/* The search for the name that a misspelt one was meant to be. Set `wrong` and zero the rest. */
typedef struct {
    const char *wrong;
    const char *best; /* NULL while nothing is near */
    size_t distance;
} near_miss;

void near_miss_offer(near_miss *search, const char *candidate);
/* `; did you mean "X"?`, or "". The caller frees it. */
char *near_miss_hint(const near_miss *search);

/* False for what would start a line, steer a terminal or turn the direction of writing. */
bool text_is_printable(gunichar c);

/* Appends at most `most` characters and then "...", with a space for any that is not printable. */
void text_append_printable(GString *out, const char *text, size_t most);

/* Whether XML 1.0 can carry the text. */
bool text_fits_xml(const char *text);
/* Appends text escaped for an element or, keeping its line breaks, for an XML attribute. */
void text_append_xml(GString *out, const char *text, bool in_attribute);
/* Appends a quoted JSON string that is also safe inside an HTML script element. */
void text_append_json(GString *out, const char *text, size_t length);

#endif
