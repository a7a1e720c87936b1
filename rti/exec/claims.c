/* Leases, and turning a claim that won into writes. */
#include "rti/exec/claims.h"

#include "rti/exec/decisions.h"
#include "rti/exec/objects.h"

typedef struct lease {
    struct lease *next; /* On the same object */
    int64_t rank;
    uint16_t attribute;
    uint16_t holder; /* 0 once dropped */
} lease;

static void destroy_leases(void *first)
{
    for (lease *each = first, *next; each; each = next) {
        next = each->next;
        g_free(each);
    }
}

void leases_clear(federation *self)
{
    if (self->leases.count)
        idmap_clear(&self->leases, destroy_leases);
}

void leases_drop(federation *self, uint16_t holder)
{
    FOR_EACH_SLOT (slot, &self->leases)
        for (lease *each = slot->value; each; each = each->next)
            if (each->holder == holder)
                each->holder = 0;
}

static lease *lease_on(const federation *self, const claimed_fields *write)
{
    lease *found = idmap_get(&self->leases, write->object);
    while (found && found->attribute != write->attribute)
        found = found->next;
    return found;
}

static bool next_write(reader *in, claimed_fields *write)
{
    return reader_more(in) && read_claimed_fields(in, write);
}

static treaty_status judge(const federation *self, const event_message *claim)
{
    treaty_status verdict = TREATY_OK;
    reader in = reader_of(claim->extra);
    for (claimed_fields write; next_write(&in, &write);) {
        if (!object_exists(self, write.object))
            return TREATY_ERROR_NOT_FOUND;
        const lease *held = lease_on(self, &write);
        if (held && held->holder && (held->holder != claim->sender || held->rank != claim->rank))
            verdict = TREATY_LOST_CLAIM;
    }
    return verdict;
}

static void take_lease(federation *self, const event_message *claim, const claimed_fields *write)
{
    lease *held = lease_on(self, write);
    if (!held) {
        held = g_new(lease, 1);
        *held =
            (lease){.next = idmap_get(&self->leases, write->object), .attribute = write->attribute};
        idmap_set(&self->leases, write->object, held);
    }
    held->holder = claim->sender;
    held->rank = claim->rank;
}

static void assign(federation *self, const event_message *claim, cell_key cell)
{
    if (self->values.size)
        send_effect(
            self, claim,
            (event_message){.op = OP_ASSIGN, .object = cell, .values = buffer_span(&self->values)},
            false);
    self->values.size = 0;
}

/* Consecutive writes to one cell are applied, and reflected, together. */
static void carry_out(federation *self, const event_message *claim)
{
    cell_key current = 0;
    self->values.size = 0;
    reader in = reader_of(claim->extra);
    for (claimed_fields write; next_write(&in, &write);) {
        take_lease(self, claim, &write);
        cell_key cell = cell_of(write.object, member_in(self->layout, write.attribute)->group);
        if (cell != current)
            assign(self, claim, current);
        current = cell;
        put_entry(&self->values, (entry){write.attribute, true, write.value});
    }
    assign(self, claim, current);
}

void claim_decide(federation *self, const event_message *claim)
{
    treaty_status verdict = judge(self, claim);
    if (verdict == TREATY_OK)
        carry_out(self, claim);
    tell(self, claim, claim->sender,
         (news_fields){.kind = TREATY_EVENT_OUTCOME,
                       .status = verdict,
                       .object = claim->object,
                       .number = claim->ticket});
}
