/* Reads and queries on their way through the tree. A CLP answers from the cells that it holds,
 * unless the asker's side holds them too, and passes on what may have answers further out. Rows go
 * straight back; the word that a batch is answered goes back hop by hop behind them. */
#ifndef RTI_CLP_QUERY_H
#define RTI_CLP_QUERY_H

#include "rti/clp/seat.h"

treaty_status query_from_seat(seat *asker, const record *next);
bool query_from_port(tenant *self, unsigned port, const record *next);
bool query_take_rows(tenant *self, unsigned port, const record *next);
bool query_take_answered(tenant *self, unsigned port, const record *next);

/* Starts the batches that were held while cells moved. */
void query_resume(tenant *self);

#endif
