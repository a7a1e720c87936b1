/* What each record from the RTI does, and which sections wait for a grant. */
#include "ambassador/inbox.h"

#include "ambassador/batch.h"
#include "ambassador/connection.h"
#include "ambassador/names.h"

static void keep(treaty_federate *self, const section_message *arrived, span items, bool waits)
{
    section *kept = g_malloc(sizeof(section) + items.size);
    *kept = (section){.in_queue.data = kept,
                      .at = arrived->at,
                      .due_at = arrived->at,
                      .prompt = arrived->prompt,
                      .in_order = arrived->in_order || arrived->prompt,
                      .size = items.size};
    if (kept->size)
        memcpy(kept->items, items.data, kept->size);
    if (waits && kept->prompt)
        kept->due_at = ((const section *)g_queue_peek_tail(&self->held))->due_at;
    self->held_in_order += waits && kept->in_order;
    self->held_prompt += waits && kept->prompt;
    g_queue_push_tail_link(waits ? &self->held : &self->due, &kept->in_queue);
}

/* Only news of objects waits for its own sake, and interactions only to keep their sender's order.
 * The rest must not: a federate that waits at a barrier, or for a claim's outcome, never gets to
 * the later tag. */
static bool prompt_news_waits(const treaty_federate *self, const section_message *arrived,
                              const news_fields *news)
{
    if (news->object && news->kind != TREATY_EVENT_OUTCOME)
        return arrived->in_order || self->held_in_order;
    return news->kind == TREATY_EVENT_INTERACTION && self->held_prompt;
}

static void queue_section(treaty_federate *self, const section_message *arrived)
{
    if (!arrived->prompt || g_queue_is_empty(&self->held) ||
        !(arrived->in_order || self->held_in_order)) {
        keep(self, arrived, arrived->items, self->clock.constrained && !arrived->prompt);
        return;
    }
    for (reader in = reader_of(arrived->items); reader_more(&in);) {
        const uint8_t *start = in.at;
        news_fields news;
        read_u64(&in);
        if (!read_news_fields(&in, &news))
            note_failure(self, malformed("section"));
        else
            keep(self, arrived, (span){start, (size_t)(in.at - start)},
                 prompt_news_waits(self, arrived, &news));
    }
}

void inbox_release(treaty_federate *self, tag reached)
{
    for (const section *first;
         (first = g_queue_peek_head(&self->held)) && !tag_before(reached, first->due_at);) {
        self->held_in_order -= first->in_order;
        self->held_prompt -= first->prompt;
        g_queue_push_tail_link(&self->due, g_queue_pop_head_link(&self->held));
    }
}

section *inbox_next_due(treaty_federate *self)
{
    GList *first = g_queue_pop_head_link(&self->due);
    return first ? first->data : NULL;
}

void inbox_free(treaty_federate *self)
{
    inbox_release(self, TAG_NEVER);
    for (section *each; (each = inbox_next_due(self));)
        g_free(each);
}

/* What happens before the welcome is how things stand, and no news. */
static void queue_news(treaty_federate *self, const news_fields *news)
{
    if (!self->handle)
        return;
    buffer items = {0};
    put_u64(&items, 0);
    put_news_fields(&items, news);
    queue_section(self, &(section_message){self->decided, true, false, buffer_span(&items)});
    buffer_free(&items);
}

static treaty_status take_membership(treaty_federate *self, const record *next)
{
    peer_message peer;
    ended_message ended;
    if (next->type == RECORD_MODULES) {
        TRY(names_take_modules(self, next->body));
        queue_news(self, &(news_fields){.kind = TREATY_EVENT_FOM_EXTENDED});
    } else if (get_peer(next, &peer)) {
        names_take_peer(self, &peer);
        queue_news(self, &(news_fields){.kind = peer.change,
                                        .sender = peer.federate,
                                        .name = peer.name,
                                        .user_tag = span_of_text(peer.reason)});
    } else if (!self->handle && get_welcome(next, &self->welcome)) {
        self->handle = self->welcome.federate;
        self->created = self->welcome.created;
        self->clock.now = self->decided = self->welcome.now;
    } else if (get_ended(next, &ended) && ended.status == TREATY_OK) {
        self->resigned = true;
    } else {
        return refusal_in(next);
    }
    return TREATY_OK;
}

static treaty_status take(treaty_federate *self, const record *next)
{
    section_message news;
    galt_message galt;
    if (next->type == RECORD_SECTION && get_section(next, &news)) {
        queue_section(self, &news);
    } else if (next->type == RECORD_GRANT && get_grant(next, &self->grant)) {
        self->grant_arrived = true;
        inbox_release(self, self->grant.at);
    } else if (next->type == RECORD_ROWS || next->type == RECORD_ANSWERED) {
        return batch_take(self, next);
    } else if (next->type == RECORD_GALT && get_galt(next, &galt)) {
        self->galt = galt.time;
        self->galts_awaited--;
    } else {
        return take_membership(self, next);
    }
    return TREATY_OK;
}

treaty_status inbox_take_one(treaty_federate *self, int64_t deadline)
{
    record next;
    TRY(check_joined(self));
    treaty_status status = conduit_next(&self->rti, &next, deadline);
    return note_failure(self, status == TREATY_OK ? take(self, &next) : status);
}

treaty_status inbox_take_expecting(treaty_federate *self, int64_t deadline, treaty_status expected)
{
    char *earlier = error_set_aside();
    treaty_status status = inbox_take_one(self, deadline);
    if (status == TREATY_OK || status == expected)
        error_put_back(earlier);
    else
        g_free(earlier);
    return status;
}
