/* Records that wait for their tag, and the one order in which a tag's records take their turns:
 * subscriptions first, then by rank (highest first), the sender's name, and the sender's order. */
#ifndef RTI_CLP_AGENDA_H
#define RTI_CLP_AGENDA_H

#include "ambassador/wire/idmap.h"
#include "rti/clp/fifo.h"
#include "rti/clp/messages.h"

/* Federates in the order of their names. Zero is an empty order. */
typedef struct {
    idmap by_handle;
    bool stale;
} name_order;

/* The name must outlive the order, or its entry's replacement. */
void name_order_add(name_order *self, uint16_t federate, const char *name);
void name_order_free(name_order *self);

typedef struct {
    int64_t rank;
    uint64_t sequence, part;
    uint16_t sender;
    bool first;
} turn;

/* The records of one tag. Those that arrive in consecutive turns are kept as one run, so a federate
 * that sends a million updates costs one item to sort. Zero is an empty batch. */
typedef struct {
    tag at;
    buffer bytes, runs;
    turn last;
    bool last_alone;
} batch;

/* `alone` promises that no other record has this turn. */
void batch_add(batch *self, const turn *when, bool alone, span whole_record);

/* Prompt events ignore rank, since they must keep each sender's order. */
void batch_sort(batch *self, name_order *names, bool prompt);
void batch_clear(batch *self);
void batch_free(batch *self);

/* Reads a batch in the order of its last sort. Start with (batch_cursor){the_batch}. */
typedef struct {
    const batch *over;
    size_t next_run;
    reader run;
} batch_cursor;

bool batch_next(batch_cursor *cursor, record *next);

/* Zero is an empty agenda. */
typedef struct {
    GTree *by_tag;
    batch prompt;
    batch *recent, *spare;
} agenda;

void agenda_add(agenda *self, const event_message *event, span whole_record);

/* The earliest tag with events, or TAG_NEVER. */
tag agenda_next(const agenda *self);

/* The prompt events or those of a tag, or NULL if there are none. Give the batch back when done. */
batch *agenda_take(agenda *self, bool prompt, tag at);
void agenda_give_back(agenda *self, batch *done);

size_t agenda_bytes(const agenda *self);
void agenda_free(agenda *self);

#endif
