/* What the players' threads agree on. A late joiner gets its recorded handle by joining in turn,
 * and its recorded tag because the players hold time there until it has. */
#ifndef RTI_CLI_RECORDING_PROMPTER_H
#define RTI_CLI_RECORDING_PROMPTER_H

#include "rti/cli/recording/script.h"

typedef struct {
    const script *script;
    const bool *live; /* By handle */
    GMutex lock;
    GCond changed;
    unsigned joined;  /* The last handle that has been given */
    unsigned playing; /* Players that have been started, and have not finished */
    unsigned staying; /* The same, less those that are leaving */
    unsigned holding; /* Those that wait for the next joiner */
    bool silent;
} prompter;

void prompter_init(prompter *self, const script *recorded, const bool *live);
void prompter_clear(prompter *self);

/* For the stage. */
void prompter_add_player(prompter *self);
void prompter_await_holders(prompter *self);
void prompter_note_joined(prompter *self, unsigned handle);

/* For a player. The first two may wait for a joiner. */
void prompter_hold_for(prompter *self, unsigned handle);
void prompter_leaving(prompter *self, unsigned next_joiner);
void prompter_falling_silent(prompter *self);
void prompter_finished(prompter *self);

#endif
