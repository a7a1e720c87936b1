/* Clients that speak the protocol themselves and skip the library's checks. The RTI must enforce
 * every rule alone, and only the offender may suffer. */
#include "ambassador/conduit.h"
#include "ambassador/wire/series.h"
#include "rti/clp/messages.h"
#include "tests/faults/fixture.h"

enum { PATIENCE_SECONDS = 60 };

typedef struct {
    conduit rti;
    uint16_t handle;
    uint64_t sequence;
} rogue;

static rogue connect_rogue(void)
{
    rogue self = {0};
    assert_ok(conduit_open(&self.rti, NULL, &(link_options){0}));
    return self;
}

static record await_record(rogue *self, unsigned type)
{
    record next = {0};
    while (next.type != type)
        assert_ok(conduit_next(&self->rti, &next, deadline_after(PATIENCE_SECONDS)));
    return next;
}

static rogue join_rogue(const char *federation)
{
    rogue self = connect_rogue();
    put_join(&self.rti.out, &(join_message){federation, "rogue", .regulating = true,
                                            .constrained = true, .late = true});
    record next = await_record(&self, RECORD_WELCOME);
    welcome_message welcome;
    ck_assert(get_welcome(&next, &welcome));
    self.handle = welcome.federate;
    return self;
}

/* Fills in an honest sender, number and tag where the event has none. */
static void send_step(rogue *self, event_message event)
{
    event.sender = event.sender ? event.sender : self->handle;
    event.sequence = self->sequence;
    self->sequence += series_length(event.values, event.more);
    event.at = event.at.time != 0 ? event.at : (tag){1, 1};
    size_t start = record_open(&self->rti.out, RECORD_STEP);
    put_event(&self->rti.out, &event);
    record_close(&self->rti.out, start);
}

static void assert_thrown_out(rogue *self, const char *reason)
{
    treaty_status status = TREATY_OK;
    while (status == TREATY_OK)
        status = conduit_next(&self->rti, &(record){0}, deadline_after(PATIENCE_SECONDS));
    assert_fails(status, TREATY_ERROR_CONNECTION, reason);
    conduit_close(&self->rti);
}

/* A player at time 1 whose object has n = 7. */
static player *start_owner(const char *federation)
{
    player *owner =
        player_start("owner", (treaty_join_options){.federation = federation, .hear_self = true});
    assert_ok(player_subscribe(owner));
    assert_ok(player_register(owner));
    assert_ok(treaty_set(owner->federate, owner->own, treaty_integer(owner->n, 7)));
    assert_ok(treaty_advance_to(owner->federate, 1));
    owner->heard[0] = '\0';
    return owner;
}

static void assert_untouched(player *owner)
{
    treaty_value value;
    assert_ok(treaty_advance_to(owner->federate, treaty_time(owner->federate) + 1));
    assert_ok(treaty_read(owner->federate, owner->own, owner->n, &value));
    ck_assert_int_eq(value.integer, 7);
    ck_assert(treaty_owns(owner->federate, owner->own, owner->n));
    ck_assert_msg(!strstr(owner->heard, "ping") && !strstr(owner->heard, "discover"), "%s",
                  owner->heard);
}

static void publish_all(rogue *self, const player *owner)
{
    const uint8_t attributes[] = {owner->n, 0, owner->held, 0};
    send_step(self, (event_message){OP_PUBLISH, .of = owner->thing,
                                    .values = {attributes, sizeof attributes}});
    send_step(self, (event_message){OP_PUBLISH, .of = owner->ping});
}

START_TEST(an_event_that_breaks_a_rule_ends_only_its_senders_link)
{
    site_start(_i, WORDS("--on-loss=delete", "--value-limit=1K", "--name-limit=8"));
    player *owner = start_owner(NULL);
    static const uint8_t large[KIB + 1];
    const uint8_t write_held[] = {owner->held, 5, 0, 0, 0, 9};
    const uint8_t add_total[] = {owner->total, 5, 0, 0, 0, 9};
    const span write_n = {(const uint8_t[]){owner->n, 5, 0, 0, 0, 9}, 6};
    buffer more = {0};
    put_in_series(&more, owner->own, (span){write_held, 6});
    put_in_series(&more, cell_of(owner->own, 1), write_n);
    put_in_series(&more, owner->own, write_n);
    const span other_attribute = {more.data, 14}, other_group = {more.data + 14, 14},
               sound = {more.data + 28, 14}, cut_short = {sound.data, 13};
    const struct {
        event_message event;
        const char *reason;
    } offences[] = {
        {{OP_INTERACT, .sender = 1, .of = owner->ping}, "wrong sender"},
        {{OP_INTERACT, .at = {0.5}, .of = owner->ping}, "sender's past"},
        {{OP_INTERACT, .at = {1, 0}, .of = owner->ping}, "sender's past"},
        {{OP_INTERACT, .of = owner->note}, "not published"},
        {{OP_ADJUST, .object = owner->own, .values = {add_total, 6}}, "not published"},
        {{OP_UPDATE, .object = owner->own, .values = {write_held, 6}}, "exclusive: claim it"},
        {{OP_UPDATE, .object = owner->own, .values = write_n, .more = other_attribute}, "series"},
        {{OP_UPDATE, .object = owner->own, .values = write_n, .more = other_group}, "series"},
        {{OP_UPDATE, .object = owner->own, .values = write_n, .more = cut_short}, "series"},
        {{OP_DELETE, .object = owner->own, .values = write_n, .more = sound}, "series"},
        {{OP_REGISTER, .object = owner->own + 1}, "foreign or used handle"},
        {{OP_ERASE, .object = owner->own}, "malformed event"},
        {{OP_LOST, .name = "owner"}, "malformed event"},
        {{OP_INTERACT, .of = owner->ping, .user_tag = {large, sizeof large}}, "limit is 1024"},
        {{OP_HAND_OVER, .object = owner->own, .name = "nine long"}, "limit of 8 bytes"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(offences); i++) {
        rogue client = join_rogue("treaty");
        publish_all(&client, owner);
        send_step(&client, offences[i].event);
        assert_thrown_out(&client, offences[i].reason);
        await_heard(owner, offences[i].reason);
        owner->heard[0] = '\0';
    }
    buffer_free(&more);
    assert_untouched(owner);
}
END_TEST

START_TEST(what_belongs_to_another_federate_cannot_be_changed)
{
    site_start(_i, NULL);
    player *owner = start_owner(NULL);
    rogue client = join_rogue("treaty");
    const uint8_t write_n[] = {owner->n, 5, 0, 0, 0, 9};
    publish_all(&client, owner);
    send_step(&client, (event_message){OP_UPDATE, .object = owner->own, .values = {write_n, 6}});
    send_step(&client, (event_message){OP_HAND_OVER, .object = owner->own, .name = "rogue"});
    send_step(&client,
              (event_message){OP_OWNERSHIP, .object = owner->own, .argument = TREATY_DIVEST,
                              .values = {(const uint8_t[]){owner->n, 0}, 2}});
    send_step(&client, (event_message){OP_DELETE, .object = owner->own});
    put_advance(&client.rti.out, &(advance_message){TREATY_TIME_ADVANCE_AVAILABLE, 2});
    assert_ok(conduit_flush(&client.rti, LINK_FOREVER));
    assert_untouched(owner);
    await_record(&client, RECORD_GRANT);
    conduit_close(&client.rti);
}
END_TEST

START_TEST(a_link_serves_one_federate_of_one_federation)
{
    site_start(_i, WORDS("--on-loss=delete"));
    player *other = start_owner("other");
    player *owner = start_owner(NULL);
    enum { TRICKS = 6 };
    buffer tricks[TRICKS] = {0};
    put_channel(&tricks[0], &(channel_message){1});
    put_join(&tricks[1], &(join_message){"other", "rogue"});
    put_destroy(&tricks[2], &(destroy_message){"other"});
    put_close(&tricks[3], &(close_message){1});
    put_asks(&tricks[4], &(asks_message){.federate = 1, .id = 1});
    put_hello(&tricks[5], &(hello_message){PROTOCOL_VERSION, true, "rogue", "inproc://none"});
    for (size_t i = 0; i < TRICKS; i++) {
        rogue client = join_rogue("treaty");
        buffer_append(&client.rti.out, buffer_span(&tricks[i]));
        buffer_free(&tricks[i]);
        assert_thrown_out(&client, "malformed");
        await_heard(owner, "lost rogue");
        owner->heard[0] = '\0';
    }
    rogue outsider = connect_rogue();
    send_step(&outsider, (event_message){OP_DELETE, .sender = 1, .object = owner->own});
    assert_thrown_out(&outsider, "has not joined");
    assert_untouched(owner);
    assert_untouched(other);
}
END_TEST

START_TEST(another_protocol_version_is_named)
{
    site_start(_i, NULL);
    rogue client = connect_rogue();
    client.rti.out.size = 0;
    put_hello(&client.rti.out, &(hello_message){PROTOCOL_VERSION + 1});
    g_autofree char *both = g_strdup_printf("protocol version %d, and this program version %d",
                                            PROTOCOL_VERSION, PROTOCOL_VERSION + 1);
    assert_thrown_out(&client, both);
}
END_TEST

static void announce_record(rogue *self, uint8_t type, uint32_t length)
{
    uint32_t encoded = GUINT32_TO_LE(length);
    buffer_append(&self->rti.out, (span){&type, 1});
    buffer_append(&self->rti.out, (span){(const uint8_t *)&encoded, sizeof encoded});
}

START_TEST(a_record_past_the_limit_is_refused_by_its_header)
{
    site where = site_start(_i, WORDS("--on-loss=delete"));
    cap_memory(where.rti.run, (size_t)64 * MIB);
    start_owner(NULL);
    rogue stranger = connect_rogue();
    announce_record(&stranger, RECORD_CREATE, MAX_REQUEST + 1);
    assert_thrown_out(&stranger, "limit of 268435456 bytes");
    stranger = connect_rogue();
    stranger.rti.out.size = 0;
    announce_record(&stranger, RECORD_HELLO, MAX_HELLO + 1);
    assert_thrown_out(&stranger, "limit of 16384 bytes");
    rogue member = join_rogue("treaty");
    announce_record(&member, RECORD_STEP, (1U << 30) + 1);
    assert_thrown_out(&member, "limit of 1073741824 bytes");
    assert_rti_serves();
}
END_TEST

START_TEST(a_flood_of_requests_is_cut_off)
{
    site where = site_start(_i, WORDS("--tree-depth=5"));
    cap_memory(where.rti.run, (size_t)64 * MIB);
    rogue client = connect_rogue();
    for (int i = 0; i < 500000; i++)
        put_signal(&client.rti.out, RECORD_STATUS);
    assert_thrown_out(&client, "before the last was answered");
    assert_rti_serves();
}
END_TEST

START_TEST(a_flood_of_queries_is_cut_off)
{
    site where = site_start(TREE_OVER_SHM, WORDS("--placement=central"));
    player *owner = start_owner(NULL);
    g_setenv("TREATY_RTI", where.east.endpoint, true);
    rogue client = join_rogue("treaty");
    send_signal(where.rti.run, SIGSTOP);
    buffer ask = {0};
    put_ask(&ask, &(ask_message){.kind = ASK_READ, .cell = owner->own});
    for (uint64_t id = 1; id <= MAX_OPEN_ASKS + 1; id++)
        put_asks(&client.rti.out, &(asks_message){client.handle, id, .asks = buffer_span(&ask)});
    buffer_free(&ask);
    assert_thrown_out(&client, "more than 64 batches of queries unanswered");
}
END_TEST

START_TEST(unfinished_requests_share_one_limit)
{
    enum { CLIENTS = 16, MEBIBYTES_EACH = 7, LIMIT = 32 * MIB };
    site where = site_start(OVER_SHM, WORDS("--request-limit=32M"));
    cap_memory(where.rti.run, (size_t)LIMIT * 2);
    rogue clients[CLIENTS];
    static const uint8_t filler[MIB];
    for (rogue *each = clients; each < clients + CLIENTS; each++) {
        *each = connect_rogue();
        announce_record(each, RECORD_CREATE, LIMIT);
        for (int i = 0; i < MEBIBYTES_EACH - (each > clients); i++) {
            buffer_append(&each->rti.out, (span){filler, sizeof filler});
            assert_ok(conduit_flush(&each->rti, LINK_FOREVER));
        }
    }
    assert_thrown_out(&clients[0], "this was the largest");
    assert_rti_serves();
    for (size_t i = 1; i < CLIENTS; i++)
        conduit_close(&clients[i].rti);
}
END_TEST

Suite *rogues_suite(void)
{
    Suite *suite = suite_create("rogues");
    TCase *tests = add_fault_case(suite, "rogues");
    const TTest *over_each_link[] = {
        an_event_that_breaks_a_rule_ends_only_its_senders_link,
        what_belongs_to_another_federate_cannot_be_changed,
        a_link_serves_one_federate_of_one_federation,
        another_protocol_version_is_named,
        a_record_past_the_limit_is_refused_by_its_header,
        a_flood_of_requests_is_cut_off,
    };
    for (size_t i = 0; i < G_N_ELEMENTS(over_each_link); i++)
        tcase_add_loop_test(tests, over_each_link[i], 0, LINKS);
    tcase_add_test(tests, a_flood_of_queries_is_cut_off);
    tcase_add_test(tests, unfinished_requests_share_one_limit);
    return suite;
}
