/* Running a function in many processes at once, and giving up when one fails. */
#ifndef TESTS_BENCH_CROWD_H
#define TESTS_BENCH_CROWD_H

#include <glib.h>

/* What one process measured. */
typedef struct {
    double seconds;
    double items; /* The reflections or rows that it got in that time */
} measurement;

typedef measurement crowd_member(int index, void *context);

/* Forks `count` processes and waits for them. Returns the longest time and the sum of the items. */
measurement crowd_run(int count, crowd_member *member, void *context);

/* For a child process, so that no failure or signal leaves it behind. A GSpawnChildSetupFunc. */
void die_with_parent(void *unused);

/* Zeroed memory that later forks share. Free it with munmap. */
void *shared_memory(size_t size);

double seconds_now(void);

/* Prints the message and exits with 1. */
G_GNUC_NORETURN void fail(const char *format, ...) G_GNUC_PRINTF(1, 2);

#endif
