/* Coroutines, so that exactly one federate runs at a time and a seed can choose which. */
#ifndef TESTS_HARNESS_FIBER_H
#define TESTS_HARNESS_FIBER_H

#include <stdbool.h>

typedef struct fiber fiber;

fiber *fiber_new(void (*body)(void *argument), void *argument);
void fiber_free(fiber *self);

/* Runs the body until it yields or returns. True once it has returned. */
bool fiber_resume(fiber *self);

/* From inside the body: back to whoever resumed it. */
void fiber_yield(fiber *self);

#endif
