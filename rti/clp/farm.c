/* The rules of the Farm simulator (Horling and Lesser). Its plugins are our federates' CLPs, its
 * core is the root, and its push list is the set of replicas. */
#include "rti/clp/strategy.h"

/* A push is asked for above the first and given up below the second. */
static const float wanted_estimate = 0.3F;
static const float unwanted_estimate = 0;
static const float rounding = 1e-3F;

static void settle_at(const review *of, plan *out, uint32_t destination)
{
    if (of->cell->settled || destination == NO_CLP)
        return;
    out->settles = true;
    plan_move(of, out, destination, AT_ONCE);
}

void to_first_reader(const review *of, plan *out)
{
    settle_at(of, out, of->use->first_reader);
}

void to_first_writer(const review *of, plan *out)
{
    settle_at(of, out, of->use->writer.clp);
}

void to_last_writer(const review *of, plan *out)
{
    plan_move(of, out, of->use->last_writer, AT_ONCE);
}

void push_to_every_reader(const review *of, plan *out)
{
    FOR_EACH_PORT (port, ports_without(of))
        if (of->use->ports[port].reads)
            plan_copy(of, out, of->use->ports[port].last_reader, AT_ONCE);
}

void push_by_estimate(const review *of, plan *out)
{
    FOR_EACH_PORT (port, ports_without(of))
        if (of->use->ports[port].estimate > wanted_estimate + rounding)
            plan_copy(of, out, of->use->ports[port].last_reader, AT_ONCE);
    float estimate = 0;
    FOR_EACH_PORT (port, all_ports(of->tenant))
        estimate += of->use->ports[port].estimate;
    if (estimate < unwanted_estimate - rounding)
        plan_drop(of, out, AT_ONCE);
}

/* A cell that the profile knows was made at its home. Any other has to find one. */
void home_as_learned(const review *of, plan *out)
{
    if (!profile_lesson(of->profile, of->cell->key))
        toward_most_use(of, out);
}

void push_as_learned(const review *of, plan *out)
{
    const lesson *learned = profile_lesson(of->profile, of->cell->key);
    if (!learned) {
        push_where_it_pays(of, out);
        return;
    }
    for (size_t i = 0; i < learned->target_count; i++) {
        const member *target = member_of(of->tenant, learned->targets[i]);
        if (target && target->present)
            plan_copy(of, out, target->clp, AT_ONCE);
    }
}
