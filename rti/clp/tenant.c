/* A tenant's life, and which of its parts gets each record from the tree. */
#include "rti/clp/tenant.h"

#include "ambassador/wire/rules.h"
#include "rti/clp/audience.h"
#include "rti/clp/lookup.h"
#include "rti/clp/notices.h"
#include "rti/clp/placement.h"
#include "rti/clp/query.h"
#include "rti/clp/regions.h"
#include "rti/clp/roster.h"
#include "rti/clp/routing.h"
#include "rti/clp/time.h"
#include "rti/clp/transfer.h"
#include "rti/clp/wave.h"

bool routing_named(const char *name, routing_scheme *scheme)
{
    static const char *const names[] = {
        [ROUTING_HYBRID] = "hybrid", [ROUTING_ADDRESS] = "address", [ROUTING_RANGE] = "range"};
    for (unsigned i = 0; i < G_N_ELEMENTS(names); i++) {
        if (strcmp(name, names[i]) == 0) {
            *scheme = (routing_scheme)i;
            return true;
        }
    }
    return false;
}

treaty_status tenant_new(tenant **made, clp *node, const open_message *open)
{
    tenant *self = g_new0(tenant, 1);
    self->node = node;
    self->id = open->federation;
    self->children = node->children;
    self->neighbours = node->children | (node->id == 0 ? 0 : only_port(PORT_PARENT));
    self->port_slots = g_bit_storage(self->children | only_port(PORT_PARENT));
    for (unsigned port = 0; port < PORT_COUNT; port++)
        self->ports[port].report = report_empty();
    self->seats = g_ptr_array_new();
    self->arriving = g_ptr_array_new();
    self->leaving = g_ptr_array_new();
    self->enabling = g_ptr_array_new();
    self->informed = g_ptr_array_new();
    self->regions = regions_new();
    *FIFO_PUSH(&self->epoch_tags, tag) = self->frontier;
    self->fom = schema_decode(open->schema);
    self->placement = placement_new(open);
    self->counts_use = self->neighbours || open->profiling;
    if (!self->fom || !self->placement || !routing_named(open->routing, &self->routing)) {
        tenant_free(self);
        return malformed("federation");
    }
    lookups_begin(self);
    *made = self;
    return TREATY_OK;
}

void tenant_free(tenant *self)
{
    roster_free(self);
    audiences_free(self);
    lookups_free(self);
    store_free(self);
    placement_free(self->placement);
    agenda_free(&self->waiting);
    batch_free(&self->notices);
    idmap_clear(&self->open_asks, g_free);
    schema_free(self->fom);
    GPtrArray *lists[] = {self->seats,    self->arriving, self->leaving,
                          self->enabling, self->informed, self->regions};
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++)
        g_ptr_array_unref(lists[i]);
    buffer *buffers[] = {&self->scratch,       &self->part_of_series,  &self->taps,
                         &self->departures,    &self->prompt_events,   &self->bounds.entries,
                         &self->wants.entries, &self->floors.entries,  &self->listed,
                         &self->values,        &self->held_before,     &self->held_after,
                         &self->found,         &self->held_asks,       &self->rows,
                         &self->items,         &self->epoch_tags.bytes};
    for (size_t i = 0; i < G_N_ELEMENTS(buffers); i++)
        buffer_free(buffers[i]);
    for (unsigned port = 0; port < PORT_COUNT; port++)
        buffer_free(&self->forwarded[port]);
    g_free(self);
}

static bool extend_schema(tenant *self, const record *next)
{
    schema *extended = schema_decode(next->body);
    if (!extended)
        return false;
    schema_free(self->fom);
    self->fom = extended;
    FOR_EACH_PORT (port, self->children)
        buffer_append(port_later(self, port), next->whole);
    return true;
}

static bool from_parent(tenant *self, const record *next)
{
    switch (next->type) {
    case RECORD_WAVE:
        return wave_begin(self, next);
    case RECORD_RELEASE:
        return wave_release(self, next);
    case RECORD_FRONTIER:
        return time_take_frontier(self, next);
    case RECORD_ADMIT:
        return roster_admit(self, next);
    case RECORD_PEER:
        return roster_depart(self, next);
    case RECORD_SCHEMA:
        return extend_schema(self, next);
    case RECORD_RESOLUTION:
        return lookup_take_resolution(self, next);
    default:
        return false;
    }
}

static bool from_child(tenant *self, unsigned port, const record *next)
{
    switch (next->type) {
    case RECORD_REPORT:
        return time_take_report(self, port, next);
    case RECORD_FORGET:
        return directory_forget(self, next);
    case RECORD_RESOLUTION:
    case RECORD_USE:
        buffer_append(port_later(self, PORT_PARENT), next->whole);
        return true;
    default:
        return false;
    }
}

/* False if the record is malformed or out of place. */
static bool dispatch(tenant *self, unsigned port, const record *next)
{
    switch (next->type) {
    case RECORD_EVENT:
        return route_from_port(self, port, next);
    case RECORD_NOTICE:
        return notice_from_port(self, port, next);
    case RECORD_ASKS:
        return query_from_port(self, port, next);
    case RECORD_ROWS:
        return query_take_rows(self, port, next);
    case RECORD_ANSWERED:
        return query_take_answered(self, port, next);
    case RECORD_SEGMENTS:
        return lookup_take_segments(self, port, next);
    case RECORD_TRANSFER:
        return transfer_take(self, port, next);
    case RECORD_PUSH:
        return transfer_take_push(self, port, next);
    case RECORD_DROP:
        return transfer_take_drop(self, port, next);
    default:
        return port == PORT_PARENT ? from_parent(self, next) : from_child(self, port, next);
    }
}

treaty_status tenant_receive(tenant *self, unsigned port, const record *next)
{
    tenant_stir(self);
    if ((port == PORT_PARENT || self->children & only_port(port)) && dispatch(self, port, next))
        return TREATY_OK;
    return error_set(TREATY_ERROR_PROTOCOL, "a CLP sent a malformed record of type %u", next->type);
}

void tenant_settle(tenant *self)
{
    self->unsettled = false;
    time_grant(self);
    if (self->in_wave)
        wave_finish(self);
    else
        time_report(self, false);
}
