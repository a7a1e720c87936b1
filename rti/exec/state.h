/* What the executive's parts share. */
#ifndef RTI_EXEC_STATE_H
#define RTI_EXEC_STATE_H

#include "ambassador/wire/rules.h"
#include "rti/clp/agenda.h"
#include "rti/clp/profile.h"
#include "rti/exec/executive.h"

/* A link to some CLP. */
typedef struct {
    uint32_t clp;
    uint64_t session;
} caller;

static inline bool same_caller(caller a, caller b)
{
    return a.clp == b.clp && a.session == b.session;
}

typedef struct {
    uint32_t id, parent;
    char *name;
    char *endpoint; /* "" for one in the executive's process */
    unsigned children;
    bool lost;
} clp_entry;

struct executive {
    executive_config config; /* Owns its strings */
    outlet *root;
    uint32_t channel; /* Of the records coming in */
    int64_t now, began;
    GPtrArray *clps; /* By number */
    bool ready;
    buffer postponed; /* UP records that wait for the tree */
    idmap federations;
    GPtrArray *early_taps; /* Arrivals that wait for their federation to exist */
    uint32_t last_federation;
    GPtrArray *unsettled;
    idmap polls;
    uint64_t last_poll;
};

typedef struct {
    uint16_t handle;
    char *name;
    caller link;
    bool present;  /* It is a member now */
    bool attached; /* Its CLP has yet to let it go */
    bool has_left; /* In logical time: its resign action has taken effect */
    declarations published;
} federate;

typedef enum { LOSS_STOPS, LOSS_DELETES, LOSS_RELEASES } loss_policy;

/* Each group of fields belongs to the file named above it. */
typedef struct {
    executive *exec;
    uint32_t id;
    bool unsettled;

    /* federation.c */
    char *name, *placement, *routing;
    loss_policy on_loss;
    bool transient;
    bool kept_by_creator;
    caller creator;
    uint32_t clp_count; /* It uses the CLPs that there were when it began */
    char *stop_reason;

    /* modules.c */
    treaty_fom *fom;
    schema *layout;
    buffer history; /* MODULES records */
    GHashTable *module_digests;

    /* membership.c */
    uint32_t founders;
    bool started;
    GPtrArray *arrivals, *departed;
    idmap federates;
    GHashTable *by_name; /* The latest federate of each name */
    name_order names;
    GPtrArray *taps;
    unsigned members, observers;
    uint16_t last_handle, last_observer;
    unsigned placed;

    /* time.c */
    report_message report;
    wave_message wave;
    bool in_wave, prompt_went_last;
    tag frontier;
    uint64_t epoch;
    uint16_t evictee;
    idmap resolutions;
    tally uses; /* For the profile */
    int64_t next_stall_check, stall_patience;

    /* decisions.c, objects.c, claims.c and sync.c */
    agenda waiting;
    uint64_t part;
    buffer values, listed;
    idmap alive; /* For each 64 consecutive handles, a word of bits */
    size_t object_count;
    idmap particulars;
    GHashTable *object_names;
    uint64_t births;
    idmap leases;
    double lease_time;
    GPtrArray *sync_points;
} federation;

static inline federate *federate_of(const federation *self, unsigned handle)
{
    return idmap_get(&self->federates, handle);
}

static inline buffer *to_tree(federation *self)
{
    return outlet_open(self->exec->root, self->id);
}

/* Makes sure that the federation moves on before the executive rests. */
static inline void federation_stir(federation *self)
{
    if (!self->unsettled)
        g_ptr_array_add(self->exec->unsettled, self);
    self->unsettled = true;
}

/* executive.c */
void send_to(executive *self, caller to, span records);

/* Sends the records in `built`, and frees it. */
void send_built(executive *self, caller to, buffer *built);

/* A failure carries the thread's error message. */
void reply_to(executive *self, caller to, treaty_status status, span items);
void log_line(executive *self, const char *format, ...) G_GNUC_PRINTF(2, 3);

#endif
