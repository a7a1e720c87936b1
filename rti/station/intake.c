/* Bounding what peers can make a station keep: federates that outrun the tree are held back, and
 * those who have not joined share one allowance for their unfinished requests. */
#include "rti/station/line.h"

static void count_unfinished(station *self, line *from)
{
    bool exempt = from->peer == PEER_PARENT || (from->session && session_is_member(from->session));
    self->unfinished -= from->unfinished;
    from->unfinished = exempt ? 0 : from->in.partial.size;
    self->unfinished += from->unfinished;
}

void intake_refuse(station *self, line *from, const char *what, size_t limit)
{
    char *reason =
        g_strdup_printf("%s the limit of %zu bytes (--request-limit sets that)", what, limit);
    put_reply(outlet_now(&from->out, 0), &(reply_message){TREATY_ERROR_LIMIT, reason});
    outlet_close(&from->out, reason);
    stream_free(&from->in);
    count_unfinished(self, from);
}

/* The largest goes, so that an ordinary request gets through whatever others do. */
static void refuse_largest(station *self, line *largest)
{
    FOR_EACH_SLOT (slot, &self->peers) {
        line *each = slot->value;
        if (each->unfinished > largest->unfinished)
            largest = each;
    }
    intake_refuse(self, largest, "this was the largest of the requests under way, which passed",
                  self->request_limit);
}

static bool is_ahead(const line *from)
{
    return from->session && session_is_ahead(from->session);
}

void intake_review(station *self, line *from)
{
    count_unfinished(self, from);
    while (self->unfinished > self->request_limit + RECORD_HEADER)
        refuse_largest(self, from);
    if (self->io.hold && !from->held && is_ahead(from)) {
        from->held = true;
        g_ptr_array_add(self->held, from);
        self->io.hold(self->io.context, from->peer, true);
    }
}

void intake_release(station *self)
{
    for (unsigned i = self->held->len; i-- > 0;) {
        line *each = self->held->pdata[i];
        if (is_ahead(each))
            continue;
        each->held = false;
        g_ptr_array_remove_index_fast(self->held, i);
        self->io.hold(self->io.context, each->peer, false);
    }
}

void intake_forget(station *self, line *gone)
{
    self->unfinished -= gone->unfinished;
    if (gone->held)
        g_ptr_array_remove_fast(self->held, gone);
}
