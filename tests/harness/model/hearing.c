/* Who hears of what: class subscriptions and regions. */
#include "tests/harness/model/world.h"

#define EACH_REGION(r) for (guint r = 1; (r) <= REGIONS; (r)++)

/* 0 if the federate does not hear that class. */
static treaty_class nearest_subscribed(const world *w, who f, treaty_class of)
{
    while (of && !w->members[f].subscribed.classes[of])
        of = w->plan->classes[of].parent;
    return of;
}

static member_set subscribed_members(const world *w, who f, treaty_class of)
{
    return declared_for(w->plan, &w->members[f].subscribed, of);
}

static bool hears_sender(const world *w, who f, const event *e)
{
    return f != e->sender || w->plan->founder[f].hear_self;
}

notice *inform(world *w, who listener, treaty_event_kind kind, const event *cause, object_id id)
{
    GArray *inbox = w->members[listener].inbox;
    g_array_set_size(inbox, inbox->len + 1);
    notice *told = &g_array_index(inbox, notice, inbox->len - 1);
    *told = (notice){.kind = kind, .tag = w->now, .object = id};
    const object *subject = &w->objects[id];
    if (kind == TREATY_EVENT_INTERACTION)
        told->of = nearest_subscribed(w, listener, cause->call.of);
    else if (kind == TREATY_EVENT_DISCOVER || kind == TREATY_EVENT_REFLECT)
        told->of = nearest_subscribed(w, listener, subject->of);
    if (kind == TREATY_EVENT_DISCOVER || kind == TREATY_EVENT_ENTER ||
        kind == TREATY_EVENT_ACQUIRED)
        g_strlcpy(told->name, subject->name, NAME_SIZE);
    if (cause) {
        told->sender = cause->sender;
        told->rank = cause->rank;
        g_strlcpy(told->user_tag, cause->call.user_tag, NAME_SIZE);
    }
    return told;
}

void name_classes(world *w, who f)
{
    GArray *inbox = w->members[f].inbox;
    for (unsigned i = 0; i < inbox->len; i++) {
        notice *told = &g_array_index(inbox, notice, i);
        treaty_class actual = w->objects[told->object].of;
        if (!told->of)
            told->of = nearest_subscribed(w, f, actual) ? nearest_subscribed(w, f, actual) : actual;
    }
}

data stored_values(const object *of, member_set members, bool name_the_rest)
{
    data values = {0};
    EACH_MEMBER (m, members) {
        if (of->variables[m].value.present)
            data_add(&values, of->variables[m].value);
        else if (name_the_rest)
            data_add(&values, (datum){.member = m});
    }
    return values;
}

static void reflect(world *w, who f, const event *cause, object_id id, const data *values,
                    member_set heard)
{
    if (data_members(values) & heard)
        inform(w, f, TREATY_EVENT_REFLECT, cause, id)->values = data_among(values, heard);
}

/* Regions */

static bool is_inside(const world *w, const selection *region, const object *candidate)
{
    return region->range_count > 0 && selects(w->plan, region, candidate);
}

static void tell_crossing(world *w, who f, const event *cause, object_id id, unsigned r,
                          bool was_inside, bool inside)
{
    if (was_inside == inside)
        return;
    const selection *region = &w->members[f].regions[r];
    notice *told = inform(w, f, inside ? TREATY_EVENT_ENTER : TREATY_EVENT_LEAVE, cause, id);
    told->region = r;
    for (size_t i = 0; inside && i < region->returned_count; i++)
        if (w->objects[id].variables[region->returned[i]].value.present)
            data_add(&told->values, w->objects[id].variables[region->returned[i]].value);
}

static bool watches(const selection *region, member_set group)
{
    return region->range_count > 0 && (group & ONLY(region->ranges[0].attribute));
}

/* What the regions of a federate add to what it hears of an object that stays inside one. */
static member_set heard_through_regions(const world *w, who f, const object *before,
                                        const object *after, member_set written)
{
    member_set group =
        plan_in_group(w->plan, after->of, w->plan->members[__builtin_ctz(written)].group);
    member_set named = 0;
    bool stays = false;
    EACH_REGION (r) {
        const selection *region = &w->members[f].regions[r];
        stays |=
            watches(region, group) && is_inside(w, region, before) && is_inside(w, region, after);
        for (size_t i = 0; i < region->returned_count; i++)
            named |= plan_is_a(w->plan, after->of, region->of) ? ONLY(region->returned[i]) : 0;
    }
    return stays ? named : 0;
}

void change_region(world *w, const event *e)
{
    selection *region = &w->members[e->sender].regions[e->call.region];
    const selection old = *region;
    *region = e->call.selection;
    if (e->call.verb == DO_UNSUBSCRIBE_REGION)
        return;
    /* A region that moves to another group is a new region. */
    bool regroups = w->plan->members[old.ranges[0].attribute].group !=
                    w->plan->members[region->ranges[0].attribute].group;
    EACH_LIVE_OBJECT (id, w) {
        bool was_inside = is_inside(w, &old, &w->objects[id]);
        if (regroups)
            tell_crossing(w, e->sender, NULL, id, e->call.region, was_inside, false);
        tell_crossing(w, e->sender, NULL, id, e->call.region, was_inside && !regroups,
                      is_inside(w, region, &w->objects[id]));
    }
}

/* Events */

void tell_registration(world *w, const event *e)
{
    object_id id = e->call.object;
    const object *born = &w->objects[id];
    member_set groups[MAX_GROUPS];
    int count = plan_groups(w->plan, born->of, groups);
    EACH_FOUNDER (f, w->plan) {
        bool hears = nearest_subscribed(w, f, born->of) && hears_sender(w, f, e);
        for (int g = 0; g < count; g++) {
            member_set heard = subscribed_members(w, f, born->of) & groups[g];
            if (hears && g == 0)
                inform(w, f, TREATY_EVENT_DISCOVER, e, id)->values =
                    data_among(&e->call.values, heard);
            else if (hears)
                reflect(w, f, e, id, &e->call.values, heard);
            EACH_REGION (r)
                if (watches(&w->members[f].regions[r], groups[g]))
                    tell_crossing(w, f, e, id, r, false,
                                  is_inside(w, &w->members[f].regions[r], born));
        }
    }
}

void tell_change(world *w, const event *e, object_id id, const object *before, const data *written)
{
    const object *after = &w->objects[id];
    EACH_FOUNDER (f, w->plan) {
        if (e->call.verb != DO_UPDATE || hears_sender(w, f, e))
            reflect(w, f, e, id, written,
                    subscribed_members(w, f, after->of) |
                        heard_through_regions(w, f, before, after, data_members(written)));
        EACH_REGION (r)
            tell_crossing(w, f, e, id, r, is_inside(w, &w->members[f].regions[r], before),
                          is_inside(w, &w->members[f].regions[r], after));
    }
}

void tell_deletion(world *w, const event *e, object_id id)
{
    const object *doomed = &w->objects[id];
    member_set groups[MAX_GROUPS];
    int count = plan_groups(w->plan, doomed->of, groups);
    EACH_FOUNDER (f, w->plan) {
        const selection *regions = w->members[f].regions;
        for (int g = count - 1; g >= 0; g--)
            EACH_REGION (r)
                if (watches(&regions[r], groups[g]))
                    tell_crossing(w, f, e, id, r, is_inside(w, &regions[r], doomed), false);
        if (f == doomed->registrar || owned_by(w, id, f) || nearest_subscribed(w, f, doomed->of))
            inform(w, f, TREATY_EVENT_REMOVE, e, id)->silent = !hears_sender(w, f, e);
    }
}

void tell_interaction(world *w, const event *e)
{
    EACH_FOUNDER (f, w->plan)
        if (nearest_subscribed(w, f, e->call.of) && hears_sender(w, f, e))
            inform(w, f, TREATY_EVENT_INTERACTION, e, 0)->values =
                data_among(&e->call.values, subscribed_members(w, f, e->call.of));
}

static void catch_up(world *w, who f, object_id id, const declaration *old)
{
    const object *subject = &w->objects[id];
    bool hear_self = w->plan->founder[f].hear_self;
    bool knew = subject->registrar == f && !hear_self;
    for (treaty_class c = subject->of; c; c = w->plan->classes[c].parent)
        knew |= old->classes[c];
    member_set news = subscribed_members(w, f, subject->of);
    if (knew)
        news &= ~declared_for(w->plan, old, subject->of) & ~(hear_self ? 0 : owned_by(w, id, f));
    data values = stored_values(subject, news, false);
    member_set groups[MAX_GROUPS];
    int count = plan_groups(w->plan, subject->of, groups);
    for (int g = 0; g < count; g++) {
        if (!knew && g == 0)
            inform(w, f, TREATY_EVENT_DISCOVER, NULL, id)->values = data_among(&values, groups[g]);
        else
            reflect(w, f, NULL, id, &values, groups[g]);
    }
}

void change_subscription(world *w, const event *e)
{
    declaration *subscribed = &w->members[e->sender].subscribed;
    const declaration old = *subscribed;
    declare(w->plan, subscribed, &e->call, e->call.verb == DO_SUBSCRIBE);
    EACH_LIVE_OBJECT (id, w)
        if (nearest_subscribed(w, e->sender, w->objects[id].of))
            catch_up(w, e->sender, id, &old);
}
