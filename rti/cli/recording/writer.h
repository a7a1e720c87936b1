/* Turning what a tap hears into the lines of a recording. */
#ifndef RTI_CLI_RECORDING_WRITER_H
#define RTI_CLI_RECORDING_WRITER_H

#include "rti/cli/recording/format.h"

typedef struct recording_writer recording_writer;

/* How `treaty run` tells its recorder which copy each founder is: (copy, copies) by name. */
#define COPY_FORMAT "(uu)"

recording_writer *writer_new(void);
void writer_free(recording_writer *self);

/* The file has the text of a GVariant dictionary, whose values are of COPY_FORMAT. */
treaty_status writer_read_copies(recording_writer *self, const char *path);

/* Appends to `lines` the whole lines that a record from the RTI gives, if any. */
treaty_status writer_take(recording_writer *self, const record *next, GString *lines);

/* Whether the first line has been written. */
bool writer_has_begun(const recording_writer *self);

/* The last line of a recording that was not cut short. */
void write_end(GString *lines, const char *reason);

#endif
