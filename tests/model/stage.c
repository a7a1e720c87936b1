/* The fixture of the modelling layer's tests. */
#include "tests/model/stage.h"

#include <treaty/rti.h>
#include <treaty/time.h>

typedef struct {
    double time;
    uint64_t round;
    treaty_entity speaker;
    char *text;
} line;

typedef struct {
    const script *play;
    const char *endpoint;
    unsigned part;
    GArray *lines;
    GAsyncQueue *late_may_join, *late_has_joined;
    review *result;
} player;

/* Callbacks have only the model, and this leads from a part's thread to its lines. */
static _Thread_local player *this_player;

void say(treaty_model *model, treaty_entity speaker, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    line said = {treaty_model_now(model), TREATY_ROUND_LAST, speaker,
                 g_strdup_vprintf(format, arguments)};
    va_end(arguments);
    if (treaty_time(treaty_model_federate(model)) == said.time)
        said.round = treaty_round(treaty_model_federate(model));
    g_array_append_val(this_player->lines, said);
}

void deal_things(treaty_model *model, int count)
{
    for (int id = 1; id <= count; id++)
        if ((id - 1) % treaty_model_parts(model) == treaty_model_part(model))
            treaty_entity_create(model, "Thing", id);
}

void let_late_part_in(treaty_model *model)
{
    g_async_queue_push(this_player->late_may_join, model);
    g_async_queue_pop(this_player->late_has_joined);
}

static void declare_thing(treaty_model *model, const script *play)
{
    static const struct {
        const char *name;
        treaty_variable_type type;
        treaty_kind kind;
    } variables[] = {
        {"count", TREATY_VARIABLE_INTEGER, TREATY_OWNED},
        {"weight", TREATY_VARIABLE_FLOAT, TREATY_OWNED},
        {"lit", TREATY_VARIABLE_BOOLEAN, TREATY_OWNED},
        {"place", TREATY_VARIABLE_POINT, TREATY_OWNED},
        {"label", TREATY_VARIABLE_STRING, TREATY_OWNED},
        {"serial", TREATY_VARIABLE_INTEGER, TREATY_STATIC},
        {"holder", TREATY_VARIABLE_INTEGER, TREATY_EXCLUSIVE},
        {"motto", TREATY_VARIABLE_STRING, TREATY_EXCLUSIVE},
        {"stock", TREATY_VARIABLE_INTEGER, TREATY_CUMULATIVE},
        {"heat", TREATY_VARIABLE_FLOAT, TREATY_CUMULATIVE},
    };
    treaty_model_declare_class(
        model, "Thing", TREATY_SIZED(treaty_class_options, .born = play->born, .step = play->step));
    for (size_t i = 0; i < G_N_ELEMENTS(variables); i++)
        treaty_model_declare_variable(model, "Thing", variables[i].name, variables[i].type,
                                      variables[i].kind);
    treaty_model_declare_bounds(model, "Thing", "stock", 0, 5);
}

static void *play_part(void *data)
{
    player *self = this_player = data;
    const script *play = self->play;
    bool late = play->late_part && self->part == play->late_part;
    treaty_model *model;
    treaty_model_new(&model, TREATY_SIZED(treaty_model_options, .seed = play->seed,
                                          .end_of_tick = play->end_of_tick));
    declare_thing(model, play);
    if (play->declare)
        play->declare(model, self->part);

    if (late)
        g_async_queue_pop(self->late_may_join);
    g_autofree char *name = g_strdup_printf("part-%u", self->part);
    treaty_model_join(model, TREATY_SIZED(treaty_join_options, .rti = self->endpoint, .name = name,
                                          .founders = play->parts - (play->late_part > 0)));
    if (late)
        g_async_queue_push(self->late_has_joined, model);

    if (play->start && treaty_model_status(model) == TREATY_OK)
        play->start(model);
    treaty_model_run(model, play->until);
    self->result->status[self->part] = treaty_model_finish(model);
    self->result->error[self->part] = g_strdup(treaty_error_message());
    return NULL;
}

static int compare_lines(const void *left, const void *right)
{
    const line *a = left, *b = right;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    if (a->round != b->round)
        return a->round < b->round ? -1 : 1;
    return (a->speaker > b->speaker) - (a->speaker < b->speaker);
}

static char *join_lines(GArray *lines)
{
    g_array_sort(lines, compare_lines);
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < lines->len; i++) {
        const line *next = &g_array_index(lines, line, i);
        g_string_append_printf(text, "%s%g %s", i ? "; " : "", next->time, next->text);
        g_free(next->text);
    }
    return g_string_free(text, false);
}

review *perform(script play)
{
    play.parts = MAX(play.parts, 1);
    treaty_rti *rti;
    ck_assert_int_eq(
        treaty_rti_start(&rti, TREATY_SIZED(treaty_rti_options, .tree_depth = play.tree_depth,
                                            .placement = play.placement)),
        TREATY_OK);
    g_autoptr(GAsyncQueue) late_may_join = g_async_queue_new();
    g_autoptr(GAsyncQueue) late_has_joined = g_async_queue_new();
    review *result = g_new0(review, 1);
    player players[MOST_PARTS];
    GThread *threads[MOST_PARTS];
    for (unsigned part = 0; part < play.parts; part++) {
        GArray *lines = g_array_new(false, false, sizeof(line));
        players[part] = (player){&play,         treaty_rti_endpoint(rti), part,  lines,
                                 late_may_join, late_has_joined,          result};
        threads[part] = g_thread_new("part", play_part, &players[part]);
    }
    g_autoptr(GArray) lines = g_array_new(false, false, sizeof(line));
    for (unsigned part = 0; part < play.parts; part++) {
        g_thread_join(threads[part]);
        g_array_append_vals(lines, players[part].lines->data, players[part].lines->len);
        g_array_unref(players[part].lines);
    }
    ck_assert_int_eq(treaty_rti_stop(rti), TREATY_OK);
    result->said = join_lines(lines);
    return result;
}

void review_free(review *self)
{
    for (int part = 0; part < MOST_PARTS; part++)
        g_free(self->error[part]);
    g_free(self->said);
    g_free(self);
}

char *transcript(script play)
{
    g_autoptr(review) result = perform(play);
    for (int part = 0; part < MOST_PARTS; part++)
        ck_assert_msg(result->status[part] == TREATY_OK, "part %d: %s", part, result->error[part]);
    return g_steal_pointer(&result->said);
}
