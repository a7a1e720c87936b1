/* The directory of objects. Most have no name and never change hands, and cost one bit. */
#include "rti/exec/objects.h"

#include "fom/order.h"
#include "rti/exec/decisions.h"

typedef struct {
    char *name;
    buffer holdings;
} particulars;

static const particulars no_particulars;

static void destroy_particulars(void *pointer)
{
    particulars *gone = pointer;
    if (!gone)
        return;
    for (size_t i = 0; i < ITEM_COUNT(&gone->holdings, holding); i++)
        buffer_free(&ITEMS(&gone->holdings, holding)[i].suitors);
    buffer_free(&gone->holdings);
    g_free(gone->name);
    g_free(gone);
}

void objects_free(federation *self)
{
    g_hash_table_unref(self->object_names);
    idmap_clear(&self->particulars, destroy_particulars);
    idmap_clear(&self->alive, g_free);
}

bool object_exists(const federation *self, treaty_object object)
{
    const uint64_t *word = idmap_get(&self->alive, object / 64);
    return word && (*word >> object % 64) & 1;
}

static void set_alive(federation *self, treaty_object object, bool alive)
{
    uint64_t *word = idmap_get(&self->alive, object / 64);
    if (!word) {
        word = g_new0(uint64_t, 1);
        idmap_set(&self->alive, object / 64, word);
    }
    *word = (*word & ~((uint64_t)1 << object % 64)) | (uint64_t)alive << object % 64;
    self->object_count = alive ? self->object_count + 1 : self->object_count - 1;
    if (*word == 0)
        g_free(idmap_remove(&self->alive, object / 64));
}

static particulars *particulars_of(federation *self, treaty_object object)
{
    particulars *found = idmap_get(&self->particulars, object);
    if (!found) {
        found = g_new0(particulars, 1);
        idmap_set(&self->particulars, object, found);
    }
    return found;
}

const holding *holding_if_any(const federation *self, treaty_object object, unsigned attribute)
{
    const particulars *about = idmap_get(&self->particulars, object);
    for (size_t i = 0; about && i < ITEM_COUNT(&about->holdings, holding); i++)
        if (ITEMS(&about->holdings, holding)[i].attribute == attribute)
            return &ITEMS(&about->holdings, holding)[i];
    return NULL;
}

holding *holding_of(federation *self, treaty_object object, unsigned attribute)
{
    holding *found = (holding *)holding_if_any(self, object, attribute);
    if (!found) {
        found = ADD_ITEM(&particulars_of(self, object)->holdings, holding);
        *found = (holding){(uint16_t)attribute, object_registrant(object)};
    }
    return found;
}

uint16_t owner_of(const federation *self, treaty_object object, unsigned attribute)
{
    const holding *changed = holding_if_any(self, object, attribute);
    if (changed)
        return changed->owner;
    return has_federate_owner(member_in(self->layout, attribute)) ? object_registrant(object) : 0;
}

static int compare_handles(const void *left, const void *right)
{
    treaty_object a = *(const treaty_object *)left;
    treaty_object b = *(const treaty_object *)right;
    return COMPARE(a, b);
}

GArray *objects_of(const federation *self, unsigned of, uint16_t concerning)
{
    GArray *found = g_array_new(false, false, sizeof(treaty_object));
    FOR_EACH_SLOT (slot, &self->alive) {
        if (of && !class_is_a(self->layout, object_class(slot->key * 64), of))
            continue;
        for (uint64_t bits = *(const uint64_t *)slot->value; bits; bits &= bits - 1) {
            treaty_object each = slot->key * 64 + (unsigned)__builtin_ctzll(bits);
            if (!concerning || object_registrant(each) == concerning ||
                idmap_get(&self->particulars, each))
                g_array_append_val(found, each);
        }
    }
    g_array_sort(found, compare_handles);
    return found;
}

treaty_status object_register(federation *self, const event_message *event)
{
    unsigned groups = class_in(self->layout, object_class(event->object))->groups;
    if (groups == 0 || cell_group(event->object) || object_exists(self, event->object))
        return TREATY_ERROR_PROTOCOL;
    if (*event->name && g_hash_table_contains(self->object_names, event->name))
        return TREATY_ERROR_EXISTS;
    if (*event->name) {
        particulars *about = particulars_of(self, event->object);
        about->name = g_strdup(event->name);
        g_hash_table_add(self->object_names, about->name);
    }
    set_alive(self, event->object, true);
    self->births++;
    for (unsigned group = 0; group < groups; group++) {
        self->values.size = 0;
        entry item;
        FOR_EACH_ENTRY (item, event->values)
            if (member_in(self->layout, item.member)->group == group)
                put_entry(&self->values, item);
        send_effect(self, event,
                    (event_message){.op = OP_CREATE,
                                    .object = cell_of(event->object, group),
                                    .argument = self->births,
                                    .values = buffer_span(&self->values),
                                    .name = event->name},
                    groups == 1 && !event->ticket);
    }
    return TREATY_OK;
}

/* Lists the registering federate and the owners, once each. */
static span list_concerned(federation *self, treaty_object object, const particulars *about)
{
    const holding *holdings = ITEMS(&about->holdings, holding);
    self->listed.size = 0;
    put_u64(&self->listed, object_registrant(object));
    for (size_t i = 0; i < ITEM_COUNT(&about->holdings, holding); i++) {
        bool listed = holdings[i].owner == 0 || holdings[i].owner == object_registrant(object);
        for (size_t earlier = 0; earlier < i; earlier++)
            listed |= holdings[earlier].owner == holdings[i].owner;
        if (!listed)
            put_u64(&self->listed, holdings[i].owner);
    }
    return buffer_span(&self->listed);
}

void object_erase(federation *self, const event_message *cause, treaty_object object)
{
    particulars *about = idmap_remove(&self->particulars, object);
    set_alive(self, object, false);
    unsigned groups = class_in(self->layout, object_class(object))->groups;
    span concerned = list_concerned(self, object, about ? about : &no_particulars);
    /* The first group announces the removal, so it goes last. */
    for (unsigned group = groups; group-- > 0;)
        send_effect(
            self, cause,
            (event_message){.op = OP_ERASE, .object = cell_of(object, group), .extra = concerned},
            groups == 1 && cause->op == OP_DELETE && !cause->ticket);
    if (about && about->name)
        g_hash_table_remove(self->object_names, about->name);
    destroy_particulars(about);
}

treaty_status object_delete(federation *self, const event_message *event)
{
    if (!object_exists(self, event->object))
        return TREATY_ERROR_NOT_FOUND;
    if (owner_of(self, event->object, TREATY_PRIVILEGE_TO_DELETE) != event->sender)
        return TREATY_ERROR_NOT_ALLOWED;
    object_erase(self, event, event->object);
    return TREATY_OK;
}

/* Each owner is asked once, for all that it owns of the attributes. */
static void ask_owners(federation *self, const event_message *event, treaty_object object)
{
    for (unsigned last = 0, next;; last = next) {
        next = UINT16_MAX;
        entry item;
        FOR_EACH_ENTRY (item, event->values) {
            unsigned owner = owner_of(self, object, item.member);
            if (owner > last && owner < next) {
                next = owner;
                self->values.size = 0;
            }
            if (owner == next)
                put_entry(&self->values, item);
        }
        if (next == UINT16_MAX)
            return;
        if (next != event->sender)
            tell(self, event, (uint16_t)next,
                 (news_fields){.kind = TREATY_EVENT_PROVIDE,
                               .object = object,
                               .values = buffer_span(&self->values)});
    }
}

treaty_status object_request_update(federation *self, const event_message *event)
{
    if (event->object) {
        if (!object_exists(self, event->object))
            return TREATY_ERROR_NOT_FOUND;
        ask_owners(self, event, event->object);
        return TREATY_OK;
    }
    g_autoptr(GArray) objects = objects_of(self, event->of, 0);
    for (unsigned i = 0; i < objects->len; i++)
        ask_owners(self, event, g_array_index(objects, treaty_object, i));
    return TREATY_OK;
}
