/* A recording read back: for each federate, the events to send again. */
#ifndef RTI_CLI_RECORDING_SCRIPT_H
#define RTI_CLI_RECORDING_SCRIPT_H

#include "ambassador/wire/schema.h"
#include "rti/cli/recording/fields.h"

typedef struct {
    int64_t order;
    tag at;
    bool prompt;
    unsigned idles_before;
    size_t offset; /* Of its EVENT record in the part's `events` */
    unsigned line;
} cue;

typedef struct {
    char *name;
    uint16_t handle;
    bool founder;
    int64_t rank;
    GArray *modules; /* Those that it brought to a running federation */
    GArray *cues;    /* In the order that it sent them */
    buffer events;
} part;

typedef struct {
    char *path, *federation, *on_loss;
    treaty_fom *fom;
    schema *layout;
    GArray *first_modules, *later_modules;
    GPtrArray *parts; /* By handle */
    GArray *idles;    /* Their tags */
    tag last;
    bool whole; /* It has its last line */
    GPtrArray *kept;
} script;

/* Errors name the file and line. A last line that was cut short is left out. */
treaty_status script_read(const char *path, script **read);
void script_free(script *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(script, script_free)

/* NULL if there is none. */
part *part_named(const script *self, const char *name);

/* event_fields.c: fills in what a line says of an event with this `op`, using the two buffers. */
treaty_status read_event_line(const script *self, fields *line, event_message *event,
                              buffer *values, buffer *extra);

#endif
