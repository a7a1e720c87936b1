/* Reads and queries by brute force. A federate runs right after its grant, so the model's one copy
 * of the objects is the state at its tag. */
#include <fnmatch.h>
#include <math.h>

#include "tests/harness/model/world.h"

/* Every number that a program makes is a whole multiple of 2 to the minus this. */
enum { FRACTION_BITS = 64 };

bool selects(const plan *p, const selection *which, const object *candidate)
{
    if (!candidate->live || !plan_is_a(p, candidate->of, which->of))
        return false;
    if (which->pattern && (!*candidate->name || fnmatch(which->pattern, candidate->name, 0) != 0))
        return false;
    for (const treaty_range *r = which->ranges; r < which->ranges + which->range_count; r++) {
        const datum *value = &candidate->variables[r->attribute].value;
        for (int axis = 0; axis < plan_dimensions(p, r->attribute); axis++)
            if (!value->present || value->n[axis] < r->low[axis] || value->n[axis] > r->high[axis])
                return false;
    }
    return true;
}

object_id find_named(const world *w, const char *name)
{
    EACH_LIVE_OBJECT (id, w)
        if (g_str_equal(w->objects[id].name, name))
            return id;
    return 0;
}

static data returned_values(const object *of, const selection *which)
{
    data values = {0};
    for (size_t i = 0; i < which->returned_count; i++)
        data_add(&values, stored_values(of, ONLY(which->returned[i]), true).at[0]);
    return values;
}

static void give_row(world *w, who asker, object_id id, const selection *which, GString *answer)
{
    data values = returned_values(&w->objects[id], which);
    say_row(answer, id, w->objects[id].name, &values);
    program_learn(w->members[asker].program, id, w->objects[id].of, &values);
}

static void aggregate(const world *w, const action *call, GString *answer)
{
    treaty_result totals = {.min = NAN, .max = NAN, .mean = NAN};
    __int128 exact = 0;
    EACH_LIVE_OBJECT (id, w) {
        const datum *value = &w->objects[id].variables[call->member].value;
        if (!selects(w->plan, &call->selection, &w->objects[id]) ||
            (call->member && !value->present))
            continue;
        totals.count++;
        if (call->member) {
            exact += (__int128)ldexp(value->n[call->axis], FRACTION_BITS);
            totals.sum = ldexp((double)exact, -FRACTION_BITS);
            totals.min = fmin(totals.min, value->n[call->axis]);
            totals.max = fmax(totals.max, value->n[call->axis]);
            totals.mean = totals.sum / (double)totals.count;
        }
    }
    say_totals(answer, &totals);
}

static who owner_of(const world *w, const object *of, treaty_member m)
{
    treaty_kind kind = w->plan->members[m].kind;
    return kind == TREATY_EXCLUSIVE || kind == TREATY_CUMULATIVE ? TREATY_OWNER_RTI
                                                                 : of->variables[m].owner;
}

static treaty_status answer_about(world *w, const action *call, GString *answer)
{
    object_id id = call->verb == DO_FIND ? find_named(w, call->name) : call->object;
    const object *subject = &w->objects[id];
    if (!subject->live)
        return TREATY_ERROR_NOT_FOUND;
    data values = returned_values(subject, &call->selection);
    if (call->verb == DO_READ)
        say_data(answer, &values);
    else if (call->verb == DO_NAME)
        g_string_append_printf(answer, " %s", subject->name);
    else
        g_string_append_printf(answer, " %u",
                               call->verb == DO_FIND ? id : owner_of(w, subject, call->member));
    return TREATY_OK;
}

treaty_status answer_question(world *w, who asker, const action *call, GString *answer)
{
    if (call->verb == DO_OWNS) {
        member_set owned = w->members[asker].own.owned[call->object];
        g_string_append(answer, owned & ONLY(call->member) ? " 1" : " 0");
    } else if (call->verb == DO_AGGREGATE) {
        aggregate(w, call, answer);
    } else if (call->verb == DO_QUERY) {
        EACH_LIVE_OBJECT (id, w)
            if (selects(w->plan, &call->selection, &w->objects[id]))
                give_row(w, asker, id, &call->selection, answer);
    } else if (!call->batched) {
        return answer_about(w, call, answer);
    } else if (w->objects[call->object].live) {
        give_row(w, asker, call->object, &call->selection, answer);
    }
    return TREATY_OK;
}
