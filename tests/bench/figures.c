/* The named results of a benchmark, as lines of text or as one JSON object. */
#include "tests/bench/figures.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { NAME_WIDTH = 24 };

static void print_name(figures *self, const char *name, int width)
{
    int indent = 2 * (self->depth - 1);
    if (self->json)
        printf("%s\"%s\": ", self->follows ? ", " : "", name);
    else
        printf("%*s%-*s", indent, "", width ? width - indent : 0, name);
    self->follows = true;
}

static void end_line(const figures *self)
{
    if (!self->json)
        putchar('\n');
}

void figures_open(figures *self, const char *name)
{
    if (name) {
        print_name(self, name, 0);
        end_line(self);
    }
    if (self->json)
        putchar('{');
    self->follows = false;
    self->depth++;
}

void figures_close(figures *self)
{
    self->depth--;
    self->follows = true;
    if (self->json)
        fputs(self->depth ? "}" : "}\n", stdout);
}

void figures_number(figures *self, const char *name, double number)
{
    print_name(self, name, NAME_WIDTH);
    printf(fabs(number) < 1000 ? "%.4g" : "%.0f", number);
    end_line(self);
}

void figures_word(figures *self, const char *name, const char *word)
{
    print_name(self, name, NAME_WIDTH);
    printf(self->json ? "\"%s\"" : "%s", word);
    end_line(self);
}

static int compare_doubles(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

double median(double *samples, int count)
{
    qsort(samples, (size_t)count, sizeof *samples, compare_doubles);
    return (samples[(count - 1) / 2] + samples[count / 2]) / 2;
}
