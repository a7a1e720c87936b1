/* The executive, as whoever runs it sees it. Its one link is to the root CLP. It knows federations,
 * members, objects and owners, but no attribute values and no federate's time. */
#ifndef RTI_EXEC_EXECUTIVE_H
#define RTI_EXEC_EXECUTIVE_H

#include "rti/clp/outlet.h"

typedef struct executive executive;

typedef struct {
    limits_fields limits;
    size_t federate_limit;
    unsigned expected_clps;            /* Besides the root; requests wait for them */
    int64_t tree_timeout, stall_after; /* Microseconds; a negative stall_after is never */
    const char *on_loss, *placement, *routing, *profile;
    bool quiet; /* Log trouble only */
    void *context;
    void (*log)(void *context, const char *line);
    void (*keep_profile)(void *context, const char *text); /* NULL: none is made */
} executive_config;

/* Fails for a policy that does not exist. */
treaty_status executive_new(executive **made, const executive_config *config, outlet *root,
                            int64_t now);
void executive_free(executive *self);

void executive_set_clock(executive *self, int64_t now);
treaty_status executive_receive(executive *self, const record *next);
void executive_settle(executive *self);

bool executive_is_ready(const executive *self);

/* Logs stalls. Fails once the tree has taken too long to complete. */
treaty_status executive_tick(executive *self);

#endif
