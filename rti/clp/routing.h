/* Finding a cell's home. Each CLP knows the port toward every home in its subtree, and anything
 * else is up. So an address is exact from the first access, and a move changes it only at the CLPs
 * that the cell passes.
 *
 * An event climbs until its cell's home is below, waits there for its tag, and goes down just ahead
 * of the commit. It never chases a cell, and traffic between neighbours never visits the root. */
#ifndef RTI_CLP_ROUTING_H
#define RTI_CLP_ROUTING_H

#include "rti/clp/store.h"

/* PORT_HERE, a child, or PORT_PARENT for a cell that is not in this subtree. */
unsigned home_port(const tenant *self, cell_key key);

/* Records where the home is, for a cell of which we hold no copy. */
void directory_point(tenant *self, cell_key key, unsigned port);
bool directory_forget(tenant *self, const record *next);

/* For an event from one of our federates, or from a child. */
void route_upward(tenant *self, const event_message *event, span whole);
bool route_from_port(tenant *self, unsigned port, const record *next);

/* Sends the due events whose homes are below on their way. `due` may be NULL. */
void route_downward(tenant *self, const batch *due);

void route_prompt_events(tenant *self);

/* After cells have moved, sends up the waiting events whose homes have left the subtree. */
void route_again(tenant *self);

#endif
