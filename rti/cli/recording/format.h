/* What the writer and the reader of recordings share. doc/recording.md describes the format, which
 * names everything and so does not depend on the protocol or on handles. */
#ifndef RTI_CLI_RECORDING_FORMAT_H
#define RTI_CLI_RECORDING_FORMAT_H

#include "ambassador/wire/messages.h"

#define RECORDING_FORMAT "treaty-recording"
/* Not the standard's name, which a FOM may declare as an attribute. */
#define PRIVILEGE_NAME "treaty:privilege-to-delete"
/* The reason on the last line if the federation went on without the recorder. */
#define RECORDER_STOPPED "the recorder was stopped"
enum { RECORDING_VERSION = 1 };

/* By event_op and by treaty_ownership_service; NULL for what a recording leaves out. */
extern const char *const event_names[OP_TAP];
extern const char *const service_names[TREATY_CANCEL_ACQUIRE + 1];

/* An object is written as CLASS#FEDERATE.SERIAL. The caller frees the text. */
char *object_text(const treaty_fom *fom, treaty_object object);
treaty_status object_from_text(const treaty_fom *fom, const char *text, treaty_object *object);

#endif
