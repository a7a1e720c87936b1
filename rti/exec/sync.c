/* Announcing a point, and noticing when all have achieved it. */
#include "rti/exec/sync.h"

#include "rti/exec/decisions.h"

enum { MAX_OPEN_POINTS = 4096 };

typedef struct {
    char *label;
    buffer user_tag;
    uint16_t registrant;
    bool for_everyone;
    idmap included, awaited; /* Of federates */
} sync_point;

static void destroy_point(void *pointer)
{
    sync_point *gone = pointer;
    idmap_clear(&gone->included, NULL);
    idmap_clear(&gone->awaited, NULL);
    buffer_free(&gone->user_tag);
    g_free(gone->label);
    g_free(gone);
}

GPtrArray *sync_points_new(void)
{
    return g_ptr_array_new_with_free_func(destroy_point);
}

static sync_point *point_labelled(const federation *self, const char *label)
{
    for (unsigned i = 0; i < self->sync_points->len; i++) {
        sync_point *each = self->sync_points->pdata[i];
        if (strcmp(each->label, label) == 0)
            return each;
    }
    return NULL;
}

static void include(sync_point *point, const federate *who)
{
    idmap_set(&point->included, who->handle, point);
    idmap_set(&point->awaited, who->handle, point);
}

static void tell_included(federation *self, const sync_point *point, const event_message *cause,
                          treaty_event_kind kind)
{
    self->listed.size = 0;
    FOR_EACH_SLOT (slot, &point->included)
        put_u64(&self->listed, slot->key);
    tell_listed(self, cause, buffer_span(&self->listed),
                (news_fields){.kind = kind, .name = point->label});
}

static bool is_member(const federate *who)
{
    return who && who->present && !is_observer(who->handle);
}

treaty_status sync_register(federation *self, const event_message *event)
{
    if (point_labelled(self, event->name))
        return TREATY_ERROR_EXISTS;
    if (self->sync_points->len == MAX_OPEN_POINTS)
        return TREATY_ERROR_LIMIT;
    for (reader in = reader_of(event->extra); reader_more(&in);)
        if (!is_member(federate_of(self, read_u16(&in))))
            return TREATY_ERROR_NOT_FOUND;
    sync_point *point = g_new(sync_point, 1);
    *point = (sync_point){.label = g_strdup(event->name),
                          .registrant = event->sender,
                          .for_everyone = event->extra.size == 0};
    buffer_append(&point->user_tag, event->user_tag);
    g_ptr_array_add(self->sync_points, point);
    for (reader in = reader_of(event->extra); reader_more(&in);)
        include(point, federate_of(self, read_u16(&in)));
    for (unsigned handle = 1; point->for_everyone && handle <= self->last_handle; handle++)
        if (is_member(federate_of(self, handle)))
            include(point, federate_of(self, handle));
    tell_included(self, point, event, TREATY_EVENT_SYNC_ANNOUNCED);
    return TREATY_OK;
}

static void stop_awaiting(federation *self, sync_point *point, uint16_t who,
                          const event_message *cause)
{
    if (!idmap_remove(&point->awaited, who) || point->awaited.count)
        return;
    tell_included(self, point, cause, TREATY_EVENT_SYNCHRONIZED);
    g_ptr_array_remove(self->sync_points, point);
}

treaty_status sync_achieve(federation *self, const event_message *event)
{
    if (event->argument && !point_labelled(self, event->name))
        TRY(sync_register(self, event));
    sync_point *point = point_labelled(self, event->name);
    if (!point || !idmap_get(&point->included, event->sender))
        return TREATY_ERROR_NOT_FOUND;
    stop_awaiting(self, point, event->sender, event);
    return TREATY_OK;
}

void sync_include(federation *self, const federate *newcomer)
{
    for (unsigned i = 0; i < self->sync_points->len; i++) {
        sync_point *each = self->sync_points->pdata[i];
        if (!each->for_everyone)
            continue;
        include(each, newcomer);
        tell(self,
             &(event_message){.sender = each->registrant, .user_tag = buffer_span(&each->user_tag)},
             newcomer->handle,
             (news_fields){.kind = TREATY_EVENT_SYNC_ANNOUNCED, .name = each->label});
    }
}

void sync_exclude(federation *self, const federate *leaver, const event_message *cause)
{
    for (unsigned i = self->sync_points->len; i-- > 0;) {
        sync_point *each = self->sync_points->pdata[i];
        idmap_remove(&each->included, leaver->handle);
        stop_awaiting(self, each, leaver->handle, cause);
    }
}
