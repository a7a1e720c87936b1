/* The services whose results depend on the wall clock: late joiners, switching regulation and
 * constraint, receive order, synchronisation points, GALT and loss. No model can foretell such a
 * run, so each federate checks what must hold in every one. */
#include <math.h>

#include "ambassador/join.h"
#include "tests/harness/deployment.h"
#include "tests/harness/script.h"
#include "tests/harness/suites.h"
#include "tests/harness/trader.h"

enum { FEDERATIONS = 100, MAX_CAST = 20, MAX_OWN = 4, REGION_LOW = 2, REGION_HIGH = 4, TURNS = 60 };

/* What a sender numbers separately. */
enum { NOTES, STAMPED_POSTS, PROMPT_POSTS, STREAMS };

static const char MODULE[] =
    "<objectModel xmlns='http://standards.ieee.org/IEEE1516-2010'><objects><objectClass>"
    "<name>HLAobjectRoot</name><objectClass><name>Counter</name><attribute><name>count</name>"
    "<dataType>HLAinteger32BE</dataType><order>TimeStamp</order></attribute>"
    "<attribute><name>token</name><dataType>HLAinteger32BE</dataType></attribute>"
    "<attribute><name>mood</name><dataType>HLAinteger32BE</dataType><order>Receive</order>"
    "</attribute></objectClass>"
    "</objectClass></objects><interactions><interactionClass><name>HLAinteractionRoot</name>"
    "<interactionClass><name>Note</name><order>Receive</order></interactionClass>"
    "<interactionClass><name>Post</name><order>TimeStamp</order></interactionClass>"
    "</interactionClass></interactions></objectModel>";

typedef struct {
    unsigned late_joiners, switches, losses, points, receipts, crossings, audits, acquisitions;
} tally;

typedef struct {
    deployment site;
    unsigned cast, founders, observers;
    bool calm; /* All are regulating and constrained throughout, and none is lost */
    tally *seen;
} scene;

/* What the user tag of an interaction holds. */
typedef struct {
    int stream, number;
} serial;

/* What a federate has heard of one object. */
typedef struct {
    treaty_object object;
    int64_t count;
    bool removed, inside;
} sighting;

typedef struct {
    scene *scene;
    unsigned index;
    GRand *dice;
    treaty_federate *fed;
    bool observer;
    bool fickle; /* It switches regulation, so its updates may overtake each other */
    treaty_class counter, note, post;
    treaty_attribute count;
    sighting own[MAX_OWN];
    int sent[STREAMS], received[MAX_CAST + 1][STREAMS];
    GHashTable *sightings, *announced;
    double time; /* With `round`: no event with a timestamp may be earlier */
    uint64_t round;
    bool time_is_past; /* Nor at that very tag */
    unsigned departures;
    trader trade;
    treaty_object wanted[MAX_OWN]; /* Some that it has discovered */
} actor;

static bool require(const actor *self, bool holds, const char *rule)
{
    if (!holds) {
        g_autofree char *trouble = g_strdup_printf("actor %u: not so that %s (last error: %s)",
                                                   self->index, rule, treaty_error_message());
        network_stop(self->scene->site.network, trouble);
    }
    return holds;
}

#define MUST(self, call) require(self, (call) <= TREATY_IDLE, #call " succeeds")

static bool keeps_rules(const actor *self, const char *broken)
{
    return require(self, !broken, broken);
}

static void check_order(actor *self, const treaty_event *event)
{
    bool same = event->time == self->time && event->round == self->round;
    bool later =
        event->time > self->time || (event->time == self->time && event->round > self->round);
    bool grant = event->kind == TREATY_EVENT_GRANT;
    require(self, later || (same && (grant || !self->time_is_past)), "nothing comes from the past");
    self->time = event->time;
    self->round = event->round;
    self->time_is_past = grant;
}

static void check_life(actor *self, const treaty_event *event)
{
    sighting *known = g_hash_table_lookup(self->sightings, &event->object);
    /* It hears of its own deletions even before its subscription holds. */
    if (!known && event->kind == TREATY_EVENT_REMOVE &&
        event->sender == treaty_own_handle(self->fed))
        return;
    if (event->kind == TREATY_EVENT_DISCOVER) {
        require(self, !known && event->value_count == 1, "each object is discovered once, whole");
        known = g_memdup2(&(sighting){event->object, event->values[0].integer}, sizeof *known);
        g_hash_table_replace(self->sightings, &known->object, known);
        self->wanted[roll(self->dice, MAX_OWN)] = event->object;
    } else if (require(self, known && !known->removed, "only live, known objects are heard of")) {
        known->removed = event->kind == TREATY_EVENT_REMOVE;
        /* A fickle federate counts downward, to be told apart. */
        if (!known->removed && event->values[0].integer > 0)
            require(self, event->values[0].integer == known->count + 1, "no update is missed");
        if (!known->removed)
            known->count = event->values[0].integer;
    }
}

static void check_crossing(actor *self, const treaty_event *event)
{
    sighting *known = g_hash_table_lookup(self->sightings, &event->object);
    bool enters = event->kind == TREATY_EVENT_ENTER;
    if (require(self, known && !known->removed && known->inside != enters, "crossings alternate"))
        known->inside = enters;
    self->scene->seen->crossings++;
}

static void check_serial(actor *self, const treaty_event *event)
{
    serial got;
    memcpy(&got, event->user_tag, sizeof got);
    int *last = &self->received[event->sender][got.stream];
    require(self, *last == 0 || got.number == *last + 1, "each sender's order holds, with no gap");
    require(self, got.stream == STAMPED_POSTS || !event->timestamped, "receive order has no time");
    *last = got.number;
    self->scene->seen->receipts += got.stream != STAMPED_POSTS;
}

static void on_event(treaty_federate *fed, const treaty_event *event, void *context)
{
    actor *self = context;
    g_debug("actor %u at %g: %s of %#" G_GINT64_MODIFIER "x from %u, %s %g", self->index,
            treaty_time(fed), event_name(event->kind), event->object, event->sender,
            event->timestamped ? "for" : "promptly at", event->time);
    if (treaty_is_constrained(fed) && (event->timestamped || event->kind == TREATY_EVENT_GRANT))
        check_order(self, event);
    if (event->kind <= TREATY_EVENT_REMOVE)
        check_life(self, event);
    if (event->kind == TREATY_EVENT_ENTER || event->kind == TREATY_EVENT_LEAVE)
        check_crossing(self, event);
    keeps_rules(self, trader_hear(&self->trade, event));
    if (event->kind == TREATY_EVENT_INTERACTION)
        check_serial(self, event);
    if (event->kind == TREATY_EVENT_SYNC_ANNOUNCED) {
        require(self, g_hash_table_add(self->announced, g_strdup(event->name)), "one announcement");
        if (strtoul(event->name, NULL, 10) != self->index)
            MUST(self, treaty_achieve_sync_point(fed, event->name));
    }
    if (event->kind == TREATY_EVENT_SYNCHRONIZED)
        require(self, g_hash_table_remove(self->announced, event->name), "announced comes first");
    self->scene->seen->points += event->kind == TREATY_EVENT_SYNCHRONIZED;
    self->scene->seen->losses += event->kind == TREATY_EVENT_FEDERATE_LOST;
    self->departures +=
        event->kind == TREATY_EVENT_FEDERATE_LOST || event->kind == TREATY_EVENT_FEDERATE_RESIGNED;
}

/* What the callbacks have said must be exactly what a query finds. */
static bool audit(actor *self)
{
    const treaty_result *found = NULL;
    const treaty_query *all = TREATY_SIZED(treaty_query, .object_class = self->counter,
                                           .attributes = &self->count, .attribute_count = 1);
    if (!MUST(self, treaty_query_objects(self->fed, all, &found)))
        return false;
    size_t live = 0, agreeing = 0;
    GHashTableIter each;
    g_hash_table_iter_init(&each, self->sightings);
    for (void *known; g_hash_table_iter_next(&each, NULL, &known);)
        live += !((sighting *)known)->removed;
    for (size_t i = 0; i < found->count; i++) {
        const sighting *known = g_hash_table_lookup(self->sightings, &found->rows[i].object);
        int64_t count = found->rows[i].values[0].integer;
        g_debug("actor %u finds %#" G_GINT64_MODIFIER "x with %d, having heard %d", self->index,
                found->rows[i].object, (int)count, known ? (int)known->count : 0);
        agreeing += known && !known->removed && (count < 0 || known->count == count) &&
                    known->inside == (count >= REGION_LOW && count <= REGION_HIGH);
    }
    self->scene->seen->audits += live > 0;
    return require(self, live == found->count && agreeing == live, "callbacks and queries agree");
}

static bool tend_an_object(actor *self)
{
    sighting *own = &self->own[roll(self->dice, MAX_OWN)];
    if (own->object && one_in(self->dice, 6)) {
        treaty_object doomed = own->object;
        *own = (sighting){0};
        return MUST(self, treaty_delete_object(self->fed, doomed, NULL));
    }
    treaty_value next = treaty_integer(self->count, own->count += self->fickle ? -1 : 1);
    if (own->object)
        return MUST(self, treaty_set(self->fed, own->object, next));
    bool well = MUST(
        self, treaty_register_object(self->fed, self->counter, NULL, &next, 1, NULL, &own->object));
    trader_note_registration(&self->trade, own->object);
    return well;
}

static bool interact(actor *self)
{
    serial next = {treaty_is_regulating(self->fed) ? STAMPED_POSTS : PROMPT_POSTS};
    if (one_in(self->dice, 2))
        next.stream = NOTES;
    next.number = ++self->sent[next.stream];
    return MUST(self, treaty_send_interaction(
                          self->fed, next.stream == NOTES ? self->note : self->post, NULL, 0,
                          TREATY_SIZED(treaty_send_options, .user_tag = &next,
                                       .user_tag_size = sizeof next)));
}

static bool advance(actor *self)
{
    treaty_advance_service service = roll(self->dice, TREATY_NEXT_MESSAGE + 1);
    double time = treaty_time(self->fed) + ONE_OF(self->dice, double, 0, 0.5, 1, 2);
    if (!MUST(self, treaty_advance(self->fed, service, time)))
        return false;
    /* With a lookahead, the subscription itself is still to come at first. An observer's has no
     * timestamp, and may bring values from ahead of its time. */
    return !self->scene->calm || self->observer || g_hash_table_size(self->sightings) == 0 ||
           audit(self);
}

static bool change_timing(actor *self)
{
    if (self->scene->calm || one_in(self->dice, 3))
        return MUST(self, treaty_set_lookahead(self->fed, ONE_OF(self->dice, double, 0, 0.5, 2)));
    self->scene->seen->switches++;
    if (self->fickle && one_in(self->dice, 2))
        return MUST(self, treaty_set_regulating(self->fed, !treaty_is_regulating(self->fed)));
    return MUST(self, treaty_set_constrained(self->fed, !treaty_is_constrained(self->fed)));
}

static bool act(actor *self, int turn)
{
    if (self->observer)
        return one_in(self->dice, 8) && !self->scene->calm ? change_timing(self) : advance(self);
    treaty_object ware = self->wanted[roll(self->dice, MAX_OWN)];
    if (ware && one_in(self->dice, 2) &&
        !keeps_rules(self, trader_deal(&self->trade, self->dice, ware)))
        return false;
    int choice = roll(self->dice, 30);
    if (choice == 0) {
        g_autofree char *label = g_strdup_printf("%u at %d", self->index, turn);
        return MUST(self, treaty_synchronize(self->fed, label));
    }
    if (choice == 1) {
        double galt = 0;
        return MUST(self, treaty_query_galt(self->fed, &galt)) &&
               require(self, !treaty_is_constrained(self->fed) || galt >= treaty_time(self->fed),
                       "GALT is not in the past");
    }
    if (choice < 4)
        return MUST(self, treaty_evoke_callbacks(self->fed, 0));
    if (choice < 7)
        return change_timing(self);
    if (choice < 11)
        return interact(self);
    return choice < 21 ? tend_an_object(self) : advance(self);
}

static bool create(actor *self)
{
    treaty_connection *connection = NULL;
    const treaty_policies *policies =
        TREATY_SIZED(treaty_policies, .on_loss = one_in(self->dice, 2) ? "delete" : "release");
    const treaty_create_options *options = TREATY_SIZED(
        treaty_create_options, .modules = &(treaty_module){.name = "counters", .text = MODULE},
        .module_count = 1, .founders = self->scene->founders, .policies = policies);
    bool made = MUST(self, connect_through(network_dialer(self->scene->site.network), &connection,
                                           TREATY_SIZED(treaty_connect_options, .rti = NETWORK_RTI,
                                                        .timeout = INFINITY))) &&
                MUST(self, treaty_create_federation(connection, "scene", options));
    treaty_disconnect(connection);
    return made;
}

static bool enter(actor *self)
{
    scene *whole = self->scene;
    g_autofree char *name = g_strdup_printf("%d-%u", roll(self->dice, 10), self->index);
    treaty_join_options options = {
        .size = sizeof options,
        .rti = NETWORK_RTI,
        .federation = "scene",
        .name = name,
        .callbacks = TREATY_SIZED(treaty_callbacks, .context = self, .other = on_event),
        .existing = true,
        .hear_self = true,
        .observer = self->observer,
        .join_timeout = INFINITY,
        .timeout = INFINITY};
    options.leaf = deployment_draw_leaf(&whole->site, self->dice);
    options.lookahead = ONE_OF(self->dice, double, 0, 0, 1);
    options.not_regulating = !whole->calm && one_in(self->dice, 3);
    options.not_constrained = !whole->calm && one_in(self->dice, 3);
    self->fickle = !whole->calm && !self->observer && one_in(self->dice, 2);
    if (!MUST(self, join_through(network_dialer(whole->site.network), &self->fed, &options)))
        return false;
    self->time = treaty_time(self->fed);
    self->round = treaty_round(self->fed);
    self->time_is_past = true;
    whole->seen->late_joiners += self->time > 0;
    self->counter = treaty_object_class_handle(self->fed, "Counter");
    self->count = treaty_attribute_handle(self->fed, "Counter", "count");
    self->note = treaty_interaction_class_handle(self->fed, "Note");
    self->post = treaty_interaction_class_handle(self->fed, "Post");
    trader_begin(&self->trade, self->fed);
    const treaty_class classes[] = {self->counter, self->note, self->post};
    for (size_t i = 0; i < G_N_ELEMENTS(classes); i++)
        if ((!self->observer && !MUST(self, treaty_publish(self->fed, classes[i], NULL, 0))) ||
            !MUST(self, treaty_subscribe(self->fed, classes[i], &self->count, i == 0, NULL)))
            return false;
    const treaty_range low_counts = {self->count, {REGION_LOW}, {REGION_HIGH}};
    return MUST(self,
                treaty_subscribe_region(
                    self->fed, 1,
                    TREATY_SIZED(treaty_query, .ranges = &low_counts, .range_count = 1), NULL));
}

static void perform(actor *self);

static void run_actor(void *any)
{
    perform(any);
}

/* Actors follow each other in an array. */
static void call_on(actor *self, unsigned index)
{
    network_add_process(self->scene->site.network, run_actor, self - self->index + index);
}

/* The first actor starts the others, stays until they have all gone, and checks what is left. */
static bool direct(actor *self)
{
    scene *whole = self->scene;
    bool well = create(self);
    unsigned called = 1;
    while (well && called < whole->founders)
        call_on(self, called++);
    well = well && enter(self);
    for (int turn = 0; well && (turn < TURNS || called < whole->cast); turn++) {
        if (called < whole->cast && one_in(self->dice, 8))
            call_on(self, called++);
        well = act(self, turn);
    }
    well = well && MUST(self, treaty_set_constrained(self->fed, true));
    for (treaty_status status = TREATY_OK; well && status != TREATY_IDLE;) {
        while (well && self->departures < whole->cast - 1 - whole->observers)
            well = advance(self);
        well =
            well && MUST(self, status = treaty_advance(self->fed, TREATY_NEXT_MESSAGE, INFINITY));
    }
    whole->seen->acquisitions += self->trade.acquisitions;
    return well && audit(self) && keeps_rules(self, trader_take_all(&self->trade, self->counter));
}

static void perform(actor *self)
{
    bool well = self->index == 0 ? direct(self) : enter(self);
    for (int turn = roll(self->dice, TURNS); well && self->index && turn > 0; turn--)
        well = act(self, turn);
    if (well && (self->scene->calm || !one_in(self->dice, 3)))
        MUST(self, treaty_resign_with(self->fed, roll(self->dice, 2)));
    else if (self->fed)
        treaty_abandon(self->fed, "it gave up");
}

static void run_scene(uint32_t seed, tally *seen)
{
    g_autoptr(GRand) dice = g_rand_new_with_seed(seed);
    scene whole = {.seen = seen, .calm = one_in(dice, 3)};
    whole.cast = seed % 25 == 0 ? MAX_CAST : 2 + roll(dice, 5);
    whole.founders = 1 + roll(dice, MIN(3, (int)whole.cast));
    whole.observers = whole.founders < whole.cast && one_in(dice, 3);
    deployment_draw(&whole.site, dice);
    actor cast[MAX_CAST] = {0};
    for (unsigned i = 0; i < whole.cast; i++)
        cast[i] =
            (actor){.scene = &whole,
                    .index = i,
                    .observer = i == whole.founders && whole.observers,
                    .dice = dice,
                    .sightings = g_hash_table_new_full(g_int64_hash, g_int64_equal, NULL, g_free),
                    .announced = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
    network_add_process(whole.site.network, run_actor, &cast[0]);
    const char *trouble = network_run(whole.site.network);
    ck_assert_msg(!trouble, "TREATY_SEED=%u (%s): %s", seed, whole.site.description->str, trouble);
    for (unsigned i = 0; i < whole.cast; i++) {
        g_hash_table_unref(cast[i].sightings);
        g_hash_table_unref(cast[i].announced);
        trader_end(&cast[i].trade);
    }
    deployment_clear(&whole.site);
}

START_TEST(the_invariants_hold_in_every_order)
{
    tally seen = {0};
    seed_range seeds = seeds_to_try(FEDERATIONS);
    for (uint32_t seed = seeds.first; seed < seeds.end; seed++)
        run_scene(seed, &seen);
    if (seeds.usual)
        ck_assert(seen.late_joiners && seen.switches && seen.losses && seen.points &&
                  seen.receipts && seen.crossings && seen.audits && seen.acquisitions);
}
END_TEST

Suite *wall_clock_suite(void)
{
    Suite *suite = suite_create("wall-clock");
    tcase_add_test(add_long_case(suite, "invariants"), the_invariants_hold_in_every_order);
    return suite;
}
