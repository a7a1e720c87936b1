/* Comparisons for sorting. */
#ifndef FOM_ORDER_H
#define FOM_ORDER_H

#include <string.h>

/* -1, 0 or 1, for numbers whose difference might not fit an int. */
#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

/* For an array of strings, or of structs that start with one. */
static inline int compare_texts(const void *left, const void *right)
{
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

#endif
