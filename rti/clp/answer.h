/* This CLP's share of the answer to a batch of asks. */
#ifndef RTI_CLP_ANSWER_H
#define RTI_CLP_ANSWER_H

#include "ambassador/wire/selector.h"
#include "rti/clp/seat.h"

typedef struct {
    tenant *tenant;
    const asks_message *asks;
    const member *asker;
    unsigned from; /* The port that the batch came through */
    size_t bytes;  /* Answered so far */
} answer_sheet;

void answer_ask(answer_sheet *sheet, const selector *selects);
void answer_flush(answer_sheet *sheet);

/* Where rows go next; NULL if the asker was one of ours and has gone. */
buffer *toward_asker(tenant *self, const member *asker, unsigned port);

#endif
