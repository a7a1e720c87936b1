/* One federation's part of one CLP. Each group of fields belongs to the file named above it. */
#ifndef RTI_CLP_TENANT_H
#define RTI_CLP_TENANT_H

#include "ambassador/wire/declarations.h"
#include "ambassador/wire/status.h"
#include "rti/clp/agenda.h"
#include "rti/clp/heap.h"
#include "rti/clp/node.h"
#include "rti/clp/report.h"

/* A federate, as every CLP knows it. */
typedef struct {
    uint16_t handle;
    char *name;
    uint32_t clp;
    uint8_t port;
    bool present, lost, hear_self, tap;
    declarations subscribed;
    seat *seat; /* At its own CLP */
} member;

typedef struct {
    report_message report; /* A child's last; for the parent, the last that we sent */
    tag frontier;          /* The last that a child was told */
    traffic_status_message sent;
} tenant_port;

typedef enum { ROUTING_HYBRID, ROUTING_ADDRESS, ROUTING_RANGE } routing_scheme;

/* What a federate adds to its CLP's report. */
typedef enum { ROLE_BUSY, ROLE_IDLER, ROLE_SLEEPER, ROLE_LIVE, ROLE_COUNT } role;

struct tenant {
    clp *node;
    uint32_t id;
    schema *fom;
    routing_scheme routing;
    port_set children, neighbours; /* As they were when the federation began */
    unsigned port_slots;           /* Above the highest port in use */
    tenant_port ports[PORT_COUNT];
    bool unsettled;
    buffer scratch; /* For building one record */

    /* roster.c and seat.c */
    idmap members;
    name_order names;
    GPtrArray *seats;
    GPtrArray *arriving, *leaving; /* Seats that wait for the release */
    buffer departures;             /* PEER records, likewise */
    buffer taps;                   /* Their handles, as a notice lists them */
    bool roster_changed, has_losses;
    buffer prompt_events; /* They wait for a gathering wave */
    tag prompt_hold;      /* The earliest bound that their senders had */

    /* time.c */
    tag frontier;
    heap bounds, wants, floors;
    unsigned roles[ROLE_COUNT];
    GPtrArray *enabling;

    /* wave.c */
    wave_message wave;
    bool in_wave, frozen;
    port_set awaited;
    uint64_t epoch, released; /* The last commit that was applied here, and made known */
    uint64_t floor;           /* No reader is at an earlier epoch */
    uint64_t last_prompt_epoch;
    fifo epoch_tags; /* From the floor on */

    /* routing.c */
    agenda waiting;
    buffer part_of_series;
    idmap directory; /* A cell, or the child port that its home is behind */

    /* store.c and lookup.c */
    idmap cells_by_class, lookups;
    GHashTable *cells_by_name; /* To lists, since a name is used again after a deletion */
    fifo retiring;
    size_t history_bytes, homes, replicas;
    uint64_t reads, writes;

    /* audience.c, regions.c and notices.c */
    idmap audiences;
    const struct audience *recent_audience;
    uint64_t audience_generation, region_changes;
    GPtrArray *regions;
    batch notices; /* For our own federates, until the release */
    GPtrArray *informed;
    uint64_t notice_count;
    buffer listed, values, held_before, held_after, found;

    /* query.c */
    idmap open_asks;
    unsigned own_open_asks;
    buffer held_asks, rows, items, forwarded[PORT_COUNT];

    /* placement.c */
    struct placement *placement;
    bool counts_use, wants_placement;
};

treaty_status tenant_new(tenant **made, clp *node, const open_message *open);
void tenant_free(tenant *self);
treaty_status tenant_receive(tenant *self, unsigned port, const record *next);
void tenant_settle(tenant *self);

/* Makes sure that tenant_settle runs before the CLP rests. */
static inline void tenant_stir(tenant *self)
{
    if (!self->unsettled)
        g_ptr_array_add(self->node->unsettled, self);
    self->unsettled = true;
}

static inline buffer *port_later(tenant *self, unsigned port)
{
    return outlet_open(self->node->ports[port].out, self->id);
}

static inline buffer *port_now(tenant *self, unsigned port)
{
    return outlet_now(self->node->ports[port].out, self->id);
}

static inline member *member_of(const tenant *self, unsigned handle)
{
    return idmap_get(&self->members, handle);
}

/* False for a name that is no routing scheme. */
bool routing_named(const char *name, routing_scheme *scheme);

#endif
