/* A ledger's parcels, in a binary heap with the earliest tag on top. */
#include "rti/clp/ledger.h"

#include "rti/clp/fifo.h"

typedef struct {
    tag at;
    size_t bytes;
} parcel;

void ledger_add(ledger *self, tag at, size_t bytes)
{
    self->bytes += bytes;
    size_t place = ITEM_COUNT(&self->parcels, parcel);
    if (place && tag_equal(ITEMS(&self->parcels, parcel)[place - 1].at, at)) {
        ITEMS(&self->parcels, parcel)[place - 1].bytes += bytes;
        return;
    }
    buffer_extend(&self->parcels, sizeof(parcel));
    parcel *parcels = ITEMS(&self->parcels, parcel);
    for (; place && tag_before(at, parcels[(place - 1) / 2].at); place = (place - 1) / 2)
        parcels[place] = parcels[(place - 1) / 2];
    parcels[place] = (parcel){at, bytes};
}

static void drop_earliest(ledger *self)
{
    parcel *parcels = ITEMS(&self->parcels, parcel);
    self->bytes -= parcels[0].bytes;
    self->parcels.size -= sizeof(parcel);
    size_t count = ITEM_COUNT(&self->parcels, parcel), place = 0;
    for (size_t child = 1; child < count; place = child, child = 2 * child + 1) {
        child += child + 1 < count && tag_before(parcels[child + 1].at, parcels[child].at);
        if (!tag_before(parcels[child].at, parcels[count].at))
            break;
        parcels[place] = parcels[child];
    }
    parcels[place] = parcels[count];
}

void ledger_clear_to(ledger *self, tag reached)
{
    while (self->parcels.size && !tag_before(reached, ledger_earliest(self)))
        drop_earliest(self);
}

tag ledger_earliest(const ledger *self)
{
    return self->parcels.size ? ITEMS(&self->parcels, parcel)[0].at : TAG_NEVER;
}

size_t ledger_bytes_after(const ledger *self, tag reached)
{
    size_t bytes = 0;
    const parcel *parcels = ITEMS(&self->parcels, parcel);
    for (size_t i = 0; i < ITEM_COUNT(&self->parcels, parcel); i++)
        bytes += tag_before(reached, parcels[i].at) ? parcels[i].bytes : 0;
    return bytes;
}

void ledger_free(ledger *self)
{
    buffer_free(&self->parcels);
}
