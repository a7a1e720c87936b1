/* The wire fuzzer's clients. Each knows just enough of its own state to write records that are
 * mostly sound, so that the fuzzer's bytes go into what the records say. */
#ifndef TESTS_FUZZ_WIRE_CLIENTS_H
#define TESTS_FUZZ_WIRE_CLIENTS_H

#include "ambassador/wire/series.h"
#include "ambassador/wire/stream.h"

typedef struct {
    reader bytes;
    uint64_t mixed; /* Of the bytes so far; it supplies the choices after the last */
} choices;

static unsigned choose(choices *input, unsigned count)
{
    span next = read_raw(&input->bytes, 1);
    input->mixed = input->mixed * 6364136223846793005U + (next.data ? *next.data : 1);
    return (next.data ? *next.data : (unsigned)(input->mixed >> 40)) % count;
}

/* The handles of tests/faults/faults.xml, which client_found checks. */
enum { THING = 2, PING = 5, BLOB = 1, HELD = 2, N = 3, TOTAL = 4, K = 6 };

typedef struct {
    uint64_t peer;
    bool below, closed, ended, waiting, publishes;
    stream in;
    buffer out;
    uint16_t handle;
    timing clock;
    uint64_t sequences[2], last_ask;
    uint32_t serial;
} client;

static void client_clear(client *self)
{
    stream_free(&self->in);
    buffer_free(&self->out);
    *self = (client){0};
}

static void client_hear(client *self, span frame)
{
    stream_feed(&self->in, frame);
    welcome_message welcome;
    grant_message grant;
    for (record next; stream_next(&self->in, UINT32_MAX, &next) == STREAM_RECORD;) {
        if (get_welcome(&next, &welcome)) {
            self->handle = welcome.federate;
            self->clock.now = welcome.now;
        } else if (get_grant(&next, &grant)) {
            self->clock.now = grant.at;
            self->waiting = false;
        }
        self->ended |= next.type == RECORD_ENDED || (next.type == RECORD_REPLY && self->waiting);
        self->waiting &= next.type != RECORD_WELCOME;
    }
}

static void check_handles(const char *text)
{
    treaty_fom *fom;
    MUST(treaty_fom_load(&fom, NULL, &(treaty_module){"faults.xml", text, strlen(text)}, 1));
    static const char *const members[] = {
        [BLOB] = "blob", [HELD] = "held", [N] = "n", [TOTAL] = "total", [K] = "k"};
    for (unsigned i = 0; i < G_N_ELEMENTS(members); i++)
        if (members[i])
            g_assert_cmpstr(treaty_fom_member(fom, i)->name, ==, members[i]);
    g_assert_cmpstr(treaty_fom_class(fom, THING)->name, ==, "Thing");
    g_assert_cmpstr(treaty_fom_class(fom, PING)->name, ==, "Ping");
    treaty_fom_free(fom);
}

/* Creates the federation, and joins it without regulating. */
static void client_found(client *self)
{
    static char *text;
    if (!text) {
        g_file_get_contents(SOURCE_DIRECTORY "/tests/faults/faults.xml", &text, NULL, NULL);
        check_handles(text);
    }
    buffer modules = {0}, create = {0};
    put_module_fields(&modules, &(module_fields){"faults.xml", NULL, span_of_text(text)});
    put_create(&create, &(create_message){.transient = true});
    put_join(&self->out,
             &(join_message){"f", "witness", .constrained = true, .modules = buffer_span(&modules),
                             .create = buffer_span(&create)});
    buffer_free(&modules);
    buffer_free(&create);
}

static const char *name_of(unsigned number)
{
    static const char *const names[] = {"a", "b", "c", "d", "e", "f", "", "*"};
    return names[number % G_N_ELEMENTS(names)];
}

static void client_join(client *self, unsigned number, unsigned traits)
{
    bool observer = (traits & 0xE0) == 0xE0;
    self->clock = (timing){.lookahead = traits & 0x10 ? 1 : 0,
                           .regulating = traits & 3 && !observer,
                           .constrained = traits & 12};
    self->waiting = true;
    put_join(&self->out,
             &(join_message){"f", name_of(number), self->clock.lookahead, self->clock.regulating,
                             self->clock.constrained, .hear_self = traits & 0x20,
                             .observer = observer, .tap = observer && !(traits & 12)});
}

static void put_number(buffer *out, unsigned member, choices *input)
{
    const uint8_t value[] = {choose(input, 16) ? 0 : 0xFF, 0, 0, choose(input, 64)};
    put_entry(out, (entry){member, true, {value, sizeof value}});
}

static treaty_object some_object(const client *self, choices *input)
{
    unsigned registrant = choose(input, 2) ? self->handle : 2 + choose(input, 6);
    return object_handle(THING, registrant, 1 + choose(input, 2));
}

static void put_some_ask(const client *self, buffer *out, ask_kind kind, choices *input)
{
    buffer ranges = {0}, attributes = {0};
    unsigned attribute = HELD + choose(input, 3);
    put_u64(&ranges, attribute);
    double low = choose(input, 48);
    put_f64(&ranges, choose(input, 8) ? low : -INFINITY);
    put_f64(&ranges, choose(input, 8) ? low + 16 : INFINITY);
    put_bare_entry(&attributes, attribute);
    ask_message ask = {.kind = kind, .of = THING, .attributes = buffer_span(&attributes)};
    ask.cell = some_object(self, input);
    ask.ranges = kind >= ASK_SELECT && choose(input, 8) ? buffer_span(&ranges) : (span){0};
    ask.pattern = choose(input, 4) ? NULL : name_of(choose(input, 8));
    ask.literal = ask.pattern && choose(input, 2);
    put_ask(out, &ask);
    buffer_free(&ranges);
    buffer_free(&attributes);
}

static void describe_write(client *self, event_message *event, buffer *values, buffer *extra,
                           choices *input)
{
    if (event->op == OP_REGISTER) {
        event->object = object_handle(THING, self->handle, ++self->serial);
        put_number(values, N, input);
    } else if (event->op == OP_CLAIM) {
        const uint8_t value[] = {0, 0, 0, choose(input, 64)};
        put_claimed_fields(extra, &(claimed_fields){event->object, HELD, {value, 4}});
        put_claimed_fields(extra, &(claimed_fields){some_object(self, input), HELD, {value, 4}});
    } else if (event->op == OP_UPDATE && choose(input, 4) == 0) {
        event->object = cell_of(event->object, 1);
        put_entry(values, (entry){BLOB, true, {(const uint8_t[64]){0}, choose(input, 65)}});
    } else {
        put_number(values, event->op == OP_UPDATE ? N : TOTAL, input);
        if (choose(input, 8) == 0)
            put_number(extra, N, input);
    }
}

static void describe_event(client *self, event_message *event, buffer *values, buffer *extra,
                           choices *input)
{
    switch (event->op) {
    case OP_PUBLISH:
    case OP_SUBSCRIBE:
        for (unsigned attribute = BLOB; event->of == THING && attribute <= TOTAL; attribute++)
            put_bare_entry(values, attribute);
        break;
    case OP_REGION:
        if (choose(input, 8))
            put_some_ask(self, extra, ASK_SELECT, input);
        break;
    case OP_REGISTER:
    case OP_UPDATE:
    case OP_ADJUST:
    case OP_CLAIM:
        describe_write(self, event, values, extra, input);
        break;
    case OP_INTERACT:
        event->of = PING;
        put_number(values, K, input);
        break;
    case OP_PROVIDE:
    case OP_OWNERSHIP:
        event->object *= event->op == OP_OWNERSHIP || choose(input, 2);
        put_bare_entry(values, N);
        break;
    default:
        event->prompt |= event->op >= OP_SYNC_REGISTER;
    }
}

static void put_some_event(client *self, event_op op, unsigned of, choices *input)
{
    event_message event = {op, !self->clock.regulating, self->handle, .of = of};
    event.prompt |= choose(input, 16) == 0;
    event.at = earliest_event(&self->clock, self->clock.now);
    if (choose(input, 8) == 0)
        event.at = (tag){event.at.time + 1 + choose(input, 3), 0};
    unsigned details = choose(input, 256);
    event.rank = details & 1;
    event.ticket = details & 2;
    event.argument = details >> 2 & 7;
    event.name =
        name_of(op == OP_SYNC_REGISTER || op == OP_SYNC_ACHIEVE ? details & 1 : details >> 5);
    event.object = some_object(self, input);
    buffer values = {0}, extra = {0};
    describe_event(self, &event, &values, &extra, input);
    event.values = buffer_span(&values);
    event.extra = buffer_span(&extra);
    buffer more = {0};
    for (unsigned left = may_be_in_series(&event) ? choose(input, 4) : 0; left > 0; left--)
        put_in_series(&more, cell_of(some_object(self, input), cell_group(event.object)),
                      event.values);
    event.more = buffer_span(&more);
    event.sequence = self->sequences[event.prompt];
    self->sequences[event.prompt] += series_length(event.values, event.more);
    put_event(&self->out, &event);
    buffer_free(&more);
    buffer_free(&values);
    buffer_free(&extra);
}

static void put_some_step(client *self, choices *input)
{
    size_t start = record_open(&self->out, RECORD_STEP);
    if (!self->publishes && !is_observer(self->handle)) {
        put_some_event(self, OP_PUBLISH, THING, input);
        put_some_event(self, OP_PUBLISH, PING, input);
        put_some_event(self, OP_REGISTER, THING, input);
        self->publishes = true;
    }
    for (unsigned count = 1 + choose(input, 3); count > 0; count--) {
        event_op op = choose(input, 3) ? OP_PUBLISH + choose(input, OP_GALT) : OP_UPDATE;
        self->publishes &= op != OP_UNPUBLISH;
        put_some_event(self, op, op <= OP_UNSUBSCRIBE && choose(input, 4) == 0 ? PING : THING,
                       input);
    }
    record_close(&self->out, start);
}

static void put_some_asks(client *self, choices *input)
{
    buffer asks = {0};
    for (unsigned count = 1 + choose(input, 3); count > 0; count--)
        put_some_ask(self, &asks, choose(input, ASK_AGGREGATE + 1), input);
    put_asks(&self->out, &(asks_message){self->handle, ++self->last_ask, 0, buffer_span(&asks)});
    buffer_free(&asks);
}

static void put_some_timing(client *self, choices *input)
{
    unsigned traits = choose(input, 8);
    timing_message change = {traits & 1, traits & 2, traits >> 2};
    put_timing(&self->out, &change);
    change_lookahead(&self->clock, change.lookahead);
    self->waiting =
        change.regulating > self->clock.regulating || change.constrained > self->clock.constrained;
    self->clock.regulating = change.regulating;
    self->clock.constrained = change.constrained;
}

static void put_some_advance(client *self, choices *input)
{
    unsigned service = choose(input, TREATY_NEXT_MESSAGE + 1), step = choose(input, 4);
    bool for_ever = step == 3 && wakes_for_events(service) && self->clock.constrained;
    put_advance(&self->out,
                &(advance_message){service, for_ever ? INFINITY : self->clock.now.time + step});
    self->waiting = true;
}

/* What a tool would ask. */
static void put_some_request(client *self, choices *input)
{
    const char *name = name_of(choose(input, 8));
    switch (choose(input, 6)) {
    case 0:
        put_create(&self->out, &(create_message){name, choose(input, 3), choose(input, 2)});
        break;
    case 1:
        put_destroy(&self->out, &(destroy_message){name});
        break;
    case 2:
        put_list(&self->out, &(list_message){name});
        break;
    case 3:
        put_place(&self->out, &(place_message){"f", choose(input, 2) ? NULL : "child"});
        break;
    case 4:
        put_join(&self->out, &(join_message){name, "guest", .regulating = true});
        break;
    default:
        put_signal(&self->out, RECORD_STATUS);
    }
}

static void client_act(client *self, choices *input)
{
    unsigned kind = choose(input, 32);
    if (self->waiting && kind > 0)
        return;
    if (!self->handle)
        put_some_request(self, input);
    else if (kind < 14)
        put_some_step(self, input);
    else if (kind < 24)
        put_some_advance(self, input);
    else if (kind < 29)
        put_some_asks(self, input);
    else if (kind < 31)
        put_some_timing(self, input);
    else if (choose(input, 4))
        put_resign(&self->out, &(resign_message){choose(input, 2)});
    else
        put_abandon(&self->out, &(abandon_message){"it gave up"});
}

#endif
