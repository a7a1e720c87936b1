/* One timed run of a federation: a fresh RTI process, and a process for each federate. */
#ifndef TESTS_BENCH_TRIAL_H
#define TESTS_BENCH_TRIAL_H

#include <treaty/treaty.h>

#include "tests/bench/bench.h"
#include "tests/bench/crowd.h"

/* What federate `index`, from 0, does between joining and resigning. */
typedef measurement trial_federate(treaty_federate *federate, int index, const settings *chosen);

typedef struct {
    measurement all;
    double rti_peak_bytes; /* Of resident memory */
} trial;

trial trial_run(const settings *chosen, trial_federate *work);

/* Fails with the library's message unless the call succeeded. */
static inline void check(treaty_status status)
{
    if (status != TREATY_OK)
        fail("%s", treaty_error_message());
}

/* Federate `index`'s part of `total` things runs from its start to the next one's. */
static inline int share_start(int total, int index, const settings *chosen)
{
    return (int)((int64_t)total * index / chosen->federates);
}

#endif
