/* What a placement strategy is, and what it has to work with. */
#ifndef RTI_CLP_STRATEGY_H
#define RTI_CLP_STRATEGY_H

#include "rti/clp/placement.h"

#define NO_CLP UINT32_MAX

typedef struct {
    uint32_t reads, writes;
    uint32_t reader; /* The CLP of the last one */
} port_use;

/* How a cell was used here since its last review. A push counts as a write from the home's port. */
typedef struct usage {
    bool listed;
    uint32_t first_reader, first_writer, last_writer; /* CLPs, or NO_CLP */
    port_use ports[];
} usage;

typedef struct strategy strategy;
struct strategy {
    const char *name;
    bool starts_at_root;
    unsigned period; /* Logical times between reviews; 0 for every tag */
    /* Either may be NULL. Replicas are considered only if the home is not to move. */
    bool (*place_home)(tenant *self, cell *subject);
    void (*place_replicas)(tenant *self, cell *subject);
};

/* NULL-terminated by name. The first is the default. */
extern const strategy strategies[];

void plan_move(tenant *self, const cell *subject, uint32_t destination);
void plan_copy(tenant *self, const cell *subject, uint32_t destination);
void plan_drop(tenant *self, const cell *subject);

#endif
