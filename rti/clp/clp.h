/* One communication logical process, as whoever runs it sees it: records in, records out. */
#ifndef RTI_CLP_CLP_H
#define RTI_CLP_CLP_H

#include "rti/clp/outlet.h"

enum { MAX_CHILDREN = 14 };
#define CLP_UNPLACED UINT32_MAX

typedef struct clp clp;

/* A link from below: a federate, a tool, or a CLP that is or wants to be a child. */
typedef struct session session;

/* The root is given the limits. Any other CLP waits to be adopted, and learns them then. */
clp *clp_new(outlet *parent, const limits_fields *root_limits);
void clp_free(clp *self);

/* CLP_UNPLACED until it is adopted. */
uint32_t clp_id(const clp *self);

/* The host's clock, for the status report alone. */
void clp_set_clock(clp *self, int64_t now);

session *clp_attach(clp *self, outlet *out, uint64_t id);
void clp_detach(clp *self, session *gone, const char *reason);

/* The longest record to accept from the session now. */
size_t clp_record_limit(const clp *self, const session *from);

/* Whether the session has yet to ask for anything that binds it to this CLP. */
bool session_is_free(const session *self);

/* Whether it is a federate or a child CLP. */
bool session_is_member(const session *self);

/* Whether it sends faster than the tree takes, so that its link should go unread for now. Being
 * ahead ends with the next gathering wave, which waits for no federate. */
bool session_is_ahead(const session *self);

/* A failure means that the link must end, for the reason in the error message. */
treaty_status clp_from_session(clp *self, session *from, const record *next);
treaty_status clp_from_parent(clp *self, const record *next);

/* Grants and reports what the input so far allows. */
void clp_settle(clp *self);

#endif
