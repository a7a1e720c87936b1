/* A federate of faults.xml that publishes everything and notes what it hears. */
#ifndef TESTS_FAULTS_PLAYER_H
#define TESTS_FAULTS_PLAYER_H

#include <glib.h>
#include <treaty/treaty.h>

typedef struct {
    treaty_federate *federate;
    treaty_class thing, ping, note;
    treaty_member n, blob, held, total, k, page;
    treaty_object own; /* Named as the federate */
    int sent;          /* Blobs and notes are numbered from 1 */

    char heard[4096]; /* Such as "discover a; n=7; ping; remove; lost a: REASON; " */
    int received;     /* Blobs and notes */
    bool gap;
    gulong dawdle; /* Microseconds to spend on each of those */
} player;

treaty_status player_join(player *self, treaty_join_options options);
treaty_status player_subscribe(player *self);
treaty_status player_register(player *self);
treaty_status player_resign(player *self);

/* Each sends the next number, with `size` bytes of ballast. */
treaty_status player_send_blob(player *self, size_t size);
treaty_status player_send_note(player *self, size_t size);

/* Claims the named object's `held`, and advances one round. */
treaty_status player_claim(player *self, const char *name, bool *won);

/* Acts out a script: see actor.c. */
int actor_main(char **script);

#endif
