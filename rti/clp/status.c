/* A CLP's rows of the status report. */
#include "rti/clp/seat.h"

static void describe_seat(const seat *self, buffer *out)
{
    const clp *node = self->tenant->node;
    uint64_t in_state = (uint64_t)(node->now - self->state_since);
    size_t pending = ledger_bytes_after(&self->undecided, self->tenant->frontier);
    put_federate_status(out,
                        &(federate_status_message){
                            .federation = self->tenant->id,
                            .clp = node->id,
                            .federate = self->member->handle,
                            .name = self->member->name,
                            .now = self->clock.now,
                            .request = self->waiting ? self->request : self->clock.now,
                            .bound = self->bound.key,
                            .lookahead = self->clock.lookahead,
                            .regulating = self->clock.regulating,
                            .constrained = self->clock.constrained,
                            .waiting = self->waiting,
                            .in_state = in_state,
                            .computed = (uint64_t)self->computed + (self->waiting ? 0 : in_state),
                            .waited = (uint64_t)self->waited + (self->waiting ? in_state : 0),
                            .grants = self->grants,
                            .pending_bytes = pending,
                            .unread_bytes = self->unread.bytes,
                        });
}

static void describe_tenant(const tenant *self, buffer *out)
{
    const clp *node = self->node;
    put_tenant_status(out, &(tenant_status_message){
                               self->id, node->id, self->homes, self->replicas, self->history_bytes,
                               agenda_bytes(&self->waiting), self->reads, self->writes});
    FOR_EACH_PORT (port, self->neighbours) {
        traffic_status_message sent = self->ports[port].sent;
        sent.federation = self->id;
        sent.clp = node->id;
        sent.neighbour = node->ports[port].neighbour;
        put_traffic_status(out, &sent);
    }
    for (unsigned i = 0; i < self->seats->len; i++)
        describe_seat(self->seats->pdata[i], out);
}

void poll_answer(const clp *self, uint64_t id)
{
    buffer rows = {0};
    FOR_EACH_PORT (port, self->children | only_port(PORT_PARENT)) {
        const port_link *link = &self->ports[port];
        put_port_status(&rows,
                        &(port_status_message){self->id, link->neighbour, link->out->messages,
                                               link->out->shipped_bytes});
    }
    FOR_EACH_SLOT (slot, &self->tenants)
        describe_tenant(slot->value, &rows);
    put_polled(outlet_now(self->ports[PORT_PARENT].out, 0),
               &(polled_message){id, self->id, buffer_span(&rows)});
    buffer_free(&rows);
}
