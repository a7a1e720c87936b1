/* Whether a waiter should yield the processor and look again, or go to sleep. */
#ifndef AMBASSADOR_LINK_PATIENCE_H
#define AMBASSADOR_LINK_PATIENCE_H

#include <treaty/base.h>

/* All zeros to begin with. Times are g_get_monotonic_time() values. */
typedef struct {
    unsigned turns;       /* Yields since the last piece of work */
    unsigned quick_turns; /* Yields since the last slow one */
    int64_t rest, resting_until;
} patience;

/* Call when a wait begins. */
static inline void patience_renew(patience *self)
{
    self->turns = 0;
}

/* Yields and updates `now`, or gives false when it is time to sleep. `crowd` is how many other
 * waiters may take a turn in between. */
bool patience_yield(patience *self, unsigned crowd, int64_t *now);

#endif
