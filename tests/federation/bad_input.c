/* Bad input gets a named error and changes nothing, and the RTI serves on. */
#include "ambassador/link/link.h"
#include "ambassador/wire/messages.h"
#include "tests/federation/fixture.h"

static treaty_object thing;

static void begin(void)
{
    found(2);
    subscribe(B, "Thing");
    subscribe(B, "Ping");
    thing = new_thing(A, NULL);
    all_step_to(5);
    heard(B);
}

static void assert_unharmed(void)
{
    ping(A, 1, NULL);
    all_step_to(6);
    assert_heard(A, "");
    assert_heard(B, "interaction Ping n=1 @5:1");
    ck_assert_int_eq(read_integer(B, thing, "x"), 1);
}

START_TEST(unknown_names_and_handles_are_named)
{
    begin();
    REFUSED(treaty_publish(A, treaty_object_class_handle(A, "Thnig"), NULL, 0),
            TREATY_ERROR_NOT_FOUND, "Thnig");
    REFUSED(treaty_set(A, thing, treaty_integer(treaty_attribute_handle(A, "Thing", "mod"), 1)),
            TREATY_ERROR_NOT_FOUND, "mod");
    REFUSED(treaty_subscribe(A, 9999, NULL, 0, NULL), TREATY_ERROR_NOT_FOUND, "9999");
    REFUSED(treaty_publish(A, 0x10000 + class_named("Thing"), NULL, 0), TREATY_ERROR_NOT_FOUND,
            "handle");
    REFUSED(treaty_set(A, thing, treaty_integer(0x10000 + member("x"), 2)), TREATY_ERROR_NOT_FOUND,
            "handle");
    REFUSED(treaty_set(A, thing, integer("z", 1)), TREATY_ERROR_NOT_FOUND, "Gadget");
    REFUSED(treaty_set(A, 42, integer("x", 2)), TREATY_ERROR_NOT_FOUND, "object");
    REFUSED(treaty_register_object(A, class_named("Ping"), NULL, NULL, 0, NULL, NULL),
            TREATY_ERROR_ARGUMENT, "Ping");
    assert_unharmed();
}
END_TEST

START_TEST(an_embedded_rti_refuses_a_request_past_its_limit)
{
    treaty_rti *strict = NULL;
    OK(treaty_rti_start(&strict, TREATY_SIZED(treaty_rti_options, .request_limit = 1024)));
    g_autofree char *large = g_strnfill(2048, ' ');
    treaty_federate *refused = NULL;
    REFUSED(treaty_join(&refused,
                        JOINING(.rti = treaty_rti_endpoint(strict),
                                .modules = &(treaty_module){"large", large}, .module_count = 1)),
            TREATY_ERROR_LIMIT, "1024 bytes");
    OK(treaty_rti_stop(strict));
}
END_TEST

static treaty_status update_at(double time)
{
    return treaty_update(A, thing, VALUES(integer("x", 2)), WITH(.time = time));
}

START_TEST(times_must_be_finite_and_ahead)
{
    begin();
    REFUSED(update_at(4), TREATY_ERROR_TIME, "4");
    REFUSED(update_at(NAN), TREATY_ERROR_ARGUMENT, "timestamp");
    REFUSED(update_at(INFINITY), TREATY_ERROR_ARGUMENT, "timestamp");
    REFUSED(treaty_advance_to(A, 4), TREATY_ERROR_TIME, "already 5");
    REFUSED(treaty_advance_to(A, NAN), TREATY_ERROR_ARGUMENT, "NaN");
    REFUSED(treaty_advance_to(A, INFINITY), TREATY_ERROR_ARGUMENT, "next-message");
    REFUSED(treaty_set_lookahead(A, -1), TREATY_ERROR_ARGUMENT, "lookahead");
    REFUSED(treaty_set_lookahead(A, NAN), TREATY_ERROR_ARGUMENT, "lookahead");
    assert_unharmed();
}
END_TEST

START_TEST(a_call_with_one_bad_value_sends_none)
{
    begin();
    treaty_value x = integer("x", 2);
    REFUSED(treaty_update(A, thing, VALUES(x, treaty_point(member("at"), 1, NAN, 0)), NULL),
            TREATY_ERROR_ARGUMENT, "NaN");
    REFUSED(treaty_update(A, thing, VALUES(x, integer("apart", INT64_MAX)), NULL),
            TREATY_ERROR_TYPE, "apart");
    REFUSED(treaty_update(A, thing, VALUES(integer("mood", 1), integer("fixed", 1)), NULL),
            TREATY_ERROR_NOT_ALLOWED, "static");
    REFUSED(treaty_update(A, thing, VALUES(x, x), NULL), TREATY_ERROR_ARGUMENT, "twice");
    REFUSED(treaty_update(A, thing, NULL, 1, NULL), TREATY_ERROR_ARGUMENT, "value");
    REFUSED(treaty_update(NULL, thing, &x, 1, NULL), TREATY_ERROR_ARGUMENT, "NULL");
    REFUSED(treaty_register_object(A, class_named("Thing"), NULL, VALUES(integer("depth", -1)),
                                   NULL, NULL),
            TREATY_ERROR_ARGUMENT, "treaty:min");
    assert_unharmed();
}
END_TEST

static treaty_status query_between(const char *name, double low, double high)
{
    const treaty_result *result = NULL;
    return treaty_query_range(A, member(name), &low, &high, &result);
}

START_TEST(a_range_must_make_sense)
{
    begin();
    REFUSED(query_between("x", 2, 1), TREATY_ERROR_ARGUMENT, "range");
    REFUSED(query_between("x", NAN, 1), TREATY_ERROR_ARGUMENT, "NaN");
    REFUSED(query_between("blob", 0, 1), TREATY_ERROR_TYPE, "blob");
    assert_unharmed();
}
END_TEST

static void advance_from_inside(treaty_federate *who, G_GNUC_UNUSED const treaty_event *event,
                                void *called)
{
    REFUSED(treaty_advance_to(who, 9), TREATY_ERROR_STATE, "callback");
    REFUSED(treaty_evoke_callbacks(who, 0), TREATY_ERROR_STATE, "callback");
    *(bool *)called = true;
}

START_TEST(one_advance_at_a_time)
{
    begin();
    bool called = false;
    OK(treaty_set_callbacks(
        A, TREATY_SIZED(treaty_callbacks, .context = &called, .other = advance_from_inside)));
    ask(A, TREATY_TIME_ADVANCE_AVAILABLE, 6);
    REFUSED(treaty_request_advance(A, TREATY_TIME_ADVANCE, 7), TREATY_ERROR_STATE, "advanc");
    REFUSED(query_between("x", 0, 1), TREATY_ERROR_STATE, "grant");
    OK(treaty_advance_to(B, 6));
    assert_granted(A, 6, 0);
    ck_assert(called);
}
END_TEST

START_TEST(a_join_that_cannot_work_says_why)
{
    g_autofree char *nowhere = g_strconcat("ipc://", scratch_path("nobody"), NULL);
    REFUSED(treaty_join(&C, JOINING(.rti = nowhere, .join_timeout = 0.1)), TREATY_ERROR_CONNECTION,
            nowhere);
    REFUSED(treaty_join(&C, JOINING(.fom = scratch_path("absent.xml"))), TREATY_ERROR_FOM,
            "absent.xml");
    REFUSED(treaty_join(&C, JOINING(.leaf = "twig")), TREATY_ERROR_NOT_FOUND, "twig");
    REFUSED(treaty_join(&C, JOINING(.policies = TREATY_SIZED(treaty_policies, .placement = "x"))),
            TREATY_ERROR_ARGUMENT, "placement");
    assert_federations("");
    begin();
    assert_unharmed();
}
END_TEST

/* Sends the test's own RTI what no ambassador would, and expects a refusal or a broken link, with a
 * reason. */
static void assert_turned_away(bool greet, const void *bytes, size_t size, const char *words)
{
    int64_t deadline = g_get_monotonic_time() + PATIENCE_SECONDS * G_TIME_SPAN_SECOND;
    frame_link *link = NULL;
    OK(link_dial(&(link_options){.deadline = deadline}, &link));
    buffer frame = {0};
    if (greet)
        put_hello(&frame, &(hello_message){.version = PROTOCOL_VERSION});
    buffer_append(&frame, (span){bytes, size});
    OK(link->methods->send(link, frame.data, frame.size, deadline));
    buffer_free(&frame);
    const uint8_t *reply = NULL;
    treaty_status status = link->methods->receive(link, &reply, &size, deadline);
    if (status == TREATY_OK)
        ck_assert_msg(memmem(reply, size, words, strlen(words)), "no refusal says %s", words);
    else
        REFUSED(status, TREATY_ERROR_CONNECTION, words);
    link->methods->close(link);
}

START_TEST(a_malformed_frame_harms_only_its_sender)
{
    begin();
    assert_turned_away(false, "GET / HTTP/1.1\r\n", 16, "malformed");
    assert_turned_away(false, (uint8_t[]){RECORD_HELLO, 1, 0, 0, 0, 99}, 6, "version");
    assert_turned_away(true, (uint8_t[]){RECORD_JOIN, 255, 255, 255, 255}, 5, "limit");
    assert_turned_away(true, (uint8_t[]){RECORD_CREATE, 2, 0, 0, 0, 200, 200}, 7, "malformed");
    assert_turned_away(true, (uint8_t[]){RECORD_STEP, 0, 0, 0, 0}, 5, "not joined");
    assert_turned_away(true, (uint8_t[]){250, 0, 0, 0, 0}, 5, "type 250");
    assert_unharmed();
}
END_TEST

Suite *bad_input_suite(void)
{
    return STORIES("bad-input", unknown_names_and_handles_are_named,
                   an_embedded_rti_refuses_a_request_past_its_limit, times_must_be_finite_and_ahead,
                   a_call_with_one_bad_value_sends_none, a_range_must_make_sense,
                   one_advance_at_a_time, a_join_that_cannot_work_says_why,
                   a_malformed_frame_harms_only_its_sender);
}
