/* A stand-in for one recorded federate. It joins under the same name, and so gets the same handle,
 * and sends the same events with the same tags, ranks and order. The RTI decides them afresh. */
#ifndef RTI_CLI_RECORDING_PLAYER_H
#define RTI_CLI_RECORDING_PLAYER_H

#include "rti/cli/recording/prompter.h"

typedef struct {
    const script *script;
    const part *part;
    const char *rti, *keys;
    prompter *prompter;
    treaty_federate *federate;
    unsigned halts_passed;
} player;

treaty_status player_join(player *self);

/* Plays the part to its end, and leaves the federation as the recorded federate did. */
treaty_status player_play(player *self);

#endif
