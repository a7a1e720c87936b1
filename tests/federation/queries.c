/* Reads, queries, aggregates and regions. */
#include "tests/federation/fixture.h"

static treaty_value at(double x, double y)
{
    return treaty_point(member("at"), x, y, 0);
}

static treaty_object place(treaty_federate *who, const char *of, const char *name, double x,
                           double y)
{
    treaty_object made = 0;
    OK(treaty_register_object(who, class_named(of), name, VALUES(at(x, y), integer("x", (int)x)),
                              NULL, &made));
    return made;
}

static void assert_rows(const treaty_result *result, const char *expected)
{
    g_autoptr(GString) names = g_string_new(NULL);
    for (size_t i = 0; i < result->count; i++)
        g_string_append_printf(names, "%s%s", i ? " " : "", result->rows[i].name);
    ck_assert_str_eq(names->str, expected);
}

static void assert_in_box(treaty_federate *who, const char *expected)
{
    const treaty_result *result = NULL;
    OK(treaty_query_range(who, member("at"), (double[]){0, 0}, (double[]){5, 5}, &result));
    assert_rows(result, expected);
}

START_TEST(a_box_finds_twins_and_its_very_edge_wherever_they_are_kept)
{
    const treaty_join_options *restless =
        JOINING(.policies = TREATY_SIZED(treaty_policies, .placement = "restless"));
    found_with(3, (const treaty_join_options *[]){restless, restless, restless});
    treaty_object twin = place(A, "Thing", "twin1", 2, 2);
    place(B, "Gadget", "twin2", 2, 2);
    treaty_object edge = place(B, "Thing", "edge", 5, 0);
    treaty_object beyond = place(C, "Thing", "beyond", nextafter(5, 6), 0);
    all_step_to(1);
    assert_in_box(C, "twin1 twin2 edge");
    OK(treaty_set(C, beyond, at(5, 5)));
    OK(treaty_hand_over(B, edge, "A", NULL));
    all_step_to(2);
    assert_in_box(A, "twin1 twin2 edge beyond");
    OK(treaty_set(A, edge, at(5, nextafter(0, -1))));
    OK(treaty_delete_object(A, twin, NULL));
    all_step_to(3);
    assert_in_box(B, "twin2 beyond");
}
END_TEST

START_TEST(the_order_of_wide_and_narrow_ranges_changes_no_answer)
{
    found(1);
    for (int i = 0; i < 400; i++) {
        g_autofree char *name = g_strdup_printf("%d", i);
        place(A, "Thing", name, i, i % 2);
    }
    all_step_to(1);
    const treaty_range even = {member("at"), {-INFINITY, 0}, {INFINITY, 0}};
    const treaty_range few = {member("x"), {197}, {202}};
    const treaty_range orders[][2] = {{even, few}, {few, even}};
    for (size_t i = 0; i < G_N_ELEMENTS(orders); i++) {
        const treaty_result *result = NULL;
        OK(treaty_query_objects(
            A, TREATY_SIZED(treaty_query, .ranges = orders[i], .range_count = 2), &result));
        assert_rows(result, "198 200 202");
    }
}
END_TEST

START_TEST(a_slow_reader_sees_its_own_time)
{
    found_with(2, (const treaty_join_options *[]){NULL, JOINING(.lookahead = 10)});
    treaty_object thing = place(A, "Thing", "walker", 1, 1);
    all_step_to(1);
    OK(treaty_update(A, thing, VALUES(at(9, 9)), WITH(.time = 3)));
    OK(treaty_delete_object(A, thing, WITH(.time = 5)));
    OK(treaty_advance_to(A, 6));
    assert_in_box(B, "walker");
    OK(treaty_advance_to(B, 3));
    assert_in_box(B, "");
    ck_assert_int_eq(read_integer(B, thing, "x"), 1);
}
END_TEST

START_TEST(patterns_ranges_and_aggregates_share_a_batch)
{
    found(2);
    place(A, "Thing", "ant1", 1, 0);
    place(B, "Gadget", "ant22", 4, 0);
    treaty_object bee = place(B, "Thing", "bee", 7, 0);
    all_step_to(1);
    treaty_batch *batch = NULL;
    const treaty_result *result = NULL;
    OK(treaty_batch_new(A, &batch));
    OK(treaty_batch_query(batch, TREATY_SIZED(treaty_query, .object_class = class_named("Thing"),
                                              .name_pattern = "a*t?")));
    OK(treaty_batch_aggregate(batch,
                              TREATY_SIZED(treaty_query,
                                           .ranges = &(treaty_range){member("x"), {4}, {INFINITY}},
                                           .range_count = 1),
                              member("at"), 0));
    OK(treaty_batch_read(batch, bee, MEMBERS(member("y"), member("x"))));
    OK(treaty_batch_run(batch));
    OK(treaty_batch_result(batch, 0, &result));
    assert_rows(result, "ant1");
    OK(treaty_batch_result(batch, 1, &result));
    ck_assert(result->count == 2 && result->sum == 11 && result->min == 4 && result->mean == 5.5);
    OK(treaty_batch_result(batch, 2, &result));
    ck_assert(result->rows[0].values[0].form == TREATY_FORM_NONE);
    ck_assert_int_eq(result->rows[0].values[1].integer, 7);
    treaty_batch_free(batch);
}
END_TEST

START_TEST(a_sum_is_exact)
{
    found(3);
    treaty_federate *const owners[] = {A, B, C};
    const double heights[] = {1e17, 1, -1e17};
    for (size_t i = 0; i < G_N_ELEMENTS(owners); i++)
        place(owners[i], "Thing", NULL, 0, heights[i]);
    all_step_to(1);
    const treaty_result *result = NULL;
    OK(treaty_aggregate(A, TREATY_SIZED(treaty_query, .object_class = class_named("Thing")),
                        member("at"), 1, &result));
    ck_assert(result->sum == 1);
}
END_TEST

static void watch(double low, double high)
{
    treaty_attribute position = member("at");
    OK(treaty_subscribe_region(
        B, 1,
        TREATY_SIZED(treaty_query, .ranges = &(treaty_range){position, {low, 0}, {high, 0}},
                     .range_count = 1, .attributes = &position, .attribute_count = 1),
        NULL));
}

START_TEST(objects_enter_and_leave_a_region_that_moves)
{
    found(2);
    watch(0, 5);
    treaty_object walker = place(A, "Thing", "walker", 4, 0);
    for (int x = 5; x <= 7; x++)
        OK(treaty_update(A, walker, VALUES(at(x, 0)), WITH(.time = x)));
    all_step_to(7);
    assert_heard(B, "enter walker at=4,0 @0:1; reflect at=5,0 @5:0; leave @6:0");
    watch(7, 9);
    OK(treaty_delete_object(A, walker, WITH(.time = 8)));
    all_step_to(8);
    assert_heard(B, "enter walker at=7,0 @7:1; leave @8:0");
    OK(treaty_unsubscribe_region(B, 1, NULL));
    place(A, "Thing", "unseen", 8, 0);
    all_step_to(9);
    assert_heard(B, "");
}
END_TEST

Suite *queries_suite(void)
{
    return STORIES("queries", a_box_finds_twins_and_its_very_edge_wherever_they_are_kept,
                   the_order_of_wide_and_narrow_ranges_changes_no_answer,
                   a_slow_reader_sees_its_own_time, patterns_ranges_and_aggregates_share_a_batch,
                   a_sum_is_exact, objects_enter_and_leave_a_region_that_moves);
}
