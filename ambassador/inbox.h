/* Taking in what the RTI sends. News is only queued here, so that a query never runs a callback. */
#ifndef AMBASSADOR_INBOX_H
#define AMBASSADOR_INBOX_H

#include "ambassador/federate.h"

/* A SECTION record, kept until it is delivered. */
typedef struct {
    GList in_queue;
    tag at;
    tag due_at; /* Later than `at` for a prompt section that must not overtake the ones before it */
    bool prompt, in_order;
    size_t size;
    uint8_t items[];
} section;

/* Waits for one record and handles it. */
treaty_status inbox_take_one(treaty_federate *self, int64_t deadline);

/* The same, for a caller to whom `expected` is no failure: it leaves the error message alone. */
treaty_status inbox_take_expecting(treaty_federate *self, int64_t deadline, treaty_status expected);

/* Makes the held sections up to a tag due. */
void inbox_release(treaty_federate *self, tag reached);

/* The caller frees it. NULL if none is due. */
section *inbox_next_due(treaty_federate *self);

void inbox_free(treaty_federate *self);

#endif
