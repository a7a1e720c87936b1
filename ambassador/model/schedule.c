/* The schedule: one-off and repeating actions, and the steps of classes. */
#include <inttypes.h>
#include <math.h>

#include "ambassador/model/layer.h"

typedef struct {
    uint64_t number;
    double time;
    double first, interval; /* An interval of 0 means once */
    model_entity *owner;    /* NULL for an action of the part */
    treaty_action *action;
    void *context;
    GSequenceIter *place;
} appointment;

/* An appointment that is due, or with a number of 0 an entity's step. */
typedef struct {
    treaty_entity actor;
    uint64_t number;
} turn;

void schedule_init(treaty_model *model)
{
    model->schedule = g_sequence_new(g_free);
    model->appointments = g_hash_table_new(g_int64_hash, g_int64_equal);
}

void schedule_free(treaty_model *model)
{
    g_hash_table_unref(model->appointments);
    g_sequence_free(model->schedule);
}

/* The first of first, first + interval, ... that is after `time`. Multiplying, where adding would
 * drift, gives every part the same times whenever it starts to count. */
static double beat_after(double first, double interval, double time)
{
    if (time < first)
        return first;
    double beats = floor((time - first) / interval);
    for (int extra = 0; extra <= 2; extra++)
        if (first + (beats + extra) * interval > time)
            return first + (beats + extra) * interval;
    return nextafter(time, INFINITY); /* The interval is too small to show at this time. */
}

static double step_after(const model_class *of, double time)
{
    if (!of->options.step || g_hash_table_size(of->locals) == 0)
        return INFINITY;
    return beat_after(of->options.first_step, of->options.interval, time);
}

static int compare_appointments(const void *left, const void *right, G_GNUC_UNUSED void *unused)
{
    const appointment *a = left, *b = right;
    return a->time != b->time ? COMPARE(a->time, b->time) : COMPARE(a->number, b->number);
}

static treaty_status appoint(treaty_model *model, appointment wanted, uint64_t *number)
{
    TRY(layer_check_may_schedule(model));
    if (!wanted.action)
        return error_set(TREATY_ERROR_ARGUMENT, "the action to schedule is NULL");
    if (!isfinite(wanted.time) || wanted.time < model->now)
        return error_set(TREATY_ERROR_TIME, "cannot schedule an action for time %g: it is now %g",
                         wanted.time, model->now);
    wanted.owner = mirror_live(model, model->actor);
    if (wanted.owner && wanted.owner->moved_at == treaty_time(model->federate))
        return error_set(TREATY_ERROR_STATE,
                         "%s %" PRId64 " is moving, and an action cannot follow it; use a step or "
                         "a delayed message to itself",
                         wanted.owner->of->name, model->actor);

    appointment *made = g_memdup2(&wanted, sizeof wanted);
    *number = made->number = ++model->last_appointment;
    made->place = g_sequence_insert_sorted(model->schedule, made, compare_appointments, NULL);
    g_hash_table_insert(model->appointments, &made->number, made);
    if (made->owner)
        made->owner->actions = g_slist_prepend(made->owner->actions, made);
    return TREATY_OK;
}

uint64_t treaty_model_at(treaty_model *model, double time, treaty_action *action, void *context)
{
    uint64_t number = 0;
    appointment wanted = {.time = time, .action = action, .context = context};
    layer_note(model, appoint(model, wanted, &number));
    return number;
}

uint64_t treaty_model_every(treaty_model *model, double first, double interval,
                            treaty_action *action, void *context)
{
    uint64_t number = 0;
    appointment wanted = {
        .time = first, .first = first, .interval = interval, .action = action, .context = context};
    if (interval > 0 && isfinite(interval))
        layer_note(model, appoint(model, wanted, &number));
    else
        layer_note(model, error_set(TREATY_ERROR_ARGUMENT,
                                    "an action cannot repeat every %g; the interval must be "
                                    "positive and finite",
                                    interval));
    return number;
}

static void strike_out(treaty_model *model, appointment *over)
{
    if (over->owner)
        over->owner->actions = g_slist_remove(over->owner->actions, over);
    g_hash_table_remove(model->appointments, &over->number);
    g_sequence_remove(over->place);
}

static treaty_status cancel(treaty_model *model, uint64_t number)
{
    TRY(layer_check_may_schedule(model));
    if (number == 0 || number > model->last_appointment)
        return error_set(TREATY_ERROR_NOT_FOUND, "this part never scheduled an action %" PRIu64,
                         number);
    appointment *found = g_hash_table_lookup(model->appointments, &number);
    if (found)
        strike_out(model, found);
    return TREATY_OK;
}

treaty_status treaty_model_cancel(treaty_model *model, uint64_t action)
{
    return layer_note(model, cancel(model, action));
}

void schedule_drop(treaty_model *model, model_entity *entity)
{
    while (entity->actions)
        strike_out(model, entity->actions->data);
}

double schedule_next(const treaty_model *model)
{
    double next = INFINITY;
    if (!g_sequence_is_empty(model->schedule))
        next = ((appointment *)g_sequence_get(g_sequence_get_begin_iter(model->schedule)))->time;
    for (size_t i = 0; i < model->classes->len; i++)
        next = fmin(next, step_after(model->classes->pdata[i], treaty_time(model->federate)));
    return next;
}

/* Steps belong to a tick's first round, so an entity born in a tick waits for the next. */
static void add_steps(const treaty_model *model, GArray *turns)
{
    if (treaty_round(model->federate) != 0)
        return;
    double time = treaty_time(model->federate);
    for (size_t i = 0; i < model->classes->len; i++) {
        const model_class *of = model->classes->pdata[i];
        if (step_after(of, nextafter(time, -INFINITY)) != time)
            continue;
        GHashTableIter locals;
        g_hash_table_iter_init(&locals, of->locals);
        for (void *local; g_hash_table_iter_next(&locals, &local, NULL);) {
            turn step = {.actor = ((model_entity *)local)->id};
            g_array_append_val(turns, step);
        }
    }
}

static void add_due_actions(const treaty_model *model, GArray *turns)
{
    for (GSequenceIter *place = g_sequence_get_begin_iter(model->schedule);
         !g_sequence_iter_is_end(place); place = g_sequence_iter_next(place)) {
        const appointment *next = g_sequence_get(place);
        if (next->time > treaty_time(model->federate))
            break;
        turn due = {next->owner ? next->owner->id : 0, next->number};
        if (next->number <= model->last_before_grant)
            g_array_append_val(turns, due);
    }
}

static int compare_turns(const void *left, const void *right)
{
    const turn *a = left, *b = right;
    return a->actor != b->actor ? COMPARE(a->actor, b->actor) : COMPARE(a->number, b->number);
}

/* Takes an appointment off the schedule or on to its next time. False if it has been cancelled. */
static bool keep_appointment(treaty_model *model, uint64_t number, treaty_action **action,
                             void **context)
{
    appointment *due = g_hash_table_lookup(model->appointments, &number);
    if (!due)
        return false;
    *action = due->action;
    *context = due->context;
    if (due->interval > 0) {
        due->time = beat_after(due->first, due->interval, treaty_time(model->federate));
        g_sequence_sort_changed(due->place, compare_appointments, NULL);
    } else {
        strike_out(model, due);
    }
    return true;
}

static void take_turn(treaty_model *model, turn next)
{
    treaty_action *action;
    void *context;
    if (next.number == 0) {
        const treaty_class_options *options = &mirror_live(model, next.actor)->of->options;
        action = options->step;
        context = options->context;
    } else if (!keep_appointment(model, next.number, &action, &context)) {
        return;
    }
    if (run_enter(model, CALLER_ACTION, next.actor)) {
        action(model, next.actor, context);
        run_leave(model);
    }
}

void schedule_play(treaty_model *model)
{
    g_autoptr(GArray) turns = g_array_new(false, false, sizeof(turn));
    add_steps(model, turns);
    add_due_actions(model, turns);
    g_array_sort(turns, compare_turns);
    for (size_t i = 0; i < turns->len; i++)
        take_turn(model, g_array_index(turns, turn, i));
}
