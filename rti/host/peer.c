/* The life of a peer, whatever carries its link: its backlog, its silence and its end. */
#include "rti/host/peer.h"

#include "ambassador/link/segment.h"

enum { MOST_IGNORED_BEATS = 5 };

bool peer_add(hub *owner, peer *self, const peer_methods *methods)
{
    uint32_t slot = owner->slots->len;
    if (owner->free_slots->len) {
        slot = g_array_index(owner->free_slots, uint32_t, owner->free_slots->len - 1);
        g_array_set_size(owner->free_slots, owner->free_slots->len - 1);
    } else if (slot < BOARD_SLOTS) {
        g_ptr_array_add(owner->slots, NULL);
    } else {
        return false;
    }
    *self = (peer){.methods = methods,
                   .owner = owner,
                   .id = ++owner->serial * BOARD_SLOTS + slot,
                   .ready_node.data = self};
    owner->slots->pdata[slot] = self;
    return true;
}

uint32_t peer_slot(const peer *self)
{
    return self->id % BOARD_SLOTS;
}

peer *peer_find(const hub *owner, peer_id id)
{
    uint32_t slot = id % BOARD_SLOTS;
    peer *found = slot < owner->slots->len ? owner->slots->pdata[slot] : NULL;
    return found && found->id == id ? found : NULL;
}

void peer_remove(peer *self)
{
    hub *owner = self->owner;
    uint32_t slot = peer_slot(self);
    if (self->ready)
        g_queue_unlink(&owner->ready, &self->ready_node);
    owner->slots->pdata[slot] = NULL;
    g_array_append_val(owner->free_slots, slot);
    frame_queue_clear(&self->backlog);
    g_free(self->reason);
    self->methods->free(self);
}

static void make_ready(peer *self)
{
    if (!self->ready)
        g_queue_push_tail_link(&self->owner->ready, &self->ready_node);
    self->ready = true;
}

void peer_has_news(peer *self)
{
    make_ready(self);
    if (self->backlog.first)
        peer_flush(self);
}

static void end(peer *self, peer_state state, const char *reason)
{
    char *copy = g_strdup(reason);
    g_free(self->reason);
    self->reason = copy;
    self->state = state;
    frame_queue_clear(&self->backlog);
    make_ready(self);
}

void peer_flush(peer *self)
{
    const queued_frame *frame;
    while ((frame = self->backlog.first) && self->methods->put(self, frame->data, frame->size))
        g_free(frame_queue_pop(&self->backlog));
    if (self->state == PEER_CLOSING && !self->backlog.first) {
        self->methods->farewell(self, self->cause, self->reason);
        end(self, PEER_DROPPED, self->reason);
    }
}

void peer_left(peer *self, const char *reason)
{
    if (self->state <= PEER_CLOSING)
        end(self, self->state == PEER_OPEN ? PEER_LEFT : PEER_DROPPED, reason);
}

void peer_drop(peer *self, const char *format, ...)
{
    if (self->state == PEER_DROPPED)
        return;
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *reason = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    if (self->state == PEER_CLOSING) {
        self->methods->farewell(self, self->cause, self->reason);
    } else if (self->state == PEER_OPEN) {
        g_autofree char *told = g_strdup_printf("this end was evicted because %s", reason);
        self->methods->farewell(self, CLOSED_BY_HOST, told);
    }
    end(self, PEER_DROPPED, reason);
}

void peer_close(peer *self, close_cause cause, const char *reason)
{
    self->introduced = false;
    if (self->state == PEER_LEFT)
        self->state = PEER_DROPPED;
    if (self->state != PEER_OPEN)
        return;
    self->state = PEER_CLOSING;
    self->cause = cause;
    self->reason = g_strdup(reason);
    if (self->held)
        make_ready(self);
    peer_flush(self);
}

/* A closing peer that sends and never reads would never get to its reason. */
static void drop_if_heedless(peer *self)
{
    self->ignored_beats += self->ignored;
    self->ignored = false;
    if (self->ignored_beats >= MOST_IGNORED_BEATS && self->state == PEER_CLOSING)
        peer_drop(self, "it went on sending after it was closed");
}

/* Counts beats rather than seconds, so a host that was itself stopped accuses nobody. */
void peers_beat(hub *owner)
{
    for (guint slot = 0; slot < owner->slots->len; slot++) {
        peer *each = owner->slots->pdata[slot];
        if (!each || each->state > PEER_CLOSING)
            continue;
        if (each->methods->beat(each))
            each->silent_beats = 0;
        else if (++each->silent_beats == owner->terms.silent_beats && each->state <= PEER_CLOSING)
            peer_drop(each,
                      "it gave no sign of life for %g s, so it was stopped or cut off "
                      "(--liveness-timeout raises that, and 0 turns it off)",
                      terms_timeout_seconds(&owner->terms));
        peer_flush(each);
        drop_if_heedless(each);
    }
}
