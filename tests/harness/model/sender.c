/* What a federate's own knowledge decides: which calls are refused at once. */
#include "tests/harness/model/world.h"

void declare(const plan *p, declaration *into, const action *call, bool adding)
{
    member_set members = call->members ? call->members : p->classes[call->of].members;
    if (adding)
        into->members[call->of] |= members;
    else
        into->members[call->of] &= ~members;
    into->classes[call->of] = adding || into->members[call->of];
}

member_set declared_for(const plan *p, const declaration *in, treaty_class of)
{
    member_set members = 0;
    for (; of; of = p->classes[of].parent)
        members |= in->members[of];
    return members;
}

void note_ownership(standing *own, const notice *heard)
{
    if (heard->kind == TREATY_EVENT_ACQUIRED)
        own->owned[heard->object] |= data_members(&heard->values);
    if (heard->kind == TREATY_EVENT_DIVESTED)
        own->owned[heard->object] &= ~data_members(&heard->values);
    if (heard->kind == TREATY_EVENT_REMOVE || heard->status == TREATY_ERROR_EXISTS)
        own->owned[heard->object] = 0;
}

static member_set published_of(const world *w, const standing *own, object_id id)
{
    return declared_for(w->plan, &own->published, w->objects[id].of);
}

/* What an ownership service may name. */
static member_set negotiable(const world *w, const standing *own, const action *call)
{
    member_set movable = transferable(w->plan, w->objects[call->object].of);
    if (call->service < TREATY_ACQUIRE)
        return movable & own->owned[call->object];
    if (call->service == TREATY_CANCEL_ACQUIRE)
        return movable;
    return movable & (published_of(w, own, call->object) | ONLY(PRIVILEGE));
}

static bool is_allowed(const world *w, const standing *own, const action *call)
{
    member_set written = data_members(&call->values);
    switch (call->verb) {
    case DO_REGISTER:
    case DO_INTERACT:
        return own->published.classes[call->of];
    case DO_UPDATE:
        return !(written & ~(own->owned[call->object] & published_of(w, own, call->object)));
    case DO_ADJUST:
        return written & published_of(w, own, call->object);
    case DO_CLAIM:
        for (size_t i = 0; i < call->values.count; i++)
            if (!(ONLY(call->values.at[i].member) & published_of(w, own, call->claimed[i])))
                return false;
        return true;
    case DO_DELETE:
        return own->owned[call->object] & ONLY(PRIVILEGE);
    case DO_CHANGE_OWNERSHIP:
        return !(call->members & ~negotiable(w, own, call));
    case DO_HAND_OVER:
        return own->owned[call->object];
    default:
        return true;
    }
}

static void make_object(world *w, who sender, action *call)
{
    call->object = ++w->made;
    w->objects[call->object] = (object){.of = call->of, .registrar = sender};
    w->members[sender].own.owned[call->object] =
        transferable(w->plan, call->of) | plan_of_kind(w->plan, call->of, TREATY_VIEWABLE);
    program_learn(w->members[sender].program, call->object, call->of, &call->values);
}

static void send_by_group(world *w, who sender, const action *update)
{
    member_set groups[MAX_GROUPS];
    int count = plan_groups(w->plan, w->objects[update->object].of, groups);
    for (int g = 0; g < count; g++) {
        action part = *update;
        part.values = data_among(&update->values, groups[g]);
        if (part.values.count)
            schedule(w, sender, &part, NULL);
    }
}

treaty_status issue(world *w, who sender, action *call)
{
    standing *own = &w->members[sender].own;
    if (call->has_time && call->time < earliest_timestamp(own))
        return TREATY_ERROR_TIME;
    if (!is_allowed(w, own, call))
        return TREATY_ERROR_NOT_ALLOWED;
    if (call->verb == DO_PUBLISH || call->verb == DO_UNPUBLISH)
        declare(w->plan, &own->published, call, call->verb == DO_PUBLISH);
    if (call->verb == DO_SUBSCRIBE_REGION || call->verb == DO_UNSUBSCRIBE_REGION)
        own->has_region[call->region] = call->verb == DO_SUBSCRIBE_REGION;
    if (call->verb == DO_REGISTER)
        make_object(w, sender, call);

    action sent = *call;
    if (call->verb == DO_CHANGE_OWNERSHIP && call->service >= TREATY_ACQUIRE && !call->members)
        sent.members = negotiable(w, own, call);
    if (call->verb == DO_UPDATE)
        send_by_group(w, sender, &sent);
    else
        schedule(w, sender, &sent, NULL);
    return TREATY_OK;
}
