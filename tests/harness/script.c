/* Scripts, and their wording. Numbers are written with every bit. */
#include "tests/harness/script.h"

#include <inttypes.h>
#include <math.h>

static void step_free(void *any)
{
    step *self = any;
    g_free(self->call);
    g_string_free(self->expected, TRUE);
    g_free(self);
}

GPtrArray *script_new(void)
{
    return g_ptr_array_new_with_free_func(step_free);
}

step *script_add(GPtrArray *script, const action *call)
{
    step *added = g_new0(step, 1);
    added->call = g_memdup2(call, sizeof *call);
    added->expected = g_string_new(NULL);
    g_ptr_array_add(script, added);
    return added;
}

void data_add(data *self, datum value)
{
    g_assert(self->count < MAX_VALUES);
    self->at[self->count++] = value;
}

member_set data_members(const data *self)
{
    member_set members = 0;
    for (size_t i = 0; i < self->count; i++)
        members |= ONLY(self->at[i].member);
    return members;
}

data data_among(const data *self, member_set members)
{
    data kept = {0};
    for (size_t i = 0; i < self->count; i++)
        if (members & ONLY(self->at[i].member))
            data_add(&kept, self->at[i]);
    return kept;
}

const char *verb_name(verb which)
{
    static const char *const names[VERBS] = {"publish",
                                             "unpublish",
                                             "subscribe",
                                             "unsubscribe",
                                             "subscribe-region",
                                             "unsubscribe-region",
                                             "register",
                                             "update",
                                             "adjust",
                                             "claim",
                                             "delete",
                                             "interact",
                                             "request-update",
                                             "request-class-update",
                                             "change-ownership",
                                             "hand-over",
                                             "read",
                                             "query",
                                             "aggregate",
                                             "find",
                                             "name",
                                             "query-owner",
                                             "owns",
                                             "set-lookahead",
                                             "advance",
                                             "request-advance",
                                             "wait",
                                             "resign"};
    return names[which];
}

const char *event_name(treaty_event_kind kind)
{
    static const char *const names[] = {
        "none",     "discover",  "reflect",      "remove",   "interaction", "enter",
        "leave",    "outcome",   "provide",      "acquired", "divested",    "release-requested",
        "offered",  "announced", "synchronized", "joined",   "resigned",    "lost",
        "extended", "grant"};
    return names[kind];
}

static void say_number(GString *text, const char *label, int64_t number)
{
    if (number)
        g_string_append_printf(text, " %s=%" PRId64, label, number);
}

static void say_word(GString *text, const char *label, const char *word)
{
    if (word && *word)
        g_string_append_printf(text, " %s=%s", label, word);
}

static void say_tag(GString *text, tag which)
{
    if (which.round == TREATY_ROUND_LAST)
        g_string_append_printf(text, " (%.17g, LAST)", which.time);
    else
        g_string_append_printf(text, " (%.17g, %" PRIu64 ")", which.time, which.round);
}

void say_data(GString *text, const data *values)
{
    for (const datum *each = values->at; each < values->at + values->count; each++) {
        g_string_append_printf(text, " #%u", each->member);
        if (each->present)
            g_string_append_printf(text, "=%.17g", each->n[0]);
        if (each->present && (each->n[1] != 0 || each->n[2] != 0))
            g_string_append_printf(text, ",%.17g,%.17g", each->n[1], each->n[2]);
    }
}

void say_notice(GString *text, const notice *heard)
{
    g_string_append(text, event_name(heard->kind));
    say_tag(text, heard->tag);
    say_word(text, "status", heard->status ? treaty_status_name(heard->status) : NULL);
    say_number(text, "sender", heard->sender);
    say_number(text, "rank", heard->rank);
    say_number(text, "object", heard->object);
    say_number(text, "class", heard->of);
    say_number(text, "region", (int64_t)heard->region);
    say_number(text, "ticket", (int64_t)heard->ticket);
    say_word(text, "name", heard->name);
    say_word(text, "user-tag", heard->user_tag);
    say_data(text, &heard->values);
}

void say_row(GString *text, object_id object, const char *name, const data *values)
{
    g_string_append_printf(text, " [%u", object);
    say_word(text, "name", name);
    say_data(text, values);
    g_string_append_c(text, ']');
}

void say_totals(GString *text, const treaty_result *totals)
{
    const double figures[] = {totals->sum, totals->min, totals->max, totals->mean};
    g_string_append_printf(text, " count=%zu", totals->count);
    for (size_t i = 0; i < G_N_ELEMENTS(figures); i++)
        g_string_append_printf(text, " %.17g", isnan(figures[i]) ? NAN : figures[i]);
}

void say_clock(GString *text, tag held, double earliest)
{
    say_tag(text, held);
    g_string_append_printf(text, " earliest=%.17g", earliest);
}

static void say_selection(GString *text, const selection *which)
{
    say_number(text, "among", which->of);
    say_word(text, "pattern", which->pattern);
    for (const treaty_range *r = which->ranges; r < which->ranges + which->range_count; r++)
        g_string_append_printf(text, " #%u:%g,%g,%g..%g,%g,%g", r->attribute, r->low[0], r->low[1],
                               r->low[2], r->high[0], r->high[1], r->high[2]);
    for (size_t i = 0; i < which->returned_count; i++)
        say_number(text, "return", which->returned[i]);
}

void say_action(GString *text, const action *call)
{
    g_string_append(text, verb_name(call->verb));
    say_number(text, "service", call->service);
    say_number(text, "object", call->object);
    say_number(text, "class", call->of);
    EACH_MEMBER (m, call->members | (call->member ? ONLY(call->member) : 0))
        g_string_append_printf(text, " #%u", m);
    say_data(text, &call->values);
    for (size_t i = 0; i < call->values.count; i++)
        say_number(text, "of", call->claimed[i]);
    g_string_append(text, call->guards.count ? " if" : "");
    say_data(text, &call->guards);
    say_selection(text, &call->selection);
    say_number(text, "region", (int64_t)call->region);
    say_number(text, "ticket", (int64_t)call->ticket);
    say_number(text, "to", call->to);
    say_word(text, "name", call->name);
    say_word(text, "user-tag", call->user_tag);
    if (call->has_time || call->verb >= DO_SET_LOOKAHEAD)
        g_string_append_printf(text, " time=%.17g", call->time);
    if (call->has_rank)
        g_string_append_printf(text, " rank=%" PRId64, call->rank);
    g_string_append(text, call->batched ? " batched" : "");
}
