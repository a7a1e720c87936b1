/* A federate at its own CLP, where everything that it sends is checked. */
#ifndef RTI_CLP_SEAT_H
#define RTI_CLP_SEAT_H

#include "rti/clp/ledger.h"
#include "rti/clp/tenant.h"

struct seat {
    tenant *tenant;
    member *member;
    session *session; /* NULL once it is lost */
    bool created;     /* Its join made the federation */
    bool leaving;     /* It has resigned or is lost, and sends nothing more */

    declarations published;
    idmap serials;         /* The last one used in each class */
    uint64_t sequences[2]; /* The next numbers, with and without a timestamp */
    uint64_t sent;
    tag latest_sent;
    ledger undecided;
    uint64_t last_ask;
    unsigned open_asks;

    /* time.c */
    timing clock;
    timing_message wanted;
    tag request;
    treaty_advance_service service;
    bool waiting, sleeping, enabling, withdrawn;
    heap_entry bound, want, floor;
    unsigned roles;
    ledger unread; /* News that it holds back until it gets there */
    int64_t state_since, computed, waited;
    uint64_t grants;

    /* notices.c */
    buffer section;
    bool informed, in_order, wakes;
    uint64_t last_notice;
};

seat *seat_new(tenant *federation, member *who, session *link, const admit_message *admit);
void seat_free(seat *self);

treaty_status seat_receive(seat *self, const record *next);

/* Its link has ended. It holds time as before, until the executive has applied the loss policy. */
void seat_lose(seat *self, const char *reason);

/* Ends its link and tells it why. Does nothing if `reason` is NULL. */
void seat_evict(seat *self, const char *reason);

#endif
