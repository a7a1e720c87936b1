/* Under mpirun or srun, every task runs the same `treaty run` and starts one share of the run. */
#ifndef RTI_CLI_RUN_SHARE_H
#define RTI_CLI_RUN_SHARE_H

#include <treaty/base.h>

typedef struct {
    unsigned index, count; /* Share 0 has the RTI. A run that is not shared is 0 of 1 */
    bool spans_hosts;
    char job[64]; /* Tells this job from others, and is safe in a file name; may be empty */
} run_share;

/* From `choice`, which reads "I/N", or if that is NULL from the launcher's environment. */
treaty_status share_find(run_share *share, const char *choice);

/* Neighbours in a list stay together, and the shares' sizes differ by at most one. */
bool share_has_federate(const run_share *share, unsigned federate, unsigned federates);

/* CLPs are numbered level by level: the root is 0, and the children of N are 2N+1 and 2N+2. */
static inline unsigned first_leaf(unsigned depth)
{
    return (1U << depth) - 1;
}

static inline unsigned clps_in_tree(unsigned depth)
{
    return first_leaf(depth + 1);
}

/* The leaves are dealt like the federates, and an inner CLP goes with its first leaf. */
bool share_has_clp(const run_share *share, unsigned clp, unsigned depth);

/* The leaf for one of this share's federates: one of the share's own if it has any, else that of
 * the nearest share before it. */
unsigned share_leaf_for(const run_share *share, unsigned federate, unsigned depth);

#endif
