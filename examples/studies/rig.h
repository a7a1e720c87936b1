/* A whole federation on one thread: the real executive, CLPs and ambassadors, joined by queues in
 * memory, with every node's counters in reach. Any failure ends the process with its message. */
#ifndef EXAMPLES_STUDIES_RIG_H
#define EXAMPLES_STUDIES_RIG_H

#include <glib.h>
#include <treaty/treaty.h>

/* The FOM has the classes Number0 to Number15, each with a cumulative `value`, and Point, with an
 * owned two-dimensional `position`. */
enum { NUMBER_CLASSES = 16 };

typedef struct {
    unsigned depth; /* CLPs are numbered in heap order: the children of n are 2n + 1 and 2n + 2 */
    const char *placement, *routing, *profile; /* NULL: the default */
    bool profiling;
} rig_options;

typedef struct {
    treaty_class of;
    treaty_attribute attribute;
} variable_type;

typedef struct rig rig;

rig *rig_new(rig_options options);

/* Ends the federation. Returns its profile if one was asked for; free that with g_free. */
char *rig_end(rig *self);

/* A new federate at a CLP. Those that join before the first step start together at time 0. */
treaty_federate *rig_join(rig *self, unsigned at);

variable_type number_type(treaty_federate *federate, unsigned index);
variable_type point_type(treaty_federate *federate);

/* The federate must publish the class. */
treaty_object add_number(treaty_federate *federate, variable_type type, double value);
treaty_object add_point(treaty_federate *federate, double x, double y);

/* Every federate advances by 1. */
void rig_step(rig *self);

/* What has crossed links between CLPs. A frame is one real message; the other counts are hops of
 * single records, which may share a frame. */
typedef struct {
    uint64_t frames, bytes;
    uint64_t events, notices, asks, segments, migrations, copies, pushes, drops;
} traffic;

traffic rig_sent(const rig *self, unsigned from, unsigned to);
traffic rig_traffic(const rig *self);
traffic traffic_since(traffic now, traffic before);
void traffic_add(traffic *total, traffic more);

/* The frames and bytes into and out of one CLP, its federates' and the executive's included. */
traffic rig_load(const rig *self, unsigned at);

/* The variables that a CLP has returned to readers. */
uint64_t rig_reads(const rig *self, unsigned at);

/* Whether a CLP has an object's home or a replica, and which has the home. */
bool rig_holds(const rig *self, unsigned at, treaty_object object);
unsigned rig_home(const rig *self, treaty_object object);

static inline unsigned clps_at_depth(unsigned depth)
{
    return (2U << depth) - 1;
}

static inline unsigned first_leaf(unsigned depth)
{
    return (1U << depth) - 1;
}

/* The links between two of the first 64 CLPs, as a set. Each goes by the number of its lower end.
 */
uint64_t links_between(unsigned one, unsigned other);

static inline unsigned link_count(uint64_t links)
{
    return (unsigned)__builtin_popcountll(links);
}

G_GNUC_NORETURN void give_up(const char *format, ...) G_GNUC_PRINTF(1, 2);

static inline void must(treaty_status status)
{
    if (status != TREATY_OK)
        give_up("%s", treaty_error_message());
}

#endif
