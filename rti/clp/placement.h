/* Deciding where cells should be. A CLP counts how each of its cells is used, and every so often
 * its strategy reviews those that were used and plans transfers. A plan asks for a placement wave.
 */
#ifndef RTI_CLP_PLACEMENT_H
#define RTI_CLP_PLACEMENT_H

#include "rti/clp/store.h"

typedef struct placement placement;

/* NULL for an unknown strategy. */
placement *placement_new(const char *strategy, const char *profile);
void placement_free(placement *self);

/* Refuses an unknown strategy, listing the known ones. */
treaty_status placement_check(const char *strategy, const char *profile);

/* The CLP at which a cell is made. Every CLP gives the same answer. */
uint32_t placement_first_home(const tenant *self, cell_key key, const member *registrant);

void placement_note_read(tenant *self, cell *subject, const member *asker);
void placement_note_write(tenant *self, cell *subject, const member *writer);
void placement_note_push(tenant *self, cell *subject);
void placement_note_arrival(tenant *self, cell *subject);

/* The frontier has moved, perhaps to a new time. */
void placement_tick(tenant *self, bool new_time);

void placement_carry_out(tenant *self);

#endif
