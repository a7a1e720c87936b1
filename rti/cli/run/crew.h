/* The processes that a supervisor has started: starting, watching and signalling them. */
#ifndef RTI_CLI_RUN_CREW_H
#define RTI_CLI_RUN_CREW_H

#include <glib.h>
#include <treaty/base.h>

typedef struct run_crew run_crew;

/* These combine into sets. */
typedef enum { ROLE_RTI = 1, ROLE_CLP = 2, ROLE_FEDERATE = 4, ROLE_RECORDER = 8 } crew_role;

typedef struct {
    crew_role role;
    const char *name;
    char **argv;
    char **environment;    /* NULL: the supervisor's */
    const char *directory; /* NULL: the supervisor's */
    bool bare_output;      /* No name before its lines */
    bool takes_input;
} crew_order;

typedef struct {
    crew_role role;
    const char *title; /* Such as: federate "agent-2" */
    int status;        /* From waitpid */
    bool was_stopped;  /* By crew_signal */
} crew_ending;

typedef void (*crew_ending_handler)(void *context, const crew_ending *ending);

/* Call it after keeper_split. Gives NULL, with the error set, if the system refuses. */
run_crew *crew_new(crew_ending_handler on_ending, void *context);

/* Kills whatever is left, descendants included. */
void crew_dismiss(run_crew *self);

/* Writes out the remaining output and frees the crew. Fails if any output was lost to an error. */
treaty_status crew_free(run_crew *self);

treaty_status crew_start(run_crew *self, const crew_order *order);

/* Relays output and reports endings, until something has happened or the deadline passes. */
void crew_watch(run_crew *self, int64_t deadline);

unsigned crew_count(const run_crew *self, unsigned roles);

/* Signals each member that has one of the roles, and its process group. */
void crew_signal(run_crew *self, unsigned roles, int number);

/* The first signal that asked the run to stop, or 0. A second kills every member. */
int crew_stop_signal(const run_crew *self);

/* Whether writing the output has failed, as when its reader is gone. */
bool crew_is_unheard(const run_crew *self);

/* Prints a diagnostic, in order with the members' output. */
void crew_say(run_crew *self, const char *format, ...) G_GNUC_PRINTF(2, 3);

#endif
