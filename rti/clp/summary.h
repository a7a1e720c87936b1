/* Which segments of one attribute have a value behind each port. A neighbour is told of the values
 * here and behind our other ports, less those of which it holds a replica, and is told again when a
 * segment empties. So a summary is exact to its segments, whatever has happened before. */
#ifndef RTI_CLP_SUMMARY_H
#define RTI_CLP_SUMMARY_H

#include "rti/clp/grid.h"
#include "rti/clp/tenant.h"

typedef struct {
    grid cut;
    unsigned port_slots;
    idmap segments;
    buffer changed; /* Keys whose neighbours may need telling */
} summary;

summary *summary_new(grid cut, unsigned port_slots);
void summary_free(summary *self);

/* Counts one of our own values in or out, for the ports whose neighbours lack it. */
void summary_count(summary *self, uint64_t key, port_set lacking, int change);

void summary_hear(summary *self, unsigned port, const segments_message *news);
void summary_tell(summary *self, tenant *federation, uint16_t attribute);

/* Those of `candidates` behind which a value may lie in the box. */
port_set summary_ports(const summary *self, const box *range, port_set candidates);

/* The ports behind which one segment has a value. */
port_set summary_ports_at(const summary *self, uint64_t key);

#endif
