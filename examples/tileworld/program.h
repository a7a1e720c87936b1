/* What the three programs share: their options, and giving up. */
#ifndef TILEWORLD_PROGRAM_H
#define TILEWORLD_PROGRAM_H

#include <stdbool.h>

typedef struct {
    int steps, seed;          /* The environment's */
    int agents, first, think; /* The agents' */
    double pace;              /* Seconds that the environment rests in each step */
    bool json;
} settings;

/* Exits with 2 if an option is wrong. */
settings parse_settings(int argc, char **argv);

/* Prints the message and exits with 1. */
_Noreturn void fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Returns `memory` unless it is NULL. */
void *allocated(void *memory);

#endif
