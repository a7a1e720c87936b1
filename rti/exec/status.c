/* Adding the executive's rows to the tree's, and finding stalls in them. */
#include "rti/exec/status.h"

#include "ambassador/wire/status.h"
#include "rti/exec/federation.h"
#include "rti/exec/membership.h"

typedef struct {
    bool for_log;
    caller asker;
} poll_purpose;

static void begin_poll(executive *self, poll_purpose purpose)
{
    idmap_set(&self->polls, ++self->last_poll, g_memdup2(&purpose, sizeof purpose));
    put_poll(outlet_now(self->root, 0), &(poll_message){self->last_poll});
}

void status_ask(executive *self, caller from)
{
    begin_poll(self, (poll_purpose){.asker = from});
}

/* Each further line about one stall comes after twice as long. */
void status_check_stalls(executive *self)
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
    if (due && self->config.stall_after > 0 && self->polls.count == 0)
        begin_poll(self, (poll_purpose){.for_log = true});
}

typedef struct {
    federate_status_message holder;
    unsigned waiters;
    uint64_t duration; /* For which the holder has computed while someone waited */
} stall;

static stall find_stall(const federation *self, span rows)
{
    stall found = {.holder.bound = TAG_NEVER};
    reader in = reader_of(rows);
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

static void log_stall(federation *self, span rows)
{
    executive *exec = self->exec;
    if (self->stall_patience == 0 || exec->now < self->next_stall_check)
        return;
    stall found = find_stall(self, rows);
    if (found.waiters) {
        log_line(exec,
                 "federation \"%s\": federate \"%s\" at time %g has held time up for %.0f s; %u %s",
                 self->name, found.holder.name, found.holder.now.time,
                 (double)found.duration / G_USEC_PER_SEC, found.waiters,
                 found.waiters == 1 ? "federate waits" : "federates wait");
        self->stall_patience *= 2;
    }
    self->next_stall_check = exec->now + self->stall_patience;
}

static void describe(const federation *self, span rows, buffer *out)
{
    stall found = find_stall(self, rows);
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

static void send_report(executive *self, caller to, span rows)
{
    buffer report = {0};
    for (unsigned id = 0; id < self->clps->len; id++) {
        const clp_entry *each = self->clps->pdata[id];
        if (!each->lost)
            put_clp_status(&report,
                           &(clp_status_message){id, each->parent, each->name, each->endpoint});
    }
    FOR_EACH_SLOT (slot, &self->federations)
        describe(slot->value, rows, &report);
    buffer_append(&report, rows);
    reply_to(self, to, TREATY_OK, buffer_span(&report));
    buffer_free(&report);
}

void status_take(executive *self, const polled_message *polled)
{
    g_autofree poll_purpose *purpose = idmap_remove(&self->polls, polled->id);
    if (purpose && !purpose->for_log)
        send_report(self, purpose->asker, polled->rows);
    else if (purpose)
        FOR_EACH_SLOT (slot, &self->federations)
            log_stall(slot->value, polled->rows);
}
