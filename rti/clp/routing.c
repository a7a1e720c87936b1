/* The directory, and the way of each kind of event through the tree. */
#include "rti/clp/routing.h"

#include "ambassador/wire/series.h"
#include "rti/clp/placement.h"

unsigned home_port(const tenant *self, cell_key key)
{
    const void *listed = idmap_get(&self->directory, key);
    if (!listed)
        return PORT_PARENT;
    return is_signpost(listed) ? signpost_port(listed) : ((const cell *)listed)->home;
}

void directory_point(tenant *self, cell_key key, unsigned port)
{
    if (port == PORT_PARENT)
        idmap_remove(&self->directory, key);
    else
        idmap_set(&self->directory, key, signpost_to(port));
}

bool directory_forget(tenant *self, const record *next)
{
    forget_message forget;
    if (!get_forget(next, &forget))
        return false;
    /* A replica here is collected by itself. */
    if (!cell_held(self, forget.cell))
        directory_point(self, forget.cell, PORT_PARENT);
    if (self->neighbours & only_port(PORT_PARENT))
        buffer_append(port_later(self, PORT_PARENT), next->whole);
    return true;
}

static void forward(tenant *self, unsigned port, const event_message *event, span whole)
{
    buffer_append(port_later(self, port), whole);
    self->ports[port].sent.events += series_length(event->values, event->more);
}

static bool has_no_home(unsigned op)
{
    return op == OP_INTERACT || op == OP_TAP;
}

/* The neighbour toward the cell's home, if that is among `ways`. */
static port_set way_to(const tenant *self, cell_key key, port_set ways)
{
    return only_port(home_port(self, key)) & ways & self->neighbours;
}

/* Sends an event, or each part of a series, through the port toward its home if that is one of
 * `ways`. With PORT_HERE among them, the other parts wait here. */
static void route_by_home(tenant *self, const event_message *event, span whole, port_set ways)
{
    event_message rest = *event;
    for (bool is_left = true; is_left;) {
        event_message part = rest;
        port_set way = way_to(self, part.object, ways);
        size_t length = 1;
        while ((is_left = next_update(&rest)) && way == way_to(self, rest.object, ways))
            length++;
        if (!way && !(ways & only_port(PORT_HERE)))
            continue;
        series_cut(&part, length);
        self->part_of_series.size = 0;
        span encoded =
            part.more.size == event->more.size ? whole : put_event(&self->part_of_series, &part);
        FOR_EACH_PORT (port, way)
            forward(self, port, &part, encoded);
        if (!way)
            agenda_add(&self->waiting, &part, encoded);
    }
}

/* An interaction has no home, so it waits at its sender's CLP. A write to a cell that nobody has
 * waits at the root, where its registration will pass. The rest is for the executive. */
void route_upward(tenant *self, const event_message *event, span whole)
{
    bool is_write = event->op == OP_UPDATE || event->op == OP_ADJUST;
    if (is_write && self->node->id != 0)
        route_by_home(self, event, whole, only_port(PORT_PARENT) | only_port(PORT_HERE));
    else if (is_write || has_no_home(event->op))
        agenda_add(&self->waiting, event, whole);
    else
        forward(self, PORT_PARENT, event, whole);
}

static void route_creation(tenant *self, const event_message *event, span whole,
                           const member *registrant)
{
    unsigned port = port_toward(self->node, placement_first_home(self, event->object, registrant));
    if (self->children & only_port(port)) {
        directory_point(self, event->object, port);
        forward(self, port, event, whole);
    } else {
        agenda_add(&self->waiting, event, whole);
    }
}

bool route_from_port(tenant *self, unsigned port, const record *next)
{
    event_message event;
    const member *sender = get_event(next, &event) ? member_of(self, event.sender) : NULL;
    if (!sender)
        return false;
    if (port != PORT_PARENT) {
        /* A child speaks only for the federates behind it, and never for the executive. */
        if (sender->port != port || event.op >= OP_CREATE || has_no_home(event.op) ||
            (!event.prompt && !tag_before(self->frontier, event.at)))
            return false;
        route_upward(self, &event, next->whole);
    } else if (event.op == OP_CREATE) {
        route_creation(self, &event, next->whole, sender);
    } else {
        agenda_add(&self->waiting, &event, next->whole);
    }
    return true;
}

void route_downward(tenant *self, const batch *due)
{
    batch_cursor cursor = {due};
    event_message event;
    for (record next; self->children && batch_next(&cursor, &next) && get_event(&next, &event);) {
        if (op_comes_first(event.op)) {
            FOR_EACH_PORT (port, self->children)
                forward(self, port, &event, next.whole);
        } else if (!has_no_home(event.op)) {
            route_by_home(self, &event, next.whole, self->children);
        }
    }
}

void route_prompt_events(tenant *self)
{
    reader in = reader_of(buffer_span(&self->prompt_events));
    event_message event;
    for (record next; read_record(&in, &next) && get_event(&next, &event);)
        route_upward(self, &event, next.whole);
    buffer_recycle(&self->prompt_events);
}

void route_again(tenant *self)
{
    if (self->node->id == 0)
        return;
    agenda old = self->waiting;
    self->waiting = (agenda){0};
    for (batch *taken; (taken = agenda_take(&old, false, agenda_next(&old)));) {
        batch_cursor cursor = {taken};
        event_message event;
        for (record next; batch_next(&cursor, &next) && get_event(&next, &event);)
            route_upward(self, &event, next.whole);
        agenda_give_back(&old, taken);
    }
    agenda_free(&old);
}
