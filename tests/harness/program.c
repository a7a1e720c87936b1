/* Drawing calls. Values, names, times and ranks come from small sets, so that they collide. */
#include "tests/harness/program.h"

#include <math.h>

enum {
    SPACE = 10,
    ERA = 25,
    NAMES = 12,
    RECENT = 6,
    MAX_REGISTRATIONS = MAX_OBJECTS / MAX_FOUNDERS - 1
};

struct program {
    const plan *plan;
    const standing *own;
    GRand *dice;
    int odds[DO_ADVANCE + 1], total_odds;
    int calls_left, registrations;
    treaty_class introduced; /* The opening declarations have come this far */
    int batch_left;
    action repeated; /* An update to make `repeats_left` times more, of other objects */
    int repeats_left;
    uint64_t tickets;
    object_id known[MAX_OBJECTS];
    int known_count;
    treaty_class class_of[MAX_OBJECTS];
    datum seen[MAX_MEMBERS]; /* The last value of each member, in any object */
};

static const int USUAL_ODDS[DO_ADVANCE + 1] = {[DO_PUBLISH] = 2,
                                               [DO_UNPUBLISH] = 1,
                                               [DO_SUBSCRIBE] = 3,
                                               [DO_UNSUBSCRIBE] = 2,
                                               [DO_SUBSCRIBE_REGION] = 4,
                                               [DO_UNSUBSCRIBE_REGION] = 1,
                                               [DO_REGISTER] = 7,
                                               [DO_UPDATE] = 20,
                                               [DO_ADJUST] = 8,
                                               [DO_CLAIM] = 8,
                                               [DO_DELETE] = 2,
                                               [DO_INTERACT] = 4,
                                               [DO_REQUEST_UPDATE] = 1,
                                               [DO_REQUEST_CLASS_UPDATE] = 1,
                                               [DO_CHANGE_OWNERSHIP] = 9,
                                               [DO_HAND_OVER] = 2,
                                               [DO_READ] = 7,
                                               [DO_QUERY] = 9,
                                               [DO_AGGREGATE] = 3,
                                               [DO_FIND] = 1,
                                               [DO_NAME] = 1,
                                               [DO_QUERY_OWNER] = 2,
                                               [DO_OWNS] = 1,
                                               [DO_SET_LOOKAHEAD] = 1,
                                               [DO_ADVANCE] = 24};

program *program_new(const plan *of, const standing *own, uint32_t seed)
{
    program *self = g_new0(program, 1);
    self->plan = of;
    self->own = own;
    self->dice = g_rand_new_with_seed(seed);
    self->calls_left = ONE_OF(self->dice, int, 20, 100, 150, 200, 300) * (of->long_lived ? 8 : 1);
    /* A program that lacks some calls and overdoes others reaches states that an even mix hides. */
    for (verb v = 0; v <= DO_ADVANCE; v++) {
        int emphasis = ONE_OF(self->dice, int, 0, 1, 1, 1, 3);
        self->odds[v] = USUAL_ODDS[v] * MAX(emphasis, v == DO_ADVANCE);
        self->total_odds += self->odds[v];
    }
    return self;
}

void program_free(program *self)
{
    g_rand_free(self->dice);
    g_free(self);
}

void program_learn(program *self, object_id object, treaty_class of, const data *values)
{
    if (object && !self->class_of[object]) {
        self->class_of[object] = of;
        self->known[self->known_count++] = object;
    }
    for (size_t i = 0; i < values->count; i++)
        if (values->at[i].present)
            self->seen[values->at[i].member] = values->at[i];
}

/* Ingredients */

/* 0 if the set is empty. */
static treaty_member pick_member(program *self, member_set among)
{
    int left = among ? roll(self->dice, __builtin_popcount(among)) : 0;
    EACH_MEMBER (m, among)
        if (left-- == 0)
            return m;
    return 0;
}

/* Empty only if `among` is. */
static member_set pick_members(program *self, member_set among)
{
    member_set some = among & g_rand_int(self->dice);
    return among ? some | ONLY(pick_member(self, among)) : 0;
}

static treaty_class pick_class(program *self, bool objects, bool interactions)
{
    for (;;) {
        treaty_class c = roll(self->dice, MAX_CLASSES);
        const planned_class *drawn = &self->plan->classes[c];
        if (drawn->used && (drawn->interaction ? interactions : objects))
            return c;
    }
}

/* 0 if none is known. */
static object_id pick_object(program *self, bool rather_own)
{
    object_id object = 0;
    for (int tries = rather_own ? 8 : 1; self->known_count > 0 && tries > 0; tries--) {
        int span = one_in(self->dice, 2) ? MIN(RECENT, self->known_count) : self->known_count;
        object = self->known[self->known_count - 1 - roll(self->dice, span)];
        if (self->own->owned[object])
            break;
    }
    return object;
}

/* Space swells and shrinks as time passes, so that indexes and summaries must adapt. */
static double scale_of(const program *self, treaty_member m)
{
    static const double scales[] = {1, 1, 64, 2048};
    int era = (int)(self->own->held.time / ERA) % (int)G_N_ELEMENTS(scales);
    return self->plan->members[m].kind == TREATY_CUMULATIVE ? 1 : scales[era];
}

static double draw_coordinate(program *self, treaty_member m)
{
    value_type type = self->plan->members[m].type;
    double whole = roll(self->dice, SPACE);
    bool fractional = (type == TYPE_FLOAT || type == TYPE_TRIPLE) && one_in(self->dice, 2);
    return scale_of(self, m) * (fractional ? 0.1 * roll(self->dice, 9 * SPACE) : whole);
}

static datum draw_datum(program *self, treaty_member m)
{
    datum drawn = {.member = m, .present = true};
    for (int axis = 0; axis < plan_dimensions(self->plan, m); axis++)
        drawn.n[axis] = draw_coordinate(self, m);
    if (self->plan->members[m].type == TYPE_BYTES) {
        drawn.n[0] = ONE_OF(self->dice, double, 0, 1, 4, 8, 9, 24, 25, 130, 700);
        drawn.n[1] = drawn.n[0] > 0 ? roll(self->dice, 3) : 0;
    }
    return drawn;
}

/* In no particular order. */
static data draw_data(program *self, member_set members)
{
    data drawn = {0};
    while (members) {
        treaty_member m = pick_member(self, members);
        data_add(&drawn, draw_datum(self, m));
        members &= ~ONLY(m);
    }
    return drawn;
}

static member_set stored_with(const program *self, treaty_class of, treaty_member m)
{
    return plan_in_group(self->plan, of, self->plan->members[m].group);
}

static member_set numeric(const program *self, member_set among)
{
    EACH_MEMBER (m, among)
        among &= plan_dimensions(self->plan, m) ? ~0U : ~ONLY(m);
    return among;
}

static void draw_guards(program *self, action *call)
{
    member_set group = stored_with(self, self->class_of[call->object], call->values.at[0].member);
    if ((data_members(&call->values) & ~group) || !one_in(self->dice, 4))
        return;
    for (int left = 1 + one_in(self->dice, 4); left > 0 && group; left--) {
        treaty_member m = pick_member(self, group);
        data_add(&call->guards, self->seen[m].present ? self->seen[m] : draw_datum(self, m));
        group &= ~ONLY(m);
    }
}

static void draw_returned(program *self, selection *which, member_set among)
{
    data order = draw_data(self, among);
    for (size_t i = 0; i < order.count; i++)
        which->returned[which->returned_count++] = order.at[i].member;
}

/* Returns the members that the selection keeps to: a group, or for some queries the whole class. */
static member_set draw_selection(program *self, selection *which, int least_ranges)
{
    static const char *const patterns[] = {"*", "n1*", "n?", "*1", "n3", "?1?"};
    which->of = pick_class(self, true, false);
    member_set group =
        stored_with(self, which->of, pick_member(self, self->plan->classes[which->of].members));
    if (least_ranges == 0 && one_in(self->dice, 2))
        group = self->plan->classes[which->of].members;
    int ranges = ONE_OF(self->dice, int, least_ranges, 1, 1, 1, 2);
    for (; ranges > 0 && numeric(self, group); ranges--) {
        treaty_range *range = &which->ranges[which->range_count++];
        range->attribute = pick_member(self, numeric(self, group));
        for (int axis = 0; axis < plan_dimensions(self->plan, range->attribute); axis++) {
            double scale = scale_of(self, range->attribute);
            double low = draw_coordinate(self, range->attribute) - 2 * scale;
            range->high[axis] = low + scale * ONE_OF(self->dice, double, 0, 2, 4, 6, 8, INFINITY);
            range->low[axis] = one_in(self->dice, 4) ? -INFINITY : low;
        }
    }
    if (one_in(self->dice, 6))
        which->pattern = patterns[roll(self->dice, G_N_ELEMENTS(patterns))];
    if (!one_in(self->dice, 6))
        draw_returned(self, which, pick_members(self, group));
    return group;
}

static void draw_options(program *self, action *call, double earliest)
{
    call->has_time = one_in(self->dice, 4);
    if (call->has_time)
        call->time = earliest + ONE_OF(self->dice, double, 0, 0, 0.5, 0.5, 1, 1, 1, 2, 5, -0.25);
    call->has_rank = one_in(self->dice, 4);
    if (call->has_rank)
        call->rank = roll(self->dice, 5) - 2;
    if (one_in(self->dice, 3))
        call->ticket = ++self->tickets;
    if (one_in(self->dice, 5))
        g_snprintf(call->user_tag, NAME_SIZE, "t%d", roll(self->dice, 100));
}

/* Calls. Each returns false if the program has nothing to make such a call with. */

static bool draw_declaration(program *self, action *call)
{
    call->of = pick_class(self, true, true);
    if (!self->plan->classes[call->of].interaction && one_in(self->dice, 2))
        call->members = pick_members(self, self->plan->classes[call->of].members);
    return true;
}

static bool draw_registration(program *self, action *call)
{
    call->of = pick_class(self, true, false);
    member_set all = self->plan->classes[call->of].members;
    call->values = draw_data(self, one_in(self->dice, 2) ? all : all & g_rand_int(self->dice));
    if (one_in(self->dice, 3))
        g_snprintf(call->name, NAME_SIZE, "n%d", roll(self->dice, NAMES));
    return self->registrations++ < MAX_REGISTRATIONS;
}

static bool draw_update(program *self, action *call)
{
    member_set writable = self->own->owned[call->object] & ~ONLY(PRIVILEGE);
    if (one_in(self->dice, 20))
        writable = self->plan->classes[self->class_of[call->object]].members;
    call->values = draw_data(self, pick_members(self, writable));
    if (writable)
        draw_guards(self, call);
    return writable;
}

static bool draw_adjustment(program *self, action *call)
{
    treaty_class of = self->class_of[call->object];
    treaty_member m = pick_member(self, plan_of_kind(self->plan, of, TREATY_CUMULATIVE));
    if (!m)
        return false;
    datum amount = draw_datum(self, m);
    amount.n[0] -= 4;
    if (self->plan->members[m].type == TYPE_SHORT && one_in(self->dice, 3))
        amount.n[0] *= 6000;
    data_add(&call->values, amount);
    draw_guards(self, call);
    return true;
}

static bool draw_claim(program *self, action *call)
{
    for (int left = 1 + roll(self->dice, 4); left > 0; left--) {
        object_id object = one_in(self->dice, 2) ? call->object : pick_object(self, false);
        treaty_member m =
            pick_member(self, plan_of_kind(self->plan, self->class_of[object], TREATY_EXCLUSIVE));
        bool repeated = false;
        for (size_t i = 0; i < call->values.count; i++)
            repeated |= call->claimed[i] == object && call->values.at[i].member == m;
        if (m && !repeated) {
            call->claimed[call->values.count] = object;
            data_add(&call->values, draw_datum(self, m));
        }
    }
    call->object = 0;
    return call->values.count > 0;
}

static bool draw_ownership_change(program *self, action *call)
{
    member_set owned = self->own->owned[call->object];
    member_set movable =
        plan_of_kind(self->plan, self->class_of[call->object], TREATY_OWNED) | ONLY(PRIVILEGE);
    bool giving = (owned & movable) && !one_in(self->dice, 5);
    call->service = giving ? roll(self->dice, TREATY_ACQUIRE)
                           : ONE_OF(self->dice, int, TREATY_ACQUIRE, TREATY_ACQUIRE, TREATY_ACQUIRE,
                                    TREATY_ACQUIRE_IF_AVAILABLE, TREATY_CANCEL_ACQUIRE);
    if (!one_in(self->dice, 3))
        call->members = pick_members(self, giving ? owned & movable : movable);
    return true;
}

static bool draw_for_object(program *self, action *call)
{
    treaty_class of = self->class_of[call->object];
    member_set all = self->plan->classes[of].members;
    switch (call->verb) {
    case DO_UPDATE:
        return draw_update(self, call);
    case DO_ADJUST:
        return draw_adjustment(self, call);
    case DO_CLAIM:
        return draw_claim(self, call);
    case DO_CHANGE_OWNERSHIP:
        return draw_ownership_change(self, call);
    case DO_HAND_OVER:
        call->to = 1 + roll(self->dice, (int)self->plan->founders);
        return true;
    case DO_REQUEST_UPDATE:
        call->members = one_in(self->dice, 2) ? pick_members(self, all) : 0;
        return true;
    case DO_READ:
        call->member = pick_member(self, all);
        draw_returned(self, &call->selection,
                      call->batched ? pick_members(self, stored_with(self, of, call->member))
                                    : ONLY(call->member));
        call->member = 0;
        return true;
    case DO_QUERY_OWNER:
    case DO_OWNS:
        call->member = pick_member(self, all | ONLY(PRIVILEGE));
        return true;
    default:
        return true;
    }
}

static bool draw_aggregate(program *self, action *call)
{
    call->member = pick_member(self, numeric(self, draw_selection(self, &call->selection, 0)));
    call->selection.returned_count = 0;
    if (call->member && !one_in(self->dice, 5))
        call->axis = roll(self->dice, plan_dimensions(self->plan, call->member));
    else
        call->member = 0;
    return true;
}

static bool draw_advance(program *self, action *call)
{
    call->service = ONE_OF(self->dice, int, TREATY_TIME_ADVANCE_AVAILABLE,
                           TREATY_TIME_ADVANCE_AVAILABLE, TREATY_NEXT_MESSAGE_AVAILABLE,
                           TREATY_NEXT_MESSAGE_AVAILABLE, TREATY_TIME_ADVANCE, TREATY_NEXT_MESSAGE);
    call->time = self->own->held.time + ONE_OF(self->dice, double, 0, 0, 0, 0.5, 0.5, 1, 1, 3);
    bool next_message =
        call->service == TREATY_NEXT_MESSAGE_AVAILABLE || call->service == TREATY_NEXT_MESSAGE;
    if (next_message && one_in(self->dice, 4))
        call->time = INFINITY;
    else if (one_in(self->dice, 5))
        call->verb = DO_REQUEST_ADVANCE;
    else if (one_in(self->dice, 40))
        call->time -= 1;
    return true;
}

static bool draw_arguments(program *self, action *call)
{
    switch (call->verb) {
    case DO_PUBLISH:
    case DO_UNPUBLISH:
    case DO_SUBSCRIBE:
    case DO_UNSUBSCRIBE:
        return draw_declaration(self, call);
    case DO_SUBSCRIBE_REGION:
        call->region = 1 + roll(self->dice, REGIONS);
        draw_selection(self, &call->selection, 1);
        return call->selection.range_count > 0;
    case DO_UNSUBSCRIBE_REGION:
        call->region = 1 + roll(self->dice, REGIONS);
        return self->own->has_region[call->region];
    case DO_REGISTER:
        return draw_registration(self, call);
    case DO_INTERACT:
        call->of = pick_class(self, false, true);
        call->values =
            draw_data(self, self->plan->classes[call->of].members & g_rand_int(self->dice));
        return true;
    case DO_REQUEST_CLASS_UPDATE:
        return draw_declaration(self, call) && !self->plan->classes[call->of].interaction;
    case DO_QUERY:
        draw_selection(self, &call->selection, 0);
        return true;
    case DO_AGGREGATE:
        return draw_aggregate(self, call);
    case DO_FIND:
        g_snprintf(call->name, NAME_SIZE, "n%d", roll(self->dice, NAMES));
        return true;
    case DO_SET_LOOKAHEAD:
        call->time = ONE_OF(self->dice, double, 0, 0, 0.5, 1, 3);
        return true;
    case DO_ADVANCE:
        return draw_advance(self, call);
    default:
        if (!call->object)
            call->object = pick_object(self, call->verb == DO_UPDATE || call->verb == DO_DELETE ||
                                                 call->verb == DO_HAND_OVER);
        return call->object && draw_for_object(self, call);
    }
}

static bool draw_call(program *self, action *call, double earliest)
{
    if (call->verb >= DO_SUBSCRIBE && call->verb < DO_READ)
        draw_options(self, call, earliest);
    return draw_arguments(self, call);
}

/* Like updates in a row travel together, until something differs or one is refused. */
static action repeat_update(program *self)
{
    action call = self->repeated;
    for (int tries = 8; tries > 0; tries--) {
        object_id other = pick_object(self, true);
        if (self->class_of[other] == self->class_of[call.object]) {
            call.object = other;
            break;
        }
    }
    for (size_t i = 0; i < call.values.count; i++) {
        treaty_member m = call.values.at[i].member;
        if (self->plan->members[m].type != TYPE_BYTES || one_in(self->dice, 4))
            call.values.at[i] = draw_datum(self, m);
    }
    call.ticket = one_in(self->dice, 12) ? ++self->tickets : 0;
    call.rank += call.has_rank && one_in(self->dice, 6);
    call.time += call.has_time && one_in(self->dice, 6);
    return call;
}

static verb draw_verb(program *self)
{
    if (self->batch_left > 0)
        return ONE_OF(self->dice, verb, DO_READ, DO_QUERY, DO_QUERY, DO_AGGREGATE);
    verb drawn = 0;
    for (int left = roll(self->dice, self->total_odds); left >= self->odds[drawn]; drawn++)
        left -= self->odds[drawn];
    return drawn;
}

action program_next(program *self, double earliest)
{
    while (self->introduced < 2 * MAX_CLASSES) {
        action call = {.verb = self->introduced % 2 ? DO_SUBSCRIBE : DO_PUBLISH,
                       .of = self->introduced / 2};
        self->introduced++;
        if (self->plan->classes[call.of].used && !one_in(self->dice, call.verb ? 2 : 10))
            return call;
    }
    if (self->repeats_left > 0) {
        self->repeats_left--;
        return repeat_update(self);
    }
    for (;;) {
        if (self->own->advancing && one_in(self->dice, 3))
            return (action){.verb = DO_WAIT, .service = roll(self->dice, 2)};
        if (!self->own->advancing && self->calls_left-- <= 0)
            return (action){.verb = DO_RESIGN, .service = roll(self->dice, 2)};
        if (!self->own->advancing && self->batch_left == 0 && one_in(self->dice, 40))
            self->batch_left = 1 + roll(self->dice, 5);
        action call = {.verb = draw_verb(self), .batched = self->batch_left > 0};
        self->batch_left -= call.batched;
        bool possible = !self->own->advancing || (call.verb >= DO_REGISTER && call.verb < DO_READ);
        if (!possible || !draw_call(self, &call, earliest))
            continue;
        if (call.verb == DO_UPDATE && one_in(self->dice, 3)) {
            self->repeated = call;
            self->repeats_left = 1 + roll(self->dice, 8);
        }
        return call;
    }
}

bool program_react(program *self, const notice *heard, double earliest, action *reaction)
{
    *reaction = (action){.object = heard->object};
    member_set named = data_members(&heard->values);
    switch (heard->kind) {
    case TREATY_EVENT_RELEASE_REQUESTED:
        reaction->verb = DO_CHANGE_OWNERSHIP;
        reaction->service = ONE_OF(self->dice, int, TREATY_DIVEST, TREATY_OFFER, TREATY_NEGOTIATE,
                                   TREATY_DIVEST_IF_WANTED, TREATY_DENY_RELEASE);
        reaction->members = named;
        return one_in(self->dice, 2);
    case TREATY_EVENT_OFFERED:
        reaction->verb = DO_CHANGE_OWNERSHIP;
        reaction->service = ONE_OF(self->dice, int, TREATY_ACQUIRE, TREATY_ACQUIRE_IF_AVAILABLE);
        reaction->members = named;
        return one_in(self->dice, 2);
    case TREATY_EVENT_PROVIDE:
    case TREATY_EVENT_ACQUIRED:
        reaction->verb = ONE_OF(self->dice, verb, DO_UPDATE, DO_UPDATE, DO_HAND_OVER);
        return one_in(self->dice, 2) && draw_call(self, reaction, earliest);
    case TREATY_EVENT_INTERACTION:
        reaction->verb = DO_INTERACT;
        return one_in(self->dice, 8) && draw_call(self, reaction, earliest);
    default:
        reaction->verb = ONE_OF(self->dice, verb, DO_CLAIM, DO_CLAIM, DO_ADJUST, DO_READ, DO_OWNS);
        return heard->object && one_in(self->dice, 12) && draw_call(self, reaction, earliest);
    }
}
