/* What each event does to the objects when its turn comes. */
#include "tests/harness/model/world.h"

static void write_values(world *w, const event *e, object_id id, const data *values)
{
    const object before = w->objects[id];
    for (size_t i = 0; i < values->count; i++)
        w->objects[id].variables[values->at[i].member].value = values->at[i];
    tell_change(w, e, id, &before, values);
}

static treaty_status register_object(world *w, const event *e)
{
    if (*e->call.name && find_named(w, e->call.name))
        return TREATY_ERROR_EXISTS;
    object *born = &w->objects[e->call.object];
    born->live = true;
    g_strlcpy(born->name, e->call.name, NAME_SIZE);
    w->births[w->born++] = e->call.object;
    EACH_MEMBER (m,
                 transferable(w->plan, born->of) | plan_of_kind(w->plan, born->of, TREATY_VIEWABLE))
        born->variables[m].owner = e->sender;
    for (size_t i = 0; i < e->call.values.count; i++)
        born->variables[e->call.values.at[i].member].value = e->call.values.at[i];
    tell_registration(w, e);
    return TREATY_OK;
}

static bool guards_hold(const object *subject, const data *guards)
{
    for (const datum *guard = guards->at; guard < guards->at + guards->count; guard++) {
        const datum *value = &subject->variables[guard->member].value;
        if (!value->present || value->n[0] != guard->n[0] || value->n[1] != guard->n[1] ||
            value->n[2] != guard->n[2])
            return false;
    }
    return true;
}

static treaty_status update(world *w, const event *e)
{
    if (data_members(&e->call.values) & ~owned_by(w, e->call.object, e->sender))
        return TREATY_ERROR_NOT_ALLOWED;
    if (!guards_hold(&w->objects[e->call.object], &e->call.guards))
        return TREATY_GUARD_FAILED;
    write_values(w, e, e->call.object, &e->call.values);
    return TREATY_OK;
}

static treaty_status adjust(world *w, const event *e)
{
    const object *subject = &w->objects[e->call.object];
    if (!guards_hold(subject, &e->call.guards))
        return TREATY_GUARD_FAILED;
    data sum = e->call.values;
    const planned_member *m = &w->plan->members[sum.at[0].member];
    double total = sum.at[0].n[0] += subject->variables[sum.at[0].member].value.n[0];
    if (total < m->min || total > m->max ||
        (m->type == TYPE_SHORT && (total < INT16_MIN || total > INT16_MAX)))
        return TREATY_OUT_OF_BOUNDS;
    write_values(w, e, e->call.object, &sum);
    return TREATY_OK;
}

static variable *claimed(world *w, const action *claim, size_t i)
{
    return &w->objects[claim->claimed[i]].variables[claim->values.at[i].member];
}

static bool stored_together(const world *w, const action *claim, size_t i, size_t j)
{
    return claim->claimed[i] == claim->claimed[j] &&
           w->plan->members[claim->values.at[i].member].group ==
               w->plan->members[claim->values.at[j].member].group;
}

static treaty_status claim(world *w, const event *e)
{
    const action *call = &e->call;
    for (size_t i = 0; i < call->values.count; i++)
        if (!w->objects[call->claimed[i]].live)
            return TREATY_ERROR_NOT_FOUND;
    for (size_t i = 0; i < call->values.count; i++) {
        const variable *v = claimed(w, call, i);
        if (v->lessee && v->lease_time == e->tag.time &&
            (v->lessee != e->sender || v->lease_rank != e->rank))
            return TREATY_LOST_CLAIM;
    }
    data run = {0};
    for (size_t i = 0; i < call->values.count; i++) {
        variable *v = claimed(w, call, i);
        v->lessee = e->sender;
        v->lease_rank = e->rank;
        v->lease_time = e->tag.time;
        data_add(&run, call->values.at[i]);
        if (i + 1 == call->values.count || !stored_together(w, call, i, i + 1)) {
            write_values(w, e, call->claimed[i], &run);
            run.count = 0;
        }
    }
    return TREATY_OK;
}

void delete_object(world *w, const event *e, object_id id)
{
    tell_deletion(w, e, id);
    w->objects[id].live = false;
}

static treaty_status apply_to_object(world *w, const event *e)
{
    if (!w->objects[e->call.object].live)
        return TREATY_ERROR_NOT_FOUND;
    switch (e->call.verb) {
    case DO_UPDATE:
        return update(w, e);
    case DO_ADJUST:
        return adjust(w, e);
    case DO_CHANGE_OWNERSHIP:
        return change_ownership(w, e);
    case DO_HAND_OVER:
        return hand_over(w, e);
    case DO_REQUEST_UPDATE:
        request_updates(w, e);
        return TREATY_OK;
    default:
        if (!(owned_by(w, e->call.object, e->sender) & ONLY(PRIVILEGE)))
            return TREATY_ERROR_NOT_ALLOWED;
        delete_object(w, e, e->call.object);
        return TREATY_OK;
    }
}

static treaty_status apply(world *w, const event *e)
{
    switch (e->call.verb) {
    case DO_PUBLISH:
    case DO_UNPUBLISH:
        change_publication(w, e);
        return TREATY_OK;
    case DO_SUBSCRIBE:
    case DO_UNSUBSCRIBE:
        change_subscription(w, e);
        return TREATY_OK;
    case DO_SUBSCRIBE_REGION:
    case DO_UNSUBSCRIBE_REGION:
        change_region(w, e);
        return TREATY_OK;
    case DO_REGISTER:
        return register_object(w, e);
    case DO_CLAIM:
        return claim(w, e);
    case DO_INTERACT:
        tell_interaction(w, e);
        return TREATY_OK;
    case DO_REQUEST_CLASS_UPDATE:
        request_updates(w, e);
        return TREATY_OK;
    case DO_RESIGN:
        leave_federation(w, e);
        return TREATY_OK;
    default:
        return apply_to_object(w, e);
    }
}

void apply_event(world *w, const event *e)
{
    const action *call = &e->call;
    treaty_status status = apply(w, e);
    /* A denial has had its outcome, which names the attributes. */
    if (status == TREATY_UNAVAILABLE ||
        (status == TREATY_OK && !call->ticket && call->verb != DO_CLAIM))
        return;
    object_id id = call->verb == DO_CLAIM ? call->claimed[0] : call->object;
    notice *outcome = inform(w, e->sender, TREATY_EVENT_OUTCOME, e, id);
    outcome->status = status;
    outcome->ticket = call->ticket;
    g_strlcpy(outcome->name,
              call->verb == DO_HAND_OVER ? w->plan->founder[call->to].name : call->name, NAME_SIZE);
    if (call->verb == DO_ADJUST && status != TREATY_ERROR_NOT_FOUND) {
        outcome->values = stored_values(&w->objects[id], data_members(&call->values), true);
        outcome->values.at[0].present = true;
    }
}
