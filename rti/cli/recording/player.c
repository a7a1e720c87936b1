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

/* A player has no lookahead, so until it moves on, the federation stands at this very tag. */
static treaty_status reach(treaty_federate *federate, tag at)
{
    while (tag_before(federate->clock.now, at))
        TRY(treaty_advance(federate,
                           at.round == TREATY_ROUND_LAST ? TREATY_TIME_ADVANCE
                                                         : TREATY_TIME_ADVANCE_AVAILABLE,
                           at.time));
    return TREATY_OK;
}

static treaty_status await_idle(treaty_federate *federate)
{
    treaty_status status = TREATY_OK;
    while (status == TREATY_OK)
        status = treaty_advance(federate, TREATY_NEXT_MESSAGE_AVAILABLE, INFINITY);
    return status == TREATY_IDLE ? TREATY_OK : status;
}

/* After the last one, that is the end of what the recording has in full. */
static halt next_halt(const player *self)
{
    const GArray *halts = self->script->halts;
    return self->halts_passed < halts->len ? g_array_index(halts, halt, self->halts_passed)
                                           : (halt){self->script->complete};
}

static treaty_status pass_halts(player *self, unsigned count)
{
    for (; self->halts_passed < count; self->halts_passed++) {
        halt next = next_halt(self);
        TRY(reach(self->federate, next.at));
        if (next.joiner)
            prompter_hold_for(self->prompter, next.joiner);
        else
            TRY(await_idle(self->federate));
    }
    return TREATY_OK;
}

/* Goes to the start of `time`, unless an event that is still to be sent needs us before that, or it
 * lies past the next halt. */
static treaty_status approach(const player *self, double time, tag earliest_unsent)
{
    if (time > self->federate->clock.now.time && time <= next_halt(self).at.time &&
        tag_before((tag){time, 0}, earliest_unsent))
        return treaty_advance_to(self->federate, time);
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

static treaty_status perform(player *self, event_message *event, tag at)
{
    if (event->op == OP_LOST) {
        TRY(reach(self->federate, at));
        prompter_leaving(self->prompter, next_halt(self).joiner);
        treaty_abandon(g_steal_pointer(&self->federate), event->name);
        return TREATY_OK;
    }
    if (event->op != OP_LEAVE)
        return send_again(self->federate, event);
    /* A resignation takes effect at its sender's latest event, so one that does nothing sets it. */
    if (!event->prompt)
        TRY(send_again(self->federate,
                       &(event_message){OP_REGION, .sender = event->sender, .at = event->at}));
    prompter_leaving(self->prompter, next_halt(self).joiner);
    return treaty_resign_with(g_steal_pointer(&self->federate), event->argument);
}

static treaty_status play_cue(player *self, const cue *next)
{
    const buffer *events = &self->part->events;
    reader in = reader_of((span){events->data + next->offset, events->size - next->offset});
    record encoded;
    event_message event;
    treaty_status status = read_record(&in, &encoded) && get_event(&encoded, &event)
                               ? perform(self, &event, next->at)
                               : error_set(TREATY_ERROR_ARGUMENT, "its text is not valid UTF-8");
    if (status == TREATY_ERROR_TIME && !self->part->founder)
        error_describe("time had passed this event before the federate could join, since no played "
                       "one was left to hold it; slow the live federate down");
    if (status != TREATY_OK && status != TREATY_ERROR_STOPPED)
        error_describe("%s:%u: %s", self->script->path, next->line, treaty_error_message());
    return status;
}

static treaty_status play_cues(player *self)
{
    const GArray *cues = self->part->cues;
    g_autofree tag *earliest = g_new(tag, cues->len + 1);
    earliest[cues->len] = TAG_NEVER;
    for (unsigned i = cues->len; i-- > 0;) {
        const cue *each = &g_array_index(cues, cue, i);
        /* An event without a timestamp can still be sent from the start of its time. */
        earliest[i] = tag_min(each->prompt ? (tag){each->at.time, 1} : each->at, earliest[i + 1]);
    }
    double last_time = 0;
    for (unsigned i = 0; i < cues->len && self->federate; i++) {
        const cue *each = &g_array_index(cues, cue, i);
        TRY(pass_halts(self, each->halts_before));
        TRY(approach(self, last_time, earliest[i]));
        TRY(approach(self, each->at.time, earliest[i]));
        last_time = each->at.time;
        TRY(play_cue(self, each));
    }
    return TREATY_OK;
}

/* For a federate that was still there when the recording ended. Grants are not recorded, so one
 * that crashed may need more of them to get there again; the players then hold nobody up. */
static treaty_status play_out(player *self)
{
    TRY(pass_halts(self, MIN(self->script->halts->len, self->part->halt_limit)));
    if (self->part->halt_limit != UINT_MAX)
        return TREATY_OK;
    TRY(reach(self->federate, self->script->complete));
    if (self->script->ending != FEDERATION_ENDED)
        return TREATY_OK;
    prompter_falling_silent(self->prompter);
    return await_idle(self->federate);
}

treaty_status player_play(player *self)
{
    self->halts_passed = self->part->first_halt;
    treaty_status status = play_cues(self);
    if (status == TREATY_OK && self->federate)
        status = play_out(self);
    /* A federate that was still there must not seem to have finished. */
    treaty_abandon(g_steal_pointer(&self->federate),
                   status == TREATY_OK ? "its recording ends here" : treaty_error_message());
    return status;
}
