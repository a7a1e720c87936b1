/* Counting the players that hold time for the next joiner. */
#include "rti/cli/recording/prompter.h"

#include <stdio.h>

#include "ambassador/link/protocol.h"

#define LOCKED(self)                                                                               \
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&(self)->lock)

void prompter_init(prompter *self, const script *recorded, const bool *live)
{
    *self = (prompter){recorded, live};
    g_mutex_init(&self->lock);
    g_cond_init(&self->changed);
}

void prompter_clear(prompter *self)
{
    g_mutex_clear(&self->lock);
    g_cond_clear(&self->changed);
}

void prompter_add_player(prompter *self)
{
    LOCKED(self);
    self->playing++;
    self->staying++;
}

void prompter_await_holders(prompter *self)
{
    LOCKED(self);
    while (self->holding < self->playing)
        g_cond_wait(&self->changed, &self->lock);
}

void prompter_note_joined(prompter *self, unsigned handle)
{
    LOCKED(self);
    self->joined = handle;
    self->holding = 0;
    g_cond_broadcast(&self->changed);
}

static void hold_for(prompter *self, unsigned handle)
{
    self->holding += handle == self->joined + 1;
    g_cond_broadcast(&self->changed);
    while (self->joined < handle)
        g_cond_wait(&self->changed, &self->lock);
}

void prompter_hold_for(prompter *self, unsigned handle)
{
    LOCKED(self);
    hold_for(self, handle);
}

/* With no player left to hold time, a live federate would run on past the next one's events. So
 * the last to leave lets it in early. */
void prompter_leaving(prompter *self, unsigned next_joiner)
{
    LOCKED(self);
    const part *next = next_joiner ? self->script->parts->pdata[next_joiner - 1] : NULL;
    if (--self->staying == 0 && next && !self->live[next_joiner] && !next->takes_over_name)
        hold_for(self, next_joiner);
}

void prompter_falling_silent(prompter *self)
{
    LOCKED(self);
    if (self->silent)
        return;
    self->silent = true;
    g_autofree char *reason = printable_copy(self->script->end_reason, LINK_REASON_BYTES);
    fprintf(stderr,
            "treaty replay: the played federates send nothing after time %g, since the recorded "
            "%s\n",
            self->script->last.time, reason);
}

void prompter_finished(prompter *self)
{
    LOCKED(self);
    self->playing--;
    g_cond_broadcast(&self->changed);
}
