/* The conditions of a read, a query or a region, decoded and checked. */
#ifndef AMBASSADOR_WIRE_SELECTOR_H
#define AMBASSADOR_WIRE_SELECTOR_H

#include "ambassador/wire/schema.h"

enum { MAX_RANGES = 16 };

/* Coordinates that the attribute lacks are [0, 0]. */
typedef struct {
    uint16_t attribute;
    double low[3], high[3];
} box;

typedef struct {
    ask_message ask;
    unsigned group; /* Of every attribute that it names */
    unsigned range_count;
    box ranges[MAX_RANGES];
} selector;

treaty_status check_axis(const schema_member *attribute, unsigned axis);
treaty_status check_range_count(size_t count);

/* The selector points into the record. */
treaty_status selector_parse(selector *self, const schema *fom, const record *ask);

static inline bool selector_is_by_handle(const selector *self)
{
    return self->ask.kind == ASK_READ || self->ask.kind == ASK_OWNER;
}

static inline bool box_contains(const box *self, const double point[3])
{
    for (int i = 0; i < 3; i++)
        if (!(point[i] >= self->low[i] && point[i] <= self->high[i]))
            return false;
    return true;
}

#endif
