/* The map: choosing each class's position, counting before fetching, and thinning a crowd. */
#include <math.h>

#include "ambassador/json.h"
#include "fom/error.h"
#include "fom/shape.h"
#include "rti/web/views.h"

/* Of all classes together. */
enum { MOST_FETCHED = 250000, MOST_DRAWN = 20000 };

/* Beyond this a coordinate stands for "nowhere", as infinity does. */
#define FARTHEST 1e100

typedef struct {
    treaty_attribute position; /* 0: not on the map */
    bool heads;                /* Its parent has another position, so it needs a query */
    bool too_many;
    size_t count; /* With `heads`: its subclasses' objects too */
    size_t placed, nowhere;
    GString *points;
} layer;

typedef struct {
    treaty_batch *batch;
    layer *layers; /* By class */
    treaty_class last;
    size_t fetched;
} survey;

static int fitness_as_position(const treaty_member_info *attribute)
{
    value_shape shape = datatype_shape(attribute->datatype);
    if (shape.kind != SHAPE_POINT || shape.count < 2)
        return 0;
    g_autofree char *name = g_ascii_strdown(attribute->name, -1);
    return strstr(name, "position") || strstr(name, "location") || g_str_equal(name, "pos") ? 2 : 1;
}

static treaty_attribute position_of(const treaty_fom *fom, const treaty_class_info *of)
{
    treaty_attribute best = 0;
    int best_fitness = 0;
    for (size_t i = 0; !of->interaction && i < of->member_count; i++) {
        int fitness = fitness_as_position(treaty_fom_member(fom, of->members[i]));
        if (fitness > best_fitness) {
            best = of->members[i];
            best_fitness = fitness;
        }
    }
    return best;
}

static treaty_status count_objects(survey *self)
{
    for (treaty_class of = 1; of <= self->last; of++)
        if (self->layers[of].heads)
            TRY(treaty_batch_aggregate(self->batch, TREATY_SIZED(treaty_query, .object_class = of),
                                       0, 0));
    TRY(treaty_batch_run(self->batch));
    size_t index = 0;
    for (layer *each = self->layers + 1; each <= self->layers + self->last; each++) {
        if (!each->heads)
            continue;
        const treaty_result *result = NULL;
        TRY(treaty_batch_result(self->batch, index++, &result));
        each->count = result->count;
        each->too_many = self->fetched + each->count > MOST_FETCHED;
        self->fetched += each->too_many ? 0 : each->count;
    }
    return TREATY_OK;
}

/* The largest quota for each query with which all stay within MOST_DRAWN. Small classes are then
 * whole, however large the others. */
static size_t fair_quota(const survey *self)
{
    size_t low = 1, high = MOST_DRAWN;
    while (low < high) {
        size_t quota = (low + high + 1) / 2, drawn = 0;
        for (const layer *each = self->layers + 1; each <= self->layers + self->last; each++)
            drawn += each->too_many ? 0 : MIN(each->count, quota);
        if (drawn <= MOST_DRAWN)
            low = quota;
        else
            high = quota - 1;
    }
    return low;
}

/* By handle, so that the sample is the same from one picture to the next. One multiplication would
 * leave a pattern, which can beat with the order that a model lays its objects out in. */
static bool is_in_sample(treaty_object object, size_t count, size_t quota)
{
    uint64_t scattered = object;
    for (int round = 0; round < 3; round++)
        scattered = (scattered ^ scattered >> 32) * UINT64_C(0x9E3779B97F4A7C15);
    return ((scattered >> 32) * count) >> 32 < quota;
}

static void add_row(layer *to, const treaty_row *row, bool drawn)
{
    const treaty_value *at = row->values;
    if (at->form != TREATY_FORM_POINT || !(fabs(at->numbers[0]) <= FARTHEST) ||
        !(fabs(at->numbers[1]) <= FARTHEST)) {
        to->nowhere++;
        return;
    }
    to->placed++;
    if (!drawn)
        return;
    if (!to->points)
        to->points = g_string_new(NULL);
    /* A handle does not fit a JavaScript number. */
    json_key(to->points, NULL);
    g_string_append_printf(to->points, "[\"%" G_GINT64_MODIFIER "x\"", row->object);
    json_real(to->points, NULL, at->numbers[0]);
    json_real(to->points, NULL, at->numbers[1]);
    json_close(to->points, ']');
}

static bool is_fetched(const layer *self)
{
    return self->count && !self->too_many;
}

static treaty_status fetch_positions(survey *self)
{
    treaty_batch_clear(self->batch);
    for (treaty_class of = 1; of <= self->last; of++)
        if (is_fetched(&self->layers[of]))
            TRY(treaty_batch_query(self->batch,
                                   TREATY_SIZED(treaty_query, .object_class = of,
                                                .attributes = &self->layers[of].position,
                                                .attribute_count = 1)));
    TRY(treaty_batch_run(self->batch));
    size_t index = 0, quota = fair_quota(self);
    for (const layer *head = self->layers + 1; head <= self->layers + self->last; head++) {
        if (!is_fetched(head))
            continue;
        const treaty_result *result = NULL;
        TRY(treaty_batch_result(self->batch, index++, &result));
        for (size_t i = 0; i < result->count; i++) {
            const treaty_row *row = &result->rows[i];
            treaty_class of = treaty_class_of(row->object);
            if (of <= self->last && self->layers[of].position == head->position)
                add_row(&self->layers[of], row, is_in_sample(row->object, result->count, quota));
        }
    }
    return TREATY_OK;
}

static void write_layer(const treaty_fom *fom, treaty_class of, const layer *self, GString *out)
{
    json_open(out, NULL, '{');
    json_text(out, "name", treaty_fom_class(fom, of)->name);
    json_text(out, "attribute", treaty_fom_member(fom, self->position)->name);
    json_count(out, "placed", self->placed);
    json_count(out, "nowhere", self->nowhere);
    json_count(out, "too_many", self->too_many ? self->count : 0);
    json_open(out, "points", '[');
    if (self->points)
        g_string_append_len(out, self->points->str, (gssize)self->points->len);
    json_close(out, ']');
    json_close(out, '}');
}

treaty_status view_map(treaty_federate *observer, unsigned edition, GString *out)
{
    g_autoptr(treaty_batch) batch = NULL;
    TRY(treaty_batch_new(observer, &batch));
    const treaty_fom *fom = treaty_federation_fom(observer);
    treaty_class last = (treaty_class)treaty_fom_class_count(fom);
    g_autofree layer *layers = g_new0(layer, last + 1);
    for (treaty_class of = 1; of <= last; of++) {
        const treaty_class_info *info = treaty_fom_class(fom, of);
        layers[of].position = position_of(fom, info);
        layers[of].heads = layers[of].position != layers[info->parent].position;
    }
    survey self = {batch, layers, last};
    treaty_status status = count_objects(&self);
    if (status == TREATY_OK)
        status = fetch_positions(&self);

    json_open(out, NULL, '{');
    json_count(out, "edition", edition);
    json_open(out, "classes", '[');
    for (treaty_class of = 1; of <= last; of++) {
        if (layers[of].position)
            write_layer(fom, of, &layers[of], out);
        if (layers[of].points)
            g_string_free(layers[of].points, true);
    }
    json_close(out, ']');
    json_close(out, '}');
    return status;
}
