/* A table of figures, printed as text and drawn as SVG with one panel of bars for each column. */
#ifndef EXAMPLES_STUDIES_CHART_H
#define EXAMPLES_STUDIES_CHART_H

#include <stddef.h>

enum { MOST_COLUMNS = 4, MOST_ROWS = 32 };

typedef enum { ROW_PLAIN, ROW_HEADLINE, ROW_PUBLISHED } row_style;

typedef struct {
    const char *title;
    int decimals;
    double cut_at; /* Longer bars are cut short; 0 for none */
} chart_column;

typedef struct {
    char label[40];
    row_style style;
    double values[MOST_COLUMNS]; /* NaN for none */
} chart_row;

typedef struct {
    const char *title, *subtitle;
    chart_column columns[MOST_COLUMNS]; /* Those with a title */
    chart_row rows[MOST_ROWS];
    size_t row_count;
} chart;

/* Adds a row with no values yet, and returns them. */
double *chart_add(chart *self, const char *label, row_style style);

/* Prints the table, and draws it if there is a path. */
void chart_show(const chart *self, const char *path);

#endif
