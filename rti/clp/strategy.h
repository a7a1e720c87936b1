/* A placement strategy is a rule for a cell's home and a rule for its replicas. A rule only says
 * what it would do now, and what that is worth; placement.c decides when to act. */
#ifndef RTI_CLP_STRATEGY_H
#define RTI_CLP_STRATEGY_H

#include "rti/clp/profile.h"
#include "rti/clp/usage.h"

typedef struct strategy strategy;

/* A cell under review. */
typedef struct {
    const tenant *tenant;
    const strategy *strategy;
    const cell *cell;
    const usage *use;
    const profile *profile; /* NULL unless the strategy learns from one */
    uint32_t age;           /* The logical times that the counts span */
} review;

typedef struct {
    uint32_t home;    /* The CLP to move to, or NO_CLP */
    bool keeps;       /* A replica here, after the move */
    bool settles;     /* The home is never to move again */
    bool drops;       /* Our replica */
    port_set spreads; /* A replica goes through each of these ports... */
    uint32_t as_far_as[PORT_COUNT];
    double saving; /* In messages, had it been done before the accesses that were counted */
} plan;

/* The saving of a plan that is to be carried out whatever it costs. */
#define AT_ONCE INFINITY

typedef void placement_rule(const review *of, plan *out);

struct strategy {
    const char *name;
    /* Either may be NULL. Replicas are considered only if the home is not to move. */
    placement_rule *place_home, *place_replicas;
    bool starts_at_root; /* Rather than at the registering federate's CLP */
    bool weighs_costs;   /* It swaps load, and ignores a home that only its own CLP uses */
    bool learns;         /* From a profile */
    bool restless;       /* It reviews every cell at every tag */
};

/* Ends with a NULL name. */
extern const strategy strategies[];

/* adaptive.c */
placement_rule toward_most_use, push_where_it_pays;

/* Whether most accesses come through the port, and a move that way would lower the cost. */
bool worth_swapping(const review *of, unsigned port);

/* farm.c */
placement_rule to_first_reader, to_first_writer, to_last_writer;
placement_rule push_to_every_reader, push_by_estimate, home_as_learned, push_as_learned;

static inline void plan_move(const review *of, plan *out, uint32_t destination, double saving)
{
    if (destination == NO_CLP || destination == of->tenant->node->id)
        return;
    out->home = destination;
    out->saving += saving;
}

/* The ports whose neighbours lack the cell. */
static inline port_set ports_without(const review *of)
{
    return of->tenant->neighbours & (port_set)~of->cell->copies;
}

/* One wave takes one replica through a port. Others behind it are served by the next. */
static inline void plan_copy(const review *of, plan *out, uint32_t destination, double saving)
{
    unsigned port = port_toward(of->tenant->node, destination);
    if (!(ports_without(of) & ~out->spreads & only_port(port)))
        return;
    out->spreads |= only_port(port);
    out->as_far_as[port] = destination;
    out->saving += saving;
}

/* Only a replica that no other depends on can go. */
static inline void plan_drop(const review *of, plan *out, double saving)
{
    if (of->cell->home == PORT_HERE || of->cell->copies != only_port(of->cell->home) ||
        out->spreads)
        return;
    out->drops = true;
    out->saving += saving;
}

static inline port_set all_ports(const tenant *self)
{
    return self->neighbours | only_port(PORT_HERE);
}

static inline uint32_t neighbour_at(const tenant *self, unsigned port)
{
    return self->node->ports[port].neighbour;
}

#endif
