/* One event as a line of JSON, with its values decoded by the FOM. */
#ifndef RTI_CLI_RECORDING_EVENT_LINE_H
#define RTI_CLI_RECORDING_EVENT_LINE_H

#include "ambassador/wire/idmap.h"
#include "ambassador/wire/schema.h"

typedef struct {
    const treaty_fom *fom;
    const schema *layout;
    const idmap *names; /* Of federates */
    GString *out;
} event_setting;

void line_begin(GString *out, const char *event);
void line_tag(GString *out, tag at);
/* One that a double cannot hold is also written as text, under `exact_key`. */
void line_integer(GString *out, const char *key, const char *exact_key, int64_t value);
void line_end(GString *out);

/* `order` is its place among all that its sender sent. A zero `outcome` is success. */
void write_event_line(const event_setting *to, const event_message *event, uint64_t order,
                      const news_fields *outcome);

#endif
