/* What carries the dialling end's frames. A carrier never waits: link.c does that for all. */
#ifndef AMBASSADOR_LINK_CARRIER_H
#define AMBASSADOR_LINK_CARRIER_H

#include <glib.h>
#include <poll.h>
#include <stdatomic.h>

#include "ambassador/link/link.h"
#include "ambassador/link/protocol.h"

typedef struct carrier carrier;

/* `beat` runs on the pulse thread, at the same time as any of the others but `close`. */
typedef struct {
    const char *name;
    /* How many diallers share the host. NULL if that is not known. */
    unsigned (*crowd)(carrier *self);
    bool (*put)(carrier *self, const void *data, size_t size);
    bool (*take)(carrier *self, const uint8_t **data, size_t *size);
    bool (*has_input)(carrier *self);
    /* Asks that the descriptors report news from now on, or no longer. NULL if they always do. */
    void (*listen)(carrier *self, bool wanted);
    /* Deals with descriptors[which] having become readable. */
    void (*woken)(carrier *self, size_t which);
    /* Gives a sign of life, and says whether the other end gave one since the last call. */
    bool (*beat)(carrier *self);
    void (*close)(carrier *self);
} carrier_methods;

enum { CARRIER_DESCRIPTORS = 2 };

typedef struct {
    bool shut_down;
    char reason[];
} link_fault;

struct carrier {
    const carrier_methods *methods;
    int descriptors[CARRIER_DESCRIPTORS]; /* -1 if unused */
    link_terms terms;
    _Atomic(link_fault *) fault; /* The first one stands */
};

/* Breaks the link. The reason reads like "its process ended". Safe from either thread. */
void carrier_fail(carrier *self, bool shut_down, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* Breaks the link as the other end asked, with text that is not yet trusted. */
void carrier_closed(carrier *self, unsigned cause, const void *reason, size_t most);

/* Waits until a descriptor is readable or `until`. Gives false if a signal handler ran. */
bool descriptors_wait(struct pollfd *descriptors, size_t count, int64_t until);

/* The same while dialling: fails at the caller's deadline, and on a signal if it asked for that. */
treaty_status dial_wait(const link_options *options, struct pollfd *descriptors, size_t count,
                        int64_t until);

/* In these, `options` has its defaults filled in. A failure's message gives the cause alone. */
treaty_status zmq_carrier_dial(const link_options *options, carrier **made);
/* `ticket` is NULL for a door of this very process. */
treaty_status shm_carrier_dial(const link_options *options, const char *door, const uint8_t *ticket,
                               carrier **made);

/* Makes a link of a carrier, which it closes on failure. */
treaty_status link_new(carrier *transport, const link_options *options, frame_link **made);

#endif
