/* Real federates that act their scripts, and stop the run at the first word that differs. */
#ifndef TESTS_HARNESS_PLAYER_H
#define TESTS_HARNESS_PLAYER_H

#include "tests/harness/network.h"
#include "tests/harness/script.h"
#include "tests/harness/traffic.h"

/* What the players of one run share. */
typedef struct {
    const plan *plan;
    network *network;
    GArray *handles; /* Of treaty_object, by object_id */
    traffic *traffic;
    unsigned staying; /* Players that have not come to their resignation */
} stage;

typedef struct {
    stage *stage;
    treaty_federate_handle handle;
    const char *leaf;
    const GPtrArray *script;
    unsigned next; /* The first step not yet taken */
    bool failed;
    treaty_federate *federate;
} player;

/* The body of a process of the network. */
void player_run(void *any);

/* Translation between scripts and the API (calls.c) */

notice notice_of(const stage *on, const treaty_event *event);

/* Makes a call. If it succeeds, adds what it returned to `answer`. */
treaty_status make_call(player *self, const action *call, GString *answer);

treaty_status add_to_batch(const stage *on, treaty_batch *batch, const action *question);
void say_result(GString *text, const stage *on, const action *question,
                const treaty_result *result);

#endif
