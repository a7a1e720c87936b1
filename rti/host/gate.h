/* Who may connect over ZeroMQ: the rule about where to listen, and the ZAP handler without which
 * CURVE would admit any key at all. */
#ifndef RTI_HOST_GATE_H
#define RTI_HOST_GATE_H

#include <zmq.h>

#include "rti/host/peer.h"

typedef struct gate gate;

/* Secures `socket` as `config` asks, binds it, and sets the hub's endpoint. The caller closes
 * `*made` even after a failure. */
treaty_status gate_open(gate **made, hub *owner, const hub_config *config, void *context,
                        void *socket);

/* Answers ZeroMQ's questions about keys. */
void gate_serve(gate *self);

/* Whether the message's sender dialled with the site's own key, or there are no keys. */
bool gate_trusts(const gate *self, const zmq_msg_t *message);

/* After the socket that it guards is closed. NULL is allowed. */
void gate_close(gate *self);

#endif
