/* Relaying the output of many processes in whole lines, without ever blocking on the reader. */
#ifndef RTI_CLI_RUN_OUTPUT_H
#define RTI_CLI_RUN_OUTPUT_H

#include <glib.h>
#include <treaty/base.h>

typedef struct output_relay output_relay;

output_relay *output_new(void);
void output_free(output_relay *self);

/* Returns a descriptor for a child to write to and the caller to close, or -1 with errno set. Its
 * lines go to the descriptor `sink`, each after `prefix`. */
int output_open(output_relay *self, const char *prefix, int sink);

/* Adds a line for standard error, after all that the children have written so far. */
void output_say(output_relay *self, const char *line);

/* Relays until `wake` is readable, something was relayed, or the deadline passes. */
void output_relay_once(output_relay *self, int wake, int64_t deadline);

/* Takes what the children have left, unfinished lines included, and stops reading. */
void output_close_streams(output_relay *self);

bool output_is_pending(const output_relay *self);

/* The errno of the first write that failed, or 0. */
int output_failure(const output_relay *self);

#endif
