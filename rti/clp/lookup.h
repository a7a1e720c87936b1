/* Keeping an attribute's index and summary in step with the store. Both are made when the attribute
 * is first queried by range, so one that nobody queries costs nothing. Until there is a summary, a
 * query goes through every port. */
#ifndef RTI_CLP_LOOKUP_H
#define RTI_CLP_LOOKUP_H

#include "rti/clp/index.h"

/* Routing by range alone has no addresses, and keeps a summary of handles from the start. */
void lookups_begin(tenant *self);
void lookup_count_handle(tenant *self, const cell *of, int change);
port_set lookup_handle_ports(const tenant *self, cell_key key, port_set candidates);

/* The store calls these for every period. A move comes before the new value is written. */
void lookup_add(tenant *self, cell *of, period *written);
void lookup_remove(tenant *self, cell *of, period *written);
void lookup_move(tenant *self, cell *of, period *written, span to);
void lookup_recount(tenant *self, cell *of, period *written, port_set copies_before);

/* The index of our periods to search for this box. It lasts until the next call. */
value_index *lookup_index(tenant *self, const box *range);

/* Those of `candidates` behind which something may match. */
port_set lookup_ports(const tenant *self, const box *range, port_set candidates);

/* Widens a box to all that the summaries cannot tell from it. False if there are none. */
bool lookup_round_out(const tenant *self, box *range);

/* One of our own federates asks for this box. If the summaries fit such boxes badly, a placement
 * wave is asked for, in which we propose a size and the executive sets one for the whole tree. */
void lookup_note_query(tenant *self, const box *range);
void lookups_propose(tenant *self);
bool lookup_take_resolution(tenant *self, const record *next);

bool lookup_take_segments(tenant *self, unsigned port, const record *next);
void lookups_tell_neighbours(tenant *self);
void lookups_free(tenant *self);

#endif
