/* Audiences by class, and what a new subscription brings. */
#include "rti/clp/audience.h"

#include "rti/clp/notices.h"
#include "rti/clp/survey.h"

static void empty_audience(audience *self)
{
    for (size_t i = 0; i < ITEM_COUNT(&self->listeners, listener); i++)
        member_set_free(&ITEMS(&self->listeners, listener)[i].members);
    for (unsigned port = 0; port < PORT_COUNT; port++)
        member_set_free(&self->wanted[port]);
    buffer_free(&self->listeners);
    buffer_free(&self->regions);
    g_clear_pointer(&self->survey, survey_free);
    self->ports = 0;
}

static void gather_audience(tenant *self, unsigned of, audience *into)
{
    empty_audience(into);
    into->generation = self->audience_generation;
    into->survey = survey_new();
    FOR_EACH_SLOT (slot, &self->members) {
        const member *each = slot->value;
        if (!declared_members(&each->subscribed, self->fom, of, &into->wanted[each->port]))
            continue;
        into->ports |= only_port(each->port);
        if (!each->seat)
            continue;
        listener *added = ADD_ITEM(&into->listeners, listener);
        *added = (listener){each->seat};
        added->known_as = declared_members(&each->subscribed, self->fom, of, &added->members);
    }
    for (unsigned i = 0; i < self->regions->len; i++) {
        region *each = self->regions->pdata[i];
        if (class_is_a(self->fom, of, each->selects.ask.of))
            *ADD_ITEM(&into->regions, region *) = each;
    }
}

const audience *audience_find(tenant *self, unsigned of)
{
    audience *found = idmap_get(&self->audiences, of);
    bool current = found && found->generation == self->audience_generation;
    if (!found) {
        found = g_new0(audience, 1);
        found->of = of;
        idmap_set(&self->audiences, of, found);
    }
    if (!current)
        gather_audience(self, of, found);
    self->recent_audience = found;
    return found;
}

/* What one federate hears of one class, before and after a change. */
typedef struct {
    const buffer *cells;
    bool heard_before;
    uint16_t known_as;
    member_set before, after;
} hearing;

static void catch_up_on(tenant *self, const cell *object, const member *subscriber,
                        const hearing *hears, const event_message *cause)
{
    bool is_new = !hears->heard_before &&
                  (subscriber->hear_self || object_registrant(object->key) != subscriber->handle);
    self->values.size = 0;
    for (const period *each = object->attributes; each; each = each->next_attribute)
        if (each->size != NO_VALUE && member_set_has(&hears->after, each->attribute) &&
            !member_set_has(&hears->before, each->attribute) &&
            (is_new || subscriber->hear_self || each->owner != subscriber->handle))
            put_entry(&self->values, period_entry(each, each->attribute));
    bool discovers = is_new && cell_group(object->key) == 0;
    if (discovers || self->values.size)
        notify_subscriber(
            self, cause, object,
            &(news_fields){.kind = discovers ? TREATY_EVENT_DISCOVER : TREATY_EVENT_REFLECT,
                           .of = hears->known_as,
                           .values = buffer_span(&self->values),
                           .name = discovers ? object->name : NULL});
}

void audience_subscribe(tenant *self, member *subscriber, const event_message *event)
{
    g_autoptr(GArray) affected = g_array_new(false, false, sizeof(hearing));
    FOR_EACH_SLOT (slot, &self->cells_by_class) {
        if (event->op != OP_SUBSCRIBE || !class_is_a(self->fom, (uint32_t)slot->key, event->of))
            continue;
        hearing hears = {slot->value};
        hears.heard_before =
            declared_members(&subscriber->subscribed, self->fom, slot->key, &hears.before) != 0;
        g_array_append_val(affected, hears);
    }
    declarations_apply(&subscriber->subscribed, event);
    self->audience_generation++;
    for (unsigned i = 0; i < affected->len; i++) {
        hearing *hears = &g_array_index(affected, hearing, i);
        for (size_t k = 0; k < ITEM_COUNT(hears->cells, cell *); k++) {
            const cell *each = ITEMS(hears->cells, cell *)[k];
            if (k == 0)
                hears->known_as = declared_members(&subscriber->subscribed, self->fom,
                                                   object_class(each->key), &hears->after);
            if (each->home == PORT_HERE && each->died == NOT_DEAD)
                catch_up_on(self, each, subscriber, hears, event);
        }
        member_set_free(&hears->before);
        member_set_free(&hears->after);
    }
}

static void destroy_audience(void *gone)
{
    empty_audience(gone);
    g_free(gone);
}

void audiences_free(tenant *self)
{
    idmap_clear(&self->audiences, destroy_audience);
}
