/* Adding the executive's rows to the tree's, and finding stalls in them. */
#include "rti/exec/status.h"

#include "ambassador/wire/status.h"
#include "rti/exec/federation.h"
#include "rti/exec/membership.h"

enum { POLL_PATIENCE = 2 * G_USEC_PER_SEC };

typedef struct {
    bool for_log;
    caller asker;
    int64_t began;
    idmap awaited; /* The entries of the CLPs that have yet to answer */
    buffer rows;
} open_poll;

static void begin_poll(executive *self, open_poll poll)
{
    poll.began = self->now;
    for (unsigned id = 0; id < self->clps->len; id++)
        if (!((const clp_entry *)self->clps->pdata[id])->lost)
            idmap_set(&poll.awaited, id, self->clps->pdata[id]);
    idmap_set(&self->polls, ++self->last_poll, g_memdup2(&poll, sizeof poll));
    put_poll(outlet_now(self->root, 0), &(poll_message){self->last_poll});
}

void status_poll_free(void *pointer)
{
    open_poll *gone = pointer;
    idmap_clear(&gone->awaited, NULL);
    buffer_free(&gone->rows);
    g_free(gone);
}

void status_ask(executive *self, caller from)
{
    begin_poll(self, (open_poll){.asker = from});
}

/* The highest, since a CLP cannot answer through a parent that does not. */
static const clp_entry *silent_clp(const federation *self, const open_poll *poll)
{
    for (uint32_t id = 0; poll->awaited.count && id < self->clp_count; id++)
        if (idmap_get(&poll->awaited, id))
            return idmap_get(&poll->awaited, id);
    return NULL;
}

/* Each further line about one stall comes after twice as long. */
static void check_stalls(executive *self)
{
    bool due = false;
    FOR_EACH_SLOT (slot, &self->federations) {
        federation *each = slot->value;
        if (each->stall_patience == 0) {
            each->stall_patience = self->config.stall_after;
            each->next_stall_check = self->now + each->stall_patience;
        }
        due |= each->members && self->now >= each->next_stall_check;
    }
    FOR_EACH_SLOT (slot, &self->polls)
        due &= !((const open_poll *)slot->value)->for_log;
    if (due && self->config.stall_after > 0)
        begin_poll(self, (open_poll){.for_log = true});
}

typedef struct {
    federate_status_message holder;
    unsigned waiters;
    uint64_t duration; /* For which the holder has computed while someone waited */
} stall;

/* Without every CLP's rows, nobody is accused. */
static stall find_stall(const federation *self, const open_poll *poll)
{
    stall found = {.holder.bound = TAG_NEVER};
    reader in = reader_of(silent_clp(self, poll) ? (span){0} : buffer_span(&poll->rows));
    for (record next; read_record(&in, &next);) {
        federate_status_message row;
        if (next.type != RECORD_FEDERATE_STATUS || !get_federate_status(&next, &row) ||
            row.federation != self->id)
            continue;
        if (row.waiting && !is_observer(row.federate)) {
            found.waiters++;
            found.duration = MAX(found.duration, row.in_state);
        }
        if (!row.waiting && tag_before(row.bound, found.holder.bound))
            found.holder = row;
    }
    if (!found.holder.federate)
        found.waiters = 0;
    found.duration = found.waiters ? MIN(found.duration, found.holder.in_state) : 0;
    return found;
}

static void log_stall(federation *self, const open_poll *poll)
{
    executive *exec = self->exec;
    if (self->stall_patience == 0 || exec->now < self->next_stall_check)
        return;
    stall found = find_stall(self, poll);
    const clp_entry *silent = silent_clp(self, poll);
    if (silent)
        log_line(exec, "federation \"%s\": time stands still, and CLP \"%s\" at %s does not answer",
                 self->name, silent->name, silent->endpoint);
    else if (found.waiters)
        log_line(exec,
                 "federation \"%s\": federate \"%s\" at time %g has held time up for %.0f s; %u %s",
                 self->name, found.holder.name, found.holder.now.time,
                 (double)found.duration / G_USEC_PER_SEC, found.waiters,
                 found.waiters == 1 ? "federate waits" : "federates wait");
    if (silent || found.waiters)
        self->stall_patience *= 2;
    self->next_stall_check = exec->now + self->stall_patience;
}

static void describe(const federation *self, const open_poll *poll, buffer *out)
{
    stall found = find_stall(self, poll);
    put_federation_status(out, &(federation_status_message){
                                   .federation = self->id,
                                   .name = self->name,
                                   .frontier = self->frontier,
                                   .holder = found.holder.federate,
                                   .stalled = found.waiters > 0,
                                   .stalled_for = found.duration,
                                   .founders_missing = membership_founders_missing(self),
                                   .objects = self->object_count,
                                   .on_loss = loss_policy_name(self->on_loss),
                                   .placement = self->placement,
                                   .routing = self->routing,
                               });
}

static void send_report(executive *self, const open_poll *poll)
{
    buffer report = {0};
    for (unsigned id = 0; id < self->clps->len; id++) {
        const clp_entry *each = self->clps->pdata[id];
        if (!each->lost)
            put_clp_status(&report,
                           &(clp_status_message){id, each->parent, each->name, each->endpoint,
                                                 idmap_get(&poll->awaited, id) != NULL});
    }
    FOR_EACH_SLOT (slot, &self->federations)
        describe(slot->value, poll, &report);
    buffer_append(&report, buffer_span(&poll->rows));
    reply_to(self, poll->asker, TREATY_OK, buffer_span(&report));
    buffer_free(&report);
}

static void finish_poll(executive *self, uint64_t id)
{
    open_poll *poll = idmap_remove(&self->polls, id);
    if (!poll->for_log)
        send_report(self, poll);
    else
        FOR_EACH_SLOT (slot, &self->federations)
            log_stall(slot->value, poll);
    status_poll_free(poll);
}

void status_take(executive *self, const polled_message *polled)
{
    open_poll *poll = idmap_get(&self->polls, polled->id);
    if (!poll || !idmap_remove(&poll->awaited, polled->clp))
        return;
    buffer_append(&poll->rows, polled->rows);
    if (poll->awaited.count == 0)
        finish_poll(self, polled->id);
}

static GArray *poll_ids(const executive *self)
{
    GArray *ids = g_array_new(false, false, sizeof(uint64_t));
    FOR_EACH_SLOT (slot, &self->polls)
        g_array_append_val(ids, slot->key);
    return ids;
}

void status_forget_clp(executive *self, uint32_t lost)
{
    g_autoptr(GArray) ids = poll_ids(self);
    for (unsigned i = 0; i < ids->len; i++)
        status_take(self, &(polled_message){g_array_index(ids, uint64_t, i), lost});
}

void status_tick(executive *self)
{
    g_autoptr(GArray) ids = poll_ids(self);
    for (unsigned i = 0; i < ids->len; i++) {
        const open_poll *poll = idmap_get(&self->polls, g_array_index(ids, uint64_t, i));
        if (self->now - poll->began >= POLL_PATIENCE)
            finish_poll(self, g_array_index(ids, uint64_t, i));
    }
    check_stalls(self);
}
