/* A CLP's place in the tree: adoption, relaying to and from the executive, and handing each
 * federation's records to its tenant. */
#include "ambassador/wire/rules.h"
#include "rti/clp/seat.h"

enum { PROMPT_WINDOW = 4 << 20 };

clp *clp_new(outlet *parent, const limits_fields *root_limits)
{
    clp *self = g_new0(clp, 1);
    self->id = root_limits ? 0 : CLP_UNPLACED;
    if (root_limits)
        self->limits = *root_limits;
    self->ports[PORT_PARENT].out = parent;
    self->unsettled = g_ptr_array_new();
    return self;
}

static void destroy_tenant(void *federation)
{
    tenant_free(federation);
}

void clp_free(clp *self)
{
    idmap_clear(&self->tenants, destroy_tenant);
    idmap_clear(&self->sessions, g_free);
    idmap_clear(&self->routes, NULL);
    g_ptr_array_unref(self->unsettled);
    buffer_free(&self->early);
    g_free(self);
}

uint32_t clp_id(const clp *self)
{
    return self->id;
}

void clp_set_clock(clp *self, int64_t now)
{
    self->now = now;
}

unsigned port_toward(const clp *self, uint32_t other)
{
    if (other == self->id)
        return PORT_HERE;
    const port_link *below = idmap_get(&self->routes, other);
    return below ? (unsigned)(below - self->ports) : PORT_PARENT;
}

static buffer *urgently(clp *self, unsigned port)
{
    return outlet_now(self->ports[port].out, 0);
}

static void pass_down(clp *self, const record *next)
{
    FOR_EACH_PORT (port, self->children)
        buffer_append(urgently(self, port), next->whole);
}

/* Whether the record went on toward a CLP below. One for a CLP that is lost goes nowhere. */
static bool pass_toward(clp *self, uint32_t other, const record *next)
{
    unsigned port = port_toward(self, other);
    if (self->children & only_port(port))
        buffer_append(urgently(self, port), next->whole);
    return port != PORT_HERE;
}

static void relay_up(clp *self, const session *from, span request)
{
    put_up(self->id == CLP_UNPLACED ? &self->early : urgently(self, PORT_PARENT),
           &(up_message){self->id, from->id, request});
}

static void close_tenant(clp *self, uint32_t federation)
{
    tenant *closed = idmap_remove(&self->tenants, federation);
    if (!closed)
        return;
    self->recent = NULL;
    g_ptr_array_remove_fast(self->unsettled, closed);
    tenant_free(closed);
}

session *clp_attach(clp *self, outlet *out, uint64_t id)
{
    session *added = g_new(session, 1);
    *added = (session){.id = id, .out = out};
    idmap_set(&self->sessions, id, added);
    return added;
}

/* Federations that used the child may have lost state with it, so they end here at once, before
 * they can give a wrong answer. The executive tells their federates why. */
static void lose_child(clp *self, unsigned port, const char *reason)
{
    self->children &= (port_set)~only_port(port);
    g_autoptr(GArray) broken = g_array_new(false, false, sizeof(uint32_t));
    FOR_EACH_SLOT (slot, &self->tenants) {
        const tenant *federation = slot->value;
        if (federation->children & only_port(port))
            g_array_append_val(broken, federation->id);
    }
    for (unsigned i = 0; i < broken->len; i++)
        close_tenant(self, g_array_index(broken, uint32_t, i));
    put_clp_lost(urgently(self, PORT_PARENT),
                 &(clp_lost_message){self->ports[port].neighbour, reason});
    self->ports[port] = (port_link){0};
}

void clp_detach(clp *self, session *gone, const char *reason)
{
    if (gone->port)
        lose_child(self, gone->port, reason);
    else if (gone->seat)
        seat_lose(gone->seat, reason);
    else if (gone->asked && !gone->ended)
        relay_up(self, gone, (span){0});
    g_free(idmap_remove(&self->sessions, gone->id));
}

size_t clp_record_limit(const clp *self, const session *from)
{
    if (from->port)
        return UINT32_MAX;
    return from->seat || from->ended ? MAX(self->limits.pending_bytes, MAX_HELLO) : MAX_REQUEST;
}

bool session_is_free(const session *self)
{
    return !self->applied && !self->awaits;
}

bool session_is_member(const session *self)
{
    return self->seat || self->port;
}

bool session_is_ahead(const session *self)
{
    return self->seat && self->seat->tenant->prompt_events.size > PROMPT_WINDOW;
}

static treaty_status take_place(clp *self, const adopt_message *adopt)
{
    reader limits = reader_of(adopt->limits);
    if (!read_limits_fields(&limits, &self->limits))
        return malformed("adoption");
    self->id = adopt->clp;
    self->ports[PORT_PARENT].neighbour = adopt->parent;
    reader in = reader_of(buffer_span(&self->early));
    up_message up;
    for (record next; read_record(&in, &next) && get_up(&next, &up);) {
        up.clp = self->id;
        put_up(urgently(self, PORT_PARENT), &up);
    }
    buffer_free(&self->early);
    return TREATY_OK;
}

static treaty_status adopt_child(clp *self, const record *next)
{
    adopt_message adopt;
    if (!get_adopt(next, &adopt))
        return malformed("adoption");
    if (self->id == CLP_UNPLACED)
        return take_place(self, &adopt);
    unsigned port = port_toward(self, adopt.parent);
    if (port == PORT_HERE) {
        session *child = idmap_get(&self->sessions, adopt.session);
        port = FIRST_CHILD_PORT + (unsigned)__builtin_ctz(~(self->children >> FIRST_CHILD_PORT));
        if (!child || child->port || port == PORT_COUNT) {
            put_clp_lost(urgently(self, PORT_PARENT),
                         &(clp_lost_message){adopt.clp, "it left while it was joining"});
            return TREATY_OK;
        }
        child->port = port;
        self->children |= only_port(port);
        self->ports[port] = (port_link){child->out, adopt.clp};
    }
    if (self->children & only_port(port)) {
        idmap_set(&self->routes, adopt.clp, &self->ports[port]);
        buffer_append(urgently(self, port), next->whole);
    }
    return TREATY_OK;
}

/* A federate that only sends never reads its last word, so its link must end too. */
static void close_if_stopped(session *to, span records)
{
    reader in = reader_of(records);
    record first;
    ended_message ended;
    if (read_record(&in, &first) && first.type == RECORD_ENDED && get_ended(&first, &ended) &&
        ended.status != TREATY_OK)
        outlet_close(to->out, g_strdup(ended.reason));
}

static treaty_status relay_down(clp *self, const record *next)
{
    down_message down;
    if (!get_down(next, &down))
        return malformed("reply");
    session *to =
        pass_toward(self, down.clp, next) ? NULL : idmap_get(&self->sessions, down.session);
    if (!to)
        return TREATY_OK;
    to->awaits = false;
    buffer_append(outlet_now(to->out, 0), down.records);
    close_if_stopped(to, down.records);
    return TREATY_OK;
}

static treaty_status open_tenant(clp *self, const record *next)
{
    open_message open;
    tenant *opened = NULL;
    if (!get_open(next, &open) || idmap_get(&self->tenants, open.federation))
        return malformed("federation");
    TRY(tenant_new(&opened, self, &open));
    idmap_set(&self->tenants, open.federation, opened);
    pass_down(self, next);
    return TREATY_OK;
}

static treaty_status tree_record_from_parent(clp *self, const record *next)
{
    close_message close;
    poll_message poll;
    reply_message refusal;
    if (next->type == RECORD_ADOPT)
        return adopt_child(self, next);
    if (next->type == RECORD_DOWN)
        return relay_down(self, next);
    if (next->type == RECORD_OPEN)
        return open_tenant(self, next);
    if (get_close(next, &close)) {
        close_tenant(self, close.federation);
        pass_down(self, next);
    } else if (get_poll(next, &poll)) {
        pass_down(self, next);
        poll_answer(self, poll.id);
    } else if (get_reply(next, &refusal)) {
        return error_set(TREATY_ERROR_CONNECTION, "%s", refusal.message);
    } else {
        return malformed("record from the parent");
    }
    return TREATY_OK;
}

static treaty_status tree_record_from_child(clp *self, unsigned port, const record *next)
{
    up_message up;
    clp_lost_message lost;
    polled_message polled;
    if ((get_up(next, &up) && port_toward(self, up.clp) == port) ||
        (get_clp_lost(next, &lost) && port_toward(self, lost.clp) == port) ||
        (get_polled(next, &polled) && port_toward(self, polled.clp) == port))
        buffer_append(urgently(self, PORT_PARENT), next->whole);
    else
        return malformed("record from a child CLP");
    return TREATY_OK;
}

static treaty_status from_port(clp *self, unsigned port, const record *next)
{
    uint32_t federation = self->ports[port].channel;
    if (next->type == RECORD_CHANNEL) {
        channel_message channel;
        if (!get_channel(next, &channel))
            return malformed("channel");
        self->ports[port].channel = channel.federation;
        return TREATY_OK;
    }
    if (federation == 0)
        return port == PORT_PARENT ? tree_record_from_parent(self, next)
                                   : tree_record_from_child(self, port, next);
    if (!self->recent || self->recent->id != federation)
        self->recent = idmap_get(&self->tenants, federation);
    /* Records can still be on their way to a federation that has closed. */
    return self->recent ? tenant_receive(self->recent, port, next) : TREATY_OK;
}

treaty_status clp_from_parent(clp *self, const record *next)
{
    return from_port(self, PORT_PARENT, next);
}

treaty_status clp_from_session(clp *self, session *from, const record *next)
{
    if (from->seat)
        return seat_receive(from->seat, next);
    if (from->port)
        return from_port(self, from->port, next);
    if (from->ended)
        return TREATY_OK;
    if (from->applied || next->type > RECORD_JOIN)
        return error_set(TREATY_ERROR_PROTOCOL,
                         "a record of type %u arrived on a link that has not joined a federation",
                         next->type);
    /* Requests are small and answers can be large, so a flood of them must not queue up. */
    if (from->awaits)
        return error_set(TREATY_ERROR_PROTOCOL, "a request arrived before the last was answered");
    from->asked = from->awaits = true;
    from->applied = next->type == RECORD_JOIN || next->type == RECORD_HELLO;
    relay_up(self, from, next->whole);
    return TREATY_OK;
}

void clp_settle(clp *self)
{
    while (self->unsettled->len)
        tenant_settle(g_ptr_array_steal_index_fast(self->unsettled, self->unsettled->len - 1));
}
