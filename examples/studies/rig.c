/* A station whose peers are queues. It works whenever a federate finds its queue empty. */
#include "examples/studies/rig.h"

#include <stdio.h>
#include <stdlib.h>

#include "ambassador/join.h"
#include "fom/error.h"
#include "rti/clp/store.h"
#include "rti/station/line.h"

typedef struct {
    frame_link link; /* First, so that a link leads back to its queue */
    rig *rig;
    peer_id peer;
    unsigned clp;
    buffer arrived, taken;
} queue;

struct rig {
    link_dialer dialer; /* Likewise */
    station *station;
    GPtrArray *queues; /* Peer n has queue n - 1 */
    GPtrArray *federates;
    traffic *with_federates; /* By CLP */
    unsigned clps, joining_at;
    double time;
    char *profile;
};

void give_up(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    fprintf(stderr, "%s: %s\n", g_get_prgname() ? g_get_prgname() : "study", message);
    exit(EXIT_FAILURE);
}

static void count_frame(const queue *self, size_t size)
{
    traffic_add(&self->rig->with_federates[self->clp], (traffic){1, size});
}

static treaty_status send_frame(frame_link *link, const void *data, size_t size,
                                G_GNUC_UNUSED int64_t deadline)
{
    const queue *self = (const queue *)link;
    count_frame(self, size);
    station_receive(self->rig->station, self->peer, data, size, 0);
    return TREATY_OK;
}

static treaty_status receive_frame(frame_link *link, const uint8_t **data, size_t *size,
                                   int64_t deadline)
{
    queue *self = (queue *)link;
    if (self->arrived.size == 0)
        station_settle(self->rig->station, 0);
    if (self->arrived.size == 0 && deadline != 0)
        give_up("a federate waits for something that no node will send");
    if (self->arrived.size == 0)
        return error_set(TREATY_ERROR_TIMEOUT, "nothing has arrived");
    buffer emptied = self->taken;
    emptied.size = 0;
    self->taken = self->arrived;
    self->arrived = emptied;
    *data = self->taken.data;
    *size = self->taken.size;
    return TREATY_OK;
}

static void close_queue(frame_link *link)
{
    const queue *self = (const queue *)link;
    station_closed(self->rig->station, self->peer, "it closed its link", 0);
}

static treaty_status dial(link_dialer *dialer, G_GNUC_UNUSED const link_options *options,
                          frame_link **link)
{
    static const link_methods methods = {send_frame, receive_frame, .close = close_queue};
    rig *self = (rig *)dialer;
    queue *made = g_new(queue, 1);
    *made = (queue){{&methods}, self, self->queues->len + 1, self->joining_at};
    g_ptr_array_add(self->queues, made);
    *link = &made->link;
    return TREATY_OK;
}

static void destroy_queue(void *pointer)
{
    queue *gone = pointer;
    buffer_free(&gone->arrived);
    buffer_free(&gone->taken);
    g_free(gone);
}

static void on_send(void *context, peer_id peer, const uint8_t *frame, size_t size)
{
    queue *to = ((rig *)context)->queues->pdata[peer - 1];
    count_frame(to, size);
    buffer_append(&to->arrived, (span){frame, size});
}

/* Once the federates are being let go, the RTI's complaints of that are expected. */
static void on_trouble(void *context, const char *reason)
{
    if (((rig *)context)->federates)
        give_up("the RTI says: %s", reason);
}

static void on_close(void *context, G_GNUC_UNUSED peer_id peer, const char *reason)
{
    on_trouble(context, reason);
}

static void on_ready(G_GNUC_UNUSED void *context)
{
}

static void on_profile(void *context, const char *text)
{
    ((rig *)context)->profile = g_strdup(text);
}

rig *rig_new(rig_options options)
{
    rig *self = g_new(rig, 1);
    *self = (rig){.dialer = {dial},
                  .queues = g_ptr_array_new_with_free_func(destroy_queue),
                  .federates = g_ptr_array_new(),
                  .with_federates = g_new0(traffic, clps_at_depth(options.depth)),
                  .clps = clps_at_depth(options.depth)};
    station_config config = {.tree_depth = options.depth,
                             .quiet = true,
                             .placement = options.placement,
                             .routing = options.routing,
                             .on_loss = options.profiling ? "release" : "stop",
                             .profile = options.profile};
    station_io io = {self,
                     on_send,
                     on_close,
                     on_trouble,
                     on_ready,
                     on_trouble,
                     options.profiling ? on_profile : NULL};
    must(station_new(&self->station, &config, &io, 0));
    station_settle(self->station, 0);
    return self;
}

/* Resigning would wait for the others, which have no thread to go on with. A federation that stops
 * at its first loss ends soonest, but gathers no profile. */
char *rig_end(rig *self)
{
    g_autoptr(GPtrArray) federates = g_steal_pointer(&self->federates);
    for (unsigned i = 0; i < federates->len; i++)
        treaty_abandon(federates->pdata[i], "the study is over");
    station_settle(self->station, 0);
    station_free(self->station);
    char *profile = self->profile;
    g_ptr_array_unref(self->queues);
    g_free(self->with_federates);
    g_free(self);
    return profile;
}

static char *fom_text(void)
{
    GString *text = g_string_new(
        "<objectModel xmlns='http://standards.ieee.org/IEEE1516-2010' xmlns:t='urn:treaty:fom:1'>"
        "<objects><objectClass><name>HLAobjectRoot</name>"
        "<objectClass><name>Point</name><attribute><name>position</name>"
        "<dataType>Pair</dataType><order>TimeStamp</order></attribute></objectClass>");
    for (unsigned i = 0; i < NUMBER_CLASSES; i++)
        g_string_append_printf(text,
                               "<objectClass><name>Number%u</name><attribute t:kind='cumulative'>"
                               "<name>value</name><dataType>Real</dataType>"
                               "<order>TimeStamp</order></attribute></objectClass>",
                               i);
    g_string_append(
        text, "</objectClass></objects><dataTypes><simpleDataTypes><simpleData><name>Real</name>"
              "<representation>HLAfloat64LE</representation></simpleData></simpleDataTypes>"
              "<arrayDataTypes><arrayData><name>Pair</name><dataType>Real</dataType>"
              "<cardinality>2</cardinality><encoding>HLAfixedArray</encoding></arrayData>"
              "</arrayDataTypes></dataTypes></objectModel>");
    return g_string_free(text, false);
}

treaty_federate *rig_join(rig *self, unsigned at)
{
    bool first = self->federates->len == 0;
    g_autofree char *name = g_strdup_printf("federate-%05u", self->federates->len + 1);
    g_autofree char *leaf = g_strdup_printf("%u", at);
    g_autofree char *fom = first ? fom_text() : NULL;
    treaty_federate *joined = NULL;
    self->joining_at = at;
    must(join_through(&self->dialer, &joined,
                      TREATY_SIZED(treaty_join_options, .federation = "study", .name = name,
                                   .leaf = leaf, .founders = 1, .existing = !first,
                                   .modules = &(treaty_module){"study.xml", fom},
                                   .module_count = first)));
    g_ptr_array_add(self->federates, joined);
    return joined;
}

variable_type number_type(treaty_federate *federate, unsigned index)
{
    g_autofree char *name = g_strdup_printf("Number%u", index);
    return (variable_type){treaty_object_class_handle(federate, name),
                           treaty_attribute_handle(federate, name, "value")};
}

variable_type point_type(treaty_federate *federate)
{
    return (variable_type){treaty_object_class_handle(federate, "Point"),
                           treaty_attribute_handle(federate, "Point", "position")};
}

static treaty_object add_object(treaty_federate *federate, treaty_class of, treaty_value value)
{
    treaty_object added = 0;
    must(treaty_register_object(federate, of, NULL, &value, 1, NULL, &added));
    return added;
}

treaty_object add_number(treaty_federate *federate, variable_type type, double value)
{
    return add_object(federate, type.of, treaty_float(type.attribute, value));
}

treaty_object add_point(treaty_federate *federate, double x, double y)
{
    variable_type type = point_type(federate);
    return add_object(federate, type.of, treaty_point(type.attribute, x, y, 0));
}

void rig_step(rig *self)
{
    self->time++;
    for (unsigned i = 0; i < self->federates->len; i++)
        must(treaty_request_advance(self->federates->pdata[i], TREATY_TIME_ADVANCE_AVAILABLE,
                                    self->time));
    for (unsigned i = 0; i < self->federates->len; i++)
        must(treaty_wait_for_grant(self->federates->pdata[i]));
}

static const clp *clp_numbered(const rig *self, unsigned id)
{
    return ((const node *)self->station->nodes->pdata[id])->clp;
}

static const tenant *tenant_at(const rig *self, unsigned id)
{
    return idmap_next(&clp_numbered(self, id)->tenants, NULL)->value;
}

void traffic_add(traffic *total, traffic more)
{
    total->frames += more.frames;
    total->bytes += more.bytes;
    total->events += more.events;
    total->notices += more.notices;
    total->asks += more.asks;
    total->segments += more.segments;
    total->migrations += more.migrations;
    total->copies += more.copies;
    total->pushes += more.pushes;
    total->drops += more.drops;
}

traffic traffic_since(traffic now, traffic before)
{
    return (traffic){now.frames - before.frames,
                     now.bytes - before.bytes,
                     now.events - before.events,
                     now.notices - before.notices,
                     now.asks - before.asks,
                     now.segments - before.segments,
                     now.migrations - before.migrations,
                     now.copies - before.copies,
                     now.pushes - before.pushes,
                     now.drops - before.drops};
}

traffic rig_sent(const rig *self, unsigned from, unsigned to)
{
    const clp *sender = clp_numbered(self, from);
    unsigned port = port_toward(sender, to);
    const outlet *out = sender->ports[port].out;
    const traffic_status_message *hops = &tenant_at(self, from)->ports[port].sent;
    return (traffic){out->messages,  out->shipped_bytes, hops->events, hops->notices, hops->asks,
                     hops->segments, hops->migrations,   hops->copies, hops->pushes,  hops->drops};
}

traffic rig_traffic(const rig *self)
{
    traffic total = {0};
    for (unsigned child = 1; child < self->clps; child++) {
        traffic_add(&total, rig_sent(self, child, (child - 1) / 2));
        traffic_add(&total, rig_sent(self, (child - 1) / 2, child));
    }
    return total;
}

traffic rig_load(const rig *self, unsigned at)
{
    traffic total = self->with_federates[at];
    const clp *busy = clp_numbered(self, at);
    FOR_EACH_PORT (port, busy->children | only_port(PORT_PARENT)) {
        const line *end = (const line *)busy->ports[port].out;
        traffic_add(&total, (traffic){end->out.messages + end->twin->out.messages,
                                      end->out.shipped_bytes + end->twin->out.shipped_bytes});
    }
    return total;
}

uint64_t rig_reads(const rig *self, unsigned at)
{
    return tenant_at(self, at)->reads;
}

bool rig_holds(const rig *self, unsigned at, treaty_object object)
{
    return cell_held(tenant_at(self, at), object) != NULL;
}

unsigned rig_home(const rig *self, treaty_object object)
{
    for (unsigned id = 0; id < self->clps; id++) {
        const cell *held = cell_held(tenant_at(self, id), object);
        if (held && held->home == PORT_HERE)
            return id;
    }
    give_up("object %" G_GUINT64_FORMAT " has no home", object);
}

uint64_t links_between(unsigned one, unsigned other)
{
    uint64_t links = 0;
    while (one != other) {
        unsigned *lower = one > other ? &one : &other;
        links |= (uint64_t)1 << *lower;
        *lower = (*lower - 1) / 2;
    }
    return links;
}
