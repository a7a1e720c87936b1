/* Variables, lists and listeners. Loop tests take the number of parts, and expect one result. */
#include "tests/model/stage.h"

static void three_things(treaty_model *model)
{
    deal_things(model, 3);
}

static void describe(treaty_model *model, treaty_entity self, treaty_entity it)
{
    treaty_vector place = treaty_entity_point(model, it, "place");
    say(model, self, "%" PRId64 " %g %d (%g %g %g) '%s'", treaty_entity_integer(model, it, "count"),
        treaty_entity_float(model, it, "weight"), treaty_entity_boolean(model, it, "lit"), place.x,
        place.y, place.z, treaty_entity_string(model, it, "label"));
}

ACTION(write_and_watch)
{
    if (self == 1) {
        treaty_entity_set_integer(model, self, "count", INT64_MIN);
        treaty_entity_set_float(model, self, "weight", 0.25);
        treaty_entity_set_boolean(model, self, "lit", true);
        treaty_entity_set_point(model, self, "place", (treaty_vector){1, -2, 3});
        treaty_entity_set_string(model, self, "label", "<é&🐑>");
    } else if (self == 2) {
        describe(model, self, 1);
    }
}

START_TEST(writes_of_every_type_show_in_the_next_round)
{
    assert_says("1 0 0 0 (0 0 0) ''; 2 -9223372036854775808 0.25 1 (1 -2 3) '<é&🐑>'", .parts = _i,
                .start = three_things, .step = write_and_watch, .until = 2);
}
END_TEST

static void tell_claim(treaty_model *model, treaty_entity self, const treaty_verdict *verdict,
                       G_GNUC_UNUSED void *context)
{
    say(model, self, "%" PRId64 " %s, %" PRId64 " is held by %" PRId64 " '%s'", self,
        verdict->status == TREATY_OK ? "won" : "lost", verdict->entity,
        treaty_entity_integer(model, verdict->entity, "holder"),
        treaty_entity_string(model, verdict->entity, "motto"));
}

/* Thing 1 claims {1}, 2 claims {1, 2}, and 3 claims {2}. */
ACTION(claim_in_a_chain)
{
    treaty_model_begin_claim(model);
    for (treaty_entity it = MAX(1, self - 1); it <= MIN(2, self); it++) {
        g_autofree char *motto = g_strdup_printf("of %" PRId64, self);
        treaty_entity_set_integer(model, it, "holder", self);
        treaty_entity_set_string(model, it, "motto", motto);
    }
    treaty_model_end_claim(model, tell_claim, NULL);
}

START_TEST(claims_win_whole_and_in_the_order_of_ids)
{
    assert_says("0 1 won, 1 is held by 1 'of 1'; 0 2 lost, 1 is held by 1 'of 1'; "
                "0 3 won, 2 is held by 3 'of 3'",
                .parts = _i, .start = three_things, .born = claim_in_a_chain);
}
END_TEST

static void tell_sum(treaty_model *model, treaty_entity self, const treaty_verdict *verdict,
                     G_GNUC_UNUSED void *context)
{
    say(model, self, "%s %" PRId64, treaty_status_name(verdict->status), verdict->integer);
}

ACTION(add_to_one)
{
    treaty_entity_add_integer(model, 1, "stock", 2, tell_sum, NULL);
    /* Only this order of additions gives 1. */
    treaty_entity_add_float(model, 1, "heat", (double[]){1e20, -1e20, 1}[self - 1], NULL, NULL);
}

ACTION(show_heat)
{
    if (treaty_model_part(model) == 0)
        say(model, 0, "heat %g", treaty_entity_float(model, 1, "heat"));
}

START_TEST(additions_apply_in_the_order_of_ids_within_bounds)
{
    assert_says("0 TREATY_OK 2; 0 TREATY_OK 4; 0 TREATY_OUT_OF_BOUNDS 4; 0 heat 1", .parts = _i,
                .start = three_things, .born = add_to_one, .end_of_tick = show_heat);
}
END_TEST

static void declare_gadget(treaty_model *model, G_GNUC_UNUSED unsigned part)
{
    treaty_model_declare_class(model, "Gadget",
                               TREATY_SIZED(treaty_class_options, .parent = "Thing"));
    treaty_model_declare_variable(model, "Gadget", "colour", TREATY_VARIABLE_STRING,
                                  TREATY_VIEWABLE);
}

static void tell_entity(treaty_model *model, treaty_entity it, G_GNUC_UNUSED void *context)
{
    say(model, 0, "%s %s %" PRId64 " at %" PRId64, treaty_entity_exists(model, it) ? "new" : "gone",
        treaty_entity_class(model, it), it, treaty_entity_integer(model, it, "count"));
}

static void tell_change(treaty_model *model, treaty_entity it, const char *variable,
                        G_GNUC_UNUSED void *context)
{
    say(model, 0, "%" PRId64 ".%s", it, variable);
}

static void listen_in_part_0(treaty_model *model)
{
    deal_things(model, 2);
    if (treaty_model_part(model) == 0)
        treaty_model_listen(model, "Thing",
                            TREATY_SIZED(treaty_listeners, .discovered = tell_entity,
                                         .changed = tell_change, .removed = tell_entity));
}

ACTION(come_and_go)
{
    if (self == 2 && treaty_model_now(model) == 1) {
        treaty_entity gadget = treaty_entity_create(model, "Gadget", 7);
        treaty_entity_set_integer(model, gadget, "count", 70);
        treaty_entity_set_integer(model, self, "count", 1);
        treaty_entity_set_integer(model, self, "count", 2);
        treaty_entity_set_float(model, self, "weight", 0);
    } else if (self == 7) {
        treaty_entity_set_string(model, self, "colour", "red");
        treaty_entity_delete(model, self);
    }
}

START_TEST(listeners_hear_local_and_remote_entities_alike)
{
    assert_says("0 new Thing 1 at 0; 0 new Thing 2 at 0; 1 2.count; 1 new Gadget 7 at 70; "
                "2 gone Gadget 7 at 70",
                .parts = _i, .declare = declare_gadget, .start = listen_in_part_0,
                .step = come_and_go, .until = 3);
}
END_TEST

/* Things jump on a small grid, so many share a spot or lie on the edge of a box. */
ACTION(jump_and_search)
{
    treaty_vector low = treaty_entity_point(model, self, "place"), high = {low.x + 1, low.y + 2, 0};
    treaty_entities all = treaty_model_all(model, "Thing");
    treaty_entities near = treaty_model_within(model, "Thing", "place", low, high);
    size_t found = 0;
    for (size_t i = 0; i < all.count; i++) {
        treaty_vector at = treaty_entity_point(model, all.ids[i], "place");
        ck_assert(i == 0 || all.ids[i - 1] < all.ids[i]);
        if (at.x >= low.x && at.x <= high.x && at.y >= low.y && at.y <= high.y)
            ck_assert(found < near.count && near.ids[found++] == all.ids[i]);
    }
    ck_assert_uint_eq(found, near.count);

    treaty_vector next = {0};
    next.x = floor(4 * treaty_model_random(model, self));
    next.y = floor(4 * treaty_model_random(model, self));
    treaty_entity_set_point(model, self, "place", next);
    if (self == 1)
        say(model, self, "%zu", all.count);
    if (self == 10 + treaty_model_now(model))
        treaty_entity_delete(model, self);
}

static void twenty_things(treaty_model *model)
{
    deal_things(model, 20);
}

START_TEST(searches_match_brute_force)
{
    assert_says("1 20; 2 19; 3 18; 4 17; 5 16", .parts = _i, .start = twenty_things,
                .step = jump_and_search, .until = 5);
}
END_TEST

Suite *variables_suite(void)
{
    Suite *suite = suite_create("variables");
    TCase *tests = add_case(suite, "variables");
    tcase_add_loop_test(tests, writes_of_every_type_show_in_the_next_round, 1, 3);
    tcase_add_loop_test(tests, claims_win_whole_and_in_the_order_of_ids, 1, 4);
    tcase_add_loop_test(tests, additions_apply_in_the_order_of_ids_within_bounds, 1, 4);
    tcase_add_loop_test(tests, listeners_hear_local_and_remote_entities_alike, 1, 3);
    tcase_add_loop_test(tests, searches_match_brute_force, 1, 3);
    return suite;
}
