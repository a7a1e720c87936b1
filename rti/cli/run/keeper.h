/* Leaving no process behind, even after SIGKILL.
 *
 * The command splits in two. The keeper is the process that the user sees, and only passes signals
 * on. The supervisor does the work, in a session of its own, where a signal to the user's process
 * group does not reach it. Both adopt orphans, so whichever outlives the other can find and kill
 * every descendant. */
#ifndef RTI_CLI_RUN_KEEPER_H
#define RTI_CLI_RUN_KEEPER_H

#include <signal.h>

/* A shell's exit code for a process that a signal ended is this plus the signal. */
enum { EXIT_SIGNALLED = 128 };

/* Returns in the supervisor, with keeper_signals blocked; it gets SIGTERM if the keeper dies. The
 * keeper exits as the supervisor does, and turns a code above EXIT_SIGNALLED into that signal. */
void keeper_split(void);

/* SIGCHLD, and the signals that stop, suspend or resume a run. */
sigset_t keeper_signals(void);

/* In the supervisor: kills every descendant, and waits until all are gone. */
void keeper_sweep(void);

#endif
