/* Reports: how advance requests merge on the way up. One report stands for a whole subtree, so the
 * executive knows no federate's time and a grant costs it the same however many there are.
 *
 *   bound   the earliest tag at which a federate can still cause an event; `holder` has it, and
 *           `second_bound` is the same time without the holder
 *   next    the earliest tag with undecided events
 *   want    the earliest tag that a federate waits for
 *   floor   the earliest tag at which a federate can still read; `laggard` has it
 *   seen    the last epoch that all sleepers have heard. A sleeper waits for its next message and
 *           counts at the tag that it asked for, so `bound` and `floor` hold only while `seen` is
 *           the current epoch: the last commit may have woken it earlier. */
#ifndef RTI_CLP_REPORT_H
#define RTI_CLP_REPORT_H

#include "rti/clp/messages.h"

enum {
    REPORT_BUSY = 1,      /* A federate that counts for idleness does not wait for infinity */
    REPORT_IDLERS = 2,    /* One does */
    REPORT_LIVE = 4,      /* An unconstrained federate may read at any moment */
    REPORT_PROMPT = 8,    /* Something waits for a gathering wave */
    REPORT_PLACE = 16,    /* Something waits for a placement wave */
    REPORT_STRAINED = 32, /* History has passed its limit */
};

/* Of a subtree with nobody in it. */
static inline report_message report_empty(void)
{
    return (report_message){.bound = TAG_NEVER,
                            .second_bound = INFINITY,
                            .next = TAG_NEVER,
                            .want = TAG_NEVER,
                            .floor = TAG_NEVER,
                            .seen = UINT64_MAX};
}

static inline void report_merge(report_message *self, const report_message *other)
{
    double later_bound = MAX(self->bound.time, other->bound.time);
    self->second_bound = MIN(MIN(self->second_bound, other->second_bound), later_bound);
    if (tag_before(other->bound, self->bound)) {
        self->bound = other->bound;
        self->holder = other->holder;
    }
    if (tag_before(other->floor, self->floor)) {
        self->floor = other->floor;
        self->laggard = other->laggard;
    }
    self->flags |= other->flags;
    self->next = tag_min(self->next, other->next);
    self->want = tag_min(self->want, other->want);
    self->seen = MIN(self->seen, other->seen);
}

/* Both ends of a link do this when a frontier crosses it, which saves a report per grant. */
static inline void report_satisfy(report_message *self, tag frontier)
{
    if (!tag_before(frontier, self->want))
        self->want = TAG_NEVER;
}

/* Whether the executive could act differently on `now` than on `sent`. A tag at or past the
 * subtree's own bound cannot be acted on, so in lockstep only the last request sends a report. */
static inline bool report_is_news(const report_message *now, const report_message *sent)
{
    uint8_t moot = now->flags & REPORT_BUSY ? REPORT_IDLERS : 0;
    return !tag_equal(now->bound, sent->bound) || (now->flags | moot) != (sent->flags | moot) ||
           now->seen != sent->seen ||
           !tag_equal(tag_min(now->next, now->bound), tag_min(sent->next, now->bound)) ||
           !tag_equal(tag_min(now->want, now->bound), tag_min(sent->want, now->bound));
}

#endif
