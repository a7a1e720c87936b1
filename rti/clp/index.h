/* The write periods of one attribute by value: a hashed grid, so that moving a value costs the same
 * however many there are. */
#ifndef RTI_CLP_INDEX_H
#define RTI_CLP_INDEX_H

#include "rti/clp/grid.h"
#include "rti/clp/store.h"

typedef struct {
    grid cut;
    idmap buckets;
    size_t count;
    size_t work; /* That searches have done since it was built */
} value_index;

typedef struct {
    cell *cell;
    period *period;
} index_hit;

value_index *index_new(grid cut);
void index_free(value_index *self);

void index_add(value_index *self, cell *of, period *written, const double point[3]);
void index_remove(value_index *self, const period *written, const double point[3]);
void index_move(value_index *self, cell *of, period *written, const double from[3],
                const double to[3]);

/* The number of points that a search for the box would look at. */
size_t index_estimate(value_index *self, const box *range);

/* Appends an index_hit to `hits` for each period in the box, of whatever epoch. */
void index_search(value_index *self, const box *range, buffer *hits);

#endif
