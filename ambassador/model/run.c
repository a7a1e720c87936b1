/* The main loop: play a round, ask for the next message or action, and close each tick.
 *
 * A tick is known to be over only when something later arrives. end_of_tick runs at that moment,
 * before the later event is applied, so it costs no round trip of its own. */
#include <math.h>

#include "ambassador/model/layer.h"

static void open_tick(treaty_model *model)
{
    model->now = treaty_time(model->federate);
    model->tick_open = true;
}

bool run_enter(treaty_model *model, model_caller caller, treaty_entity actor)
{
    if (model->failure != TREATY_OK)
        return false;
    if (caller != CALLER_END_OF_TICK)
        open_tick(model);
    model->caller = caller;
    model->actor = actor;
    return true;
}

static treaty_status check_no_open_claim(const treaty_model *model)
{
    if (model->claiming)
        return error_set(TREATY_ERROR_STATE, "a claim was begun and not ended; call "
                                             "treaty_model_end_claim in the same callback");
    return TREATY_OK;
}

void run_leave(treaty_model *model)
{
    layer_note(model, check_no_open_claim(model));
    g_ptr_array_set_size(model->lists, 0);
    model->caller = CALLER_PROGRAM;
    model->actor = 0;
}

static void close_tick(treaty_model *model)
{
    if (model->tick_open && model->options.end_of_tick && run_enter(model, CALLER_END_OF_TICK, 0)) {
        model->options.end_of_tick(model, 0, model->options.context);
        run_leave(model);
    }
    model->tick_open = false;
}

void run_take_event(G_GNUC_UNUSED treaty_federate *federate, const treaty_event *event,
                    void *context)
{
    treaty_model *model = context;
    if (event->timestamped && event->time > model->now)
        close_tick(model);
    switch (event->kind) {
    case TREATY_EVENT_DISCOVER:
    case TREATY_EVENT_REFLECT:
    case TREATY_EVENT_REMOVE:
    case TREATY_EVENT_ACQUIRED:
    case TREATY_EVENT_DIVESTED:
        layer_note(model, mirror_apply(model, event));
        break;
    case TREATY_EVENT_OUTCOME:
        layer_note(model, writes_take_outcome(model, event));
        break;
    case TREATY_EVENT_INTERACTION:
        messages_take(model, event);
        break;
    default:
        break;
    }
}

static void play_round(treaty_model *model)
{
    model->round_due = false;
    if (model->notices->len > 0)
        open_tick(model);
    mirror_notify(model);
    writes_deliver_verdicts(model);
    messages_deliver(model);
    schedule_play(model);
}

/* Asking for the double after `until` lets all the rounds of `until` itself come first. */
static treaty_status advance(treaty_model *model)
{
    treaty_federate *federate = model->federate;
    if (!treaty_is_advancing(federate)) {
        TRY(entities_flush(model));
        double wanted = fmin(schedule_next(model), nextafter(model->until, INFINITY));
        TRY(treaty_request_advance(federate, TREATY_NEXT_MESSAGE_AVAILABLE,
                                   fmax(wanted, treaty_earliest_timestamp(federate))));
    }
    treaty_status status = treaty_wait_for_grant(federate);
    if (status != TREATY_OK && status != TREATY_IDLE)
        return status;

    g_array_set_size(model->awaited, 0);
    g_hash_table_remove_all(model->draws);
    model->last_before_grant = model->last_appointment;
    model->round_due = status == TREATY_OK;
    if (status == TREATY_IDLE || treaty_time(federate) > model->now)
        close_tick(model);
    return status;
}

static treaty_status run_ticks(treaty_model *model)
{
    treaty_status status = TREATY_OK;
    while (status == TREATY_OK && treaty_time(model->federate) <= model->until) {
        if (model->round_due)
            play_round(model);
        if (model->failure == TREATY_OK)
            status = advance(model);
        if (model->failure != TREATY_OK) {
            model->broken = true;
            return treaty_model_status(model);
        }
    }
    if (status != TREATY_OK && status != TREATY_IDLE) {
        model->broken = status != TREATY_ERROR_TIMEOUT && status != TREATY_ERROR_INTERRUPTED;
        return status;
    }
    model->now = fmin(model->until, treaty_time(model->federate));
    return TREATY_OK;
}

static treaty_status run(treaty_model *model, double until)
{
    TRY(treaty_model_status(model));
    TRY(layer_check_joined(model));
    if (model->caller != CALLER_PROGRAM)
        return error_set(TREATY_ERROR_STATE, "a callback cannot run its model; schedule an action");
    TRY(check_no_open_claim(model));
    if (!(until >= model->now))
        return error_set(TREATY_ERROR_TIME, "cannot run until time %g: it is now %g", until,
                         model->now);
    g_ptr_array_set_size(model->lists, 0);
    model->until = until;
    return run_ticks(model);
}

treaty_status treaty_model_run(treaty_model *model, double until)
{
    return layer_note(model, run(model, until));
}

treaty_status treaty_model_stop(treaty_model *model)
{
    TRY(layer_note(model, layer_check_joined(model)));
    model->until = model->now;
    return TREATY_OK;
}

double treaty_model_now(const treaty_model *model)
{
    return model ? model->now : 0;
}
