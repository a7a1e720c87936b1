/* The regions over one class, arranged so that a write costs only as much as it has regions near
 * it. What is worked out lasts until a region moves. */
#ifndef RTI_CLP_SURVEY_H
#define RTI_CLP_SURVEY_H

#include "rti/clp/regions.h"

survey *survey_new(void);
void survey_free(survey *self);

/* Leaves in `places` those of the audience's regions that hold the cell, as rising uint32_t. */
void survey_holders(tenant *self, const audience *hears, const cell *subject, buffer *places);

/* Adds the attributes that a federate's regions name. */
void survey_members(tenant *self, const audience *hears, const member *owner, member_set *members);

#endif
