/* Creating and destroying, joining late, resigning, and synchronisation points. */
#include "tests/federation/fixture.h"

START_TEST(the_plain_services_manage_a_federation)
{
    const treaty_create_options *options = TREATY_SIZED(
        treaty_create_options, .fom = source_path("tests/federation/story.xml"), .founders = 2);
    const treaty_join_options *plain = JOINING(.name = "A", .existing = true);
    REFUSED(treaty_join(&A, plain), TREATY_ERROR_NOT_FOUND, STORY_FEDERATION);
    OK(treaty_create_federation(connection(), STORY_FEDERATION, options));
    REFUSED(treaty_create_federation(connection(), STORY_FEDERATION, options), TREATY_ERROR_EXISTS,
            STORY_FEDERATION);
    found_with(2, (const treaty_join_options *[]){plain, plain});
    assert_federates("A B");
    REFUSED(treaty_destroy_federation(connection(), STORY_FEDERATION), TREATY_ERROR_STATE,
            STORY_FEDERATION);
    resign(&A, TREATY_RESIGN_DELETE);
    resign(&B, TREATY_RESIGN_DELETE);
    assert_federations(STORY_FEDERATION);
    OK(treaty_destroy_federation(connection(), STORY_FEDERATION));
    assert_federations("");
}
END_TEST

START_TEST(two_federations_do_not_hear_each_other)
{
    found(1);
    c_joins(JOINING(.federation = "other"));
    assert_federations("other " STORY_FEDERATION);
    subscribe(C, "Thing");
    new_thing(A, NULL);
    OK(treaty_advance_to(A, 5));
    OK(treaty_advance_to(C, 9));
    assert_heard(C, "");
}
END_TEST

START_TEST(a_late_joiner_starts_in_nobodys_past_with_current_values)
{
    found(2);
    treaty_object kept = new_thing(A, "kept");
    OK(treaty_delete_object(B, new_thing(B, "gone"), WITH(.time = 2)));
    OK(treaty_update(A, kept, VALUES(integer("x", 7)), WITH(.time = 3)));
    all_step_to(5);
    c_joins(NULL);
    ck_assert(treaty_time(C) >= 5 && treaty_own_handle(C) == 3);
    await_roster(A, "joined C");
    OK(treaty_subscribe(C, class_named("Thing"), MEMBERS(member("x")), WITH(.time = 6)));
    all_step_to(7);
    assert_heard(C, "discover Thing kept x=7 @6:0");
}
END_TEST

static void count_discovery(G_GNUC_UNUSED treaty_federate *who, const treaty_event *event,
                            void *seen)
{
    ck_assert(g_hash_table_add(seen, g_memdup2(&event->object, sizeof event->object)));
}

START_TEST(each_of_ten_thousand_objects_is_discovered_once)
{
    found_with(1, (const treaty_join_options *[]){JOINING(.not_regulating = true)});
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
    c_joins(JOINING(.not_regulating = true, .not_constrained = true));
    OK(treaty_set_callbacks(
        C, TREATY_SIZED(treaty_callbacks, .context = seen, .discover = count_discovery)));
    for (int i = 1; i <= 10000; i++) {
        new_thing(A, NULL);
        if (i == 5000)
            subscribe(C, "Thing");
        if (i % 100 == 0)
            OK(treaty_evoke_callbacks(i % 200 ? C : A, 0));
    }
    OK(treaty_advance_to(A, 1));
    while (g_hash_table_size(seen) < 10000)
        OK(treaty_evoke_callbacks(C, PATIENCE_SECONDS));
    OK(treaty_advance_to(C, 1));
}
END_TEST

START_TEST(resigning_deletes_or_divests)
{
    found(3);
    subscribe(C, "Thing");
    new_thing(A, NULL);
    treaty_object left = new_thing(B, NULL);
    all_step_to(1);
    heard(C);
    OK(treaty_update(B, left, VALUES(integer("x", 2)), WITH(.time = 3)));
    resign(&A, TREATY_RESIGN_DELETE);
    resign(&B, TREATY_RESIGN_DIVEST);
    all_step_to(4);
    assert_contains(heard(C), "remove @1:1; reflect x=2 @3:0; offered ");
    ck_assert_int_eq(read_integer(C, left, "x"), 2);
    await_roster(C, "resigned B");
    assert_federates("C");
}
END_TEST

START_TEST(federates_resign_in_every_order)
{
    treaty_federate **const cast[] = {&A, &B, &C};
    for (const char *const *order = WORDS("ABC", "ACB", "BAC", "BCA", "CAB", "CBA"); *order;
         order++) {
        found(2);
        all_step_to(1);
        c_joins(NULL);
        for (int turn = 0; turn < 3; turn++) {
            new_thing(*cast[(*order)[turn] - 'A'], NULL);
            resign(cast[(*order)[turn] - 'A'], TREATY_RESIGN_DELETE);
            all_step_to(2 + turn);
        }
        assert_federations("");
    }
}
END_TEST

START_TEST(a_name_in_use_is_refused_and_a_freed_one_is_not)
{
    found(1);
    c_joins(NULL);
    REFUSED(treaty_join(&B, JOINING(.name = "C")), TREATY_ERROR_EXISTS, "C");
    resign(&C, TREATY_RESIGN_DELETE);
    all_step_to(1);
    c_joins(NULL);
    ck_assert_uint_eq(treaty_own_handle(C), 3);
    assert_federates("A C");
}
END_TEST

START_TEST(an_observer_holds_nobody_up)
{
    found(1);
    treaty_object thing = new_thing(A, NULL);
    all_step_to(1);
    c_joins(JOINING(.observer = true));
    assert_federates("A");
    REFUSED(treaty_publish(C, class_named("Thing"), NULL, 0), TREATY_ERROR_NOT_ALLOWED, "observer");
    OK(treaty_set(A, thing, integer("x", 2)));
    OK(treaty_synchronize(A, "alone"));
    OK(treaty_advance_to(A, 5));
    ck_assert_int_eq(read_integer(C, thing, "x"), 1);
    OK(treaty_advance_to(C, 5));
    ck_assert_int_eq(read_integer(C, thing, "x"), 2);
    resign(&C, TREATY_RESIGN_DELETE);
}
END_TEST

static void achieve(treaty_federate *who, const char *label)
{
    OK(treaty_achieve_sync_point(who, label));
    OK(treaty_evoke_callbacks(who, 0));
}

START_TEST(a_point_waits_for_late_joiners_but_not_for_those_who_left)
{
    found(2);
    OK(treaty_register_sync_point(A, "ready", NULL, 0, NULL));
    assert_contains(heard_after(A, 1), "announced ready");
    c_joins(NULL);
    assert_contains(heard_after(C, 1), "announced ready");
    achieve(A, "ready");
    resign(&B, TREATY_RESIGN_DELETE);
    OK(treaty_evoke_callbacks(A, 0.02));
    assert_heard(A, "");
    OK(treaty_synchronize(C, "ready"));
    assert_contains(heard_after(A, 1), "synchronized ready");
    assert_at(A, 0, 0);
}
END_TEST

START_TEST(a_discovery_held_for_a_later_time_does_not_hold_up_a_barrier)
{
    found_with(2, (const treaty_join_options *[]){NULL, JOINING(.lookahead = 9)});
    OK(treaty_subscribe(B, class_named("Thing"), NULL, 0, NULL));
    all_step_to(9);
    new_thing(A, NULL);
    OK(treaty_advance_to(A, 10));
    OK(treaty_register_sync_point(A, "ready", NULL, 0, NULL));
    achieve(A, "ready");
    assert_contains(heard_after(B, 1), "announced ready");
    OK(treaty_synchronize(B, "ready"));
    assert_heard(B, "synchronized ready");
}
END_TEST

START_TEST(a_point_may_be_for_some_only)
{
    found(3);
    OK(treaty_register_sync_point(A, "pair", ARRAY(treaty_federate_handle, 1, 2), NULL));
    OK(treaty_register_sync_point(A, "pair", NULL, 0, NULL));
    assert_contains(heard_after(A, 2), "announced pair; outcome ERROR_EXISTS pair");
    achieve(C, "pair");
    assert_contains(heard_after(C, 1), "outcome ERROR_NOT_FOUND pair");
    achieve(A, "pair");
    OK(treaty_synchronize(B, "pair"));
    assert_heard(B, "announced pair; synchronized pair");
}
END_TEST

Suite *membership_suite(void)
{
    return STORIES(
        "membership", the_plain_services_manage_a_federation,
        two_federations_do_not_hear_each_other,
        a_late_joiner_starts_in_nobodys_past_with_current_values,
        each_of_ten_thousand_objects_is_discovered_once, resigning_deletes_or_divests,
        federates_resign_in_every_order, a_name_in_use_is_refused_and_a_freed_one_is_not,
        an_observer_holds_nobody_up, a_point_waits_for_late_joiners_but_not_for_those_who_left,
        a_point_may_be_for_some_only, a_discovery_held_for_a_later_time_does_not_hold_up_a_barrier);
}
