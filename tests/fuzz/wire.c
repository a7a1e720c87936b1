/* Fuzzes live stations. The input is a list of moves by clients of one federation: sound requests,
 * the same with a byte spoilt, raw bytes, closes and ticks. An RTI's station holds a tree of depth
 * 0 or 1, and may have a CLP's station below it, whose frames can be delayed, spoilt or cut off.
 *
 * Besides the sanitizers, two things are checked unless that CLP's frames were spoilt: no node
 * finds fault with another's records, and once all clients are gone a witness's time moves on.
 *
 * Options: -entropic=0 -len_control=0 -max_len=2000 */
#include "tests/fuzz/fuzz.h"

#include "ambassador/wire/stream.h"
#include "rti/clp/messages.h"
#include "rti/station/station.h"
#include "tests/fuzz/wire_clients.h"

enum { CLIENTS = 5, WITNESS = CLIENTS, CHILD_PEER = 1, MOST_MOVES = 400, INVENTED_MOVES = 150 };

typedef struct world world;

typedef struct {
    world *whole;
    station *nodes;
    GQueue frames; /* On their way to the other station */
} place;

struct world {
    place rti, child;
    client clients[CLIENTS + 1];
    peer_id last_peer;
    int64_t now;
    bool linked, cut, spoilt;
};

static client *client_of(world *self, peer_id peer)
{
    for (client *each = self->clients; each <= self->clients + WITNESS; each++)
        if (each->peer == peer)
            return each;
    return NULL;
}

static void on_send(void *context, peer_id peer, const uint8_t *frame, size_t size)
{
    place *from = context;
    if (peer <= CHILD_PEER)
        g_queue_push_tail(&from->frames, g_byte_array_append(g_byte_array_new(), frame, size));
    else if (client_of(from->whole, peer))
        client_hear(client_of(from->whole, peer), (span){frame, size});
}

static void on_log(void *context, const char *line)
{
    const place *from = context;
    if (!from->whole->spoilt &&
        (g_str_has_prefix(line, "a CLP sent") || g_str_has_prefix(line, "a malformed")))
        g_error("%s", line);
}

static void on_close(void *context, peer_id peer, const char *reason)
{
    const place *from = context;
    if (peer <= CHILD_PEER) {
        on_log(context, reason);
        from->whole->cut = true;
    } else if (client_of(from->whole, peer)) {
        client_of(from->whole, peer)->closed = true;
    }
}

static void on_ready(G_GNUC_UNUSED void *context)
{
}

static void on_failed(void *context, const char *reason)
{
    const place *from = context;
    if (from == &from->whole->rti || (from->whole->linked && !from->whole->spoilt))
        g_error("%s", reason);
}

static void settle(world *self)
{
    station_settle(self->rti.nodes, self->now);
    if (self->child.nodes)
        station_settle(self->child.nodes, self->now);
}

static void cut_link(world *self)
{
    if (!self->linked)
        return;
    self->linked = false;
    station_closed(self->rti.nodes, CHILD_PEER, "cut", self->now);
    station_closed(self->child.nodes, PEER_PARENT, "cut", self->now);
}

static bool carry(world *self, bool upward)
{
    if (self->cut)
        cut_link(self);
    g_autoptr(GByteArray) frame =
        g_queue_pop_head(upward ? &self->child.frames : &self->rti.frames);
    if (frame && self->linked)
        station_receive(upward ? self->rti.nodes : self->child.nodes,
                        upward ? CHILD_PEER : PEER_PARENT, frame->data, frame->len, self->now);
    settle(self);
    return frame;
}

/* Spoilt frames can set two stations talking for ever, which is no hang of either. */
static void run_to_rest(world *self)
{
    for (int turns = 0; turns < MOST_MOVES || !self->spoilt; turns++)
        if (!carry(self, true) && !carry(self, false) && !self->child.frames.length)
            return;
}

static station *station_of(const world *self, const client *who)
{
    return who->below ? self->child.nodes : self->rti.nodes;
}

/* Each frame is an allocation of its own, so that reading past it is caught. */
static void transmit(world *self, client *from, size_t frame_size)
{
    for (size_t sent = 0; !from->closed && sent < from->out.size; sent += frame_size) {
        size_t size = MIN(frame_size, from->out.size - sent);
        g_autofree uint8_t *frame = g_memdup2(from->out.data + sent, size);
        station_receive(station_of(self, from), from->peer, frame, size, self->now);
    }
    from->out.size = 0;
}

static void hang_up(world *self, client *gone)
{
    if (gone->peer && !gone->closed)
        station_closed(station_of(self, gone), gone->peer, "its process ended", self->now);
    client_clear(gone);
}

static void dial(world *self, client *fresh, unsigned clp)
{
    hang_up(self, fresh);
    fresh->peer = ++self->last_peer;
    fresh->below = clp == 3 && self->linked;
    put_hello(&fresh->out, &(hello_message){PROTOCOL_VERSION});
    if (clp == 1 || clp == 2)
        put_seat(&fresh->out, &(seat_message){clp});
}

static void spoil(choices *input, uint8_t *bytes, size_t size)
{
    size_t high = choose(input, 256);
    if (size)
        bytes[(high << 8 | choose(input, 256)) % size] = (uint8_t)choose(input, 256);
}

static void disturb(world *self, client *who, choices *input)
{
    GByteArray *upward = g_queue_peek_head(&self->child.frames);
    switch (choose(input, 8)) {
    case 0:
        hang_up(self, who);
        break;
    case 1:
        self->now += G_USEC_PER_SEC * (int64_t)choose(input, 4);
        station_tick(self->rti.nodes, self->now);
        break;
    case 2:
        self->cut |= choose(input, 4) == 0;
        break;
    case 3:
    case 4:
        self->spoilt |= upward != NULL;
        if (upward)
            spoil(input, upward->data, upward->len);
        break;
    case 5:
        for (unsigned count = choose(input, 64); count > 0; count--)
            *(uint8_t *)buffer_extend(&who->out, 1) = (uint8_t)choose(input, 256);
        break;
    default:
        client_act(who, input);
        spoil(input, who->out.data, who->out.size);
    }
}

static void move(world *self, choices *input)
{
    client *who = &self->clients[choose(input, CLIENTS)];
    unsigned kind = choose(input, 32);
    if (!who->peer || who->closed || who->ended) {
        dial(self, who, choose(input, 4));
        if (kind > 2)
            client_join(who, (unsigned)(who - self->clients), choose(input, 256));
    } else if (kind < 2) {
        disturb(self, who, input);
    } else {
        client_act(who, input);
    }
    transmit(self, who, kind == 2 ? 3 : SIZE_MAX / 2);
    unsigned after = choose(input, 8);
    if (after < 4)
        run_to_rest(self);
    else if (after < 7)
        carry(self, after > 4);
}

static void open_stations(world *self, choices *input)
{
    static const char *const placements[] = {
        "restless",     "adaptive",        "restless", "local", "first-reader-adjustable-push",
        "first-writer", "last-writer-push"};
    static const char *const routings[] = {"hybrid", "address", "range"};
    static const char *const policies[] = {"delete", "release", "delete", "stop"};
    station_config config = {.stall_seconds = 1, .limits = {64, 16, 4096, 1 << 16, 1 << 13, 8}};
    config.tree_depth = choose(input, 2);
    config.placement = placements[choose(input, G_N_ELEMENTS(placements))];
    config.routing = routings[choose(input, G_N_ELEMENTS(routings))];
    config.on_loss = policies[choose(input, G_N_ELEMENTS(policies))];
    station_io io = {&self->rti, on_send, on_close, on_log, on_ready, on_failed};
    self->rti.whole = self->child.whole = self;
    MUST(station_new(&self->rti.nodes, &config, &io, 0));
    io.context = &self->child;
    self->linked = choose(input, 2);
    if (self->linked)
        MUST(station_new(&self->child.nodes, &(station_config){true, "child", "far", ""}, &io, 0));
    settle(self);
    run_to_rest(self);
}

static void seat_witness(world *self)
{
    client *witness = &self->clients[WITNESS];
    dial(self, witness, 0);
    client_found(witness);
    transmit(self, witness, SIZE_MAX / 2);
    run_to_rest(self);
    if (!witness->handle)
        g_error("the witness could not join");
}

static void check_time_moves(world *self)
{
    client *witness = &self->clients[WITNESS];
    for (client *each = self->clients; each < witness; each++)
        hang_up(self, each);
    put_advance(&witness->out, &(advance_message){TREATY_TIME_ADVANCE, 1e6});
    witness->waiting = true;
    transmit(self, witness, SIZE_MAX / 2);
    run_to_rest(self);
    if (witness->waiting && !witness->closed && !self->spoilt)
        g_error("time stands still although only the witness is left");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    choices input = {reader_of((span){data, size})};
    /* Half of all inputs go on with made-up moves, so that even a short search gets deep. */
    bool goes_on = choose(&input, 2);
    world self = {.last_peer = CHILD_PEER};
    open_stations(&self, &input);
    seat_witness(&self);
    for (int moves = 0; moves < MOST_MOVES; moves++)
        if (reader_more(&input.bytes) || (goes_on && moves < INVENTED_MOVES))
            move(&self, &input);
    check_time_moves(&self);

    client_clear(&self.clients[WITNESS]);
    station_free(self.child.nodes);
    station_free(self.rti.nodes);
    for (place *each = &self.rti; each; each = each == &self.rti ? &self.child : NULL)
        while (each->frames.length)
            g_byte_array_unref(g_queue_pop_head(&each->frames));
    return 0;
}
