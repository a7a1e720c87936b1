/* Listing boxes by segment. */
#include "rti/clp/sieve.h"

#include "rti/clp/fifo.h"

enum { MOST_SEGMENTS = 64 };

typedef struct {
    uint32_t which;
    uint32_t next; /* From 1; 0 at the end */
} chain_link;

void sieve_begin(sieve *self, unsigned axes, const gauge *widths)
{
    int exponents[3];
    gauge_suggest(widths, 0, exponents);
    *self = (sieve){.cut = grid_new(axes, exponents)};
}

static void list_in(sieve *self, uint64_t segment, uint32_t which)
{
    *ADD_ITEM(&self->links, chain_link) =
        (chain_link){which, GPOINTER_TO_UINT(idmap_get(&self->segments, segment))};
    idmap_set(&self->segments, segment, GUINT_TO_POINTER(ITEM_COUNT(&self->links, chain_link)));
}

void sieve_add(sieve *self, const box *range, uint32_t which)
{
    int64_t low[3];
    int64_t high[3];
    double volume = 1;
    for (unsigned axis = 0; axis < 3; axis++) {
        low[axis] = grid_coordinate(&self->cut, axis, range->low[axis]);
        high[axis] = grid_coordinate(&self->cut, axis, range->high[axis]);
        volume *= (double)(high[axis] - low[axis]) + 1;
    }
    if (volume > MOST_SEGMENTS) {
        *ADD_ITEM(&self->wide, uint32_t) = which;
        return;
    }
    for (int64_t x = low[0]; x <= high[0]; x++)
        for (int64_t y = low[1]; y <= high[1]; y++)
            for (int64_t z = low[2]; z <= high[2]; z++)
                list_in(self, grid_pack(&self->cut, (const int64_t[]){x, y, z}), which);
}

void sieve_sift(const sieve *self, const double point[3], buffer *numbers)
{
    buffer_append(numbers, buffer_span(&self->wide));
    uint32_t next = GPOINTER_TO_UINT(idmap_get(&self->segments, grid_key(&self->cut, point)));
    while (next) {
        const chain_link *each = &ITEMS(&self->links, chain_link)[next - 1];
        *ADD_ITEM(numbers, uint32_t) = each->which;
        next = each->next;
    }
}

void sieve_free(sieve *self)
{
    idmap_clear(&self->segments, NULL);
    buffer_free(&self->links);
    buffer_free(&self->wide);
}
