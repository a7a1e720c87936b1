/* Who is in the federation. Every CLP knows every member, and has a seat for each of its own. */
#ifndef RTI_CLP_ROSTER_H
#define RTI_CLP_ROSTER_H

#include "rti/clp/tenant.h"

bool roster_admit(tenant *self, const record *next);
bool roster_depart(tenant *self, const record *next);

/* At a release: newcomers are welcomed before its news, and leavers let go after it. */
void roster_welcome(tenant *self);
void roster_bid_farewell(tenant *self);

void roster_free(tenant *self);

#endif
