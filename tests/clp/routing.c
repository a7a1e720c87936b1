/* What crosses which link: events, reflections, requests, reads and summaries. */
#include "tests/clp/fixture.h"

static void count_event(G_GNUC_UNUSED treaty_federate *federate,
                        G_GNUC_UNUSED const treaty_event *event, void *context)
{
    ++*(int *)context;
}

static void count_reflections(treaty_federate *federate, int *count)
{
    must(treaty_set_callbacks(
        federate, TREATY_SIZED(treaty_callbacks, .context = count, .reflect = count_event)));
}

static traffic through_root(const tree *self)
{
    traffic total = {0};
    for (unsigned child = 1; child <= 2; child++) {
        traffic_add(&total, rig_sent(self->rig, 0, child));
        traffic_add(&total, rig_sent(self->rig, child, 0));
    }
    return total;
}

static size_t points_near(tree *self, unsigned asker, double x, double y)
{
    const treaty_result *result = NULL;
    must(treaty_query_range(self->at[asker], self->point.attribute, (double[]){x - 1, y - 1},
                            (double[]){x + 1, y + 1}, &result));
    return result->count;
}

static void move_point(tree *self, unsigned owner, treaty_object point, double x, double y)
{
    must(treaty_set(self->at[owner], point, treaty_point(self->point.attribute, x, y, 0)));
    step(self);
}

/* The first query has the summaries built. */
static treaty_object summarised_point(tree *self, unsigned owner)
{
    treaty_object point = add_point(self->at[owner], 0, 0);
    step(self);
    ck_assert_uint_eq(points_near(self, 4, 0, 0), 1);
    step(self);
    sent_since(self);
    return point;
}

START_TEST(traffic_between_neighbours_never_visits_the_root)
{
    g_auto(tree) t = tree_placing("local");
    int heard = 0;
    count_reflections(t.at[4], &heard);
    must(treaty_subscribe(t.at[4], t.point.of, NULL, 0, NULL));
    counter shared = counter_from(&t, 3);
    treaty_object point = summarised_point(&t, 3);
    traffic before = through_root(&t);
    for (int i = 0; i < 5; i++) {
        write_from(&shared, 4);
        move_point(&t, 3, point, 0.01 * i, 0);
        uint64_t frames = through_root(&t).frames;
        read_from(&shared, 4, 1);
        ck_assert_uint_eq(points_near(&t, 4, 0, 0), 1);
        ck_assert_uint_eq(through_root(&t).frames, frames);
    }
    traffic root = traffic_since(through_root(&t), before);
    ck_assert_int_eq(heard, 5);
    ck_assert_uint_eq(root.events + root.notices + root.asks, 0);
    traffic all = sent_since(&t);
    ck_assert_uint_eq(all.events, 10);
    ck_assert_uint_eq(all.notices, 10);
    ck_assert_uint_eq(all.asks, 20);
}
END_TEST

START_TEST(a_reflection_crosses_each_link_once)
{
    g_auto(tree) t = tree_placing("local");
    int heard = 0;
    for (unsigned i = 0; i < 12; i++) {
        treaty_federate *listener = rig_join(t.rig, 3 + i % 4);
        count_reflections(listener, &heard);
        must(treaty_subscribe(listener, t.point.of, NULL, 0, NULL));
    }
    treaty_object point = add_point(t.at[3], 0, 0);
    step(&t);
    sent_since(&t);
    move_point(&t, 3, point, 1, 1);
    ck_assert_int_eq(heard, 12);
    ck_assert_uint_eq(sent_since(&t).notices, CLPS - 1);
}
END_TEST

/* The nodes run after each request, so nothing merges merely by arriving together. */
START_TEST(advance_requests_merge_on_the_way_up)
{
    enum { CROWD = 40 };
    g_auto(tree) t = tree_placing(NULL);
    treaty_federate *all[CLPS + CROWD];
    for (unsigned i = 0; i < CLPS + CROWD; i++)
        all[i] = i < CLPS ? t.at[i] : rig_join(t.rig, 3 + i % 4);
    step(&t);
    sent_since(&t);
    double next = treaty_time(t.at[0]) + 1;
    for (unsigned i = 0; i < CLPS + CROWD; i++) {
        must(treaty_request_advance(all[i], TREATY_TIME_ADVANCE_AVAILABLE, next));
        must(treaty_evoke_callbacks(all[i], 0));
    }
    for (unsigned i = 0; i < CLPS + CROWD; i++) {
        must(treaty_evoke_callbacks(all[i], 0));
        ck_assert_double_eq(treaty_time(all[i]), next);
    }
    ck_assert_uint_eq(sent_since(&t).frames, (uint64_t)2 * (CLPS - 1));
}
END_TEST

START_TEST(reads_take_the_direct_path_before_and_after_each_move)
{
    g_auto(tree) t = tree_placing("last-writer");
    counter wanderer = counter_from(&t, 3);
    for (unsigned home = 0; home < CLPS; home++) {
        write_from(&wanderer, home);
        step(&t);
        ck_assert_uint_eq(rig_home(t.rig, wanderer.handle), home);
        for (unsigned asker = 0; asker < CLPS; asker++) {
            sent_since(&t);
            read_from(&wanderer, asker, 1);
            ck_assert_uint_eq(sent_since(&t).frames,
                              (uint64_t)2 * link_count(links_between(asker, home)));
        }
    }
}
END_TEST

START_TEST(routing_by_range_searches_where_a_handles_segment_is)
{
    g_auto(tree) t = tree_with((rig_options){.placement = "last-writer", .routing = "range"});
    counter first = counter_from(&t, 0);
    counter second = counter_from(&t, 0);
    write_from(&first, 4);
    write_from(&second, 6);
    step(&t);
    sent_since(&t);
    read_from(&first, 3, 1);
    ck_assert_uint_eq(sent_since(&t).asks, link_count(links_between(3, 4) | links_between(3, 6)));
    must(treaty_delete_object(t.at[0], second.handle, NULL));
    step(&t);
    write_from(&first, 4);
    step(&t);
    sent_since(&t);
    read_from(&first, 3, 1);
    ck_assert_uint_eq(sent_since(&t).asks, 2);
}
END_TEST

START_TEST(summaries_follow_a_value_and_shrink_when_it_leaves)
{
    g_auto(tree) t = tree_placing("local");
    treaty_object point = summarised_point(&t, 6);
    ck_assert_uint_eq(points_near(&t, 3, 0, 0), 1);
    ck_assert_uint_eq(sent_since(&t).asks, 4);
    move_point(&t, 6, point, 50, 50);
    ck_assert_uint_eq(points_near(&t, 3, 0, 0), 0);
    ck_assert_uint_eq(sent_since(&t).asks, 0);
    ck_assert_uint_eq(points_near(&t, 3, 50, 50), 1);
    ck_assert_uint_eq(sent_since(&t).asks, 4);
    must(treaty_delete_object(t.at[6], point, NULL));
    step(&t);
    counter_from(&t, 0);
    ck_assert_uint_eq(points_near(&t, 3, 50, 50), 0);
    ck_assert_uint_eq(sent_since(&t).asks, 0);
}
END_TEST

START_TEST(a_move_inside_a_segment_changes_no_summary)
{
    g_auto(tree) t = tree_placing("local");
    treaty_object point = summarised_point(&t, 6);
    move_point(&t, 6, point, 0.01, 0.01);
    ck_assert_uint_eq(sent_since(&t).segments, 0);
    move_point(&t, 6, point, 9, 9);
    ck_assert_uint_eq(sent_since(&t).segments, (uint64_t)2 * (CLPS - 1));
}
END_TEST

START_TEST(routing_by_address_asks_wherever_the_attribute_is)
{
    g_auto(tree) t = tree_with((rig_options){.placement = "local", .routing = "address"});
    summarised_point(&t, 6);
    ck_assert_uint_eq(points_near(&t, 3, 50, 50), 0);
    ck_assert_uint_eq(sent_since(&t).asks, 4);
}
END_TEST

START_TEST(summaries_fit_the_queries_at_any_scale)
{
    double unit = (double[]){1e-9, 1, 1e12}[_i];
    g_auto(tree) t = tree_placing("local");
    add_number(t.at[6], t.number, 12 * unit);
    step(&t);
    const treaty_result *result = NULL;
    for (int round = 0; round < 2; round++) {
        sent_since(&t);
        must(treaty_query_range(t.at[3], t.number.attribute, &unit, &(double){11 * unit}, &result));
        step(&t);
    }
    ck_assert_uint_eq(result->count, 0);
    ck_assert_uint_eq(sent_since(&t).asks, 0);
}
END_TEST

START_TEST(regions_filter_where_the_variable_is)
{
    g_auto(tree) t = tree_placing("local");
    int heard = 0;
    count_reflections(t.at[6], &heard);
    treaty_range near = {t.point.attribute, {0, 0}, {10, 10}};
    must(treaty_subscribe_region(t.at[6], 1,
                                 TREATY_SIZED(treaty_query, .ranges = &near, .range_count = 1,
                                              .attributes = &near.attribute, .attribute_count = 1),
                                 NULL));
    treaty_object inside = add_point(t.at[3], 5, 5);
    treaty_object outside = add_point(t.at[3], 20, 20);
    step(&t);
    sent_since(&t);
    move_point(&t, 3, outside, 30, 30);
    ck_assert_uint_eq(sent_since(&t).notices, 0);
    move_point(&t, 3, inside, 6, 6);
    ck_assert_uint_eq(sent_since(&t).notices, 4);
    ck_assert_int_eq(heard, 1);
}
END_TEST

Suite *routing_suite(void)
{
    Suite *suite = suite_create("routing");
    TCase *tests = add_case(suite, "routing");
    tcase_add_test(tests, traffic_between_neighbours_never_visits_the_root);
    tcase_add_test(tests, a_reflection_crosses_each_link_once);
    tcase_add_test(tests, advance_requests_merge_on_the_way_up);
    tcase_add_test(tests, reads_take_the_direct_path_before_and_after_each_move);
    tcase_add_test(tests, routing_by_range_searches_where_a_handles_segment_is);
    tcase_add_test(tests, summaries_follow_a_value_and_shrink_when_it_leaves);
    tcase_add_test(tests, a_move_inside_a_segment_changes_no_summary);
    tcase_add_test(tests, routing_by_address_asks_wherever_the_attribute_is);
    tcase_add_loop_test(tests, summaries_fit_the_queries_at_any_scale, 0, 3);
    tcase_add_test(tests, regions_filter_where_the_variable_is);
    return suite;
}
