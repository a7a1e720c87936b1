/* Batches of reads and queries, and the answers as they arrive. */
#ifndef AMBASSADOR_BATCH_H
#define AMBASSADOR_BATCH_H

#include "ambassador/federate.h"

typedef struct {
    size_t first_wanted;
    uint32_t wanted_count;
    uint32_t last_piece; /* From 1; 0 for none */
    uint8_t kind;        /* ask_kind */
    uint8_t groups;      /* That a query names. With several, see spanning.h */
    uint8_t axis;
    bool sums; /* An aggregate that has an attribute */
} batch_item;

/* What one CLP said of one item. */
typedef struct {
    size_t offset;
    uint32_t size;
    uint32_t earlier; /* The item's piece before it */
} answer_piece;

struct treaty_batch {
    treaty_federate *federate;
    buffer asks, sequels, items;
    buffer wanted; /* Each item's attributes, in the caller's order */

    /* Answers stay encoded until they are asked for, which keeps large batches small. */
    buffer answers, pieces;
    uint64_t first_id;
    bool answered, too_large;

    treaty_result result;
    buffer found, rows, values;
};

/* Adds a read of `kind` ASK_READ or ASK_OWNER. */
treaty_status batch_add_read(treaty_batch *self, ask_kind kind, treaty_object object,
                             const treaty_attribute *attributes, size_t count);

/* `ask` has the kind, the axis and whether the pattern is literal. */
treaty_status batch_add_query(treaty_batch *self, const treaty_query *query, ask_message ask);

/* The class that a query names, or else implies. */
treaty_class class_queried(const schema *layout, const treaty_query *query);

/* Appends the ASK record of a query within one group, and checks it. */
treaty_status put_query(treaty_federate *self, buffer *out, const treaty_query *query,
                        ask_message ask);

/* results.c: leaves in `found` the row_fields that have come for an item, in no order. */
treaty_status gather_rows(treaty_batch *self, const batch_item *item);

/* A ROWS or ANSWERED record. */
treaty_status batch_take(treaty_federate *self, const record *next);

#endif
