/* Tags, and the arithmetic of lookahead and advance requests. The ambassador and the RTI share it,
 * so that they cannot disagree about which tag an event or a request has. */
#ifndef AMBASSADOR_WIRE_TAG_H
#define AMBASSADOR_WIRE_TAG_H

#include <math.h>
#include <treaty/time.h>

typedef struct {
    double time;
    uint64_t round;
} tag;

/* Later than any tag that can be granted. */
#define TAG_NEVER ((tag){INFINITY, 0})

static inline bool tag_before(tag a, tag b)
{
    return a.time < b.time || (a.time == b.time && a.round < b.round);
}

static inline bool tag_equal(tag a, tag b)
{
    return a.time == b.time && a.round == b.round;
}

static inline bool tag_is_never(tag a)
{
    return a.time == INFINITY;
}

static inline tag tag_min(tag a, tag b)
{
    return tag_before(b, a) ? b : a;
}

static inline tag tag_max(tag a, tag b)
{
    return tag_before(a, b) ? b : a;
}

/* Where one federate stands in time. */
typedef struct {
    tag now;     /* Of its last grant */
    tag promise; /* Others may already rely on this, whatever the lookahead has become */
    double lookahead;
    bool regulating, constrained;
} timing;

/* The earliest tag that an event can have when the federate holds `from`. */
static inline tag earliest_event(const timing *self, tag from)
{
    tag earliest = {from.time + self->lookahead, 0};
    if (tag_is_never(earliest))
        return TAG_NEVER;
    if (earliest.time == from.time)
        earliest = from.round >= TREATY_ROUND_LAST - 1 ? (tag){nextafter(from.time, INFINITY), 0}
                                                       : (tag){from.time, from.round + 1};
    return tag_max(earliest, self->promise);
}

static inline void change_lookahead(timing *self, double lookahead)
{
    if (self->regulating)
        self->promise = earliest_event(self, self->now);
    self->lookahead = lookahead;
}

static inline bool wakes_for_events(treaty_advance_service service)
{
    return service == TREATY_NEXT_MESSAGE || service == TREATY_NEXT_MESSAGE_AVAILABLE;
}

static inline bool ends_the_time(treaty_advance_service service)
{
    return service == TREATY_NEXT_MESSAGE || service == TREATY_TIME_ADVANCE;
}

/* The tag that a request names, unless an event for the federate comes first. */
static inline tag requested_tag(tag now, treaty_advance_service service, double time)
{
    if (time == INFINITY)
        return TAG_NEVER;
    time += 0.0; /* -0 and 0 are one time, and must be granted alike */
    if (ends_the_time(service))
        return (tag){time, TREATY_ROUND_LAST};
    if (time > now.time)
        return (tag){time, 0};
    return (tag){time, now.round == TREATY_ROUND_LAST ? TREATY_ROUND_LAST : now.round + 1};
}

#endif
