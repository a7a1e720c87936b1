/* The named results of a benchmark, as lines of text or as one JSON object. */
#ifndef TESTS_BENCH_FIGURES_H
#define TESTS_BENCH_FIGURES_H

#include <stdbool.h>

typedef struct {
    bool json;
    bool follows; /* Something was already printed at this depth */
    int depth;
} figures;

/* Figures stand between these two, which nest. The outermost has no name. */
void figures_open(figures *self, const char *name);
void figures_close(figures *self);

/* Names and words are the program's own, and need no escaping. */
void figures_number(figures *self, const char *name, double number);
void figures_word(figures *self, const char *name, const char *word);

/* Sorts the samples. */
double median(double *samples, int count);

#endif
