/* The simulated network: its links, and the seeded choice of what moves next. */
#include "tests/harness/network.h"

#include "fom/error.h"
#include "tests/harness/dice.h"
#include "tests/harness/fiber.h"

enum {
    MICROSECONDS_PER_MOVE = 10,
    MOVES_PER_TICK = 1000,
    MOVE_LIMIT = 20 * 1000 * 1000, /* A run that gets here is spinning */
    LONGEST_SPELL = 400            /* Moves for which one set of weights holds */
};

typedef enum { MOVER_END, MOVER_NODE, MOVER_PROCESS } mover_kind;

/* Anything that can be chosen to move. Each of the three structs below starts with one. */
typedef struct {
    mover_kind kind;
    network *network;
    int weight;
} mover;

/* A station. Its move is to start, or to settle. */
typedef struct node {
    mover mover;
    station *station;
    station_config config;
    struct node *parent;
    GPtrArray *peers; /* Link ends, by peer_id */
    bool ready, unsettled;
} node;

typedef struct end end;

/* Its move is to run until it waits. */
typedef struct {
    mover mover;
    fiber *fiber;
    end *awaited;
    bool returned, has_deadline;
} process;

/* One end of a link. Its move is to take the next frame off the wire. */
struct end {
    mover mover;
    frame_link link;
    end *far;
    node *node; /* NULL at a process */
    peer_id peer;
    GQueue wire, inbox; /* Of GBytes: on their way here, and arrived but not received */
    GBytes *received;
    char *farewell; /* Why the far end closed; it follows the last frame on the wire */
    bool closed, broken, interrupted, jammed;
};

struct network {
    link_dialer dialer;
    GRand *dice;
    GPtrArray *movers, *nodes;
    GStringChunk *strings;
    process *running;
    const char *trouble;
    uint64_t moves, history;
    unsigned unfinished, frames_to_jam;
    int spell, skew, cut_one_in;
};

static int64_t now(const network *self)
{
    return (int64_t)self->moves * MICROSECONDS_PER_MOVE;
}

static void remember(network *self, uint64_t fact)
{
    self->history = (self->history ^ fact) * 0x100000001b3;
}

static void *add_mover(network *self, mover_kind kind, size_t size)
{
    mover *added = g_malloc0(size);
    *added = (mover){kind, self, 1};
    g_ptr_array_add(self->movers, added);
    return added;
}

/* Links */

static void put_on_wire(end *from, const uint8_t *frame, size_t size)
{
    network *self = from->mover.network;
    if (from->closed || from->far->closed)
        return;
    if (self->frames_to_jam && --self->frames_to_jam == 0)
        from->far->jammed = true;
    remember(self, size);
    while (size > 0) {
        bool cut = self->cut_one_in && one_in(self->dice, self->cut_one_in);
        size_t piece = cut ? 1 + (size_t)roll(self->dice, (int)size) : size;
        g_queue_push_tail(&from->far->wire, g_bytes_new(frame, piece));
        frame += piece;
        size -= piece;
    }
}

static void hang_up(end *here, const char *reason)
{
    if (!here->closed)
        here->far->farewell = g_string_chunk_insert(here->mover.network->strings, reason);
    here->closed = true;
}

static void deliver(end *here)
{
    network *self = here->mover.network;
    GBytes *frame = g_queue_pop_head(&here->wire);
    here->broken = !frame;
    if (!here->node) {
        if (frame)
            g_queue_push_tail(&here->inbox, frame);
        return;
    }
    here->node->unsettled = true;
    if (!frame) {
        station_closed(here->node->station, here->peer, here->farewell, now(self));
        return;
    }
    station_receive(here->node->station, here->peer, g_bytes_get_data(frame, NULL),
                    g_bytes_get_size(frame), now(self));
    g_bytes_unref(frame);
}

/* Returns the dialling end of a new link. */
static end *connect_to(node *listener)
{
    end *near = add_mover(listener->mover.network, MOVER_END, sizeof(end));
    end *far = add_mover(listener->mover.network, MOVER_END, sizeof(end));
    near->far = far;
    far->far = near;
    far->node = listener;
    far->peer = listener->peers->len;
    g_ptr_array_add(listener->peers, far);
    return near;
}

/* What an ambassador sees */

static end *end_of(frame_link *link)
{
    return (end *)((char *)link - offsetof(end, link));
}

static treaty_status check_link(const end *here)
{
    if (here->mover.network->trouble)
        return error_set(TREATY_ERROR_CONNECTION, "the simulated network has stopped");
    if (here->broken && here->inbox.length == 0)
        return error_set(TREATY_ERROR_CONNECTION, "the RTI closed the link: %s", here->farewell);
    return TREATY_OK;
}

static treaty_status send_frame(frame_link *link, const void *data, size_t size,
                                G_GNUC_UNUSED int64_t deadline)
{
    g_assert(size >= 1 && size <= LINK_MAX_FRAME);
    TRY(check_link(end_of(link)));
    put_on_wire(end_of(link), data, size);
    return TREATY_OK;
}

static treaty_status receive_frame(frame_link *link, const uint8_t **data, size_t *size,
                                   int64_t deadline)
{
    end *here = end_of(link);
    process *caller = here->mover.network->running;
    /* Even a poll lets others move, or a loop of polls would never end. */
    caller->awaited = deadline > g_get_monotonic_time() ? here : NULL;
    caller->has_deadline = deadline != LINK_FOREVER;
    if (here->inbox.length == 0)
        fiber_yield(caller->fiber);
    caller->awaited = NULL;
    TRY(check_link(here));
    if (here->interrupted) {
        here->interrupted = false;
        return error_set(TREATY_ERROR_INTERRUPTED, "the wait was interrupted");
    }
    if (here->inbox.length == 0)
        return error_set(TREATY_ERROR_TIMEOUT, "the simulated RTI did not answer in time");
    g_bytes_unref(here->received);
    here->received = g_queue_pop_head(&here->inbox);
    *data = g_bytes_get_data(here->received, size);
    return TREATY_OK;
}

static int no_descriptor(G_GNUC_UNUSED frame_link *link)
{
    return -1;
}

static void interrupt_link(frame_link *link)
{
    end_of(link)->interrupted = true;
}

static void close_link(frame_link *link)
{
    hang_up(end_of(link), "it closed the link");
}

static treaty_status dial(link_dialer *dialer, const link_options *options, frame_link **link)
{
    static const link_methods methods = {.send = send_frame,
                                         .receive = receive_frame,
                                         .descriptor = no_descriptor,
                                         .interrupt = interrupt_link,
                                         .close = close_link};
    network *self = (network *)dialer;
    const char *endpoint = options->endpoint ? options->endpoint : NETWORK_RTI;
    for (unsigned i = 0; i < self->nodes->len; i++) {
        node *listener = self->nodes->pdata[i];
        if (listener->station && g_str_equal(listener->config.endpoint, endpoint)) {
            *link = &connect_to(listener)->link;
            (*link)->methods = &methods;
            return TREATY_OK;
        }
    }
    return error_set(TREATY_ERROR_CONNECTION, "nothing listens at %s", endpoint);
}

/* What a station sees */

static end *peer_end(node *here, peer_id peer)
{
    g_assert(peer < here->peers->len && here->peers->pdata[peer]);
    return here->peers->pdata[peer];
}

static void on_send(void *context, peer_id peer, const uint8_t *frame, size_t size)
{
    g_assert(size >= 1 && size <= LINK_MAX_FRAME);
    put_on_wire(peer_end(context, peer), frame, size);
}

static void on_close(void *context, peer_id peer, const char *reason)
{
    hang_up(peer_end(context, peer), reason);
}

static void on_log(void *context, const char *line)
{
    g_debug("%s: %s", ((node *)context)->config.endpoint, line);
}

static void on_ready(void *context)
{
    ((node *)context)->ready = true;
}

static void on_failed(void *context, const char *reason)
{
    node *here = context;
    g_autofree char *trouble = g_strdup_printf("%s failed: %s", here->config.endpoint, reason);
    network_stop(here->mover.network, trouble);
}

static void start_station(node *here)
{
    network *self = here->mover.network;
    if (here->parent) {
        end *upward = connect_to(here->parent);
        upward->node = here;
        upward->peer = PEER_PARENT;
        here->peers->pdata[PEER_PARENT] = upward;
    }
    const station_io io = {.context = here,
                           .send = on_send,
                           .close = on_close,
                           .log = on_log,
                           .ready = on_ready,
                           .failed = on_failed};
    if (station_new(&here->station, &here->config, &io, now(self)) == TREATY_OK)
        station_settle(here->station, now(self));
    else
        network_stop(self, treaty_error_message());
}

static node *add_node(network *self, const station_config *config)
{
    node *added = add_mover(self, MOVER_NODE, sizeof(node));
    g_autofree char *endpoint = g_strdup_printf("simulated:%u", self->nodes->len);
    added->config = *config;
    added->config.endpoint = g_string_chunk_insert(self->strings, endpoint);
    added->peers = g_ptr_array_new();
    g_ptr_array_add(added->peers, NULL);
    g_ptr_array_add(self->nodes, added);
    return added;
}

/* The schedule */

static bool can_move(const mover *any)
{
    if (any->kind == MOVER_END) {
        const end *here = (const end *)any;
        return (here->wire.length || here->farewell) && !here->closed && !here->broken &&
               !here->jammed;
    }
    if (any->kind == MOVER_NODE) {
        const node *here = (const node *)any;
        return here->station ? here->unsettled : !here->parent->parent || here->parent->ready;
    }
    const process *here = (const process *)any;
    const end *awaited = here->awaited;
    return !here->returned &&
           (!awaited || awaited->inbox.length || awaited->broken || awaited->interrupted);
}

static bool can_time_out(const mover *any)
{
    const process *here = (const process *)any;
    return any->kind == MOVER_PROCESS && !here->returned && here->has_deadline;
}

static bool is_unfinished(const mover *any)
{
    return any->kind == MOVER_PROCESS && !((const process *)any)->returned;
}

static mover *choose(network *self, bool (*eligible)(const mover *))
{
    int total = 0;
    for (unsigned i = 0; i < self->movers->len; i++) {
        const mover *each = self->movers->pdata[i];
        total += eligible(each) ? each->weight : 0;
    }
    if (total == 0)
        return NULL;
    int left = roll(self->dice, total);
    for (unsigned i = 0;; i++) {
        mover *each = self->movers->pdata[i];
        left -= eligible(each) ? each->weight : 0;
        if (left < 0) {
            remember(self, i);
            return each;
        }
    }
}

static void move(network *self, mover *chosen)
{
    if (chosen->kind == MOVER_END) {
        deliver((end *)chosen);
    } else if (chosen->kind == MOVER_PROCESS) {
        self->running = (process *)chosen;
        self->running->returned = fiber_resume(self->running->fiber);
        self->unfinished -= self->running->returned;
    } else if (((node *)chosen)->station) {
        ((node *)chosen)->unsettled = false;
        station_settle(((node *)chosen)->station, now(self));
    } else {
        start_station((node *)chosen);
    }
}

/* Even odds hardly ever let one link fall far behind, and that is where faults hide. */
static void start_spell(network *self)
{
    self->spell = 1 + roll(self->dice, LONGEST_SPELL);
    for (unsigned i = 0; i < self->movers->len; i++)
        ((mover *)self->movers->pdata[i])->weight = 1 << roll(self->dice, self->skew);
}

static void tick(network *self)
{
    for (unsigned i = 0; i < self->nodes->len; i++) {
        node *each = self->nodes->pdata[i];
        if (each->station) {
            station_tick(each->station, now(self));
            each->unsettled = true;
        }
    }
}

const char *network_run(network *self)
{
    while (!self->trouble) {
        if (self->spell-- == 0)
            start_spell(self);
        if (++self->moves % MOVES_PER_TICK == 0)
            tick(self);
        mover *chosen = choose(self, can_move);
        if (!chosen && self->unfinished == 0)
            break;
        if (!chosen)
            chosen = choose(self, can_time_out);
        if (!chosen)
            network_stop(self, "deadlock: a process waits, and nothing can move");
        else if (self->moves > MOVE_LIMIT)
            network_stop(self, "livelock: the run does not end");
        else
            move(self, chosen);
    }
    while (self->unfinished > 0)
        move(self, choose(self, is_unfinished));
    return self->trouble;
}

network *network_new(uint32_t seed, const station_config *executive)
{
    network *self = g_new0(network, 1);
    self->dialer.dial = dial;
    self->dice = g_rand_new_with_seed(seed);
    self->movers = g_ptr_array_new();
    self->nodes = g_ptr_array_new();
    self->strings = g_string_chunk_new(256);
    self->skew = ONE_OF(self->dice, int, 1, 6, 12, 18);
    self->cut_one_in = ONE_OF(self->dice, int, 0, 0, 20, 3);
    start_station(add_node(self, executive));
    return self;
}

static void free_frame(void *frame)
{
    g_bytes_unref(frame);
}

void network_free(network *self)
{
    for (unsigned i = 0; i < self->nodes->len; i++) {
        node *each = self->nodes->pdata[i];
        if (each->station)
            station_free(each->station);
        g_ptr_array_unref(each->peers);
    }
    for (unsigned i = 0; i < self->movers->len; i++) {
        mover *each = self->movers->pdata[i];
        if (each->kind == MOVER_PROCESS)
            fiber_free(((process *)each)->fiber);
        if (each->kind == MOVER_END) {
            g_queue_clear_full(&((end *)each)->wire, free_frame);
            g_queue_clear_full(&((end *)each)->inbox, free_frame);
            g_bytes_unref(((end *)each)->received);
        }
        g_free(each);
    }
    g_ptr_array_unref(self->movers);
    g_ptr_array_unref(self->nodes);
    g_string_chunk_free(self->strings);
    g_rand_free(self->dice);
    g_free(self);
}

unsigned network_add_clp(network *self, unsigned parent, const char *name, const char *below)
{
    node *added = add_node(self, &(station_config){.has_parent = true});
    added->config.name = name ? g_string_chunk_insert(self->strings, name) : NULL;
    added->config.below = below ? g_string_chunk_insert(self->strings, below) : NULL;
    added->parent = self->nodes->pdata[parent];
    return self->nodes->len - 1;
}

void network_add_process(network *self, void (*body)(void *argument), void *argument)
{
    process *added = add_mover(self, MOVER_PROCESS, sizeof(process));
    added->fiber = fiber_new(body, argument);
    self->unfinished++;
}

link_dialer *network_dialer(network *self)
{
    return &self->dialer;
}

void network_pause(network *self)
{
    fiber_yield(self->running->fiber);
}

void network_stop(network *self, const char *trouble)
{
    if (!self->trouble)
        self->trouble = g_string_chunk_insert(self->strings, trouble);
}

void network_jam(network *self, unsigned frames)
{
    self->frames_to_jam = frames;
}

uint64_t network_history(const network *self)
{
    return self->history;
}
