/* Yielding beats sleeping by far while every runnable process is a waiter too. Beside a process
 * that computes, it gives away a whole time slice, where a sleeper would be woken at once. So
 * slow yields lead to a rest from yielding, which doubles for as long as they recur. */
#include "ambassador/link/patience.h"

#include <glib.h>
#include <sched.h>

enum {
    MOST_TURNS = 50,
    SLOW_MICROSECONDS = 2000,
    TURN_MICROSECONDS = 100, /* Ample for another waiter to take a step */
    LONGEST_REST_MICROSECONDS = 250000,
    QUICK_TURNS_TO_FORGIVE = 100,
};

bool patience_yield(patience *self, unsigned crowd, int64_t *now)
{
    if (self->turns >= MOST_TURNS || *now < self->resting_until)
        return false;
    self->turns++;
    int64_t before = *now;
    sched_yield();
    *now = g_get_monotonic_time();
    if (*now - before >= SLOW_MICROSECONDS + (int64_t)crowd * TURN_MICROSECONDS) {
        self->resting_until = *now + self->rest;
        self->rest = CLAMP(2 * self->rest, SLOW_MICROSECONDS, LONGEST_REST_MICROSECONDS);
        self->quick_turns = 0;
    } else if (++self->quick_turns == QUICK_TURNS_TO_FORGIVE) {
        self->rest = 0;
    }
    return true;
}
