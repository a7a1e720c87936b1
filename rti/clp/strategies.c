/* The placement strategies: each pairs a rule for a cell's home with a rule for its replicas. */
#include "rti/clp/strategy.h"

enum {
    ADAPTIVE_PERIOD = 8,
    ACCESS_THRESHOLD = 2, /* By which a port must lead, so that chance moves nothing */
    SETTLED = 1           /* The mark of a cell that has found its first reader or writer */
};

static uint32_t neighbour_at(const tenant *self, unsigned port)
{
    return self->node->ports[port].neighbour;
}

static port_use total_use(const tenant *self, const cell *subject)
{
    port_use total = {0};
    for (unsigned port = 0; port < self->port_slots; port++) {
        total.reads += subject->usage->ports[port].reads;
        total.writes += subject->usage->ports[port].writes;
    }
    return total;
}

static bool move_to(tenant *self, const cell *subject, uint32_t destination)
{
    if (destination == NO_CLP || destination == self->node->id)
        return false;
    plan_move(self, subject, destination);
    return true;
}

static bool settle_at(tenant *self, cell *subject, uint32_t destination)
{
    if (subject->mark == SETTLED || destination == NO_CLP)
        return false;
    subject->mark = SETTLED;
    return move_to(self, subject, destination);
}

static bool to_first_reader(tenant *self, cell *subject)
{
    return settle_at(self, subject, subject->usage->first_reader);
}

static bool to_first_writer(tenant *self, cell *subject)
{
    return settle_at(self, subject, subject->usage->first_writer);
}

static bool to_last_writer(tenant *self, cell *subject)
{
    return move_to(self, subject, subject->usage->last_writer);
}

/* A port that brings more accesses than all others together: one hop that way lowers the cost, and
 * the same pattern seen from there cannot send the cell back. */
static bool toward_most_use(tenant *self, cell *subject)
{
    port_use total = total_use(self, subject);
    FOR_EACH_PORT (port, self->neighbours) {
        const port_use *use = &subject->usage->ports[port];
        if (2 * (use->reads + use->writes) > total.reads + total.writes + ACCESS_THRESHOLD)
            return move_to(self, subject, neighbour_at(self, port));
    }
    return false;
}

static void push_to_every_reader(tenant *self, cell *subject)
{
    FOR_EACH_PORT (port, self->neighbours & ~subject->copies)
        if (subject->usage->ports[port].reads)
            plan_copy(self, subject, subject->usage->ports[port].reader);
}

/* A read through a port costs a question and an answer, and a replica there a push per write. */
static void push_where_it_pays(tenant *self, cell *subject)
{
    port_use total = total_use(self, subject);
    bool spreads = false;
    FOR_EACH_PORT (port, self->neighbours & ~subject->copies) {
        const port_use *use = &subject->usage->ports[port];
        if (2 * use->reads > total.writes + ACCESS_THRESHOLD) {
            plan_copy(self, subject, neighbour_at(self, port));
            spreads = true;
        }
    }
    if (!spreads && subject->home != PORT_HERE && subject->copies == only_port(subject->home) &&
        total.writes > 2 * total.reads + ACCESS_THRESHOLD)
        plan_drop(self, subject);
}

static uint64_t dice(const tenant *self, const cell *subject, uint64_t salt)
{
    uint64_t mixed = (subject->key ^ self->epoch << 20 ^ self->node->id << 8 ^ salt) +
                     (uint64_t)(self->frontier.round * 0x632BE59BD9B4E019);
    mixed = (mixed ^ mixed >> 31) * 0x9E3779B97F4A7C15;
    mixed = (mixed ^ mixed >> 29) * 0xBF58476D1CE4E5B9;
    return mixed >> 32;
}

/* A neighbour, or the CLP of some federate, however far away. */
static uint32_t anywhere(const tenant *self, const cell *subject)
{
    unsigned port = dice(self, subject, 1) % self->port_slots;
    if (self->neighbours & only_port(port))
        return neighbour_at(self, port);
    const member *someone =
        member_of(self, 1 + dice(self, subject, 2) % MAX(self->members.count, 1));
    return someone ? someone->clp : 0;
}

static bool move_at_random(tenant *self, cell *subject)
{
    return dice(self, subject, 3) % 3 != 0 && move_to(self, subject, anywhere(self, subject));
}

static void push_at_random(tenant *self, cell *subject)
{
    if (subject->home != PORT_HERE && dice(self, subject, 4) % 3 != 0)
        plan_drop(self, subject);
    else
        plan_copy(self, subject, anywhere(self, subject));
}

const strategy strategies[] = {
    {"adaptive", false, ADAPTIVE_PERIOD, toward_most_use, push_where_it_pays},
    {"migrate", false, ADAPTIVE_PERIOD, toward_most_use},
    {"local", false, 1},
    {"central", true, 1},
    {"first-reader", true, 1, to_first_reader},
    {"first-writer", true, 1, to_first_writer},
    {"last-writer", true, 1, to_last_writer},
    {"first-reader-push", true, 1, to_first_reader, push_to_every_reader},
    {"first-writer-push", true, 1, to_first_writer, push_to_every_reader},
    {"last-writer-push", true, 1, to_last_writer, push_to_every_reader},
    {"first-reader-adjustable-push", true, ADAPTIVE_PERIOD, to_first_reader, push_where_it_pays},
    {"first-writer-adjustable-push", true, ADAPTIVE_PERIOD, to_first_writer, push_where_it_pays},
    {"last-writer-adjustable-push", true, ADAPTIVE_PERIOD, to_last_writer, push_where_it_pays},
    /* For tests: any result that depends on placement shows at once. */
    {"restless", false, 0, move_at_random, push_at_random},
    {NULL},
};
