/* A recording read back: for each federate, the events to send again. */
#ifndef RTI_CLI_RECORDING_SCRIPT_H
#define RTI_CLI_RECORDING_SCRIPT_H

#include "ambassador/wire/schema.h"
#include "rti/cli/recording/fields.h"

/* A tag at which the federation stood while it was idle, or while someone joined it late. */
typedef struct {
    tag at;
    uint16_t joiner; /* 0 if it was idle */
} halt;

typedef struct {
    int64_t order;
    tag at;
    bool prompt;
    unsigned halts_before;
    size_t offset; /* Of its EVENT record in the part's `events` */
    unsigned line;
} cue;

typedef struct {
    char *name;
    uint16_t handle;
    bool founder;
    bool takes_over_name; /* From an earlier federate, which must have left first */
    int64_t rank;
    int64_t copy, copies; /* Both 0 if the recording does not say */
    unsigned first_halt;  /* The first after it joined */
    unsigned halt_limit;  /* It is gone by this one, at which another took its name */
    GArray *modules;      /* Those that it brought to a running federation */
    GArray *cues;         /* In the order that it sent them */
    buffer events;
} part;

typedef enum { CUT_SHORT, RECORDER_LEFT, FEDERATION_ENDED } script_ending;

typedef struct {
    char *path, *federation, *on_loss;
    treaty_fom *fom;
    schema *layout;
    GArray *first_modules, *later_modules;
    GPtrArray *parts; /* By handle */
    GHashTable *latest_named;
    GArray *halts;
    tag last;
    tag complete; /* No event up to here is missing */
    script_ending ending;
    const char *end_reason;
    GPtrArray *kept;
} script;

/* Errors name the file and line. A last line that was cut short is left out. */
treaty_status script_read(const char *path, script **read);
void script_free(script *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(script, script_free)

/* The last to join under that name, or NULL. */
part *part_named(const script *self, const char *name);

/* event_fields.c: fills in what a line says of an event with this `op`, using the two buffers. */
treaty_status read_event_line(const script *self, fields *line, event_message *event,
                              buffer *values, buffer *extra);

#endif
