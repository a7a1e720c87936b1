/* Which part of the executive decides each event, and how decisions are sent. */
#include "rti/exec/decisions.h"

#include "rti/exec/claims.h"
#include "rti/exec/federation.h"
#include "rti/exec/membership.h"
#include "rti/exec/objects.h"
#include "rti/exec/ownership.h"
#include "rti/exec/sync.h"
#include "rti/exec/time.h"

void send_effect(federation *self, const event_message *cause, event_message effect, bool only)
{
    effect.prompt = cause->prompt;
    effect.at = cause->at;
    effect.sender = cause->sender;
    effect.sequence = cause->sequence;
    effect.rank = cause->rank;
    effect.user_tag = cause->user_tag;
    effect.part = only ? 0 : ++self->part;
    put_event(to_tree(self), &effect);
}

void tell_listed(federation *self, const event_message *cause, span listed, news_fields news)
{
    news.sender = cause->sender;
    news.rank = cause->rank;
    news.user_tag = cause->user_tag;
    address_fields address = {ALONE_IN_TURN,   cause->sender, cause->rank,
                              cause->sequence, ++self->part,  listed};
    /* A subscription's outcome keeps its turn, and follows the objects that it brings. */
    if (op_comes_first(cause->op)) {
        address.flags |= COMES_FIRST;
        address.part = UINT64_MAX;
    }
    put_notice(to_tree(self), &address, &news);
}

void tell(federation *self, const event_message *cause, uint16_t to, news_fields news)
{
    uint8_t listed[VARINT_MAX];
    tell_listed(self, cause, (span){listed, (size_t)(write_u64(listed, to) - listed)}, news);
    if (news.kind != TREATY_EVENT_OUTCOME || news.status == TREATY_OK || to != cause->sender)
        return;
    for (unsigned i = 0; i < self->taps->len; i++)
        tell(self, cause, ((const federate *)self->taps->pdata[i])->handle, news);
}

void tell_outcome(federation *self, const event_message *cause, treaty_status status)
{
    if (status != TREATY_OK || cause->ticket)
        tell(self, cause, cause->sender,
             (news_fields){.kind = TREATY_EVENT_OUTCOME,
                           .status = status,
                           .object = cause->object,
                           .number = cause->ticket,
                           .name = cause->name});
}

static void leave(federation *self, federate *leaver, const event_message *cause, bool deletes)
{
    leaver->has_left = true;
    declarations_free(&leaver->published);
    if (!is_observer(leaver->handle))
        ownership_abdicate(self, cause, deletes);
}

static void lose(federation *self, federate *lost, const event_message *cause)
{
    if (!lost->present)
        return;
    g_autofree char *reason =
        g_strdup_printf("federate \"%s\" was lost: %s", lost->name, cause->name);
    if (self->on_loss == LOSS_STOPS && !is_observer(lost->handle)) {
        federation_stop(self, reason);
        return;
    }
    if (!is_observer(lost->handle))
        log_line(self->exec, "federation \"%s\" carries on: %s", self->name, reason);
    membership_depart(self, lost, cause, cause->name);
    leases_drop(self, lost->handle);
    leave(self, lost, cause, self->on_loss == LOSS_DELETES);
}

static void answer_galt(federation *self, const federate *asker)
{
    buffer out = {0};
    put_galt(&out, &(galt_message){time_available(self, asker->handle)});
    send_built(self->exec, asker->link, &out);
}

/* A federate that no longer holds time up resigns promptly, and may still have events pending. Only
 * the executive can tell for sure that their tag is still to come. */
static void leave_later(federation *self, event_message resignation)
{
    resignation.prompt = false;
    resignation.sequence = UINT64_MAX;
    buffer encoded = {0};
    agenda_add(&self->waiting, &resignation, put_event(&encoded, &resignation));
    buffer_free(&encoded);
}

static void decide_membership(federation *self, federate *sender, const event_message *event)
{
    if (event->op == OP_LEAVE && event->prompt && tag_before(self->frontier, event->at))
        leave_later(self, *event);
    else if (event->op == OP_LEAVE)
        leave(self, sender, event, event->argument == TREATY_RESIGN_DELETE);
    else if (!event->prompt || !sender->present)
        return;
    else if (event->op == OP_DEPART)
        membership_depart(self, sender, event, NULL);
    else if (event->op == OP_LOST)
        lose(self, sender, event);
    else if (event->op == OP_GALT)
        answer_galt(self, sender);
    else if (event->op == OP_SYNC_REGISTER)
        tell_outcome(self, event, sync_register(self, event));
    else if (event->op == OP_SYNC_ACHIEVE)
        tell_outcome(self, event, sync_achieve(self, event));
}

static void decide(federation *self, federate *sender, const event_message *event, span whole)
{
    self->part = 0;
    switch (event->op) {
    case OP_SUBSCRIBE:
    case OP_UNSUBSCRIBE:
    case OP_REGION:
        buffer_append(to_tree(self), whole);
        tell_outcome(self, event, TREATY_OK);
        break;
    case OP_PUBLISH:
        declarations_apply(&sender->published, event);
        break;
    case OP_UNPUBLISH:
        declarations_apply(&sender->published, event);
        ownership_unpublish(self, sender, event);
        break;
    case OP_REGISTER:
        tell_outcome(self, event, object_register(self, event));
        break;
    case OP_DELETE:
        tell_outcome(self, event, object_delete(self, event));
        break;
    case OP_PROVIDE:
        tell_outcome(self, event, object_request_update(self, event));
        break;
    case OP_CLAIM:
        claim_decide(self, event);
        break;
    case OP_OWNERSHIP:
        ownership_serve(self, event);
        break;
    case OP_HAND_OVER:
        tell_outcome(self, event, ownership_hand_over(self, event));
        break;
    default:
        decide_membership(self, sender, event);
    }
}

static void evict(federation *self)
{
    g_autofree char *reason = g_strdup_printf(
        "it stayed at time %g while the history kept for it passed the limit of %zu bytes",
        self->report.floor.time, (size_t)self->exec->config.limits.history_bytes);
    self->part = 0;
    lose(self, federate_of(self, self->evictee),
         &(event_message){.op = OP_LOST,
                          .prompt = true,
                          .sender = self->evictee,
                          .sequence = UINT64_MAX,
                          .name = reason});
    self->evictee = 0;
}

void decide_due_events(federation *self, bool prompt, tag at)
{
    if (at.time > self->lease_time)
        leases_clear(self);
    self->lease_time = at.time;
    batch *due = agenda_take(&self->waiting, prompt, at);
    if (due)
        batch_sort(due, &self->names, prompt);
    batch_cursor cursor = {due};
    event_message event;
    for (record next;
         !self->stop_reason && batch_next(&cursor, &next) && get_event(&next, &event);) {
        federate *sender = federate_of(self, event.sender);
        /* What a lost federate sent for later times must not bring it objects or ownership. */
        if (sender && (!sender->has_left || event.op == OP_DEPART))
            decide(self, sender, &event, next.whole);
    }
    agenda_give_back(&self->waiting, due);
    if (prompt && self->evictee)
        evict(self);
}
