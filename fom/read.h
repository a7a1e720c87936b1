/* From the bytes of one module to its tidy tree. */
#ifndef FOM_READ_H
#define FOM_READ_H

#include "fom/report.h"

/* One module while it is being read. */
typedef struct {
    const module_origin *origin;
    fom_report *report;
    arena memory;     /* Holds its nodes */
    const char *text; /* Valid UTF-8 with no NUL, from the first character that is not space */
    size_t length;
    uint32_t first_line; /* The line that `text` starts on */
    uint32_t guessed_at; /* If the encoding is a guess, the first line that is not UTF-8 */
} module_source;

/* Each of these reports why when it gives NULL or false. */

/* Reads the file that `origin` names. */
GBytes *source_read_file(const module_origin *origin, fom_report *report);
/* Sets `text` from bytes in any encoding. It may point into them. */
bool source_decode(module_source *source, const char *bytes, size_t length);

node *read_xml(module_source *source);
node *read_fed(module_source *source);

/* Rewrites what a reader gave so that no trace of its edition remains: see struct node. */
node *tidy_module(module_source *source, node *raw);
/* The steps of that which deal with one property; false if it says nothing and should go. */
bool tidy_property(module_source *source, const node *entry, node *property);
const char *tidy_name(module_source *source, const node *property);
/* Reports a name or a list that is past the limit. */
bool tidy_is_too_long(module_source *source, const node *property);

#endif
