/* The records that answer a status request. They come in no particular order. */
#ifndef AMBASSADOR_WIRE_STATUS_H
#define AMBASSADOR_WIRE_STATUS_H

#include "ambassador/wire/codec.h"

enum {
    RECORD_CLP_STATUS = 48,
    RECORD_PORT_STATUS,
    RECORD_FEDERATION_STATUS,
    RECORD_TENANT_STATUS,
    RECORD_TRAFFIC_STATUS,
    RECORD_FEDERATE_STATUS
};

// clang-format off

/* The root is CLP 0, and its own parent. A `silent` CLP did not answer, so its other rows lack. */
#define CLP_STATUS(F) F(u32, clp) F(u32, parent) F(text, name) F(text, endpoint) F(flag, silent)
DEFINE_MESSAGE(clp_status, RECORD_CLP_STATUS, CLP_STATUS)

/* What a CLP has sent through one port, for all federations. The root's first port leads to the
 * executive, and names the root as its neighbour. */
#define PORT_STATUS(F) F(u32, clp) F(u32, neighbour) F(u64, messages) F(u64, bytes)
DEFINE_MESSAGE(port_status, RECORD_PORT_STATUS, PORT_STATUS)

/* `holder` has the earliest bound. If `stalled`, something has waited for it for `stalled_for`
 * microseconds. `founders_missing` have yet to arrive. */
#define FEDERATION_STATUS(F) F(u32, federation) F(text, name) F(tag, frontier) F(u16, holder) \
    F(flag, stalled) F(u64, stalled_for) F(u32, founders_missing) F(u64, objects) \
    F(text, on_loss) F(text, placement) F(text, routing)
DEFINE_MESSAGE(federation_status, RECORD_FEDERATION_STATUS, FEDERATION_STATUS)

/* One federation's part of one CLP. `variables` are the cells whose home it is. */
#define TENANT_STATUS(F) F(u32, federation) F(u32, clp) F(u64, variables) F(u64, replicas) \
    F(u64, history_bytes) F(u64, pending_bytes) F(u64, reads) F(u64, writes)
DEFINE_MESSAGE(tenant_status, RECORD_TENANT_STATUS, TENANT_STATUS)

/* The hops that one federation's traffic has made through one port, by kind. */
#define TRAFFIC_STATUS(F) F(u32, federation) F(u32, clp) F(u32, neighbour) F(u64, events) \
    F(u64, notices) F(u64, asks) F(u64, rows) F(u64, segments) F(u64, migrations) \
    F(u64, copies) F(u64, pushes) F(u64, drops)
DEFINE_MESSAGE(traffic_status, RECORD_TRAFFIC_STATUS, TRAFFIC_STATUS)

/* Durations are in microseconds; `in_state` is since the last request or grant. `bound` is the
 * earliest tag at which it can still cause an event. */
#define FEDERATE_STATUS(F) F(u32, federation) F(u32, clp) F(u16, federate) F(text, name) \
    F(tag, now) F(tag, request) F(tag, bound) F(f64, lookahead) F(flag, regulating) \
    F(flag, constrained) F(flag, waiting) F(u64, in_state) F(u64, computed) F(u64, waited) \
    F(u64, grants) F(u64, pending_bytes) F(u64, unread_bytes)
DEFINE_MESSAGE(federate_status, RECORD_FEDERATE_STATUS, FEDERATE_STATUS)

// clang-format on

#endif
