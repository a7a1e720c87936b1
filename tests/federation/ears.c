/* Writing down what a federate hears, in the words that tests expect. */
#include "tests/federation/fixture.h"

static void write_value(GString *text, const treaty_fom *fom, const treaty_value *value)
{
    bool privilege = value->member == TREATY_PRIVILEGE_TO_DELETE;
    g_string_append_printf(text, " %s",
                           privilege ? "privilege" : treaty_fom_member(fom, value->member)->name);
    if (value->form == TREATY_FORM_BYTES)
        g_string_append_printf(text, "=<%zu>", value->size);
    else if (value->form != TREATY_FORM_NONE)
        g_string_append_printf(text, "=%g", value->numbers[0]);
    if (value->form == TREATY_FORM_POINT)
        g_string_append_printf(text, ",%g", value->numbers[1]);
}

static void write_event(GString *text, const treaty_fom *fom, const treaty_event *event)
{
    if (event->kind == TREATY_EVENT_OUTCOME)
        g_string_append_printf(text, " %s", treaty_status_name(event->status) + strlen("TREATY_"));
    if (event->kind == TREATY_EVENT_DISCOVER || event->kind == TREATY_EVENT_INTERACTION)
        g_string_append_printf(text, " %s", treaty_fom_class(fom, event->object_class)->name);
    if (*event->name)
        g_string_append_printf(text, " %s", event->name);
    for (size_t i = 0; i < event->value_count; i++)
        write_value(text, fom, &event->values[i]);
    if (event->user_tag_size)
        g_string_append_printf(text, " '%.*s'", (int)event->user_tag_size,
                               (const char *)event->user_tag);
    if (event->timestamped)
        g_string_append_printf(text, " @%g:%" G_GUINT64_FORMAT, event->time, event->round);
}

void ears_note(treaty_federate *who, const treaty_event *event, void *context)
{
    static const char *const names[] = {
        "none",    "discover",  "reflect",      "remove",   "interaction", "enter",
        "leave",   "outcome",   "provide",      "acquired", "divested",    "release-requested",
        "offered", "announced", "synchronized", "joined",   "resigned",    "lost",
        "extended"};
    ears *self = context;
    if (event->kind == TREATY_EVENT_GRANT)
        return;
    bool of_roster = event->kind >= TREATY_EVENT_FEDERATE_JOINED;
    GString *text = of_roster ? self->roster : self->events;
    self->count += !of_roster;
    g_string_append_printf(text, "%s%s", text->len ? "; " : "", names[event->kind]);
    write_event(text, treaty_federation_fom(who), event);
}
