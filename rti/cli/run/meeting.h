/* The directory through which the processes of a run find each other, and through which the
 * shares of a run agree that it is over. Share 0 makes it, and removes it at the end. */
#ifndef RTI_CLI_RUN_MEETING_H
#define RTI_CLI_RUN_MEETING_H

#include "rti/cli/run/share.h"

typedef struct run_meeting run_meeting;

/* A share is RUNNING while it has federates, then DONE, and has LEFT once it has seen the end. */
typedef enum { SHARE_RUNNING = 'r', SHARE_DONE = 'd', SHARE_LEFT = 'l' } share_state;

/* The directory is made inside `place`, or in the current one if that is NULL. A run of one share
 * uses a temporary one. A share that shows no sign of life for `patience` microseconds is lost. */
run_meeting *meeting_new(const run_share *share, const char *place, int64_t patience);
void meeting_free(run_meeting *self);

/* Share 0 makes the directory. The others get TREATY_IDLE until it is there. */
treaty_status meeting_enter(run_meeting *self);

/* The caller frees both. The text is NULL while there is no such file. */
char *meeting_path(const run_meeting *self, const char *name);
char *meeting_read(const run_meeting *self, const char *name);

void meeting_set_state(run_meeting *self, share_state state);

/* Ends the run for every share: in failure if there is a `reason`. The first call counts. */
void meeting_end(run_meeting *self, const char *reason);

/* Call often. Shows a sign of life, and gives TREATY_IDLE while the run goes on, TREATY_OK once
 * all shares are done, or the reason for which it has failed. */
treaty_status meeting_poll(run_meeting *self);

/* Whether any other share still needs the directory that this one has to remove. */
bool meeting_is_needed(run_meeting *self);

#endif
