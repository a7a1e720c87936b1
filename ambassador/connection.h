/* Requests to the executive from outside any federation. */
#ifndef AMBASSADOR_CONNECTION_H
#define AMBASSADOR_CONNECTION_H

#include "ambassador/conduit.h"
#include "ambassador/wire/messages.h"

struct treaty_connection {
    conduit rti;
    double timeout;
    bool out_of_step; /* A reply is overdue, and would be taken for the next request's */
};

/* Sends the request that the caller has added to `rti.out`. The reply's items last until the next
 * request. */
treaty_status connection_request(treaty_connection *self, span *items);

/* The status that a REPLY or ENDED record gives, with its message set; else a protocol error. */
treaty_status refusal_in(const record *next);

#endif
