/* The rules that weigh costs. A link cuts the tree in two. The side without the home sends its
 * writes across, and either asks for each read or is pushed every write. So each link can be judged
 * alone, from the counts at one of its ends. */
#include "rti/clp/strategy.h"

/* All in messages. */
enum {
    READ_COST = 2,       /* A question and an answer; a write or a push costs one */
    COST_THRESHOLD = 3,  /* What remote accesses must exceed before a home moves at all */
    ACCESS_THRESHOLD = 2 /* What a change must save, so that chance changes nothing */
};

/* The logical times for which a home is watched before it may go back the way it came. */
enum { SETTLING_TIMES = 4 };

typedef struct {
    accesses made;
    bool has_replica; /* Whose reads are not seen here */
} side;

/* The messages over a link with the home on our side of it, and on the other. */
typedef struct {
    int64_t staying, moving;
} costs;

static int64_t cost_without_home(const review *of, side away, int64_t all_writes)
{
    int64_t asking = READ_COST * away.made.reads;
    bool pushed = away.has_replica || (of->strategy->place_replicas && all_writes < asking);
    return away.made.writes + (pushed ? all_writes : asking);
}

static accesses all_but(const review *of, accesses some)
{
    accesses all = usage_through(of->use, all_ports(of->tenant));
    return (accesses){all.reads - some.reads, all.writes - some.writes};
}

static costs link_costs(const review *of, side near, side far)
{
    int64_t writes = near.made.writes + far.made.writes;
    return (costs){cost_without_home(of, far, writes), cost_without_home(of, near, writes)};
}

static costs costs_at_port(const review *of, unsigned port)
{
    accesses far = usage_through(of->use, only_port(port));
    return link_costs(of, (side){all_but(of, far), of->cell->copies & ~only_port(port)},
                      (side){far, of->cell->copies & only_port(port)});
}

/* For the last link on the way to a CLP, of which the samples tell. */
static costs costs_at_clp(const review *of, unsigned port, uint32_t there)
{
    sample reads = of->use->ports[port].reader;
    sample writes = of->use->writer;
    accesses far = {reads.clp == there ? reads.count : 0, writes.clp == there ? writes.count : 0};
    return link_costs(of, (side){all_but(of, far), of->cell->copies != 0},
                      (side){far, of->cell->copies & only_port(port)});
}

/* The check against oscillation. A move must lower the cost, so an unchanged pattern never sends a
 * cell back. Nor do users that take turns: going back needs a longer look, and must
 * halve the cost. */
static bool lowers_cost(const review *of, unsigned port, costs link, int64_t threshold)
{
    if (port == of->cell->came_through &&
        (of->age < SETTLING_TIMES || 2 * link.moving > link.staying))
        return false;
    return link.staying - link.moving > threshold;
}

/* A CLP that outweighs all others gets the cell in one wave, however far away it is. */
static uint32_t destination_behind(const review *of, unsigned port)
{
    const sample samples[] = {of->use->writer, of->use->ports[port].reader};
    for (size_t i = 0; i < G_N_ELEMENTS(samples); i++) {
        uint32_t there = samples[i].clp;
        if (samples[i].count && port_toward(of->tenant->node, there) == port &&
            lowers_cost(of, port, costs_at_clp(of, port, there), ACCESS_THRESHOLD))
            return there;
    }
    return neighbour_at(of->tenant, port);
}

void toward_most_use(const review *of, plan *out)
{
    accesses remote = usage_through(of->use, of->tenant->neighbours);
    if (READ_COST * remote.reads + remote.writes <= COST_THRESHOLD)
        return;
    FOR_EACH_PORT (port, of->tenant->neighbours) {
        costs link = costs_at_port(of, port);
        if (!lowers_cost(of, port, link, ACCESS_THRESHOLD))
            continue;
        accesses far = usage_through(of->use, only_port(port));
        accesses near = all_but(of, far);
        out->keeps =
            of->strategy->place_replicas && READ_COST * near.reads > near.writes + far.writes;
        plan_move(of, out, destination_behind(of, port), (double)(link.staying - link.moving));
        return;
    }
}

bool worth_swapping(const review *of, unsigned port)
{
    accesses far = usage_through(of->use, only_port(port));
    accesses near = all_but(of, far);
    return far.reads + far.writes > near.reads + near.writes &&
           lowers_cost(of, port, costs_at_port(of, port), 0);
}

void push_where_it_pays(const review *of, plan *out)
{
    accesses all = usage_through(of->use, all_ports(of->tenant));
    FOR_EACH_PORT (port, ports_without(of)) {
        const port_use *use = &of->use->ports[port];
        int64_t saving = READ_COST * (int64_t)use->reads - all.writes;
        bool pays_all_the_way = READ_COST * (int64_t)use->reader.count > all.writes;
        if (saving > ACCESS_THRESHOLD)
            plan_copy(of, out, pays_all_the_way ? use->reader.clp : neighbour_at(of->tenant, port),
                      (double)saving);
    }
    /* The margin keeps a replica that about breaks even from coming and going. */
    int64_t saving = all.writes - READ_COST * all.reads;
    if (saving > ACCESS_THRESHOLD + all.writes / 4)
        plan_drop(of, out, (double)saving);
}
