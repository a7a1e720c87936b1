/* Which of many boxes may hold a point: the converse of the index. Each box is listed in the
 * segments that it meets, at a segment size that follows the boxes. It is made once and not kept
 * up, since regions move together, first in their tag. */
#ifndef RTI_CLP_SIEVE_H
#define RTI_CLP_SIEVE_H

#include "rti/clp/grid.h"

typedef struct {
    grid cut;
    idmap segments; /* To the first of a chain of `links` */
    buffer links;
    buffer wide; /* The numbers of boxes that meet too many segments to list */
} sieve;

/* Starts an empty sieve for boxes like those that `widths` has sampled. */
void sieve_begin(sieve *self, unsigned axes, const gauge *widths);
void sieve_add(sieve *self, const box *range, uint32_t which);

/* Appends the uint32_t numbers of all boxes that hold the point, and of some near it, once each. */
void sieve_sift(const sieve *self, const double point[3], buffer *numbers);

void sieve_free(sieve *self);

#endif
