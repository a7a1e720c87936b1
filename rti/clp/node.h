/* Inside a CLP: its ports and sessions, which all federations share. */
#ifndef RTI_CLP_NODE_H
#define RTI_CLP_NODE_H

#include "ambassador/wire/idmap.h"
#include "rti/clp/clp.h"

/* The CLP's own federates count as one more port. */
enum { PORT_HERE, PORT_PARENT, FIRST_CHILD_PORT, PORT_COUNT = FIRST_CHILD_PORT + MAX_CHILDREN };

typedef uint16_t port_set;

static inline port_set only_port(unsigned port)
{
    return (port_set)(1U << port);
}

#define FOR_EACH_PORT(port, set)                                                                   \
    for (unsigned port##_left = (set), port;                                                       \
         port##_left && ((port) = (unsigned)__builtin_ctz(port##_left), true);                     \
         port##_left &= port##_left - 1)

/* One federation's part of a CLP, and one federate's place at its CLP. */
typedef struct tenant tenant;
typedef struct seat seat;

struct session {
    uint64_t id;
    outlet *out;
    unsigned port; /* Once it is a child; else 0 */
    bool asked;    /* The executive has heard from it, and must hear when it closes */
    bool awaits;   /* Its last request is unanswered */
    bool applied;  /* It has asked to join a federation, or the tree */
    bool ended;    /* Its membership is over, so whatever it still sends is ignored */
    seat *seat;
};

typedef struct {
    outlet *out;
    uint32_t neighbour;
    uint32_t channel; /* Of the records coming in */
} port_link;

struct clp {
    uint32_t id;
    limits_fields limits;
    int64_t now;
    port_link ports[PORT_COUNT];
    port_set children;
    idmap routes; /* For each CLP below, the port_link toward it */
    idmap sessions, tenants;
    tenant *recent;
    GPtrArray *unsettled; /* Tenants with new input */
    buffer early;         /* UP records that wait for this CLP to have a number */
};

/* The port toward a CLP, or PORT_HERE. */
unsigned port_toward(const clp *self, uint32_t other);

/* status.c: sends this CLP's rows of the status report toward the executive. */
void poll_answer(const clp *self, uint64_t id);

#endif
