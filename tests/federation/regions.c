/* Many regions of every size, against testing each of them. */
#include "tests/federation/fixture.h"

enum { WALKERS = 300, REGIONS = 200, STEPS = 6, SIDE = 60 };

typedef struct {
    GRand *dice;
    treaty_object walkers[WALKERS];
    double places[WALKERS][2];
    treaty_range ranges[REGIONS];
    bool inside[REGIONS][WALKERS];
    uint64_t last_region;
    treaty_object last_object;
} field;

static void note_crossing(G_GNUC_UNUSED treaty_federate *who, const treaty_event *event, void *any)
{
    field *self = any;
    if (event->kind != TREATY_EVENT_ENTER && event->kind != TREATY_EVENT_LEAVE)
        return;
    bool *inside = &self->inside[event->region][event->object - self->walkers[0]];
    g_assert_true(*inside != (event->kind == TREATY_EVENT_ENTER));
    *inside = !*inside;
    if (event->sender && event->object == self->last_object)
        g_assert_cmpuint(event->region, >, self->last_region);
    self->last_object = event->sender ? event->object : 0;
    self->last_region = event->region;
}

/* Whole numbers, so that many walkers stand on an edge. */
static double coordinate(field *self)
{
    return g_rand_int_range(self->dice, -SIDE / 2, SIDE / 2);
}

static void move_region(field *self, unsigned which)
{
    static const double widths[] = {0, 2, 4, 4, 4, 4, 8, 50, INFINITY};
    treaty_range *range = &self->ranges[which];
    range->attribute = member(which % 10 ? "at" : "x");
    for (int axis = 0; axis < 2; axis++) {
        range->low[axis] = coordinate(self);
        range->high[axis] =
            range->low[axis] + widths[g_rand_int_range(self->dice, 0, G_N_ELEMENTS(widths))];
    }
    OK(treaty_subscribe_region(
        B, which, TREATY_SIZED(treaty_query, .ranges = range, .range_count = 1), NULL));
}

static void move_walker(field *self, unsigned which)
{
    double *place = self->places[which];
    place[0] = coordinate(self);
    place[1] = coordinate(self);
    OK(treaty_update(
        A, self->walkers[which],
        VALUES(treaty_point(member("at"), place[0], place[1], 0), integer("x", (int)place[0])),
        NULL));
}

static bool holds(const treaty_range *range, bool both_axes, const double place[2])
{
    return place[0] >= range->low[0] && place[0] <= range->high[0] &&
           (!both_axes || (place[1] >= range->low[1] && place[1] <= range->high[1]));
}

START_TEST(a_crowd_of_regions_each_knows_who_is_inside)
{
    g_autoptr(GRand) dice = g_rand_new_with_seed(1);
    g_autofree field *self = g_new0(field, 1);
    self->dice = dice;
    found(2);
    OK(treaty_set_callbacks(
        B, TREATY_SIZED(treaty_callbacks, .context = self, .other = note_crossing)));
    for (unsigned w = 0; w < WALKERS; w++)
        OK(treaty_register_object(A, class_named("Thing"), NULL, NULL, 0, NULL, &self->walkers[w]));
    for (unsigned step = 1; step <= STEPS; step++) {
        for (unsigned r = 0; step % 3 && r < REGIONS; r += step)
            move_region(self, r);
        for (unsigned w = 0; w < WALKERS; w++)
            move_walker(self, w);
        self->last_object = 0;
        all_step_to(step);
        unsigned wrong = 0;
        for (unsigned r = 0; r < REGIONS; r++)
            for (unsigned w = 0; w < WALKERS; w++)
                wrong += self->inside[r][w] != holds(&self->ranges[r], r % 10, self->places[w]);
        ck_assert_uint_eq(wrong, 0);
    }
}
END_TEST

START_TEST(a_query_may_span_groups_and_a_region_may_not)
{
    found(2);
    for (int i = 1; i <= 4; i++)
        OK(treaty_register_object(A, class_named("Thing"), NULL,
                                  VALUES(integer("x", i), integer("apart", 10 * i)), NULL, NULL));
    all_step_to(1);
    const treaty_range ranges[] = {{member("x"), {2}, {9}}, {member("apart"), {0}, {30}}};
    const treaty_attribute wanted[] = {member("apart"), member("x")};
    const treaty_query *query = TREATY_SIZED(treaty_query, .ranges = ranges, .range_count = 2,
                                             .attributes = wanted, .attribute_count = 2);
    const treaty_result *result = NULL;
    OK(treaty_query_objects(B, query, &result));
    ck_assert_uint_eq(result->count, 2);
    ck_assert_int_eq(result->rows[1].values[0].integer, 30);
    ck_assert_int_eq(result->rows[1].values[1].integer, 3);
    OK(treaty_aggregate(B, query, member("apart"), 0, &result));
    ck_assert_double_eq(result->mean, 25);
    REFUSED(treaty_aggregate(B, query, member("apart"), 1, &result), TREATY_ERROR_TYPE, "axis 1");
    REFUSED(treaty_subscribe_region(B, 1, query, NULL), TREATY_ERROR_ARGUMENT, "one region");
}
END_TEST

Suite *regions_suite(void)
{
    return STORIES("regions", a_crowd_of_regions_each_knows_who_is_inside,
                   a_query_may_span_groups_and_a_region_may_not);
}
