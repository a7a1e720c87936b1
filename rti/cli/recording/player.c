/* Sending a part's events, and advancing no further than the next of them allows. */
#include "rti/cli/recording/player.h"

#include "ambassador/sending.h"

enum { STEP_BYTES = 1 << 20 };

/* Whoever is live may wait at any point, and the players have nothing to get ready. */
static void achieve_points(treaty_federate *federate, const treaty_event *event,
                           G_GNUC_UNUSED void *context)
{
    if (event->kind == TREATY_EVENT_SYNC_ANNOUNCED)
        treaty_achieve_sync_point(federate, event->name);
}

treaty_status player_join(player *self)
{
    const GArray *modules = self->part->modules;
    return treaty_join(
        &self->federate,
        TREATY_SIZED(treaty_join_options, .rti = self->rti, .keys = self->keys, .existing = true,
                     .federation = self->script->federation, .name = self->part->name,
                     .modules = (const treaty_module *)modules->data, .module_count = modules->len,
                     .join_timeout = INFINITY, .timeout = INFINITY,
                     .callbacks = TREATY_SIZED(treaty_callbacks, .other = achieve_points)));
}

/* The idle notice comes at the latest tag that anyone has reached, so we go to the very one. */
static treaty_status await_idle(treaty_federate *federate, tag at)
{
    while (tag_before(federate->clock.now, at))
        TRY(treaty_advance(federate,
                           at.round == TREATY_ROUND_LAST ? TREATY_TIME_ADVANCE
                                                         : TREATY_TIME_ADVANCE_AVAILABLE,
                           at.time));
    treaty_status status = TREATY_OK;
    while (status == TREATY_OK)
        status = treaty_advance(federate, TREATY_NEXT_MESSAGE_AVAILABLE, INFINITY);
    return status == TREATY_IDLE ? TREATY_OK : status;
}

static treaty_status await_idles(const player *self, unsigned *passed, unsigned count)
{
    for (; *passed < count; ++*passed)
        TRY(await_idle(self->federate, g_array_index(self->script->idles, tag, *passed)));
    return TREATY_OK;
}

/* Goes to the start of `time`, unless an event that is still to be sent needs us before that. */
static treaty_status approach(treaty_federate *federate, double time, tag earliest_unsent)
{
    if (time > federate->clock.now.time && tag_before((tag){time, 0}, earliest_unsent))
        return treaty_advance_to(federate, time);
    return TREATY_OK;
}

static treaty_status send_again(treaty_federate *federate, event_message *event)
{
    TRY(check_event(&(rules){federate->layout, &federate->published, federate->welcome.value_limit,
                             federate->welcome.name_limit},
                    event));
    if (!event->prompt && tag_before(event->at, earliest_tag(federate)))
        return error_set(TREATY_ERROR_TIME, "its time is in the federation's past");
    if (event->op == OP_PUBLISH || event->op == OP_UNPUBLISH) {
        declarations_apply(&federate->published, event);
        federate->step_publishes = true;
    }
    TRY(queue_events(federate, event, 1));
    if (federate->step.size < STEP_BYTES)
        return TREATY_OK;
    send_step(federate);
    return send_queued(federate);
}

static treaty_status perform(player *self, event_message *event)
{
    if (event->op == OP_LOST) {
        treaty_abandon(g_steal_pointer(&self->federate), event->name);
        return TREATY_OK;
    }
    if (event->op != OP_LEAVE)
        return send_again(self->federate, event);
    /* A resignation takes effect at its sender's latest event, so one that does nothing sets it. */
    if (!event->prompt)
        TRY(send_again(self->federate,
                       &(event_message){OP_REGION, .sender = event->sender, .at = event->at}));
    return treaty_resign_with(g_steal_pointer(&self->federate), event->argument);
}

static treaty_status play_cues(player *self, unsigned *idles)
{
    const GArray *cues = self->part->cues;
    g_autofree tag *earliest = g_new(tag, cues->len + 1);
    earliest[cues->len] = TAG_NEVER;
    for (unsigned i = cues->len; i-- > 0;) {
        const cue *each = &g_array_index(cues, cue, i);
        earliest[i] = each->prompt ? earliest[i + 1] : tag_min(each->at, earliest[i + 1]);
    }
    double last_time = 0;
    for (unsigned i = 0; i < cues->len && self->federate; i++) {
        const cue *each = &g_array_index(cues, cue, i);
        TRY(await_idles(self, idles, each->idles_before));
        TRY(approach(self->federate, last_time, earliest[i]));
        TRY(approach(self->federate, each->at.time, earliest[i]));
        last_time = each->at.time;
        const buffer *events = &self->part->events;
        reader in = reader_of((span){events->data + each->offset, events->size - each->offset});
        record encoded;
        event_message event;
        treaty_status status =
            read_record(&in, &encoded) && get_event(&encoded, &event)
                ? perform(self, &event)
                : error_set(TREATY_ERROR_ARGUMENT, "its text is not valid UTF-8");
        if (status != TREATY_OK && status != TREATY_ERROR_STOPPED)
            error_describe("%s:%u: %s", self->script->path, each->line, treaty_error_message());
        TRY(status);
    }
    return TREATY_OK;
}

treaty_status player_play(player *self)
{
    unsigned idles = 0;
    treaty_status status = play_cues(self, &idles);
    /* A federate that was still there must not seem to have finished. */
    if (status == TREATY_OK && self->federate)
        status = await_idles(self, &idles, self->script->idles->len);
    if (status == TREATY_OK && self->federate)
        status = treaty_advance(self->federate, TREATY_TIME_ADVANCE, self->script->last.time);
    treaty_abandon(g_steal_pointer(&self->federate),
                   status == TREATY_OK ? "its recording ends here" : treaty_error_message());
    return status;
}
