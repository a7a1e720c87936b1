/* Meeting, leading and following in the bootstrap federation. */
#include "ambassador/bootstrap.h"

#include "ambassador/connection.h"
#include "fom/order.h"

/* An offer is a CREATE record. A verdict is a REPLY record whose items are the founders' handles.
 */
static const char meeting_fom[] =
    "<objectModel xmlns=\"http://standards.ieee.org/IEEE1516-2010\"><objects>"
    "<objectClass><name>HLAobjectRoot</name>"
    "<objectClass><name>Founder</name><attribute><name>offer</name></attribute></objectClass>"
    "<objectClass><name>Verdict</name><attribute><name>verdict</name></attribute></objectClass>"
    "</objectClass></objects></objectModel>";

/* The creator of a federation is admitted first. */
enum { LEADER = 1 };

/* What a founder allows itself for leaving the meeting, if its time is up. */
#define PARTING_SECONDS 2.0

typedef struct {
    const entrance *way;
    treaty_federate *federate;
    treaty_connection *connection; /* The real federation lasts while its creator's does */
    treaty_class founder_class, verdict_class;
    treaty_attribute offer, verdict;
    unsigned offers;
    char *deserter; /* What became of the first founder to go */
    treaty_status desertion;
    char *attendance; /* Who had arrived when the meeting ended */
    bool stirred, disputed;
    bool is_founder;
} meeting;

static bool read_offer(const treaty_value *value, create_message *create)
{
    reader in = reader_of((span){value->data, value->size});
    record encoded;
    return read_record(&in, &encoded) && get_create(&encoded, create);
}

static void note_desertion(meeting *self, const treaty_event *event)
{
    bool lost = event->kind == TREATY_EVENT_FEDERATE_LOST;
    self->desertion = lost ? TREATY_ERROR_STOPPED : TREATY_ERROR_TIMEOUT;
    self->deserter = lost
                         ? g_strdup_printf("founder \"%s\" was lost (%.*s)", event->name,
                                           (int)event->user_tag_size, (const char *)event->user_tag)
                         : g_strdup_printf("founder \"%s\" gave up waiting", event->name);
}

static void hear(G_GNUC_UNUSED treaty_federate *federate, const treaty_event *event, void *context)
{
    meeting *self = context;
    if (event->kind == TREATY_EVENT_DISCOVER && event->object_class == self->founder_class) {
        create_message create;
        self->offers++;
        self->disputed |= event->value_count && read_offer(event->values, &create) &&
                          create.founders != self->way->options->founders;
    } else if (event->kind == TREATY_EVENT_DISCOVER) {
        self->stirred = true;
    } else if (event->kind == TREATY_EVENT_FEDERATE_LOST ||
               event->kind == TREATY_EVENT_FEDERATE_RESIGNED) {
        self->stirred = true;
        if (!self->deserter)
            note_desertion(self, event);
    }
}

static double seconds_left(const meeting *self)
{
    if (self->way->deadline == LINK_FOREVER)
        return INFINITY;
    return MAX((double)(self->way->deadline - g_get_monotonic_time()) / G_USEC_PER_SEC, 0);
}

static char *describe_attendance(const meeting *self)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (size_t handle = 1; handle <= treaty_federate_count(self->federate); handle++)
        g_ptr_array_add(names, (char *)treaty_federate_name(self->federate, handle));
    g_ptr_array_sort(names, compare_texts);
    unsigned count = names->len;
    g_ptr_array_add(names, NULL);
    g_autofree char *arrived = g_strjoinv("\", \"", (char **)names->pdata);
    return g_strdup_printf("when %u of %u founders had arrived: \"%s\", led by \"%s\"", count,
                           self->way->options->founders, arrived,
                           treaty_federate_name(self->federate, LEADER));
}

static treaty_status fall_short(const meeting *self)
{
    const treaty_join_options *options = self->way->options;
    g_autofree char *attendance = describe_attendance(self);
    g_autofree char *cause = self->deserter ? g_strdup(self->deserter)
                                            : g_strdup_printf("%g s passed", options->join_timeout);
    return error_set(self->deserter ? self->desertion : TREATY_ERROR_TIMEOUT,
                     "federation \"%s\" did not start: %s, %s", options->federation, cause,
                     attendance);
}

/* Returns TREATY_OK when something may have changed. */
static treaty_status await_news(meeting *self)
{
    uint64_t before = self->federate->delivered;
    if (self->deserter)
        return fall_short(self);
    TRY(treaty_evoke_callbacks(self->federate, seconds_left(self)));
    return self->federate->delivered == before ? fall_short(self) : TREATY_OK;
}

static treaty_status already_runs(meeting *self, bool *runs)
{
    g_autofree char **names = NULL;
    TRY(treaty_list_federations(self->connection, &names));
    *runs = g_strv_contains((const char *const *)names, self->way->options->federation);
    return TREATY_OK;
}

typedef struct {
    const char *name;
    treaty_federate_handle handle;
    create_message create;
} offer;

static treaty_status collect_offers(meeting *self, GArray *offers)
{
    const treaty_result *found;
    TRY(treaty_query_objects(self->federate,
                             TREATY_SIZED(treaty_query, .object_class = self->founder_class,
                                          .attributes = &self->offer, .attribute_count = 1),
                             &found));
    for (size_t i = 0; i < MIN(found->count, self->way->options->founders); i++) {
        offer each = {.handle = object_registrant(found->rows[i].object)};
        each.name = treaty_federate_name(self->federate, each.handle);
        if (!each.name || !read_offer(found->rows[i].values, &each.create))
            return malformed("founder's offer");
        g_array_append_val(offers, each);
    }
    g_array_sort(offers, compare_texts);
    return TREATY_OK;
}

/* Of each policy, the first choice by name counts. */
static treaty_status combine(const GArray *offers, create_message *create, buffer *modules,
                             buffer *handles)
{
    const offer *first = &g_array_index(offers, offer, 0);
    g_autoptr(GHashTable) seen =
        g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);
    *create = first->create;
    for (const offer *each = first; each < first + offers->len; each++) {
        if (each->create.founders != first->create.founders)
            return error_set(
                TREATY_ERROR_ARGUMENT,
                "the founders disagree: \"%s\" expects %u of them, and \"%s\" expects %u",
                first->name, first->create.founders, each->name, each->create.founders);
        create->on_loss = *create->on_loss ? create->on_loss : each->create.on_loss;
        create->placement = *create->placement ? create->placement : each->create.placement;
        create->routing = *create->routing ? create->routing : each->create.routing;
        put_u64(handles, each->handle);
        module_fields module;
        for (reader in = reader_of(each->create.modules);
             reader_more(&in) && read_module_fields(&in, &module);)
            if (g_hash_table_add(seen, g_bytes_new_static(module.text.data, module.text.size)))
                put_module_fields(modules, &module);
    }
    create->modules = buffer_span(modules);
    return TREATY_OK;
}

/* Leaves `handles` empty if the federation runs already, so that everyone joins it late. */
static treaty_status found_federation(meeting *self, buffer *handles)
{
    bool runs;
    TRY(already_runs(self, &runs));
    if (runs)
        return TREATY_OK;
    TRY(treaty_subscribe(self->federate, self->founder_class, NULL, 0, NULL));
    while ((self->offers < self->way->options->founders && !self->disputed) || self->deserter)
        TRY(await_news(self));
    g_autoptr(GArray) offers = g_array_new(false, false, sizeof(offer));
    TRY(collect_offers(self, offers));
    if (offers->len < MIN(self->offers, self->way->options->founders))
        return fall_short(self);
    create_message create;
    buffer modules = {0};
    treaty_status status = combine(offers, &create, &modules, handles);
    create.federation = self->way->options->federation;
    if (status == TREATY_OK) {
        put_create(&self->connection->rti.out, &create);
        status = connection_request(self->connection, NULL);
    }
    buffer_free(&modules);
    if (status != TREATY_ERROR_EXISTS)
        return status;
    handles->size = 0;
    return TREATY_OK;
}

static treaty_status obey(meeting *self, span verdict)
{
    reader in = reader_of(verdict);
    record encoded;
    reply_message reply;
    if (!read_record(&in, &encoded))
        return malformed("verdict");
    if (!get_reply(&encoded, &reply) || reply.status != TREATY_OK)
        return refusal_in(&encoded);
    for (reader handles = reader_of(reply.items); reader_more(&handles);)
        self->is_founder |= read_u64(&handles) == treaty_own_handle(self->federate);
    return TREATY_OK;
}

static treaty_status lead(meeting *self)
{
    buffer handles = {0};
    buffer verdict = {0};
    treaty_status status = found_federation(self, &handles);
    g_autofree char *message = g_utf8_make_valid(status ? treaty_error_message() : "", -1);
    put_reply(&verdict, &(reply_message){status, message, buffer_span(&handles)});
    if (status != TREATY_ERROR_INTERRUPTED) {
        treaty_value value = treaty_bytes(self->verdict, verdict.data, verdict.size);
        treaty_publish(self->federate, self->verdict_class, NULL, 0);
        treaty_register_object(self->federate, self->verdict_class, NULL, &value, 1, NULL, NULL);
    }
    status = obey(self, buffer_span(&verdict));
    buffer_free(&handles);
    buffer_free(&verdict);
    return status;
}

/* Others leave as soon as they have the verdict, so a departure is a failure only without one. */
static treaty_status follow(meeting *self)
{
    TRY(treaty_subscribe(self->federate, self->verdict_class, NULL, 0, NULL));
    for (;;) {
        const treaty_result *found = NULL;
        if (self->stirred)
            TRY(treaty_query_objects(self->federate,
                                     TREATY_SIZED(treaty_query, .object_class = self->verdict_class,
                                                  .attributes = &self->verdict,
                                                  .attribute_count = 1),
                                     &found));
        if (found && found->count)
            return obey(self, (span){found->rows->values->data, found->rows->values->size});
        self->stirred = false;
        TRY(await_news(self));
    }
}

static treaty_status take_part(meeting *self, create_message own_offer)
{
    treaty_federate *federate = self->federate;
    self->founder_class = treaty_object_class_handle(federate, "Founder");
    self->verdict_class = treaty_object_class_handle(federate, "Verdict");
    self->offer = treaty_attribute_handle(federate, "Founder", "offer");
    self->verdict = treaty_attribute_handle(federate, "Verdict", "verdict");
    federate->timeout = self->way->options->join_timeout;
    TRY(treaty_set_callbacks(federate,
                             TREATY_SIZED(treaty_callbacks, .context = self, .other = hear)));
    TRY(treaty_publish(federate, self->founder_class, NULL, 0));
    buffer encoded = {0};
    own_offer.modules = self->way->modules;
    put_create(&encoded, &own_offer);
    treaty_value value = treaty_bytes(self->offer, encoded.data, encoded.size);
    treaty_status status =
        treaty_register_object(federate, self->founder_class, NULL, &value, 1, NULL, NULL);
    buffer_free(&encoded);
    if (status == TREATY_ERROR_LIMIT)
        return error_set(status, "the FOM modules are too large to bring: %s",
                         treaty_error_message());
    TRY(status);
    return federate->created ? lead(self) : follow(self);
}

static treaty_status meet(meeting *self, const create_message *own_offer)
{
    const treaty_join_options *options = self->way->options;
    g_autofree char *name = g_strconcat(options->federation, BOOTSTRAP_SUFFIX, NULL);
    buffer modules = {0};
    buffer create = {0};
    put_module_fields(&modules, &(module_fields){"bootstrap", NULL, span_of_text(meeting_fom)});
    put_create(&create,
               &(create_message){
                   .founders = 1, .transient = true, .on_loss = "release", .placement = "local"});
    treaty_status status = enter(self->way,
                                 &(join_message){.federation = name,
                                                 .name = options->name,
                                                 .hear_self = true,
                                                 .late = true,
                                                 .modules = buffer_span(&modules),
                                                 .create = buffer_span(&create)},
                                 options->leaf, &self->federate);
    buffer_free(&modules);
    buffer_free(&create);
    TRY(status);
    status = take_part(self, *own_offer);
    g_autofree char *message = g_strdup(treaty_error_message());
    self->attendance = describe_attendance(self);
    self->federate->timeout = MAX(seconds_left(self), PARTING_SECONDS);
    /* The verdict stays, for those who have yet to read it. */
    treaty_resign_with(self->federate, TREATY_RESIGN_DIVEST);
    return error_set(status, "%s", message);
}

static treaty_status enter_as_founder(const meeting *self, join_message join,
                                      treaty_federate **federate)
{
    const treaty_join_options *options = self->way->options;
    join.late = false;
    join.modules = (span){0};
    treaty_status status = enter(self->way, &join, options->leaf, federate);
    if (status == TREATY_ERROR_NOT_FOUND)
        return error_set(TREATY_ERROR_STOPPED,
                         "federation \"%s\" did not start: " LEADER_LEFT ", %s",
                         options->federation, self->attendance);
    if (status == TREATY_ERROR_STOPPED)
        return error_set(status, "%s, %s", treaty_error_message(), self->attendance);
    return status;
}

/* TREATY_IDLE if the federation that it was to join late has ended meanwhile. */
static treaty_status try_to_enter(meeting *self, const create_message *create,
                                  const join_message *join, treaty_federate **federate)
{
    bool runs;
    TRY(already_runs(self, &runs));
    if (!runs)
        TRY(meet(self, create));
    if (self->is_founder)
        return enter_as_founder(self, *join, federate);
    treaty_status status = enter(self->way, join, self->way->options->leaf, federate);
    if (status != TREATY_ERROR_NOT_FOUND || seconds_left(self) == 0)
        return status;
    TRY(already_runs(self, &runs));
    return runs ? status : TREATY_IDLE;
}

treaty_status bootstrap(const entrance *way, const create_message *create, const join_message *join,
                        treaty_federate **federate)
{
    treaty_connection *connection = NULL;
    TRY(connect_beside(way, way->options->join_timeout, &connection));
    treaty_status status = TREATY_IDLE;
    while (status == TREATY_IDLE) {
        meeting self = {way, .connection = connection};
        status = try_to_enter(&self, create, join, federate);
        g_free(self.deserter);
        g_free(self.attendance);
    }
    treaty_disconnect(connection);
    return status;
}
