/* The placement strategies by name, and the random rules that tests use. */
#include "rti/clp/strategy.h"

static uint64_t dice(const review *of, uint64_t salt)
{
    const tenant *self = of->tenant;
    uint64_t mixed = (of->cell->key ^ self->epoch << 20 ^ self->node->id << 8 ^ salt) +
                     (uint64_t)(self->frontier.round * 0x632BE59BD9B4E019);
    mixed = (mixed ^ mixed >> 31) * 0x9E3779B97F4A7C15;
    mixed = (mixed ^ mixed >> 29) * 0xBF58476D1CE4E5B9;
    return mixed >> 32;
}

/* A neighbour, or the CLP of some federate, however far away. */
static uint32_t anywhere(const review *of)
{
    const tenant *self = of->tenant;
    unsigned port = dice(of, 1) % self->port_slots;
    if (self->neighbours & only_port(port))
        return neighbour_at(self, port);
    const member *someone = member_of(self, 1 + dice(of, 2) % MAX(self->members.count, 1));
    return someone ? someone->clp : 0;
}

static void move_at_random(const review *of, plan *out)
{
    out->keeps = dice(of, 5) % 4 == 0;
    if (dice(of, 3) % 3 != 0)
        plan_move(of, out, anywhere(of), AT_ONCE);
}

static void push_at_random(const review *of, plan *out)
{
    if (of->cell->home != PORT_HERE && dice(of, 4) % 3 != 0)
        plan_drop(of, out, AT_ONCE);
    else
        plan_copy(of, out, anywhere(of), AT_ONCE);
}

const strategy strategies[] = {
    {"adaptive", toward_most_use, push_where_it_pays, .weighs_costs = true},
    {"migrate", toward_most_use, .weighs_costs = true},
    {"local"},
    {"central", .starts_at_root = true},
    {"first-reader", to_first_reader, .starts_at_root = true},
    {"first-writer", to_first_writer, .starts_at_root = true},
    {"last-writer", to_last_writer, .starts_at_root = true},
    {"first-reader-push", to_first_reader, push_to_every_reader, .starts_at_root = true},
    {"first-writer-push", to_first_writer, push_to_every_reader, .starts_at_root = true},
    {"last-writer-push", to_last_writer, push_to_every_reader, .starts_at_root = true},
    {"first-reader-adjustable-push", to_first_reader, push_by_estimate, .starts_at_root = true},
    {"first-writer-adjustable-push", to_first_writer, push_by_estimate, .starts_at_root = true},
    {"last-writer-adjustable-push", to_last_writer, push_by_estimate, .starts_at_root = true},
    {"learned", home_as_learned, push_as_learned, .weighs_costs = true, .learns = true},
    /* For tests: any result that depends on placement shows at once. */
    {"restless", move_at_random, push_at_random, .restless = true},
    {NULL},
};
