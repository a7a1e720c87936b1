/* The members of one JSON object, or the items of one array, each kept as JSON text. */
#ifndef RTI_CLI_RECORDING_FIELDS_H
#define RTI_CLI_RECORDING_FIELDS_H

#include "ambassador/wire/bytes.h"
#include "fom/error.h"

typedef struct {
    GPtrArray *keys, *values; /* In the order written; an array's keys are "" */
    GPtrArray *kept;          /* What the getters have handed out */
} fields;

void fields_free(fields *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(fields, fields_free)

/* NULL is an empty object. */
treaty_status fields_parse(const char *json, fields **parsed);

/* NULL if it is absent. */
const char *field_json(const fields *self, const char *key);

/* Each fails, naming the key, if it is absent or of another type. Text lasts as long as `self`. */
treaty_status field_as_text(fields *self, const char *key, const char **text);
treaty_status field_as_base64(fields *self, const char *key, span *bytes);
treaty_status field_as_integer(const fields *self, const char *key, int64_t *value);
/* Prefers the digits in the text under `exact_key`, if there is one. */
treaty_status field_as_exact_integer(fields *self, const char *key, const char *exact_key,
                                     int64_t *value);
treaty_status field_as_real(const fields *self, const char *key, double *value);
bool field_is_true(const fields *self, const char *key);

treaty_status item_as_text(fields *self, unsigned index, const char **text);

#endif
