/* A joined federate's state. Each group of fields belongs to the file named above it. */
#ifndef AMBASSADOR_FEDERATE_H
#define AMBASSADOR_FEDERATE_H

#include "ambassador/conduit.h"
#include "ambassador/wire/rules.h"

/* The open step's last event, as the start of a series: see wire/series.h. */
typedef struct {
    buffer first_values; /* Empty if no update can join it */
    tag at;
    int64_t rank;
    cell_key first;
    size_t start; /* Of its record, in the step */
} open_series;

struct treaty_federate {
    /* membership.c */
    conduit rti;
    uint16_t handle;
    int64_t rank;
    bool hear_self;
    bool created; /* Its join made the federation */
    double timeout;
    welcome_message welcome;
    bool resigned;
    treaty_status broken; /* Once set, every call gives it, with `broken_because` */
    char *broken_because;

    /* names.c */
    treaty_fom *fom;
    schema *layout;
    GPtrArray *older_foms; /* The caller may still point into them */
    GPtrArray *peer_names; /* By handle */
    GHashTable *peer_handles;
    char *failed_lookup;

    /* sending.c */
    buffer step; /* An open STEP record with the events that wait for the next request */
    bool step_publishes;
    open_series series;
    uint64_t sequences[2];
    declarations published;
    buffer values, extra;

    /* holdings.c */
    idmap holdings, serials;

    /* time.c */
    timing clock;
    tag decided;
    bool advancing, becoming_regulating;
    advance_message asked;
    tag request;
    treaty_status granted_as; /* TREATY_OK or TREATY_IDLE */
    unsigned galts_awaited;
    double galt;

    /* inbox.c */
    GQueue due, held; /* Sections: to deliver now, and at a later grant */
    unsigned held_in_order, held_prompt;
    bool grant_arrived;
    grant_message grant;

    /* callbacks.c */
    treaty_callbacks callbacks;
    bool in_callback;
    buffer event_values, outcomes;
    uint64_t delivered;

    /* sync.c and variables.c: what a blocking call waits for */
    char *barrier;
    bool barrier_fell;
    treaty_status barrier_outcome;
    uint64_t own_tickets;
    uint64_t awaited_ticket, shown_ticket;
    treaty_status awaited_outcome;

    /* batch.c */
    treaty_batch *running, *single;
    uint64_t last_ask, asks_answered;
};

/* Fails for NULL, and for a federate whose link or federation has ended. */
static inline treaty_status check_joined(const treaty_federate *self)
{
    if (G_UNLIKELY(!self))
        return error_set(TREATY_ERROR_ARGUMENT, "the federate is NULL");
    return G_UNLIKELY(self->broken) ? error_set(self->broken, "%s", self->broken_because)
                                    : TREATY_OK;
}

/* For calls that run callbacks or free the federate, so not from a callback. */
treaty_status check_outside_callback(const treaty_federate *self);

/* Returns `status`, and makes it final unless the wait can be resumed. */
treaty_status note_failure(treaty_federate *self, treaty_status status);

static inline int64_t wait_deadline(const treaty_federate *self)
{
    return deadline_after(self->timeout);
}

#endif
