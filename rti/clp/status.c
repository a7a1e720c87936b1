/* A CLP's rows of the status report, and the poll that gathers them from the tree. */
#include "rti/clp/seat.h"

typedef struct {
    port_set awaited;
    buffer rows;
} open_poll;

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

static void destroy_poll(void *pointer)
{
    open_poll *gone = pointer;
    buffer_free(&gone->rows);
    g_free(gone);
}

static void finish_if_complete(clp *self, uint64_t id, open_poll *poll)
{
    if (poll->awaited)
        return;
    put_polled(outlet_now(self->ports[PORT_PARENT].out, 0),
               &(polled_message){id, buffer_span(&poll->rows)});
    destroy_poll(idmap_remove(&self->polls, id));
}

void poll_begin(clp *self, uint64_t id)
{
    if (idmap_get(&self->polls, id))
        return;
    open_poll *poll = g_new0(open_poll, 1);
    poll->awaited = self->children;
    idmap_set(&self->polls, id, poll);
    FOR_EACH_PORT (port, self->children | only_port(PORT_PARENT)) {
        const port_link *link = &self->ports[port];
        put_port_status(&poll->rows,
                        &(port_status_message){self->id, link->neighbour, link->out->messages,
                                               link->out->shipped_bytes});
    }
    FOR_EACH_SLOT (slot, &self->tenants)
        describe_tenant(slot->value, &poll->rows);
    finish_if_complete(self, id, poll);
}

void poll_answered(clp *self, unsigned port, const polled_message *answer)
{
    open_poll *poll = idmap_get(&self->polls, answer->id);
    if (!poll || !(poll->awaited & only_port(port)))
        return;
    poll->awaited &= (port_set)~only_port(port);
    buffer_append(&poll->rows, answer->rows);
    finish_if_complete(self, answer->id, poll);
}

void polls_forget_port(clp *self, unsigned port)
{
    g_autoptr(GArray) ids = g_array_new(false, false, sizeof(uint64_t));
    FOR_EACH_SLOT (slot, &self->polls)
        g_array_append_val(ids, slot->key);
    for (unsigned i = 0; i < ids->len; i++)
        poll_answered(self, port, &(polled_message){g_array_index(ids, uint64_t, i)});
}

void polls_free(clp *self)
{
    idmap_clear(&self->polls, destroy_poll);
}
