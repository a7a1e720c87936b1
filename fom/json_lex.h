/* Reading JSON text piece by piece, for parsers that know what to expect. */
#ifndef FOM_JSON_LEX_H
#define FOM_JSON_LEX_H

#include "fom/datum.h"

typedef struct {
    const char *start, *next;
    GString *token;   /* The last string, key or bare word */
    datum_walk *walk; /* Only while a datatype steers the parse */
} json_parser;

/* Both pass over white space first. */
char json_peek(json_parser *json);
bool json_accept(json_parser *json, char c);

treaty_status json_malformed(const json_parser *json, const char *expected);
treaty_status json_read_string(json_parser *json);

/* Sets `*more` if an array or an object has another item, and reads an object's key. */
treaty_status json_next_item(json_parser *json, char closer, bool first, bool *more);

/* Finds a value's end, and checks no more than that takes. */
treaty_status json_skip_value(json_parser *json);

#endif
