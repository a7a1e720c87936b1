/* The ownership services, and handing objects over. */
#include "tests/federation/fixture.h"

static treaty_object thing;

static void three_and_a_thing_of_as(void)
{
    found(3);
    thing = new_thing(A, NULL);
    all_step_to(1);
}

/* One service for x, and one round. */
static void change(treaty_federate *who, treaty_ownership_service service)
{
    OK(treaty_change_ownership(who, service, thing, MEMBERS(member("x")), NULL));
    all_step_to(1);
}

static treaty_federate_handle owner_of(const char *name)
{
    treaty_federate_handle owner = 0;
    OK(treaty_query_ownership(B, thing, member(name), &owner));
    return owner;
}

START_TEST(what_is_divested_is_offered_and_can_be_taken)
{
    three_and_a_thing_of_as();
    change(A, TREATY_DIVEST);
    assert_heard(A, "divested x @1:1");
    ck_assert_uint_eq(owner_of("x"), 0);
    change(B, TREATY_ACQUIRE_IF_AVAILABLE);
    assert_heard(B, "offered x @1:1; acquired x=1 @1:2");
    change(C, TREATY_ACQUIRE_IF_AVAILABLE);
    assert_heard(C, "offered x @1:1; outcome UNAVAILABLE x @1:3");
    ck_assert(owner_of("x") == 2 && owner_of("y") == 1 && owner_of("a") == TREATY_OWNER_RTI);
    REFUSED(treaty_set(A, thing, integer("x", 2)), TREATY_ERROR_NOT_ALLOWED, "own");
}
END_TEST

START_TEST(an_offer_stands_until_it_is_taken_or_cancelled)
{
    three_and_a_thing_of_as();
    change(A, TREATY_OFFER);
    ck_assert(treaty_owns(A, thing, member("x")));
    change(A, TREATY_CANCEL_OFFER);
    change(B, TREATY_ACQUIRE_IF_AVAILABLE);
    change(A, TREATY_OFFER);
    change(B, TREATY_ACQUIRE);
    assert_heard(A, "divested x @1:5");
    assert_heard(B,
                 "offered x @1:1; outcome UNAVAILABLE x @1:3; offered x @1:4; acquired x=1 @1:5");
}
END_TEST

START_TEST(a_negotiating_owner_has_the_last_word)
{
    three_and_a_thing_of_as();
    change(A, TREATY_NEGOTIATE);
    change(B, TREATY_ACQUIRE_IF_AVAILABLE);
    change(C, TREATY_ACQUIRE_IF_AVAILABLE);
    assert_heard(A, "release-requested x @1:2; release-requested x @1:3");
    OK(treaty_set(A, thing, integer("x", 2)));
    change(A, TREATY_DIVEST_IF_WANTED);
    assert_heard(A, "divested x @1:4");
    assert_heard(B, "offered x @1:1; acquired x=2 @1:4");
    assert_heard(C, "offered x @1:1; outcome UNAVAILABLE x @1:4");
}
END_TEST

START_TEST(a_cancelled_negotiation_turns_away_only_those_who_would_not_wait)
{
    three_and_a_thing_of_as();
    change(C, TREATY_ACQUIRE);
    change(A, TREATY_NEGOTIATE);
    assert_heard(A, "release-requested x @1:1; release-requested x @1:2");
    change(B, TREATY_ACQUIRE_IF_AVAILABLE);
    change(A, TREATY_CANCEL_OFFER);
    assert_heard(B, "outcome UNAVAILABLE x @1:4");
    change(A, TREATY_DIVEST);
    assert_heard(C, "acquired x=1 @1:5");
}
END_TEST

START_TEST(those_who_wait_are_served_in_turn)
{
    three_and_a_thing_of_as();
    change(A, TREATY_DIVEST_IF_WANTED);
    change(C, TREATY_ACQUIRE);
    change(B, TREATY_ACQUIRE);
    assert_heard(A, "release-requested x @1:2; release-requested x @1:3");
    change(A, TREATY_DIVEST_IF_WANTED);
    ck_assert_uint_eq(owner_of("x"), 3);
    change(C, TREATY_DIVEST);
    assert_heard(B, "acquired x=1 @1:5");
}
END_TEST

START_TEST(a_request_can_be_cancelled_or_denied)
{
    three_and_a_thing_of_as();
    change(B, TREATY_ACQUIRE);
    change(C, TREATY_ACQUIRE);
    change(B, TREATY_CANCEL_ACQUIRE);
    change(A, TREATY_DENY_RELEASE);
    change(A, TREATY_DIVEST_IF_WANTED);
    assert_heard(B, "");
    assert_heard(C, "outcome UNAVAILABLE x @1:4");
    ck_assert_uint_eq(owner_of("x"), 1);
}
END_TEST

START_TEST(only_owned_attributes_move)
{
    three_and_a_thing_of_as();
    REFUSED(treaty_change_ownership(A, TREATY_DIVEST, thing, MEMBERS(member("shown")), NULL),
            TREATY_ERROR_NOT_ALLOWED, "shown");
    REFUSED(treaty_hand_over(A, thing, "Z", NULL), TREATY_ERROR_NOT_FOUND, "Z");
    OK(treaty_hand_over(A, thing, "B", NULL));
    all_step_to(2);
    ck_assert(owner_of("x") == 2 && owner_of("apart") == 2 && owner_of("shown") == 1);
    ck_assert(treaty_owns(B, thing, TREATY_PRIVILEGE_TO_DELETE));
}
END_TEST

START_TEST(the_new_owner_gets_the_newest_value)
{
    three_and_a_thing_of_as();
    OK(treaty_set(A, thing, integer("x", 2)));
    OK(treaty_hand_over(A, thing, "B", NULL));
    OK(treaty_set(A, thing, integer("x", 3)));
    all_step_to(2);
    assert_contains(heard(B), " x=2 ");
    assert_contains(heard(A), "outcome ERROR_NOT_ALLOWED");
    ck_assert_int_eq(read_integer(B, thing, "x"), 2);
}
END_TEST

START_TEST(ten_thousand_hand_overs_never_make_two_owners)
{
    found(2);
    thing = new_thing(A, NULL);
    treaty_member x = member("x");
    for (int turn = 1; turn <= 10000; turn++) {
        treaty_federate *giver = turn % 2 ? A : B, *taker = turn % 2 ? B : A;
        OK(treaty_set(giver, thing, treaty_integer(x, turn)));
        OK(treaty_hand_over(giver, thing, turn % 2 ? "B" : "A", NULL));
        all_step_to(0);
        ck_assert(treaty_owns(taker, thing, x) && !treaty_owns(giver, thing, x));
    }
    ck_assert_int_eq(read_integer(A, thing, "x"), 10000);
}
END_TEST

Suite *ownership_suite(void)
{
    return STORIES("ownership", what_is_divested_is_offered_and_can_be_taken,
                   an_offer_stands_until_it_is_taken_or_cancelled,
                   a_negotiating_owner_has_the_last_word,
                   a_cancelled_negotiation_turns_away_only_those_who_would_not_wait,
                   those_who_wait_are_served_in_turn, a_request_can_be_cancelled_or_denied,
                   only_owned_attributes_move, the_new_owner_gets_the_newest_value,
                   ten_thousand_hand_overs_never_make_two_owners);
}
