/* Profiles: how often each federate read and wrote each cell in one run, and the placement that
 * the next run learns from that. doc/tree.md has the format. */
#ifndef RTI_CLP_PROFILE_H
#define RTI_CLP_PROFILE_H

#include "ambassador/wire/idmap.h"
#include "rti/clp/messages.h"

/* Accesses by cell and federate. Zero is an empty tally. */
typedef struct {
    GHashTable *uses;
} tally;

void tally_add(tally *self, const use_message *use);
size_t tally_size(const tally *self);

/* Writes a USE record for each entry, and empties the tally. */
void tally_drain(tally *self, buffer *out);

/* The text of a profile. Free it with g_free. */
char *tally_text(const tally *self);
void tally_free(tally *self);

/* Where one cell belongs, by federates. */
typedef struct {
    uint16_t owner;
    size_t target_count;
    uint16_t targets[]; /* Those that are to be pushed its writes */
} lesson;

typedef struct profile profile;

/* An error names the line. */
treaty_status profile_parse(const char *text, profile **made);
void profile_free(profile *self);

/* NULL for a cell that the profile does not know, or without a profile. */
const lesson *profile_lesson(const profile *self, cell_key key);

#endif
