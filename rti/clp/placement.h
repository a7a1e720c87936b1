/* Deciding where cells should be. A CLP counts how its cells are used, and after each logical time
 * its strategy reviews those that were. It asks for a placement wave once the savings that it is
 * missing would have paid its part of one. In a wave, whoever asked, every CLP does all it wants.
 */
#ifndef RTI_CLP_PLACEMENT_H
#define RTI_CLP_PLACEMENT_H

#include "rti/clp/store.h"

typedef struct placement placement;

/* NULL for what placement_check refuses. */
placement *placement_new(const open_message *open);
void placement_free(placement *self);

/* Refuses an unknown strategy, listing the known ones, and a faulty profile, which may be NULL. */
treaty_status placement_check(const char *name, const char *profile_text);

/* The CLP at which a cell is made. Every CLP gives the same answer. */
uint32_t placement_first_home(const tenant *self, cell_key key, const member *registrant);

/* These need calling only if the tenant's `counts_use` is set. */
void placement_note_read(tenant *self, cell *subject, const member *asker);
void placement_note_write(tenant *self, cell *subject, const member *writer);
void placement_note_push(tenant *self, cell *subject);

/* A query came through a port and found nothing here. A cell just outside its box may have drawn it
 * here, and a replica would save that journey as it would a read. */
bool placement_minds_near_misses(const tenant *self);
void placement_note_near_miss(tenant *self, cell *subject, const member *asker);

/* A cell was made here, or has come here or is passing. */
void placement_note_arrival(tenant *self, cell *subject);

/* A home has come through the port to stay. */
void placement_note_load(tenant *self, unsigned port, const transfer_message *transfer);

/* A neighbour has dropped its replica, which ours may have been kept for. */
void placement_note_drop(tenant *self, cell *subject);

/* The frontier has moved, perhaps to a new time. */
void placement_tick(tenant *self, bool new_time);

void placement_carry_out(tenant *self);

/* Once all of a wave's transfers have arrived: a CLP that they overload sends some cells back. */
void placement_swap(tenant *self);

/* At the end of each wave: if a profile is being made, sends the executive what it may need. */
void placement_report_use(tenant *self);

#endif
