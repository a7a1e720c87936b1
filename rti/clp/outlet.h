/* Where a node writes for one neighbour. Records wait until one of them is urgent, so events,
 * notices and summaries ride with the next request or grant and cost no message of their own. */
#ifndef RTI_CLP_OUTLET_H
#define RTI_CLP_OUTLET_H

#include "rti/clp/messages.h"

enum { OUTLET_FULL = 1 << 18 };

typedef struct outlet outlet;

/* Whoever runs the nodes. Neither function may call back into a node. */
typedef struct {
    void (*ship)(outlet *self);     /* Take the bytes now */
    void (*schedule)(outlet *self); /* Take them before waiting for input, and close if asked */
} courier;

struct outlet {
    buffer bytes;
    const courier *courier;
    uint32_t channel; /* The federation that the last record was for; 0 for none */
    bool urgent;
    char *closing; /* Why the link is to end */
    uint64_t messages, shipped_bytes;
};

/* The buffer to add whole records to. A link to a federate only has channel 0. */
static inline buffer *outlet_open(outlet *self, uint32_t channel)
{
    if (G_UNLIKELY(self->bytes.size >= OUTLET_FULL))
        self->courier->ship(self);
    if (self->channel != channel) {
        self->channel = channel;
        put_channel(&self->bytes, &(channel_message){channel});
    }
    return &self->bytes;
}

static inline void outlet_urge(outlet *self)
{
    if (!self->urgent) {
        self->urgent = true;
        self->courier->schedule(self);
    }
}

/* outlet_open for a record that must not wait. */
static inline buffer *outlet_now(outlet *self, uint32_t channel)
{
    outlet_urge(self);
    return outlet_open(self, channel);
}

/* The node hears of the link's end later, as if the peer had closed it. Takes the reason. */
static inline void outlet_close(outlet *self, char *reason)
{
    if (self->closing)
        g_free(reason);
    else
        self->closing = reason;
    outlet_urge(self);
}

#endif
