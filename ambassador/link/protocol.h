/* What the two ends of a link say to each other, below the frames that they carry. */
#ifndef AMBASSADOR_LINK_PROTOCOL_H
#define AMBASSADOR_LINK_PROTOCOL_H

#include <treaty/base.h>

enum {
    LINK_VERSION = 1,
    LINK_REASON_BYTES = 1024,
    LINK_NAME_BYTES = 32,
    LINK_TICKET_BYTES = 16,
    LINK_TITLE_BYTES = 96,
};

typedef enum { TRANSPORT_AUTO, TRANSPORT_SHM, TRANSPORT_ZMQ } transport_choice;

/* NULL and "" are "auto". */
treaty_status transport_parse(const char *name, transport_choice *choice);

/* Why the listening end closed a link. */
typedef enum { CLOSED_BY_HOST, CLOSED_FOR_SHUTDOWN, CLOSED_FOR_VERSION } close_cause;

/* What the listening end tells a dialler. It travels as it is, with little-endian numbers. */
typedef struct {
    uint32_t version;
    uint32_t beat_milliseconds;
    uint32_t silent_beats;      /* So many beats with no sign of life end the link; 0: never */
    uint32_t transport;         /* A transport_choice: what the listening end accepts */
    char door[LINK_NAME_BYTES]; /* The local socket that hands out shared memory */
    uint8_t ticket[LINK_TICKET_BYTES]; /* Shows at the door that ZeroMQ admitted the dialler */
    char title[LINK_TITLE_BYTES];      /* "the RTI", or a CLP's name */
} link_terms;

/* Converts between this machine's byte order and the link's, in either direction. */
link_terms terms_swapped(link_terms terms);

/* Checks and converts terms that have arrived. */
treaty_status terms_read(link_terms *terms, const void *data, size_t size);

/* How long the silent beats last. */
double terms_timeout_seconds(const link_terms *terms);

/* The reason to give a dialler of another version. The caller frees it. */
char *version_refusal(uint32_t theirs);

/* A copy of the other end's text that is safe to print. The caller frees it. */
char *printable_copy(const void *text, size_t most);

/* Fills `bytes` with what no other process can guess. */
treaty_status random_fill(void *bytes, size_t size);

#endif
