/* Keeping track of ownership. An object of which nothing is owned takes no memory. */
#include "ambassador/holdings.h"

static void destroy_holding(void *pointer)
{
    holding *gone = pointer;
    if (gone)
        member_set_free(&gone->changed);
    g_free(gone);
}

treaty_status not_owned(const treaty_federate *self, treaty_object object, unsigned attribute)
{
    const schema_member *member = member_in(self->layout, attribute);
    const char *advice = "acquire it first";
    if (member->kind == TREATY_VIEWABLE)
        advice = "a viewable attribute stays with the federate that registered it";
    if (object_registrant(object) == self->handle && !holding_of(self, object))
        advice = "it was deleted or given away, or never made because its name was in use";
    return error_set(
        TREATY_ERROR_NOT_ALLOWED,
        "this federate does not own %s of %s %#" G_GINT64_MODIFIER "x, or the object is gone; %s",
        member->name, class_in(self->layout, object_class(object))->name, object, advice);
}

void holdings_register(treaty_federate *self, treaty_object object, tag at)
{
    holding *added = g_new(holding, 1);
    *added = (holding){.registered = true, .timed_until = at};
    idmap_set(&self->holdings, object, added);
}

static bool owns_anything(const treaty_federate *self, treaty_object object, const holding *held)
{
    const treaty_class_info *info = treaty_fom_class(self->fom, object_class(object));
    for (size_t i = 0; info && i < info->member_count; i++)
        if (holding_has(self, held, info->members[i]))
            return true;
    return holding_has(self, held, TREATY_PRIVILEGE_TO_DELETE);
}

void holdings_change(treaty_federate *self, treaty_object object, span attributes, bool owned)
{
    holding *held = holding_of(self, object);
    if (!held) {
        held = g_new0(holding, 1);
        idmap_set(&self->holdings, object, held);
    }
    entry item;
    FOR_EACH_ENTRY (item, attributes) {
        unsigned member = item.member == TREATY_PRIVILEGE_TO_DELETE ? 0 : item.member;
        if (owned != held->registered)
            member_set_add(&held->changed, member);
        else
            member_set_remove(&held->changed, member);
    }
    if (!owned && !owns_anything(self, object, held))
        holdings_forget(self, object);
}

void holdings_forget(treaty_federate *self, treaty_object object)
{
    destroy_holding(idmap_remove(&self->holdings, object));
}

void holdings_free(treaty_federate *self)
{
    idmap_clear(&self->holdings, destroy_holding);
    idmap_clear(&self->serials, NULL);
}

bool treaty_owns(const treaty_federate *federate, treaty_object object, treaty_attribute attribute)
{
    return federate &&
           (attribute == TREATY_PRIVILEGE_TO_DELETE ||
            class_has(federate->layout, object_class(object), attribute)) &&
           holding_has(federate, holding_of(federate, object), attribute);
}
