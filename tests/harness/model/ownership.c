/* Who owns each attribute, who waits for it, and what they are told when that changes. */
#include "tests/harness/model/world.h"

/* What one event did to the attributes of one object, by the federate that must be told. */
typedef struct {
    member_set divested[MAX_FOUNDERS + 1], acquired[MAX_FOUNDERS + 1], wanted[MAX_FOUNDERS + 1];
    member_set offered;
    waiter denied[MAX_FOUNDERS + 1][MAX_MEMBERS];
} changes;

member_set transferable(const plan *p, treaty_class of)
{
    return plan_of_kind(p, of, TREATY_OWNED) | ONLY(PRIVILEGE);
}

member_set owned_by(const world *w, object_id id, who federate)
{
    member_set owned = 0;
    EACH_MEMBER (m, ~0U)
        owned |= w->objects[id].variables[m].owner == federate ? ONLY(m) : 0;
    return owned;
}

static void name_members(world *w, who f, treaty_event_kind kind, const event *e, object_id id,
                         member_set members)
{
    if (members)
        inform(w, f, kind, e, id)->values = stored_values(&(object){0}, members, true);
}

/* One outcome for each ticket, the lowest first. */
static void tell_denials(world *w, const event *e, object_id id, who f,
                         const waiter denied[MAX_MEMBERS])
{
    member_set left = 0;
    EACH_MEMBER (m, ~0U)
        left |= denied[m].federate ? ONLY(m) : 0;
    while (left) {
        uint64_t lowest = UINT64_MAX;
        member_set named = 0;
        EACH_MEMBER (m, left)
            lowest = MIN(lowest, denied[m].ticket);
        EACH_MEMBER (m, left)
            named |= denied[m].ticket == lowest ? ONLY(m) : 0;
        notice *told = inform(w, f, TREATY_EVENT_OUTCOME, e, id);
        told->status = TREATY_UNAVAILABLE;
        told->ticket = lowest;
        told->values = stored_values(&(object){0}, named, true);
        left &= ~named;
    }
}

static void tell_changes(world *w, const event *e, object_id id, const changes *made)
{
    const object *subject = &w->objects[id];
    member_set groups[MAX_GROUPS];
    int count = plan_groups(w->plan, subject->of, groups);
    groups[0] |= ONLY(PRIVILEGE);
    EACH_FOUNDER (f, w->plan) {
        name_members(w, f, TREATY_EVENT_DIVESTED, e, id, made->divested[f]);
        for (int g = 0; g < count; g++)
            if (made->acquired[f] & groups[g])
                inform(w, f, TREATY_EVENT_ACQUIRED, e, id)->values =
                    stored_values(subject, made->acquired[f] & groups[g], true);
        name_members(w, f, TREATY_EVENT_RELEASE_REQUESTED, e, id, made->wanted[f]);
        const declaration *published = &w->members[f].published;
        member_set of_use = declared_for(w->plan, published, subject->of) |
                            (published->classes[subject->of] ? ONLY(PRIVILEGE) : 0);
        if (f != e->sender)
            name_members(w, f, TREATY_EVENT_OFFERED, e, id, made->offered & of_use);
        tell_denials(w, e, id, f, made->denied[f]);
    }
}

static bool waits(const variable *v, who f)
{
    for (int i = 0; i < v->waiting; i++)
        if (v->waiters[i].federate == f)
            return true;
    return false;
}

static void stop_waiting(variable *v, who f)
{
    int kept = 0;
    for (int i = 0; i < v->waiting; i++)
        if (v->waiters[i].federate != f)
            v->waiters[kept++] = v->waiters[i];
    v->waiting = kept;
}

static void end_offer(variable *v, treaty_member m, changes *made)
{
    v->offered = v->negotiating = false;
    for (int i = v->waiting; i-- > 0;) {
        if (v->waiters[i].fickle) {
            made->denied[v->waiters[i].federate][m] = v->waiters[i];
            stop_waiting(v, v->waiters[i].federate);
        }
    }
}

/* `to` may be 0, for nobody. */
static void transfer(variable *v, treaty_member m, who to, changes *made)
{
    made->divested[v->owner] |= ONLY(m);
    made->acquired[to] |= ONLY(m);
    made->offered |= to ? 0 : ONLY(m);
    stop_waiting(v, to);
    end_offer(v, m, made);
    made->wanted[to] |= v->waiting ? ONLY(m) : 0;
    v->owner = to;
}

static void release(variable *v, treaty_member m, changes *made)
{
    transfer(v, m, v->waiting ? v->waiters[0].federate : 0, made);
}

static void acquire(variable *v, treaty_member m, const event *e, changes *made)
{
    if (v->owner == e->sender)
        return;
    bool fickle = e->call.service == TREATY_ACQUIRE_IF_AVAILABLE;
    for (int i = 0; i < v->waiting && !fickle; i++)
        v->waiters[i].fickle &= v->waiters[i].federate != e->sender;
    if (!v->owner || v->offered) {
        transfer(v, m, e->sender, made);
    } else if (fickle && !v->negotiating) {
        made->denied[e->sender][m] = (waiter){e->sender, e->call.ticket};
    } else if (!waits(v, e->sender)) {
        v->waiters[v->waiting++] = (waiter){e->sender, e->call.ticket, fickle};
        made->wanted[v->owner] |= ONLY(m);
    }
}

static void serve(variable *v, treaty_member m, const event *e, changes *made)
{
    switch (e->call.service) {
    case TREATY_DIVEST:
        release(v, m, made);
        break;
    case TREATY_OFFER:
    case TREATY_DIVEST_IF_WANTED:
        if (v->waiting) {
            release(v, m, made);
        } else if (e->call.service == TREATY_OFFER) {
            made->offered |= v->offered || v->negotiating ? 0 : ONLY(m);
            v->offered = true;
            v->negotiating = false;
        }
        break;
    case TREATY_NEGOTIATE:
        if (!v->offered && !v->negotiating)
            *(v->waiting ? &made->wanted[v->owner] : &made->offered) |= ONLY(m);
        v->offered = false;
        v->negotiating = true;
        break;
    case TREATY_CANCEL_OFFER:
        end_offer(v, m, made);
        break;
    case TREATY_DENY_RELEASE:
        for (int i = 0; i < v->waiting; i++)
            made->denied[v->waiters[i].federate][m] = v->waiters[i];
        v->waiting = 0;
        break;
    case TREATY_CANCEL_ACQUIRE:
        stop_waiting(v, e->sender);
        break;
    default:
        acquire(v, m, e, made);
    }
}

treaty_status change_ownership(world *w, const event *e)
{
    object *subject = &w->objects[e->call.object];
    member_set possible = transferable(w->plan, subject->of);
    if (e->call.service < TREATY_ACQUIRE)
        possible &= owned_by(w, e->call.object, e->sender);
    if (e->call.members & ~possible)
        return TREATY_ERROR_NOT_ALLOWED;
    changes made = {0};
    treaty_status status = TREATY_OK;
    EACH_MEMBER (m, e->call.members ? e->call.members : possible) {
        serve(&subject->variables[m], m, e, &made);
        if (made.denied[e->sender][m].federate)
            status = TREATY_UNAVAILABLE;
    }
    tell_changes(w, e, e->call.object, &made);
    return status;
}

treaty_status hand_over(world *w, const event *e)
{
    object *subject = &w->objects[e->call.object];
    member_set given = transferable(w->plan, subject->of) & owned_by(w, e->call.object, e->sender);
    if (w->members[e->call.to].gone)
        return TREATY_ERROR_NOT_FOUND;
    if (!given)
        return TREATY_ERROR_NOT_ALLOWED;
    changes made = {0};
    EACH_MEMBER (m, e->call.to == e->sender ? 0 : given)
        transfer(&subject->variables[m], m, e->call.to, &made);
    tell_changes(w, e, e->call.object, &made);
    return TREATY_OK;
}

static void withdraw(world *w, const event *e, object_id id, member_set members)
{
    changes made = {0};
    EACH_MEMBER (m, members & transferable(w->plan, w->objects[id].of)) {
        variable *v = &w->objects[id].variables[m];
        stop_waiting(v, e->sender);
        if (v->owner == e->sender)
            release(v, m, &made);
    }
    tell_changes(w, e, id, &made);
}

/* Handles rise with the class, then the registering federate, then the order of its calls. */
static unsigned handle_of(const world *w, object_id id)
{
    return w->objects[id].of << 24 | w->objects[id].registrar << 16 | id;
}

/* The live object of that class, or of any for 0, that follows `last`; 0 if none does. */
static object_id next_by_handle(const world *w, treaty_class of, object_id last)
{
    object_id next = 0;
    EACH_LIVE_OBJECT (id, w)
        if ((!of || plan_is_a(w->plan, w->objects[id].of, of)) &&
            handle_of(w, id) > handle_of(w, last) &&
            (!next || handle_of(w, id) < handle_of(w, next)))
            next = id;
    return next;
}

void change_publication(world *w, const event *e)
{
    const action *call = &e->call;
    declaration *published = &w->members[e->sender].published;
    declare(w->plan, published, call, call->verb == DO_PUBLISH);
    member_set named = call->members ? call->members : w->plan->classes[call->of].members;
    for (object_id id = 0; (id = next_by_handle(w, call->of, id));)
        withdraw(w, e, id, named & ~declared_for(w->plan, published, w->objects[id].of));
}

void request_updates(world *w, const event *e)
{
    const action *call = &e->call;
    treaty_class of = call->object ? w->objects[call->object].of : call->of;
    member_set asked = call->members ? call->members : w->plan->classes[of].members;
    for (object_id id = 0; (id = next_by_handle(w, of, id));)
        EACH_FOUNDER (f, w->plan)
            if (f != e->sender && (!call->object || id == call->object))
                name_members(w, f, TREATY_EVENT_PROVIDE, e, id, asked & owned_by(w, id, f));
}

void leave_federation(world *w, const event *e)
{
    w->members[e->sender].gone = true;
    for (object_id id = 0; (id = next_by_handle(w, 0, id));) {
        if (e->call.service == TREATY_RESIGN_DELETE &&
            (owned_by(w, id, e->sender) & ONLY(PRIVILEGE)))
            delete_object(w, e, id);
        else
            withdraw(w, e, id, ~0U);
    }
}
