/* What a player sends, and how it notes what it hears. */
#include "tests/faults/player.h"

#include "fom/error.h"

static void count_number(player *self, int64_t number)
{
    self->gap |= number != ++self->received;
    if (self->dawdle)
        g_usleep(self->dawdle);
}

static char *describe(player *self, const treaty_event *event)
{
    const treaty_value *n = treaty_find_value(event->values, event->value_count, self->n);
    switch (event->kind) {
    case TREATY_EVENT_DISCOVER:
        return g_strdup_printf("discover %s; ", event->name);
    case TREATY_EVENT_REFLECT:
        return n ? g_strdup_printf("n=%d; ", (int)n->integer) : NULL;
    case TREATY_EVENT_REMOVE:
        return g_strdup("remove; ");
    case TREATY_EVENT_INTERACTION:
        return event->object_class == self->ping ? g_strdup("ping; ") : NULL;
    case TREATY_EVENT_FEDERATE_LOST:
        return g_strdup_printf("lost %s: %.*s; ", event->name, (int)event->user_tag_size,
                               (const char *)event->user_tag);
    default:
        return NULL;
    }
}

static void hear(G_GNUC_UNUSED treaty_federate *federate, const treaty_event *event, void *context)
{
    player *self = context;
    g_autofree char *words = describe(self, event);
    if (words)
        g_strlcat(self->heard, words, sizeof self->heard);
    if (event->value_count && event->values->member == self->page)
        count_number(self, event->values->integer);
    if (event->kind == TREATY_EVENT_REFLECT && event->values->member == self->blob)
        count_number(self, -event->rank);
}

treaty_status player_join(player *self, treaty_join_options options)
{
    g_autofree char *fom =
        g_build_filename(g_getenv("TREATY_SOURCE"), "tests/faults/faults.xml", NULL);
    options.size = sizeof options;
    options.fom = fom;
    *self = (player){0};
    TRY(treaty_join(&self->federate, &options));
    treaty_federate *federate = self->federate;
    self->thing = treaty_object_class_handle(federate, "Thing");
    self->ping = treaty_interaction_class_handle(federate, "Ping");
    self->note = treaty_interaction_class_handle(federate, "Note");
    self->n = treaty_attribute_handle(federate, "Thing", "n");
    self->blob = treaty_attribute_handle(federate, "Thing", "blob");
    self->held = treaty_attribute_handle(federate, "Thing", "held");
    self->total = treaty_attribute_handle(federate, "Thing", "total");
    self->k = treaty_parameter_handle(federate, "Ping", "k");
    self->page = treaty_parameter_handle(federate, "Note", "page");
    TRY(treaty_set_callbacks(federate,
                             TREATY_SIZED(treaty_callbacks, .context = self, .other = hear)));
    TRY(treaty_publish(federate, self->thing, NULL, 0));
    TRY(treaty_publish(federate, self->ping, NULL, 0));
    return treaty_publish(federate, self->note, NULL, 0);
}

treaty_status player_subscribe(player *self)
{
    TRY(treaty_subscribe(self->federate, self->thing, NULL, 0, NULL));
    TRY(treaty_subscribe(self->federate, self->ping, NULL, 0, NULL));
    TRY(treaty_subscribe(self->federate, self->note, NULL, 0, NULL));
    /* A round trip, after which a subscription without a timestamp is in force. */
    return treaty_query_galt(self->federate, &(double){0});
}

treaty_status player_register(player *self)
{
    const char *name = treaty_federate_name(self->federate, treaty_own_handle(self->federate));
    return treaty_register_object(self->federate, self->thing, name, NULL, 0, NULL, &self->own);
}

treaty_status player_resign(player *self)
{
    return treaty_resign(g_steal_pointer(&self->federate));
}

/* The number travels as the rank, negated so that a blob comes after its object's registration. */
treaty_status player_send_blob(player *self, size_t size)
{
    g_autofree void *ballast = g_malloc0(size);
    treaty_value value = treaty_bytes(self->blob, ballast, size);
    TRY(treaty_update(self->federate, self->own, &value, 1,
                      TREATY_SIZED(treaty_send_options, .rank = -(self->sent + 1))));
    self->sent++;
    return TREATY_OK;
}

treaty_status player_send_note(player *self, size_t size)
{
    g_autofree void *ballast = g_malloc0(size);
    treaty_value value = treaty_integer(self->page, self->sent + 1);
    TRY(treaty_send_interaction(
        self->federate, self->note, &value, 1,
        TREATY_SIZED(treaty_send_options, .user_tag = ballast, .user_tag_size = size)));
    self->sent++;
    return TREATY_OK;
}

treaty_status player_claim(player *self, const char *name, bool *won)
{
    treaty_write write = {.value = treaty_integer(self->held, 1)};
    TRY(treaty_find_object(self->federate, name, &write.object));
    return treaty_claim_and_wait(self->federate, &write, 1, NULL, won);
}
