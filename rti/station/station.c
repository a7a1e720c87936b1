/* Building a station's nodes, and running them until they have nothing more to say. */
#include "ambassador/wire/rules.h"
#include "rti/station/line.h"

enum { MAX_TREE_DEPTH = 10 };

static const station_limits default_limits = {.value_bytes = (size_t)64 << 20,
                                              .name_bytes = 1024,
                                              .pending_bytes = (size_t)1 << 30,
                                              .backlog_bytes = (size_t)1 << 30,
                                              .history_bytes = (size_t)1 << 30,
                                              .federates = 16384,
                                              .request_bytes = MAX_REQUEST};

#define OR_DEFAULT(value, fallback) ((value) ? (value) : (fallback))

static node *add_node(station *self)
{
    node *added = g_new0(node, 1);
    g_ptr_array_add(self->nodes, added);
    return added;
}

/* Sets the node's clock too, since it is about to get input. */
static void stir(station *self, node *which)
{
    if (which->clp)
        clp_set_clock(which->clp, self->now);
    else
        executive_set_clock(self->executive, self->now);
    if (!which->stirred)
        g_ptr_array_add(self->stirred, which);
    which->stirred = true;
}

/* Returns the lower node's end. */
static line *join_nodes(station *self, node *upper, node *lower)
{
    line *down = line_new(self, upper);
    line *up = line_new(self, lower);
    down->twin = up;
    up->twin = down;
    g_ptr_array_add(self->inner_lines, down);
    g_ptr_array_add(self->inner_lines, up);
    return up;
}

static void fail(station *self, const char *reason)
{
    if (self->failed)
        return;
    self->failed = true;
    g_autofree char *kept = g_strdup(reason);
    FOR_EACH_SLOT (slot, &self->peers)
        self->io.close(self->io.context, slot->key, kept);
    self->io.failed(self->io.context, kept);
}

static treaty_status deliver(station *self, line *to, const record *next)
{
    if (!to->node->clp)
        return executive_receive(self->executive, next);
    return to->session ? clp_from_session(to->node->clp, to->session, next)
                       : clp_from_parent(to->node->clp, next);
}

/* Inner lines carry only what our own nodes wrote or passed on, so a fault on one comes from a CLP
 * process further out. It costs that record, and must not cost every federation. */
static void deliver_letter(station *self, letter posted)
{
    stir(self, posted.to->node);
    reader in = reader_of(buffer_span(&posted.bytes));
    for (record next; read_record(&in, &next);)
        if (deliver(self, posted.to, &next) != TREATY_OK)
            self->io.log(self->io.context, treaty_error_message());
    recycle_letter(self, posted.bytes);
}

static void run_nodes(station *self)
{
    while (self->stirred->len || self->urgent->len || FIFO_FIRST(&self->letters, letter)) {
        for (const letter *first; (first = FIFO_FIRST(&self->letters, letter));) {
            letter posted = *first;
            FIFO_POP(&self->letters, letter);
            deliver_letter(self, posted);
        }
        while (self->stirred->len) {
            node *each = self->stirred->pdata[--self->stirred->len];
            each->stirred = false;
            if (each->clp)
                clp_settle(each->clp);
            else
                executive_settle(self->executive);
        }
        while (self->urgent->len) {
            line *each = self->urgent->pdata[--self->urgent->len];
            each->out.urgent = false;
            line_ship(&each->out);
        }
    }
}

static void drop_peer(station *self, line *gone, const char *reason)
{
    g_autofree char *valid = g_utf8_make_valid(reason, -1);
    if (gone->node && gone->session) {
        stir(self, gone->node);
        clp_detach(gone->node->clp, gone->session, valid);
    }
    if (gone->out.urgent)
        g_ptr_array_remove(self->outbound, gone);
    intake_forget(self, gone);
    line_free(idmap_remove(&self->peers, gone->peer));
}

/* Peers are written to last, so that each gets one frame for all that the input led to. */
static void ship_to_peers(station *self)
{
    g_autoptr(GPtrArray) closing = NULL;
    for (unsigned i = 0; i < self->outbound->len; i++) {
        line *each = self->outbound->pdata[i];
        each->out.urgent = false;
        line_ship(&each->out);
        if (each->out.closing && !closing)
            closing = g_ptr_array_new();
        if (each->out.closing)
            g_ptr_array_add(closing, each);
    }
    g_ptr_array_set_size(self->outbound, 0);
    for (unsigned i = 0; closing && i < closing->len; i++) {
        line *each = closing->pdata[i];
        self->io.close(self->io.context, each->peer, each->out.closing);
        drop_peer(self, each, each->out.closing);
    }
}

static bool is_ready(const station *self)
{
    if (self->executive)
        return executive_is_ready(self->executive);
    return clp_id(((const node *)self->nodes->pdata[0])->clp) != CLP_UNPLACED;
}

void station_settle(station *self, int64_t now)
{
    self->now = now;
    while (!self->failed && (self->stirred->len || self->urgent->len || self->outbound->len)) {
        run_nodes(self);
        ship_to_peers(self);
    }
    intake_release(self);
    if (!self->announced && !self->failed && is_ready(self)) {
        self->announced = true;
        self->io.ready(self->io.context);
    }
}

static void attach(station *self, line *from, node *to)
{
    from->node = to;
    from->session = clp_attach(to->clp, &from->out, ++self->last_session);
    stir(self, to);
}

static node *node_numbered(const station *self, uint64_t id)
{
    for (unsigned i = 0; i < self->nodes->len; i++) {
        node *each = self->nodes->pdata[i];
        /* A federate can be sent to a CLP, and get there, before that CLP is told its number. */
        if (each->clp && (clp_id(each->clp) == id || clp_id(each->clp) == CLP_UNPLACED))
            return each;
    }
    return NULL;
}

/* A CLP carries the events of every federation, and nothing checks what it says of them. */
static treaty_status check_may_be_clp(station *self, const line *from)
{
    if (!self->io.may_be_clp || self->io.may_be_clp(self->io.context, from->peer))
        return TREATY_OK;
    self->io.log(self->io.context, "refused a CLP that dialled with a member's key");
    return error_set(TREATY_ERROR_ACCESS,
                     "a member's key cannot add a CLP to the tree; give `treaty clp` a copy of the "
                     "site's key file");
}

static treaty_status greet(station *self, line *from, const record *next)
{
    hello_message hello;
    reader in = reader_of(next->body);
    uint64_t version = read_u64(&in);
    if (next->type == RECORD_HELLO && version != PROTOCOL_VERSION)
        return error_set(TREATY_ERROR_PROTOCOL,
                         "the RTI speaks protocol version %d, and this program version %u; build "
                         "both from one release of Treaty",
                         PROTOCOL_VERSION, (unsigned)version);
    if (!get_hello(next, &hello) || (hello.is_clp && !*hello.endpoint))
        return malformed("greeting");
    if (hello.is_clp)
        TRY(check_may_be_clp(self, from));
    guint64 below = 0;
    node *to = self->nodes->pdata[0];
    if (*hello.below && self->executive)
        to = g_ascii_string_to_unsigned(hello.below, 10, 0, UINT32_MAX, &below, NULL)
                 ? node_numbered(self, below)
                 : NULL;
    if (!to)
        return error_set(TREATY_ERROR_NOT_FOUND, "the RTI's process has no CLP named \"%s\"",
                         hello.below);
    attach(self, from, to);
    return hello.is_clp ? deliver(self, from, next) : TREATY_OK;
}

static bool sends_requests(const line *from)
{
    return from->session && session_is_free(from->session);
}

static treaty_status take_from_peer(station *self, line *from, const record *next)
{
    if (!from->node)
        return greet(self, from, next);
    if (next->type == RECORD_HELLO)
        return malformed("second greeting");
    if (next->type != RECORD_SEAT || !sends_requests(from))
        return deliver(self, from, next);
    seat_message request;
    node *to = get_seat(next, &request) ? node_numbered(self, request.clp) : NULL;
    if (!to)
        return error_set(TREATY_ERROR_NOT_FOUND, "this process does not hold the CLP asked for");
    clp_detach(from->node->clp, from->session, "");
    attach(self, from, to);
    return TREATY_OK;
}

static size_t record_limit(const line *from)
{
    if (!from->node)
        return MAX_HELLO;
    if (sends_requests(from))
        return MIN(from->station->request_limit, MAX_REQUEST);
    return from->session ? clp_record_limit(from->node->clp, from->session) : UINT32_MAX;
}

static treaty_status take_frame(station *self, line *from, span frame)
{
    stream_feed(&from->in, frame);
    while (!from->out.closing) {
        record next;
        size_t limit = record_limit(from);
        stream_state state = stream_next(&from->in, limit, &next);
        if (state == STREAM_DRY)
            break;
        if (state == STREAM_TOO_LONG && sends_requests(from)) {
            intake_refuse(self, from, "the request with its FOM modules passes", limit);
            break;
        }
        if (state == STREAM_TOO_LONG)
            return error_set(TREATY_ERROR_LIMIT,
                             "it sent a malformed frame, or a message past the limit of %zu bytes",
                             limit);
        TRY(take_from_peer(self, from, &next));
    }
    return TREATY_OK;
}

void station_receive(station *self, peer_id peer, const uint8_t *frame, size_t size, int64_t now)
{
    if (self->failed)
        return;
    self->now = now;
    line *from = idmap_get(&self->peers, peer);
    if (!from) {
        from = line_new(self, NULL);
        from->peer = peer;
        idmap_set(&self->peers, peer, from);
    }
    if (from->node)
        stir(self, from->node);
    if (take_frame(self, from, (span){frame, size}) == TREATY_OK) {
        intake_review(self, from);
    } else if (from->node && !from->session) {
        error_describe("the parent of this CLP refused or failed it: %s", treaty_error_message());
        fail(self, treaty_error_message());
    } else {
        outlet_close(&from->out, g_strdup(treaty_error_message()));
    }
}

void station_closed(station *self, peer_id peer, const char *reason, int64_t now)
{
    self->now = now;
    line *gone = self->failed ? NULL : idmap_get(&self->peers, peer);
    if (gone && gone->node && !gone->session) {
        error_describe("the CLP lost its parent: %s", reason);
        fail(self, treaty_error_message());
    } else if (gone) {
        drop_peer(self, gone, gone->out.closing ? gone->out.closing : reason);
    }
}

void station_tick(station *self, int64_t now)
{
    self->now = now;
    if (!self->executive && !is_ready(self) && now > self->adoption_deadline)
        fail(self, "the parent never gave this CLP a place in a tree; it must be an RTI, or a CLP "
                   "that has joined one");
    if (!self->executive || self->failed)
        return;
    executive_set_clock(self->executive, now);
    if (executive_tick(self->executive) != TREATY_OK)
        fail(self, treaty_error_message());
}

static int64_t tree_timeout(const station_config *config)
{
    return (int64_t)(MIN(OR_DEFAULT(config->tree_timeout, 30), 1e9) * G_USEC_PER_SEC);
}

static void become_child(station *self, const station_config *config)
{
    self->adoption_deadline = self->now + tree_timeout(config);
    node *only = add_node(self);
    line *up = line_new(self, only);
    up->peer = PEER_PARENT;
    idmap_set(&self->peers, PEER_PARENT, up);
    only->clp = clp_new(&up->out, NULL);
    put_hello(outlet_now(&up->out, 0), &(hello_message){PROTOCOL_VERSION, true, config->name,
                                                        config->endpoint, config->below});
}

static executive_config configure_executive(const station *self, const station_config *config)
{
    const station_limits *limits = &config->limits;
    /* A record's length has 32 bits, and one discovery can hold several values. */
    size_t largest = (size_t)1 << 31;
    return (executive_config){
        .limits = {MIN(OR_DEFAULT(limits->value_bytes, default_limits.value_bytes), largest / 2),
                   OR_DEFAULT(limits->name_bytes, default_limits.name_bytes),
                   MIN(OR_DEFAULT(limits->pending_bytes, default_limits.pending_bytes), largest),
                   OR_DEFAULT(limits->backlog_bytes, default_limits.backlog_bytes),
                   OR_DEFAULT(limits->history_bytes, default_limits.history_bytes)},
        .federate_limit = OR_DEFAULT(limits->federates, default_limits.federates),
        .expected_clps = config->expected_clps + (2U << config->tree_depth) - 2,
        .tree_timeout = tree_timeout(config),
        .stall_after =
            (int64_t)(CLAMP(OR_DEFAULT(config->stall_seconds, 10), -1, 1e9) * G_USEC_PER_SEC),
        .on_loss = OR_DEFAULT(config->on_loss, "stop"),
        .placement = OR_DEFAULT(config->placement, config->profile ? "learned" : "adaptive"),
        .routing = OR_DEFAULT(config->routing, "hybrid"),
        .profile = config->profile,
        .quiet = config->quiet,
        .context = self->io.context,
        .log = self->io.log,
        .keep_profile = self->io.keep_profile};
}

/* The inner CLPs join the tree as any other would, one by one, and so get their heap numbers. */
static treaty_status grow_tree(station *self, const station_config *config)
{
    if (config->tree_depth > MAX_TREE_DEPTH)
        return error_set(TREATY_ERROR_LIMIT, "a tree depth of %u is past the limit of %d",
                         config->tree_depth, MAX_TREE_DEPTH);
    unsigned count = (2U << config->tree_depth) - 1;
    for (unsigned i = 0; i <= count; i++)
        add_node(self);
    node **nodes = (node **)self->nodes->pdata;
    executive_config settings = configure_executive(self, config);
    line *up = join_nodes(self, nodes[count], nodes[0]);
    TRY(executive_new(&self->executive, &settings, &up->twin->out, self->now));
    nodes[0]->clp = clp_new(&up->out, &settings.limits);
    for (unsigned i = 1; i < count; i++) {
        node *parent = nodes[(i - 1) / 2];
        up = join_nodes(self, parent, nodes[i]);
        nodes[i]->clp = clp_new(&up->out, NULL);
        attach(self, up->twin, parent);
        put_hello(outlet_now(&up->out, 0), &(hello_message){PROTOCOL_VERSION, true});
        run_nodes(self);
    }
    return TREATY_OK;
}

static void destroy_node(void *pointer)
{
    node *gone = pointer;
    g_clear_pointer(&gone->clp, clp_free);
    g_free(gone);
}

treaty_status station_new(station **made, const station_config *config, const station_io *io,
                          int64_t now)
{
    station *self = g_new(station, 1);
    *self = (station){.io = *io,
                      .now = now,
                      .request_limit =
                          OR_DEFAULT(config->limits.request_bytes, default_limits.request_bytes),
                      .nodes = g_ptr_array_new_with_free_func(destroy_node),
                      .inner_lines = g_ptr_array_new_with_free_func(line_free),
                      .stirred = g_ptr_array_new(),
                      .urgent = g_ptr_array_new(),
                      .held = g_ptr_array_new(),
                      .outbound = g_ptr_array_new()};
    treaty_status status = TREATY_OK;
    if (config->has_parent)
        become_child(self, config);
    else
        status = grow_tree(self, config);
    if (status == TREATY_OK)
        *made = self;
    else
        station_free(self);
    return status;
}

void station_free(station *self)
{
    if (!self)
        return;
    g_clear_pointer(&self->executive, executive_free);
    g_ptr_array_unref(self->nodes);
    g_ptr_array_unref(self->inner_lines);
    idmap_clear(&self->peers, line_free);
    for (size_t i = 0; i < FIFO_COUNT(&self->letters, letter); i++)
        buffer_free(&FIFO_FIRST(&self->letters, letter)[i].bytes);
    for (size_t i = 0; i < ITEM_COUNT(&self->spare_buffers, buffer); i++)
        buffer_free(&ITEMS(&self->spare_buffers, buffer)[i]);
    buffer_free(&self->letters.bytes);
    buffer_free(&self->spare_buffers);
    g_ptr_array_unref(self->stirred);
    g_ptr_array_unref(self->urgent);
    g_ptr_array_unref(self->held);
    g_ptr_array_unref(self->outbound);
    g_free(self);
}
