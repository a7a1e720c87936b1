/* Queries that name attributes of several groups, whose cells may be at different CLPs. The first
 * group is queried as usual. The others are its sequels: each is read by handle for the objects
 * found, under its own ranges, and an object counts if every group gives a row. */
#ifndef AMBASSADOR_SPANNING_H
#define AMBASSADOR_SPANNING_H

#include "ambassador/batch.h"

/* A bit for each group that the query names. */
unsigned groups_named(const schema *layout, const treaty_query *query);

/* Appends the first group's ask and the sequels to the batch, or nothing. */
treaty_status put_spanning_query(treaty_batch *self, const treaty_query *query, ask_message ask);

/* Appends to `reads` the sequels for each object that the first asks have found. */
treaty_status put_sequel_reads(treaty_batch *self, buffer *reads);

#endif
