/* An RTI's status report, decoded and sorted. */
#ifndef AMBASSADOR_OVERVIEW_H
#define AMBASSADOR_OVERVIEW_H

#include <treaty/treaty.h>

#include "ambassador/wire/status.h"

/* Arrays of the messages of status.h. Federations and federates are sorted by name, the rest by
 * CLP. */
typedef struct {
    buffer records; /* The text in the messages points into it */
    GArray *clps, *ports, *federations, *tenants, *traffic, *federates;
} overview;

treaty_status overview_fetch(treaty_connection *connection, overview **made);
void overview_free(overview *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(overview, overview_free)

// NOLINTBEGIN(bugprone-macro-parentheses): it declares its argument
#define FOR_EACH_ROW(type, row, rows)                                                              \
    for (const type *row = (const type *)(rows)->data;                                             \
         (row) && (row) < (const type *)(rows)->data + (rows)->len; (row)++)
// NOLINTEND(bugprone-macro-parentheses)

/* "?" for a CLP that was lost while the report was made. */
const char *overview_clp_name(const overview *self, uint32_t clp);

/* The federate with the earliest bound among those that are not waiting, or NULL. */
const federate_status_message *overview_holder(const overview *self,
                                               const federation_status_message *federation);

/* The format of doc/status.md. */
void overview_write_json(const overview *self, GString *out);

#endif
