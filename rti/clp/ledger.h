/* Bytes that count against a limit until time reaches their tag. */
#ifndef RTI_CLP_LEDGER_H
#define RTI_CLP_LEDGER_H

#include "ambassador/wire/bytes.h"
#include "ambassador/wire/tag.h"

/* Zero is an empty ledger. */
typedef struct {
    buffer parcels; /* A heap, since a sender may give its timestamps in any order */
    size_t bytes;
} ledger;

void ledger_add(ledger *self, tag at, size_t bytes);
void ledger_clear_to(ledger *self, tag reached);

/* TAG_NEVER if it is empty. */
tag ledger_earliest(const ledger *self);

/* What would be left after ledger_clear_to. */
size_t ledger_bytes_after(const ledger *self, tag reached);

void ledger_free(ledger *self);

#endif
