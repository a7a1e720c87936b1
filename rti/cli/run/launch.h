/* Carrying out a plan. */
#ifndef RTI_CLI_RUN_LAUNCH_H
#define RTI_CLI_RUN_LAUNCH_H

#include "rti/cli/run/plan.h"
#include "rti/cli/run/share.h"

/* Starts this share's processes, sees them to their end, and returns the exit code. */
int launch_plan(run_plan *plan, const run_share *share);

#endif
