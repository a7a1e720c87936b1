/* Writing JSON for tools. Commas look after themselves, and a NULL key is for an array's item. */
#ifndef AMBASSADOR_JSON_H
#define AMBASSADOR_JSON_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

/* Writes the key alone, for a value that the caller appends. */
void json_key(GString *out, const char *key);

/* `bracket` is one of "{[" or "}]". */
void json_open(GString *out, const char *key, char bracket);
void json_close(GString *out, char bracket);

/* NULL text, and a number that is not finite, are null. */
void json_text(GString *out, const char *key, const char *text);
void json_real(GString *out, const char *key, double value);
void json_count(GString *out, const char *key, uint64_t value);
void json_integer(GString *out, const char *key, int64_t value);
void json_flag(GString *out, const char *key, bool value);

#endif
