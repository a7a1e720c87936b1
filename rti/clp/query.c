/* Splitting a batch of asks over the ports, and knowing when all of it is answered. */
#include "rti/clp/query.h"

#include "ambassador/wire/rules.h"
#include "rti/clp/answer.h"
#include "rti/clp/lookup.h"
#include "rti/clp/routing.h"
#include "rti/clp/wave.h"

typedef struct {
    unsigned from;
    port_set awaited;
    bool too_large;
} open_batch;

static uint64_t batch_key(unsigned federate, uint64_t id)
{
    return id << FEDERATE_BITS | federate;
}

static void finish(tenant *self, unsigned from, const answered_message *answered)
{
    if (from != PORT_HERE) {
        put_answered(port_now(self, from), answered);
        return;
    }
    self->own_open_asks--;
    const member *asker = member_of(self, answered->federate);
    if (!asker || !asker->seat || !asker->seat->session)
        return;
    asker->seat->open_asks--;
    put_answered(outlet_now(asker->seat->session->out, 0), answered);
}

static port_set ports_for(const tenant *self, const selector *selects, port_set candidates)
{
    if (selector_is_by_handle(selects)) {
        if (cell_held(self, selects->ask.cell))
            return 0;
        if (self->routing == ROUTING_RANGE)
            return lookup_handle_ports(self, selects->ask.cell, candidates);
        return candidates & only_port(home_port(self, selects->ask.cell));
    }
    for (unsigned i = 0; candidates && i < selects->range_count; i++)
        candidates = lookup_ports(self, &selects->ranges[i], candidates);
    return candidates;
}

static void pass_on(tenant *self, const asks_message *asks, const open_batch *state)
{
    FOR_EACH_PORT (port, state->awaited) {
        asks_message part = *asks;
        part.asks = buffer_span(&self->forwarded[port]);
        put_asks(port_now(self, port), &part);
        buffer_recycle(&self->forwarded[port]);
    }
    if (state->awaited)
        idmap_set(&self->open_asks, batch_key(asks->federate, asks->id),
                  g_memdup2(state, sizeof *state));
    else
        finish(self, state->from, &(answered_message){asks->federate, asks->id, state->too_large});
}

/* After a faulty ask the rest are left out, and the batch still ends, so that no wave waits for it.
 */
static treaty_status work_on(tenant *self, unsigned from, const asks_message *asks)
{
    answer_sheet sheet = {self, asks, member_of(self, asks->federate), from};
    open_batch state = {from};
    port_set onward = self->neighbours & (port_set)~only_port(from);
    treaty_status status = TREATY_OK;
    reader in = reader_of(asks->asks);
    selector selects;
    for (record next; !state.too_large && read_record(&in, &next);) {
        status = selector_parse(&selects, self->fom, &next);
        if (status != TREATY_OK)
            break;
        bool sets_out = onward && from == PORT_HERE && !selector_is_by_handle(&selects);
        for (unsigned i = 0; sets_out && i < selects.range_count; i++)
            lookup_note_query(self, &selects.ranges[i]);
        port_set ports = onward ? ports_for(self, &selects, onward) : 0;
        FOR_EACH_PORT (port, ports) {
            buffer_append(&self->forwarded[port], next.whole);
            self->ports[port].sent.asks += !is_observer(asks->federate);
        }
        state.awaited |= ports;
        answer_ask(&sheet, &selects);
        state.too_large = sheet.bytes > self->node->limits.backlog_bytes;
    }
    answer_flush(&sheet);
    pass_on(self, asks, &state);
    return in.failed ? malformed("query") : status;
}

static treaty_status start(seat *asker, asks_message *asks)
{
    asks->epoch = reading_epoch(asker);
    asker->tenant->own_open_asks++;
    return work_on(asker->tenant, PORT_HERE, asks);
}

treaty_status query_from_seat(seat *asker, const record *next)
{
    asks_message asks;
    if (!get_asks(next, &asks) || asks.federate != asker->member->handle ||
        asks.id != ++asker->last_ask)
        return malformed("query");
    if (asker->waiting)
        return error_set(TREATY_ERROR_STATE, "a query arrived during an advance");
    if (++asker->open_asks > MAX_OPEN_ASKS)
        return error_set(TREATY_ERROR_LIMIT, "it has more than %d batches of queries unanswered",
                         MAX_OPEN_ASKS);
    if (!asker->tenant->frozen)
        return start(asker, &asks);
    buffer_append(&asker->tenant->held_asks, next->whole);
    return TREATY_OK;
}

void query_resume(tenant *self)
{
    reader in = reader_of(buffer_span(&self->held_asks));
    asks_message asks;
    for (record next; read_record(&in, &next) && get_asks(&next, &asks);) {
        seat *asker = member_of(self, asks.federate)->seat;
        if (asker && start(asker, &asks) != TREATY_OK)
            seat_evict(asker, treaty_error_message());
    }
    buffer_recycle(&self->held_asks);
}

bool query_from_port(tenant *self, unsigned port, const record *next)
{
    asks_message asks;
    const member *asker = get_asks(next, &asks) ? member_of(self, asks.federate) : NULL;
    return asker && asker->port == port &&
           !idmap_get(&self->open_asks, batch_key(asks.federate, asks.id)) &&
           work_on(self, port, &asks) == TREATY_OK;
}

bool query_take_rows(tenant *self, unsigned port, const record *next)
{
    rows_message rows;
    const open_batch *state = get_rows(next, &rows)
                                  ? idmap_get(&self->open_asks, batch_key(rows.federate, rows.id))
                                  : NULL;
    if (!state || !(state->awaited & only_port(port)))
        return false;
    buffer *out = toward_asker(self, member_of(self, rows.federate), state->from);
    if (out)
        buffer_append(out, next->whole);
    return true;
}

bool query_take_answered(tenant *self, unsigned port, const record *next)
{
    answered_message answered;
    if (!get_answered(next, &answered))
        return false;
    uint64_t key = batch_key(answered.federate, answered.id);
    open_batch *state = idmap_get(&self->open_asks, key);
    if (!state || !(state->awaited & only_port(port)))
        return false;
    state->awaited &= (port_set)~only_port(port);
    state->too_large |= answered.too_large;
    if (!state->awaited) {
        answered.too_large = state->too_large;
        finish(self, state->from, &answered);
        g_free(idmap_remove(&self->open_asks, key));
    }
    return true;
}
