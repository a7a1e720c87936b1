/* What a run consists of: its settings, its commands, and the federates that they become. */
#ifndef RTI_CLI_RUN_PLAN_H
#define RTI_CLI_RUN_PLAN_H

#include "rti/cli/run/settings.h"

typedef struct {
    char **argv;
    choices *choices; /* Of federate_settings */
    char *origin;     /* Where it was given, for messages */
} planned_command;

typedef struct {
    char *name;
    const planned_command *command;
    unsigned copy, copies;
} planned_federate;

typedef struct {
    choices *choices;    /* Of run_settings */
    GPtrArray *commands; /* Of planned_command */
    /* Filled in by plan_complete. */
    GArray *federates;      /* Of planned_federate */
    unsigned process_depth; /* Of the tree of CLP processes; 0 if there are none */
} run_plan;

run_plan *plan_new(void);
void plan_free(run_plan *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(run_plan, plan_free)

/* Adds a command that has no words yet. */
planned_command *plan_add_command(run_plan *self, const char *origin);

/* Adds the commands and settings of a run file. Errors start with the file and line. */
treaty_status plan_read_file(run_plan *self, const char *path);

/* Checks the settings against each other, and names the federates. */
treaty_status plan_complete(run_plan *self);

/* Whether the others go on when a federate fails. */
bool plan_carries_on(const run_plan *self);

/* The federate's whole environment. `leaf` is used unless it asked for one, and may be NULL. */
char **plan_environment(const run_plan *self, const planned_federate *federate,
                        const char *endpoint, const char *leaf);

#endif
