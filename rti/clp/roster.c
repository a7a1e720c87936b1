/* Admission and departure, and telling our own federates of both. */
#include "rti/clp/roster.h"

#include "rti/clp/regions.h"
#include "rti/clp/seat.h"
#include "rti/clp/time.h"

static void destroy_member(void *pointer)
{
    member *gone = pointer;
    if (gone->seat)
        seat_free(gone->seat);
    declarations_free(&gone->subscribed);
    g_free(gone->name);
    g_free(gone);
}

static void introduce(const member *other, seat *to)
{
    if (!to->session || is_observer(other->handle))
        return;
    uint8_t change = other->present ? TREATY_EVENT_FEDERATE_JOINED : TREATY_EVENT_FEDERATE_RESIGNED;
    put_peer(outlet_open(to->session->out, 0), &(peer_message){other->handle, change, other->name});
}

static void seat_newcomer(tenant *self, member *newcomer, const admit_message *admit)
{
    session *applicant = idmap_get(&self->node->sessions, admit->session);
    if (applicant && (applicant->seat || applicant->port))
        applicant = NULL;
    seat *added = seat_new(self, newcomer, applicant, admit);
    g_ptr_array_add(self->seats, added);
    g_ptr_array_add(self->arriving, added);
    FOR_EACH_SLOT (slot, &self->members)
        introduce(slot->value, added);
    if (!applicant)
        seat_lose(added, "it left while it was joining");
}

static void list_taps(tenant *self)
{
    self->taps.size = 0;
    FOR_EACH_SLOT (slot, &self->members) {
        const member *each = slot->value;
        if (each->tap && each->present)
            put_u64(&self->taps, each->handle);
    }
}

bool roster_admit(tenant *self, const record *next)
{
    admit_message admit;
    if (!get_admit(next, &admit))
        return false;
    member *predecessor = member_of(self, admit.federate);
    unsigned port = port_toward(self->node, admit.clp);
    if (predecessor && (predecessor->present || predecessor->seat))
        return false;
    member *newcomer = g_new(member, 1);
    *newcomer = (member){.handle = admit.federate,
                         .name = g_strdup(admit.name),
                         .clp = admit.clp,
                         .port = (uint8_t)port,
                         .present = true,
                         .hear_self = admit.hear_self,
                         .tap = admit.tap};
    idmap_set(&self->members, admit.federate, newcomer);
    name_order_add(&self->names, admit.federate, newcomer->name);
    self->roster_changed = true;
    if (predecessor)
        destroy_member(predecessor);
    for (unsigned i = 0; i < self->seats->len; i++)
        introduce(newcomer, self->seats->pdata[i]);
    if (admit.tap)
        list_taps(self);
    if (port == PORT_HERE)
        seat_newcomer(self, newcomer, &admit);
    FOR_EACH_PORT (child, self->children)
        buffer_append(port_later(self, child), next->whole);
    return true;
}

bool roster_depart(tenant *self, const record *next)
{
    peer_message peer;
    member *leaver = get_peer(next, &peer) ? member_of(self, peer.federate) : NULL;
    if (!leaver || !leaver->present)
        return false;
    leaver->present = false;
    leaver->lost = peer.change == TREATY_EVENT_FEDERATE_LOST;
    self->has_losses |= leaver->lost;
    self->roster_changed = true;
    if (leaver->tap)
        list_taps(self);
    declarations_free(&leaver->subscribed);
    regions_forget_member(self, leaver);
    self->audience_generation++;
    if (leaver->seat) {
        time_withdraw(leaver->seat);
        seat_evict(leaver->seat, leaver->lost ? peer.reason : NULL);
        g_ptr_array_add(self->leaving, leaver->seat);
    }
    if (!is_observer(peer.federate))
        buffer_append(&self->departures, next->whole);
    FOR_EACH_PORT (child, self->children)
        buffer_append(port_later(self, child), next->whole);
    return true;
}

void roster_welcome(tenant *self)
{
    const limits_fields *limits = &self->node->limits;
    for (unsigned i = 0; i < self->arriving->len; i++) {
        const seat *newcomer = self->arriving->pdata[i];
        if (newcomer->session)
            put_welcome(outlet_now(newcomer->session->out, 0),
                        &(welcome_message){newcomer->member->handle, newcomer->clock.now,
                                           newcomer->created, limits->value_bytes,
                                           limits->name_bytes, limits->pending_bytes});
    }
    g_ptr_array_set_size(self->arriving, 0);
}

void roster_bid_farewell(tenant *self)
{
    for (unsigned i = 0; i < self->leaving->len; i++) {
        seat *leaver = self->leaving->pdata[i];
        if (leaver->session)
            put_ended(outlet_now(leaver->session->out, 0), &(ended_message){TREATY_OK});
        g_ptr_array_remove_fast(self->seats, leaver);
        seat_free(leaver);
    }
    g_ptr_array_set_size(self->leaving, 0);
    /* This also sends the introductions of newcomers on their way. */
    for (unsigned i = 0; self->roster_changed && i < self->seats->len; i++) {
        const seat *stayer = self->seats->pdata[i];
        if (stayer->session)
            buffer_append(outlet_now(stayer->session->out, 0), buffer_span(&self->departures));
    }
    self->departures.size = 0;
    self->roster_changed = false;
}

void roster_free(tenant *self)
{
    idmap_clear(&self->members, destroy_member);
    name_order_free(&self->names);
}
