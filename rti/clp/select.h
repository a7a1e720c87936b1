/* Finding the cells at this CLP that a query or a region selects. */
#ifndef RTI_CLP_SELECT_H
#define RTI_CLP_SELECT_H

#include "ambassador/wire/selector.h"
#include "rti/clp/store.h"

/* NULL if the selector has no wildcard pattern. */
GPatternSpec *select_pattern(const selector *selects);

bool selects_cell(const tenant *self, const selector *selects, GPatternSpec *pattern,
                  const cell *subject, uint64_t epoch);

/* Fills the tenant's `found` with the cells, replicas too, in no fixed order. */
void select_cells(tenant *self, const selector *selects, uint64_t epoch);

/* Appends an entry for each of the selector's attributes that has a value. */
void put_selected_values(buffer *out, const selector *selects, const cell *subject, uint64_t epoch);

#endif
