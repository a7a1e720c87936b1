/* Declarations, objects, interactions and names. */
#include "tests/federation/fixture.h"

#define TAGGED(text) WITH(.user_tag = (text), .user_tag_size = strlen(text))

START_TEST(an_object_is_discovered_reflected_and_removed)
{
    found(2);
    subscribe(A, "Thing");
    subscribe(B, "Thing");
    treaty_object thing = new_thing(A, "lamp");
    all_step_to(1);
    OK(treaty_update(A, thing, VALUES(integer("y", 3), integer("x", 2)), TAGGED("moved")));
    OK(treaty_delete_object(A, thing, TAGGED("broken")));
    all_step_to(2);
    assert_heard(B, "discover Thing lamp x=1 depth=2 @0:1; reflect y=3 x=2 'moved' @1:1; "
                    "remove 'broken' @1:1");
    assert_heard(A, "");
}
END_TEST

START_TEST(a_long_row_of_like_updates_loses_only_those_that_are_refused)
{
    found(2);
    treaty_object own = new_thing(A, NULL), foreign = new_thing(B, NULL);
    subscribe(B, "Thing");
    all_step_to(1);
    heard(B);
    const uint8_t not_a_number[16] = {0x7F, 0xF8};
    treaty_member at = member("at");
    g_autoptr(GString) expected = g_string_new(NULL);
    for (int i = 0; i < 6000; i++) {
        OK(treaty_set(A, own, treaty_point(at, i, 1, 0)));
        g_string_append_printf(expected, "%sreflect at=%d,1 @1:1", i ? "; " : "", i);
        if (i != 7)
            continue;
        REFUSED(treaty_set(A, own, treaty_bytes(at, not_a_number, sizeof not_a_number)),
                TREATY_ERROR_ARGUMENT, "NaN");
        REFUSED(treaty_set(A, foreign, treaty_point(at, 0, 0, 0)), TREATY_ERROR_NOT_ALLOWED, "own");
    }
    all_step_to(2);
    ck_assert(strcmp(heard(B), expected->str) == 0);
}
END_TEST

START_TEST(a_federate_can_hear_itself)
{
    found_with(1, (const treaty_join_options *[]){JOINING(.hear_self = true)});
    subscribe(A, "Thing");
    OK(treaty_set(A, new_thing(A, NULL), integer("x", 2)));
    all_step_to(1);
    assert_heard(A, "discover Thing x=1 depth=2 @0:1; reflect x=2 @0:1");
}
END_TEST

START_TEST(a_superclass_subscriber_hears_only_its_part)
{
    found(3);
    subscribe(B, "Thing");
    subscribe(B, "Ping");
    subscribe(C, "Gadget");
    subscribe(C, "LoudPing");
    OK(treaty_register_object(A, class_named("Gadget"), NULL,
                              VALUES(integer("x", 1), integer("z", 2)), NULL, NULL));
    OK(treaty_send_interaction(A, class_named("LoudPing"),
                               VALUES(integer("n", 1), integer("volume", 9)), TAGGED("hey")));
    ping(A, 2, NULL);
    all_step_to(1);
    assert_heard(
        B, "discover Thing x=1 @0:1; interaction Ping n=1 'hey' @0:1; interaction Ping n=2 @0:1");
    assert_heard(
        C, "discover Thing.Gadget x=1 z=2 @0:1; interaction Ping.LoudPing n=1 volume=9 'hey' @0:1");
}
END_TEST

START_TEST(a_subscription_widens_and_narrows)
{
    found(2);
    treaty_object thing = new_thing(A, NULL);
    all_step_to(1);
    OK(treaty_subscribe(B, class_named("Thing"), MEMBERS(member("x")), NULL));
    OK(treaty_subscribe(B, class_named("Thing"), MEMBERS(member("depth")), WITH(.time = 2)));
    OK(treaty_unsubscribe(B, class_named("Thing"), MEMBERS(member("x")), WITH(.time = 3)));
    OK(treaty_update(A, thing, VALUES(integer("x", 2), integer("y", 2)), NULL));
    OK(treaty_update(A, thing, VALUES(integer("x", 3)), WITH(.time = 3)));
    all_step_to(4);
    assert_heard(B, "discover Thing x=1 @1:1; reflect x=2 @1:1; reflect depth=2 @2:0");
}
END_TEST

START_TEST(unpublishing_ends_sending_and_owning)
{
    found(1);
    treaty_object thing = new_thing(A, NULL);
    OK(treaty_unpublish(A, class_named("Thing"), MEMBERS(member("x"))));
    OK(treaty_unpublish(A, class_named("Ping"), NULL, 0));
    REFUSED(treaty_set(A, thing, integer("x", 2)), TREATY_ERROR_NOT_ALLOWED, "publish");
    REFUSED(treaty_send_interaction(A, class_named("Ping"), NULL, 0, NULL),
            TREATY_ERROR_NOT_ALLOWED, "publish");
    all_step_to(1);
    assert_heard(A, "divested x @0:1");
}
END_TEST

START_TEST(a_name_belongs_to_one_live_object)
{
    found(2);
    treaty_object refused = new_thing(B, "lamp");
    treaty_object first = new_thing(A, "lamp"), named = 0;
    all_step_to(1);
    assert_contains(heard(B), "outcome ERROR_EXISTS");
    REFUSED(treaty_set(B, refused, integer("x", 2)), TREATY_ERROR_NOT_ALLOWED, "name was in use");
    OK(treaty_find_object(B, "lamp", &named));
    ck_assert_uint_eq(named, first);
    OK(treaty_delete_object(A, first, NULL));
    treaty_object second = new_thing(B, "lamp");
    all_step_to(2);
    const char *name = NULL;
    OK(treaty_object_name(A, second, &name));
    ck_assert_str_eq(name, "lamp");
    ck_assert_uint_ne(second, first);
}
END_TEST

START_TEST(owners_are_asked_to_provide)
{
    found(2);
    treaty_object thing = new_thing(A, NULL);
    new_thing(A, NULL);
    all_step_to(1);
    OK(treaty_request_update(B, thing, MEMBERS(member("x"), member("depth")), TAGGED("please")));
    OK(treaty_request_class_update(B, class_named("Thing"), MEMBERS(member("y")), NULL));
    all_step_to(2);
    assert_heard(A, "provide x 'please' @1:1; provide y @1:1; provide y @1:1");
}
END_TEST

START_TEST(groups_travel_apart)
{
    found(2);
    subscribe(B, "Thing");
    treaty_object thing = new_thing(A, NULL);
    OK(treaty_update(A, thing, VALUES(integer("apart", 4), integer("x", 3)), NULL));
    all_step_to(1);
    assert_heard(B, "discover Thing x=1 depth=2 @0:1; reflect x=3 @0:1; reflect apart=4 @0:1");
}
END_TEST

START_TEST(names_and_handles_convert_both_ways)
{
    found(2);
    const treaty_fom *fom = treaty_federation_fom(B);
    treaty_class gadget = treaty_object_class_handle(A, "HLAobjectRoot.Thing.Gadget");
    ck_assert_str_eq(treaty_fom_class(fom, gadget)->name, "Thing.Gadget");
    ck_assert_str_eq(treaty_fom_member(fom, treaty_attribute_handle(A, "Gadget", "x"))->name, "x");
    ck_assert_str_eq(treaty_fom_member(fom, treaty_parameter_handle(A, "Ping", "n"))->name, "n");
    ck_assert_uint_eq(treaty_class_of(new_thing(A, NULL)), class_named("Thing"));
    ck_assert(treaty_own_handle(B) == 2 && treaty_find_federate(A, "B") == 2);
    ck_assert_str_eq(treaty_federate_name(B, 1), "A");
    ck_assert(treaty_find_federate(A, "Z") == 0 && !treaty_federate_name(A, 3));
}
END_TEST

Suite *objects_suite(void)
{
    return STORIES("objects", an_object_is_discovered_reflected_and_removed,
                   a_long_row_of_like_updates_loses_only_those_that_are_refused,
                   a_federate_can_hear_itself, a_superclass_subscriber_hears_only_its_part,
                   a_subscription_widens_and_narrows, unpublishing_ends_sending_and_owning,
                   a_name_belongs_to_one_live_object, owners_are_asked_to_provide,
                   groups_travel_apart, names_and_handles_convert_both_ways);
}
