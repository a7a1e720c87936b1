/* Access patterns: which plugin reads or writes which property, and how often. The first three
 * have the sizes and habits that Farm's authors report of their three domains. */
#ifndef EXAMPLES_PLACEMENT_STUDY_PATTERNS_H
#define EXAMPLES_PLACEMENT_STUDY_PATTERNS_H

#include <glib.h>
#include <stdbool.h>

enum { PATTERNS = 4, MOST_PLUGINS = 14 };

typedef struct {
    unsigned property, plugin;
    bool writes;
    double chance[2]; /* In each pulse of the first and the second half of the run */
} habit;

typedef struct {
    const char *key, *title;
    unsigned plugins;
    int pulses;
    GArray *makers; /* For each property, the unsigned number of the plugin that registers it */
    GArray *habits;
} pattern;

pattern pattern_new(unsigned index, guint32 seed);
void pattern_free(pattern *self);

#endif
