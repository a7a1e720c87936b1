/* The recorded federation made anew, with a player for each federate that is not live. */
#ifndef RTI_CLI_RECORDING_STAGE_H
#define RTI_CLI_RECORDING_STAGE_H

#include "rti/cli/recording/script.h"

typedef struct {
    const script *script;
    const bool *live; /* By handle */
    const char *rti, *keys;
    /* Called when it is a live federate's turn to join. It must not wait for that. */
    void (*summon)(const part *live, void *context);
    /* Called on any thread, with treaty_error_message set. `hopeless` means that a join has gone
     * wrong, so that the others may wait for ever. */
    void (*failed)(bool hopeless, void *context);
    void *context;
} stage;

treaty_status stage_create_federation(const stage *self, treaty_connection *connection);

/* Returns when every player has finished. That the federation was stopped is no failure. */
void stage_play(const stage *self, treaty_connection *connection);

#endif
