/* Making one ZeroMQ connection to a host, or finding out exactly why there is none. */
#ifndef AMBASSADOR_LINK_DEALER_H
#define AMBASSADOR_LINK_DEALER_H

#include "ambassador/link/link.h"
#include "ambassador/link/protocol.h"

/* The context is the connection's own, so there is no global state and nothing for a fork to
 * confuse. The monitor reports ZMQ_EVENT_DISCONNECTED, and the socket never reconnects. */
typedef struct {
    void *context, *socket, *monitor;
} dealer;

treaty_status dealer_connect(dealer *self, const link_options *options, link_terms *terms);

/* Drops whatever is unsent. */
void dealer_close(dealer *self);

#endif
