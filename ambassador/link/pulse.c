/* A thread that calls a function at intervals. */
#include "ambassador/link/pulse.h"

#include <errno.h>
#include <signal.h>
#include <time.h>

#include "fom/error.h"

struct pulse {
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t stop_asked;
    bool stopping;
    int64_t microseconds;
    void (*beat)(void *context);
    void *context;
};

treaty_status quiet_thread_start(pthread_t *thread, void *(*run)(void *context), void *context)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int failure = pthread_create(thread, NULL, run, context);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (failure)
        return error_set(TREATY_ERROR_SYSTEM, "cannot start a thread: %s", g_strerror(failure));
    return TREATY_OK;
}

static void *run_pulse(void *context)
{
    pulse *self = context;
    pthread_mutex_lock(&self->lock);
    while (!self->stopping) {
        int64_t due = g_get_monotonic_time() + self->microseconds;
        struct timespec until = {due / G_USEC_PER_SEC, due % G_USEC_PER_SEC * 1000};
        if (pthread_cond_timedwait(&self->stop_asked, &self->lock, &until) != ETIMEDOUT)
            continue;
        pthread_mutex_unlock(&self->lock);
        self->beat(self->context);
        pthread_mutex_lock(&self->lock);
    }
    pthread_mutex_unlock(&self->lock);
    return NULL;
}

static void pulse_free(pulse *self)
{
    pthread_cond_destroy(&self->stop_asked);
    pthread_mutex_destroy(&self->lock);
    g_free(self);
}

treaty_status pulse_start(pulse **made, int64_t microseconds, void (*beat)(void *context),
                          void *context)
{
    pulse *self = g_new(pulse, 1);
    *self = (pulse){.microseconds = microseconds, .beat = beat, .context = context};
    pthread_mutex_init(&self->lock, NULL);
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&self->stop_asked, &monotonic);
    pthread_condattr_destroy(&monotonic);

    treaty_status status = quiet_thread_start(&self->thread, run_pulse, self);
    if (status == TREATY_OK)
        *made = self;
    else
        pulse_free(self);
    return status;
}

void pulse_stop(pulse *self)
{
    if (!self)
        return;
    pthread_mutex_lock(&self->lock);
    self->stopping = true;
    pthread_cond_signal(&self->stop_asked);
    pthread_mutex_unlock(&self->lock);
    pthread_join(self->thread, NULL);
    pulse_free(self);
}
