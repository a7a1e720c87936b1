/* The model's main loop: federates run until they wait, and then the earliest tag happens. */
#include <math.h>

#include "tests/harness/model/model.h"
#include "tests/harness/model/world.h"

int tag_compare(tag a, tag b)
{
    if (a.time != b.time)
        return a.time < b.time ? -1 : 1;
    return a.round == b.round ? 0 : a.round < b.round ? -1 : 1;
}

/* The tag that a federate's new events count from. */
static tag base_of(const standing *own)
{
    return own->advancing ? own->asked : own->held;
}

/* Rules 2 and 3: the first tag after `from` whose time is `time`. */
static tag tag_after(tag from, double time)
{
    if (time > from.time)
        return (tag){time, 0};
    return (tag){time, from.round == TREATY_ROUND_LAST ? TREATY_ROUND_LAST : from.round + 1};
}

double earliest_timestamp(const standing *own)
{
    tag base = base_of(own);
    double earliest = fmax(base.time + own->lookahead, own->promised);
    if (earliest == base.time && base.round == TREATY_ROUND_LAST)
        return nextafter(earliest, INFINITY);
    return earliest;
}

static bool is_subscription(const event *e)
{
    return e->call.verb >= DO_SUBSCRIBE && e->call.verb <= DO_UNSUBSCRIBE_REGION;
}

/* Rule 5. Founders' handles are in the order of their names. */
static int event_compare(const void *left, const void *right)
{
    const event *a = left, *b = right;
    if (tag_compare(a->tag, b->tag))
        return tag_compare(a->tag, b->tag);
    if (is_subscription(a) != is_subscription(b))
        return is_subscription(a) ? -1 : 1;
    if (a->rank != b->rank)
        return a->rank > b->rank ? -1 : 1;
    if (a->sender != b->sender)
        return a->sender < b->sender ? -1 : 1;
    return a->serial < b->serial ? -1 : 1;
}

static tag tag_of(const standing *own, const action *call)
{
    return tag_after(base_of(own), call->has_time ? call->time : earliest_timestamp(own));
}

void schedule(world *w, who sender, const action *call, const tag *at)
{
    member *from = &w->members[sender];
    event *e = g_new(event, 1);
    *e = (event){.tag = at ? *at : tag_of(&from->own, call),
                 .rank = call->has_rank ? call->rank : w->plan->founder[sender].rank,
                 .sender = sender,
                 .serial = w->serials++,
                 .call = *call};
    if (tag_compare(e->tag, from->latest_sent) > 0)
        from->latest_sent = e->tag;
    w->events = g_list_insert_sorted(w->events, e, event_compare);
}

static void resign(world *w, who f, const action *call)
{
    member *self = &w->members[f];
    tag at = tag_of(&self->own, call);
    if (tag_compare(self->latest_sent, at) > 0)
        at = self->latest_sent;
    action last = {
        .verb = DO_RESIGN, .service = call->service, .has_rank = true, .rank = INT64_MIN};
    schedule(w, f, &last, &at);
    self->resigned = true;
}

static treaty_status request_advance(member *self, const action *call)
{
    standing *own = &self->own;
    if (call->time < own->held.time)
        return TREATY_ERROR_TIME;
    self->service = call->service;
    own->advancing = true;
    own->asked = tag_after(own->held, call->time);
    if (call->service == TREATY_TIME_ADVANCE || call->service == TREATY_NEXT_MESSAGE)
        own->asked.round = TREATY_ROUND_LAST;
    return TREATY_OK;
}

static void say_time(GString *text, treaty_status status, const standing *own)
{
    g_string_assign(text, treaty_status_name(status));
    say_clock(text, own->held, earliest_timestamp(own));
}

static step *perform(world *w, who f, const action *drawn)
{
    member *self = &w->members[f];
    step *made = script_add(self->script, drawn);
    action *call = made->call;
    treaty_status status = TREATY_OK;
    if (call->verb < DO_READ) {
        status = issue(w, f, call);
    } else if (call->verb < DO_SET_LOOKAHEAD) {
        status = answer_question(w, f, call, made->expected);
    } else if (call->verb == DO_RESIGN) {
        resign(w, f, call);
    } else {
        if (call->verb == DO_SET_LOOKAHEAD) {
            self->own.promised =
                fmax(self->own.promised, self->own.held.time + self->own.lookahead);
            self->own.lookahead = call->time;
        } else if (call->verb != DO_WAIT) {
            status = request_advance(self, call);
        }
        if (status == TREATY_OK && (call->verb == DO_ADVANCE || call->verb == DO_WAIT))
            self->waiting_step = made;
        say_time(made->expected, status, &self->own);
        return made;
    }
    g_string_prepend(made->expected, treaty_status_name(status));
    return made;
}

static void run_until_it_waits(world *w, who f)
{
    member *self = &w->members[f];
    while (!self->waiting_step && !self->resigned) {
        action call = program_next(self->program, earliest_timestamp(&self->own));
        perform(w, f, &call);
    }
}

static void call_back(world *w, who f, const notice *heard)
{
    member *self = &w->members[f];
    note_ownership(&self->own, heard);
    if (heard->silent)
        return;
    say_notice(script_add(self->script, NULL)->expected, heard);
    program_learn(self->program, heard->object, w->objects[heard->object].of, &heard->values);
    action reaction;
    if (program_react(self->program, heard, earliest_timestamp(&self->own), &reaction))
        perform(w, f, &reaction)->in_callback = true;
}

static void grant(world *w, who f, treaty_status status)
{
    member *self = &w->members[f];
    self->own.held = w->now;
    self->own.advancing = false;
    for (unsigned i = 0; i < self->inbox->len; i++)
        call_back(w, f, &g_array_index(self->inbox, notice, i));
    g_array_set_size(self->inbox, 0);
    call_back(w, f, &(notice){.kind = TREATY_EVENT_GRANT, .status = status, .tag = w->now});
    say_time(self->waiting_step->expected, status, &self->own);
    self->waiting_step = NULL;
    run_until_it_waits(w, f);
}

/* Rule 3: the tag that a waiting federate will get unless an earlier event comes. */
static tag due(const member *self)
{
    for (unsigned i = 0; i < self->inbox->len; i++) {
        const notice *first = &g_array_index(self->inbox, notice, i);
        if (!first->silent && self->service == TREATY_NEXT_MESSAGE_AVAILABLE)
            return first->tag;
        if (!first->silent && self->service == TREATY_NEXT_MESSAGE)
            return (tag){first->tag.time, TREATY_ROUND_LAST};
    }
    return self->own.asked;
}

static void live_next_tag(world *w)
{
    tag next = w->events ? ((event *)w->events->data)->tag : (tag){INFINITY, 0};
    EACH_FOUNDER (f, w->plan)
        if (!w->members[f].resigned && tag_compare(due(&w->members[f]), next) < 0)
            next = due(&w->members[f]);
    bool idle = isinf(next.time);
    if (!idle)
        w->now = next;
    while (w->events && tag_compare(((event *)w->events->data)->tag, w->now) == 0) {
        g_autofree event *e = w->events->data;
        w->events = g_list_delete_link(w->events, w->events);
        apply_event(w, e);
    }
    EACH_FOUNDER (f, w->plan)
        name_classes(w, f);
    EACH_FOUNDER (f, w->plan)
        if (!w->members[f].resigned && (idle || tag_compare(due(&w->members[f]), w->now) == 0))
            grant(w, f, idle ? TREATY_IDLE : TREATY_OK);
}

static bool anyone_remains(const world *w)
{
    EACH_FOUNDER (f, w->plan)
        if (!w->members[f].resigned)
            return true;
    return false;
}

void model_run(const plan *of, GRand *dice, GPtrArray *scripts[MAX_FOUNDERS + 1])
{
    g_autofree world *w = g_new0(world, 1);
    w->plan = of;
    EACH_FOUNDER (f, of) {
        member *self = &w->members[f];
        self->own.lookahead = of->founder[f].lookahead;
        self->program = program_new(of, &self->own, g_rand_int(dice));
        self->script = scripts[f] = script_new();
        self->inbox = g_array_new(FALSE, TRUE, sizeof(notice));
        run_until_it_waits(w, f);
    }
    while (anyone_remains(w))
        live_next_tag(w);
    g_list_free_full(w->events, g_free);
    EACH_FOUNDER (f, of) {
        program_free(w->members[f].program);
        g_array_unref(w->members[f].inbox);
    }
}
