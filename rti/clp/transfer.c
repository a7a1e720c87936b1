/* Sending cells between neighbours. Neighbours decide independently in one wave, so a drop can
 * cross a move; a transfer therefore always carries the whole cell. */
#include "rti/clp/transfer.h"

#include "rti/clp/placement.h"
#include "rti/clp/routing.h"

static void put_period(buffer *out, const period *written)
{
    entry value = period_entry(written, written->attribute);
    put_stored_fields(out, &(stored_fields){written->attribute, written->owner, written->since,
                                            value.present, value.value});
}

static void send_cell(tenant *self, const cell *subject, unsigned port, transfer_message *transfer)
{
    self->values.size = 0;
    for (period *newest = subject->attributes; newest; newest = newest->next_attribute) {
        self->found.size = 0;
        for (period *each = newest; each; each = each->older)
            *ADD_ITEM(&self->found, period *) = each;
        for (size_t i = ITEM_COUNT(&self->found, period *); i > 0; i--)
            put_period(&self->values, ITEMS(&self->found, period *)[i - 1]);
    }
    transfer->cell = subject->key;
    transfer->birth = subject->birth;
    transfer->born = subject->born;
    transfer->settled = subject->settled;
    transfer->name = subject->name;
    transfer->periods = buffer_span(&self->values);
    put_transfer(port_later(self, port), transfer);
}

static void give_up(tenant *self, cell *subject, unsigned toward_home)
{
    directory_point(self, subject->key, toward_home);
    store_remove(self, subject);
}

void transfer_move(tenant *self, cell *subject, transfer_message order)
{
    unsigned port = port_toward(self->node, order.destination);
    if (subject->home != PORT_HERE || subject->died != NOT_DEAD ||
        !(self->neighbours & only_port(port)))
        return;
    /* Replicas behind our other ports need us to stay connected. */
    order.sender_keeps |= (subject->copies & ~only_port(port)) != 0;
    order.moves_home = true;
    send_cell(self, subject, port, &order);
    self->ports[port].sent.migrations++;
    if (order.sender_keeps) {
        g_clear_pointer(&subject->usage, g_free);
        store_set_home(self, subject, port);
        store_set_copies(self, subject, subject->copies | only_port(port));
    } else {
        give_up(self, subject, port);
    }
}

void transfer_copy(tenant *self, cell *subject, uint32_t destination)
{
    unsigned port = port_toward(self->node, destination);
    if (subject->died != NOT_DEAD || !(self->neighbours & ~subject->copies & only_port(port)))
        return;
    send_cell(self, subject, port,
              &(transfer_message){.destination = destination, .sender_keeps = true});
    self->ports[port].sent.copies++;
    store_set_copies(self, subject, subject->copies | only_port(port));
}

void transfer_drop(tenant *self, cell *subject)
{
    if (subject->home == PORT_HERE || subject->died != NOT_DEAD ||
        subject->copies != only_port(subject->home))
        return;
    put_drop(port_later(self, subject->home), &(drop_message){subject->key});
    self->ports[subject->home].sent.drops++;
    give_up(self, subject, subject->home);
}

static bool write_periods(tenant *self, cell *to, span periods)
{
    reader in = reader_of(periods);
    for (stored_fields written; reader_more(&in) && read_stored_fields(&in, &written);)
        store_write(self, to, &written);
    return !in.failed;
}

bool transfer_take(tenant *self, unsigned port, const record *next)
{
    transfer_message transfer;
    if (!get_transfer(next, &transfer) || !self->frozen)
        return false;
    cell *subject = cell_held(self, transfer.cell);
    if (!subject) {
        subject =
            store_add(self, transfer.cell, transfer.birth, transfer.born, transfer.name, port);
        store_set_copies(self, subject, only_port(port));
        if (!write_periods(self, subject, transfer.periods))
            return false;
    }
    subject->settled = transfer.settled;
    if (!transfer.sender_keeps)
        store_set_copies(self, subject, subject->copies & (port_set)~only_port(port));
    if (transfer.moves_home) {
        store_set_home(self, subject, PORT_HERE);
        subject->came_through = (uint8_t)port;
    }
    placement_note_arrival(self, subject);
    if (port_toward(self->node, transfer.destination) == port)
        return true;
    transfer.sender_keeps = false;
    if (!transfer.moves_home)
        transfer_copy(self, subject, transfer.destination);
    else if (transfer.destination == self->node->id)
        placement_note_load(self, port, &transfer);
    else
        transfer_move(self, subject, transfer);
    return true;
}

bool transfer_take_drop(tenant *self, unsigned port, const record *next)
{
    drop_message drop;
    if (!get_drop(next, &drop))
        return false;
    cell *subject = cell_held(self, drop.cell);
    /* If we have sent the home that way meanwhile, the neighbour holds the cell again. */
    if (subject && subject->home != port) {
        store_set_copies(self, subject, subject->copies & (port_set)~only_port(port));
        placement_note_drop(self, subject);
    }
    return true;
}

static void push_outward(tenant *self, const cell *subject, const push_message *push)
{
    FOR_EACH_PORT (port, subject->copies & ~only_port(subject->home)) {
        put_push(port_later(self, port), push);
        self->ports[port].sent.pushes++;
    }
}

void transfer_push(tenant *self, const cell *subject, span attributes)
{
    self->scratch.size = 0;
    entry item;
    FOR_EACH_ENTRY (item, attributes)
        put_period(&self->scratch, period_at(subject, item.member, self->epoch));
    push_outward(self, subject, &(push_message){subject->key, false, buffer_span(&self->scratch)});
}

void transfer_push_death(tenant *self, const cell *subject)
{
    push_outward(self, subject, &(push_message){subject->key, true});
}

bool transfer_take_push(tenant *self, unsigned port, const record *next)
{
    push_message push;
    cell *subject = get_push(next, &push) ? cell_held(self, push.cell) : NULL;
    if (!subject || subject->home != port || !write_periods(self, subject, push.periods))
        return false;
    push_outward(self, subject, &push);
    if (push.died)
        store_kill(self, subject);
    else
        placement_note_push(self, subject);
    return true;
}
