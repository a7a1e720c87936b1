/* Each service works attribute by attribute, and notes what follows. The notes on one object are
 * then sent together, so that a federate gets one callback of each kind. */
#include "rti/exec/ownership.h"

#include "fom/order.h"
#include "rti/exec/decisions.h"
#include "rti/exec/objects.h"

/* In the order that they are sent. */
typedef enum { NOTE_DIVESTED, NOTE_OWNER, NOTE_WANTED, NOTE_OFFERED, NOTE_DENIED } note_kind;

typedef struct {
    note_kind kind;
    uint16_t federate, attribute;
    uint64_t detail; /* A new owner's group, or the ticket of a request that is denied */
} note;

typedef struct {
    federation *federation;
    const event_message *cause;
    treaty_object object;
    GArray *notes;
} dealing;

static dealing begin(federation *self, const event_message *cause, treaty_object object)
{
    return (dealing){self, cause, object, g_array_new(false, false, sizeof(note))};
}

static void add_note(dealing *deal, note_kind kind, uint16_t to, uint16_t attribute,
                     uint64_t detail)
{
    note added = {kind, to, attribute, detail};
    g_array_append_val(deal->notes, added);
}

static int compare_notes(const void *left, const void *right)
{
    const note *a = left;
    const note *b = right;
    if (a->kind != b->kind)
        return (int)a->kind - (int)b->kind;
    if (a->federate != b->federate)
        return a->federate - b->federate;
    return COMPARE(a->detail, b->detail);
}

static void send_notes(const dealing *deal, const note *alike, span attributes)
{
    static const uint8_t kinds[] = {[NOTE_DIVESTED] = TREATY_EVENT_DIVESTED,
                                    [NOTE_WANTED] = TREATY_EVENT_RELEASE_REQUESTED,
                                    [NOTE_OFFERED] = TREATY_EVENT_OFFERED,
                                    [NOTE_DENIED] = TREATY_EVENT_OUTCOME};
    /* The cell's home tells the new owner, since only it knows the values. */
    if (alike->kind == NOTE_OWNER)
        send_effect(deal->federation, deal->cause,
                    (event_message){.op = OP_REOWN,
                                    .object = cell_of(deal->object, (unsigned)alike->detail),
                                    .argument = alike->federate,
                                    .values = attributes},
                    false);
    else
        tell(deal->federation, deal->cause, alike->federate,
             (news_fields){.kind = kinds[alike->kind],
                           .status = alike->kind == NOTE_DENIED ? TREATY_UNAVAILABLE : TREATY_OK,
                           .object = deal->object,
                           .number = alike->detail,
                           .values = attributes});
}

static void conclude(dealing *deal)
{
    buffer *attributes = &deal->federation->values;
    g_array_sort(deal->notes, compare_notes); /* Stable */
    attributes->size = 0;
    for (unsigned i = 0; i < deal->notes->len; i++) {
        const note *each = &g_array_index(deal->notes, note, i);
        put_bare_entry(attributes, each->attribute);
        if (i + 1 < deal->notes->len && compare_notes(each, each + 1) == 0)
            continue;
        send_notes(deal, each, buffer_span(attributes));
        attributes->size = 0;
    }
    g_array_unref(deal->notes);
}

static holding *hold(const dealing *deal, unsigned attribute)
{
    return holding_of(deal->federation, deal->object, attribute);
}

static bool sender_owns(const dealing *deal, unsigned attribute)
{
    return owner_of(deal->federation, deal->object, attribute) == deal->cause->sender;
}

static suitor *suitor_of(const holding *held, uint16_t who)
{
    for (size_t i = 0; held && i < ITEM_COUNT(&held->suitors, suitor); i++)
        if (ITEMS(&held->suitors, suitor)[i].federate == who)
            return &ITEMS(&held->suitors, suitor)[i];
    return NULL;
}

static void stop_waiting(const dealing *deal, unsigned attribute, uint16_t who)
{
    suitor *found = suitor_of(holding_if_any(deal->federation, deal->object, attribute), who);
    if (!found)
        return;
    buffer *suitors = &hold(deal, attribute)->suitors;
    suitors->size -= sizeof *found;
    memmove(found, found + 1, (size_t)(suitors->data + suitors->size - (uint8_t *)found));
}

static void tell_publishers(dealing *deal, uint16_t attribute)
{
    const federation *self = deal->federation;
    unsigned of = object_class(deal->object);
    for (uint16_t handle = 1; handle <= self->last_handle; handle++) {
        const declarations *published = &federate_of(self, handle)->published;
        bool interested = attribute == TREATY_PRIVILEGE_TO_DELETE
                              ? declares_class(published, of)
                              : declares_member(published, self->layout, of, attribute);
        if (interested && handle != deal->cause->sender)
            add_note(deal, NOTE_OFFERED, handle, attribute, 0);
    }
}

/* Turns away those who wait: all, or those who asked only if it was available. */
static void deny(dealing *deal, uint16_t attribute, bool all)
{
    buffer *suitors = &hold(deal, attribute)->suitors;
    size_t kept = 0;
    for (size_t i = 0; i < ITEM_COUNT(suitors, suitor); i++) {
        suitor each = ITEMS(suitors, suitor)[i];
        if (all || each.if_available)
            add_note(deal, NOTE_DENIED, each.federate, attribute, each.ticket);
        else
            ITEMS(suitors, suitor)[kept++] = each;
    }
    suitors->size = kept * sizeof(suitor);
}

static void keep(dealing *deal, uint16_t attribute)
{
    hold(deal, attribute)->terms = TERMS_KEPT;
    deny(deal, attribute, false);
}

static void transfer(dealing *deal, uint16_t attribute, uint16_t to)
{
    stop_waiting(deal, attribute, to);
    keep(deal, attribute);
    holding *held = hold(deal, attribute);
    if (held->owner)
        add_note(deal, NOTE_DIVESTED, held->owner, attribute, 0);
    held->owner = to;
    add_note(deal, NOTE_OWNER, to, attribute,
             member_in(deal->federation->layout, attribute)->group);
    if (held->suitors.size)
        add_note(deal, NOTE_WANTED, to, attribute, 0);
}

/* Returns whether anyone was waiting. */
static bool give_to_first_suitor(dealing *deal, uint16_t attribute)
{
    const holding *held = holding_if_any(deal->federation, deal->object, attribute);
    if (!held || held->suitors.size == 0)
        return false;
    transfer(deal, attribute, ITEMS(&held->suitors, suitor)[0].federate);
    return true;
}

static void divest(dealing *deal, uint16_t attribute)
{
    if (give_to_first_suitor(deal, attribute))
        return;
    transfer(deal, attribute, 0);
    tell_publishers(deal, attribute);
}

static void offer(dealing *deal, uint16_t attribute, divestiture_terms terms)
{
    if (terms == TERMS_OFFERED && give_to_first_suitor(deal, attribute))
        return;
    holding *held = hold(deal, attribute);
    if (held->terms == TERMS_KEPT && held->suitors.size)
        add_note(deal, NOTE_WANTED, held->owner, attribute, 0);
    else if (held->terms == TERMS_KEPT)
        tell_publishers(deal, attribute);
    held->terms = terms;
}

/* Returns false if it is refused. */
static bool acquire(dealing *deal, uint16_t attribute, bool waits)
{
    uint16_t asker = deal->cause->sender;
    holding *held = hold(deal, attribute);
    if (held->owner == asker)
        return true;
    suitor *waiting = suitor_of(held, asker);
    if (held->owner == 0 || held->terms == TERMS_OFFERED) {
        transfer(deal, attribute, asker);
    } else if (!waits && held->terms == TERMS_KEPT) {
        add_note(deal, NOTE_DENIED, asker, attribute, deal->cause->ticket);
        return false;
    } else if (waiting) {
        waiting->if_available &= !waits;
    } else {
        *ADD_ITEM(&held->suitors, suitor) = (suitor){asker, !waits, deal->cause->ticket};
        add_note(deal, NOTE_WANTED, held->owner, attribute, 0);
    }
    return true;
}

static bool serve_attribute(dealing *deal, unsigned service, uint16_t attribute)
{
    if (service == TREATY_ACQUIRE || service == TREATY_ACQUIRE_IF_AVAILABLE)
        return acquire(deal, attribute, service == TREATY_ACQUIRE);
    if (service == TREATY_CANCEL_ACQUIRE)
        stop_waiting(deal, attribute, deal->cause->sender);
    else if (!sender_owns(deal, attribute))
        return true;
    else if (service == TREATY_DIVEST)
        divest(deal, attribute);
    else if (service == TREATY_OFFER || service == TREATY_NEGOTIATE)
        offer(deal, attribute, service == TREATY_OFFER ? TERMS_OFFERED : TERMS_NEGOTIATED);
    else if (service == TREATY_CANCEL_OFFER)
        keep(deal, attribute);
    else if (service == TREATY_DIVEST_IF_WANTED)
        give_to_first_suitor(deal, attribute);
    else
        deny(deal, attribute, true);
    return true;
}

/* The `owned` attributes of a list, or with none those of the class and then the privilege. */
static GArray *transferable(const federation *self, unsigned of, span listed)
{
    GArray *found = g_array_new(false, false, sizeof(uint16_t));
    const treaty_class_info *info = treaty_fom_class(self->fom, of);
    entry item;
    FOR_EACH_ENTRY (item, listed)
        if (member_in(self->layout, item.member)->kind == TREATY_OWNED)
            g_array_append_val(found, item.member);
    for (size_t i = 0; listed.size == 0 && info && i <= info->member_count; i++) {
        uint16_t each = i < info->member_count ? info->members[i] : TREATY_PRIVILEGE_TO_DELETE;
        if (member_in(self->layout, each)->kind == TREATY_OWNED)
            g_array_append_val(found, each);
    }
    return found;
}

static treaty_status check_request(const federation *self, const event_message *event)
{
    if (!object_exists(self, event->object))
        return TREATY_ERROR_NOT_FOUND;
    entry item;
    FOR_EACH_ENTRY (item, event->values)
        if (event->argument < TREATY_ACQUIRE &&
            owner_of(self, event->object, item.member) != event->sender)
            return TREATY_ERROR_NOT_ALLOWED;
    return TREATY_OK;
}

void ownership_serve(federation *self, const event_message *event)
{
    treaty_status status = check_request(self, event);
    bool granted = true;
    if (status == TREATY_OK) {
        g_autoptr(GArray) attributes =
            transferable(self, object_class(event->object), event->values);
        dealing deal = begin(self, event, event->object);
        for (unsigned i = 0; i < attributes->len; i++)
            granted &= serve_attribute(&deal, (unsigned)event->argument,
                                       g_array_index(attributes, uint16_t, i));
        conclude(&deal);
    }
    if (granted)
        tell_outcome(self, event, status);
}

treaty_status ownership_hand_over(federation *self, const event_message *event)
{
    const federate *receiver = g_hash_table_lookup(self->by_name, event->name);
    if (!object_exists(self, event->object) || !receiver || receiver->has_left)
        return TREATY_ERROR_NOT_FOUND;
    g_autoptr(GArray) attributes = transferable(self, object_class(event->object), (span){0});
    dealing deal = begin(self, event, event->object);
    treaty_status status = TREATY_ERROR_NOT_ALLOWED;
    for (unsigned i = 0; i < attributes->len; i++) {
        uint16_t each = g_array_index(attributes, uint16_t, i);
        if (!sender_owns(&deal, each))
            continue;
        status = TREATY_OK;
        if (receiver->handle != event->sender)
            transfer(&deal, each, receiver->handle);
    }
    conclude(&deal);
    return status;
}

static void renounce(dealing *deal, uint16_t attribute)
{
    stop_waiting(deal, attribute, deal->cause->sender);
    if (sender_owns(deal, attribute))
        divest(deal, attribute);
}

void ownership_unpublish(federation *self, const federate *sender, const event_message *event)
{
    g_autoptr(GArray) objects = objects_of(self, event->of, event->sender);
    g_autoptr(GArray) attributes = transferable(self, event->of, event->values);
    for (unsigned i = 0; i < objects->len; i++) {
        dealing deal = begin(self, event, g_array_index(objects, treaty_object, i));
        for (unsigned k = 0; k < attributes->len; k++) {
            uint16_t each = g_array_index(attributes, uint16_t, k);
            if (each != TREATY_PRIVILEGE_TO_DELETE &&
                !declares_member(&sender->published, self->layout, object_class(deal.object), each))
                renounce(&deal, each);
        }
        conclude(&deal);
    }
}

void ownership_abdicate(federation *self, const event_message *cause, bool deletes)
{
    g_autoptr(GArray) objects = objects_of(self, 0, cause->sender);
    for (unsigned i = 0; i < objects->len; i++) {
        treaty_object object = g_array_index(objects, treaty_object, i);
        if (deletes && owner_of(self, object, TREATY_PRIVILEGE_TO_DELETE) == cause->sender) {
            object_erase(self, cause, object);
            continue;
        }
        g_autoptr(GArray) attributes = transferable(self, object_class(object), (span){0});
        dealing deal = begin(self, cause, object);
        for (unsigned k = 0; k < attributes->len; k++)
            renounce(&deal, g_array_index(attributes, uint16_t, k));
        conclude(&deal);
    }
}
