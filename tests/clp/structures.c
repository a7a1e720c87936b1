/* The CLP's data structures, against worked cases and seeded brute force. */
#include <float.h>

#include "ambassador/wire/exact_sum.h"
#include "rti/clp/grid.h"
#include "rti/clp/heap.h"
#include "tests/clp/fixture.h"

static const struct {
    double terms[4], sum;
} sums[] = {
    {{0}, 0},
    {{1e100, 1, -1e100}, 1},
    {{0.1, 0.2, -0.3}, 0x1p-55},
    {{0x1p53, 1}, 0x1p53},                /* A tie goes to the even neighbour, */
    {{0x1p53, 3}, 0x1p53 + 4},            /* whichever side that is, */
    {{0x1p53, 1, 0x1p-1074}, 0x1p53 + 2}, /* and the least bit breaks it */
    {{-0x1p53, -1, -0x1p-1074}, -0x1p53 - 2},
    {{1, -0x1p-1074}, 1},
    {{DBL_MIN, -0x1p-1074}, 0x0.fffffffffffffp-1022},
    {{DBL_MAX, DBL_MAX, -DBL_MAX}, DBL_MAX},
    {{DBL_MAX, 0x1p969}, DBL_MAX},
    {{DBL_MAX, 0x1p970}, INFINITY},
    {{-INFINITY, DBL_MAX}, -INFINITY},
    {{INFINITY, -INFINITY}, NAN},
};

/* As if the terms were held by two CLPs, the first with those before `cut`. */
static double sum_in_two(const double *terms, size_t count, size_t cut)
{
    exact_sum parts[2] = {0};
    for (size_t i = 0; i < count; i++)
        exact_sum_add(&parts[i >= cut], terms[i]);
    buffer sent = {0};
    exact_sum_put(&parts[0], &sent);
    exact_sum_merge(&parts[1], buffer_span(&sent));
    buffer_free(&sent);
    return exact_sum_round(&parts[1]);
}

START_TEST(a_sum_is_rounded_once_however_it_is_split)
{
    for (size_t cut = 0; cut <= 4; cut++) {
        double sum = sum_in_two(sums[_i].terms, 4, cut);
        ck_assert_msg(isnan(sums[_i].sum) ? isnan(sum) : sum == sums[_i].sum, "%a, not %a", sum,
                      sums[_i].sum);
    }
}
END_TEST

/* The processor rounds the sum of two doubles correctly, and the other terms cancel. */
START_TEST(sums_agree_with_the_processor)
{
    g_autoptr(GRand) dice = g_rand_new_with_seed(1);
    for (int i = 0; i < 3000; i++) {
        int exponent = g_rand_int_range(dice, -1074, 960);
        double a = ldexp(g_rand_double_range(dice, -1, 1), exponent);
        double b =
            ldexp(g_rand_double_range(dice, -1, 1), exponent + g_rand_int_range(dice, 0, 60));
        double noise = ldexp(g_rand_double(dice), g_rand_int_range(dice, -1000, 1000));
        ck_assert_double_eq(sum_in_two((double[]){noise, a, b, -noise}, 4, (size_t)i % 5), a + b);
    }
}
END_TEST

START_TEST(an_idmap_agrees_with_an_array)
{
    enum { KEYS = 700 };
    const uint64_t stride = (uint64_t[]){1, 4, (uint64_t)1 << 34, UINT64_MAX}[_i];
    g_autoptr(GRand) dice = g_rand_new_with_seed(2);
    char marks[KEYS];
    void *expected[KEYS] = {0};
    idmap map = {0};
    for (int round = 0; round < 40; round++) {
        for (int i = 0; i < KEYS; i++) {
            unsigned key = (unsigned)g_rand_int_range(dice, 0, KEYS);
            bool adds = g_rand_double(dice) < (round / 10 % 2 ? 0.02 : 0.8);
            if (adds)
                idmap_set(&map, key * stride, &marks[i]);
            else if (idmap_remove(&map, key * stride) != expected[key])
                ck_abort_msg("removing key %u gave the wrong value", key);
            expected[key] = adds ? &marks[i] : NULL;
        }
        size_t present = 0;
        for (unsigned key = 0; key < KEYS; key++) {
            present += expected[key] != NULL;
            if (idmap_get(&map, key * stride) != expected[key])
                ck_abort_msg("key %u has the wrong value", key);
        }
        ck_assert_uint_eq(map.count, present);
        FOR_EACH_SLOT (slot, &map)
            present--;
        ck_assert_uint_eq(present, 0);
    }
    idmap_clear(&map, NULL);
    ck_assert_ptr_null(idmap_get(&map, 0));
}
END_TEST

START_TEST(a_heap_knows_its_first_two)
{
    enum { ENTRIES = 40 };
    g_autoptr(GRand) dice = g_rand_new_with_seed(3);
    heap_entry entries[ENTRIES] = {0};
    tag keys[ENTRIES];
    for (int i = 0; i < ENTRIES; i++)
        keys[i] = TAG_NEVER;
    heap tags = {0};
    for (int i = 0; i < 5000; i++) {
        int which = g_rand_int_range(dice, 0, ENTRIES);
        keys[which] = (tag){g_rand_int_range(dice, 0, 30), g_rand_int(dice) % 3};
        if (g_rand_double(dice) < (i / 500 % 2 ? 0.97 : 0.2))
            keys[which] = TAG_NEVER;
        heap_place(&tags, &entries[which], keys[which]);
        tag first = TAG_NEVER;
        tag second = TAG_NEVER;
        for (int each = 0; each < ENTRIES; each++) {
            second = tag_min(second, tag_max(first, keys[each]));
            first = tag_min(first, keys[each]);
        }
        const heap_entry *top = heap_first(&tags);
        ck_assert(tag_equal(top ? keys[top - entries] : TAG_NEVER, first) &&
                  tag_equal(heap_second(&tags), second));
    }
    buffer_free(&tags.entries);
}
END_TEST

/* Mostly small and often on a segment's edge, sometimes so large that keys wrap around. */
static double any_coordinate(GRand *dice)
{
    double sign = g_rand_boolean(dice) ? 1 : -1;
    switch (g_rand_int_range(dice, 0, 12)) {
    case 0:
        return sign * ldexp(1, g_rand_int_range(dice, 18, 70));
    case 1:
        return sign * (double[]){0, DBL_MIN, DBL_MAX, INFINITY}[g_rand_int_range(dice, 0, 4)];
    default:
        return g_rand_boolean(dice) ? g_rand_int_range(dice, -8, 8)
                                    : g_rand_double_range(dice, -8, 8);
    }
}

static box any_box(GRand *dice, unsigned axes)
{
    box range = {0};
    for (unsigned axis = 0; axis < axes; axis++) {
        double one = any_coordinate(dice);
        double other = any_coordinate(dice);
        range.low[axis] = MIN(one, other);
        range.high[axis] = MAX(one, other);
    }
    return range;
}

enum { POINTS = 300 };

static void check_walk(const grid *cut, const idmap *map, double points[POINTS][3], box range)
{
    FOR_EACH_SLOT (slot, map)
        *(int *)slot->value = 0;
    grid_walk walk;
    grid_walk_start(&walk, cut, map, &range);
    for (int *visits; (visits = grid_walk_next(&walk));)
        ++*visits;
    box wider = range;
    grid_round_out(cut, &wider);
    for (int i = 0; i < POINTS; i++) {
        int visits = *(int *)idmap_get(map, grid_key(cut, points[i]));
        bool inside = box_contains(&range, points[i]);
        if (visits > 1 || (inside && (visits == 0 || !box_contains(&wider, points[i]))))
            ck_abort_msg("point %d, %s the box, was visited %d times", i,
                         inside ? "inside" : "outside", visits);
    }
}

START_TEST(a_grid_walk_meets_every_point_of_a_box_once)
{
    unsigned axes = 1 + (unsigned)_i % 3;
    int exponent = (int[]){-3, 0, 2, FINEST, UNCUT}[_i / 3];
    grid cut = grid_new(axes, (int[]){exponent, 1, exponent});
    g_autoptr(GRand) dice = g_rand_new_with_seed(4);
    double points[POINTS][3] = {0};
    int visits[POINTS];
    idmap map = {0};
    for (int i = 0; i < POINTS; i++) {
        for (unsigned axis = 0; axis < axes; axis++)
            points[i][axis] = any_coordinate(dice);
        idmap_set(&map, grid_key(&cut, points[i]), &visits[i]);
    }
    for (int i = 0; i < 300; i++)
        check_walk(&cut, &map, points, any_box(dice, axes));
    idmap_clear(&map, NULL);
}
END_TEST

START_TEST(a_grid_walk_leaves_out_the_segments_beyond_its_box)
{
    grid cut = grid_new(2, (int[]){0, 0, 0});
    idmap map = {0};
    for (int x = -5; x < 5; x++)
        for (int y = -5; y < 5; y++)
            idmap_set(&map, grid_key(&cut, (double[]){x, y, 0}), &cut);
    box range = {0, {-1.5, _i ? -1e9 : 0}, {1, 2.5}};
    grid_walk walk;
    grid_walk_start(&walk, &cut, &map, &range);
    int count = 0;
    while (grid_walk_next(&walk))
        count++;
    ck_assert_int_eq(walk.scanning, _i);
    ck_assert_int_eq(count, _i ? 4 * 8 : 4 * 3);
    idmap_clear(&map, NULL);
}
END_TEST

Suite *structures_suite(void)
{
    Suite *suite = suite_create("structures");
    TCase *tests = add_case(suite, "structures");
    tcase_add_loop_test(tests, a_sum_is_rounded_once_however_it_is_split, 0, G_N_ELEMENTS(sums));
    tcase_add_test(tests, sums_agree_with_the_processor);
    tcase_add_loop_test(tests, an_idmap_agrees_with_an_array, 0, 4);
    tcase_add_test(tests, a_heap_knows_its_first_two);
    tcase_add_loop_test(tests, a_grid_walk_meets_every_point_of_a_box_once, 0, 15);
    tcase_add_loop_test(tests, a_grid_walk_leaves_out_the_segments_beyond_its_box, 0, 2);
    return suite;
}
