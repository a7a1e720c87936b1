/* Applying a tag's events to the cells whose home is here. */
#ifndef RTI_CLP_APPLY_H
#define RTI_CLP_APPLY_H

#include "rti/clp/tenant.h"

/* The batch is sorted. Events whose homes are further down have gone there, and are passed over. */
void apply_batch(tenant *self, const batch *due);

#endif
