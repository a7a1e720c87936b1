/* The directory, and the way of each kind of event through the tree. */
#include "rti/clp/routing.h"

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

static void forward(tenant *self, unsigned port, span whole)
{
    buffer_append(port_later(self, port), whole);
    self->ports[port].sent.events++;
}

static bool has_no_home(unsigned op)
{
    return op == OP_INTERACT || op == OP_TAP;
}

/* An interaction has no home, so it waits at its sender's CLP. A write to a cell that nobody has
 * waits at the root, where its registration will pass. The rest is for the executive. */
void route_upward(tenant *self, const event_message *event, span whole)
{
    if (op_is_write(event->op))
        route_writes(self, event, 1, whole);
    else if (has_no_home(event->op))
        agenda_add(&self->waiting, event, whole);
    else
        forward(self, PORT_PARENT, whole);
}

bool write_waits_here(const tenant *self, cell_key key)
{
    return self->node->id == 0 || home_port(self, key) != PORT_PARENT;
}

void route_writes(tenant *self, const event_message *first, size_t count, span records)
{
    if (write_waits_here(self, first->object)) {
        agenda_add_run(&self->waiting, first, count, records);
        return;
    }
    forward(self, PORT_PARENT, records);
    self->ports[PORT_PARENT].sent.events += count - 1;
}

static void route_creation(tenant *self, const event_message *event, span whole,
                           const member *registrant)
{
    unsigned port = port_toward(self->node, placement_first_home(self, event->object, registrant));
    if (self->children & only_port(port)) {
        directory_point(self, event->object, port);
        forward(self, port, whole);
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
        port_set ports = self->children;
        if (!op_comes_first(event.op))
            ports &= has_no_home(event.op) ? 0 : only_port(home_port(self, event.object));
        FOR_EACH_PORT (port, ports)
            forward(self, port, next.whole);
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
