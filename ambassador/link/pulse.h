/* A thread that calls a function at intervals, so that a busy process still shows signs of life. */
#ifndef AMBASSADOR_LINK_PULSE_H
#define AMBASSADOR_LINK_PULSE_H

#include <pthread.h>
#include <treaty/base.h>

typedef struct pulse pulse;

/* Calls that a stopped process missed are not made up. */
treaty_status pulse_start(pulse **made, int64_t microseconds, void (*beat)(void *context),
                          void *context);

/* Waits for a call in progress, and frees the pulse. NULL is allowed. */
void pulse_stop(pulse *self);

/* Starts a thread that takes no signals, so that they still reach the program's own threads. */
treaty_status quiet_thread_start(pthread_t *thread, void *(*run)(void *context), void *context);

#endif
