/* The outputs of `treaty fom`. Each appends to `out`. */
#ifndef RTI_CLI_FOM_H
#define RTI_CLI_FOM_H

#include "fom/model.h"

void fom_show_tree(const treaty_fom *fom, GString *out);
void fom_show_dot(const treaty_fom *fom, GString *out);
/* Every identifier starts with `prefix` and an underscore. */
void fom_header(const treaty_fom *fom, const char *prefix, GString *out);

/* The C identifiers taken in one scope. */
GHashTable *c_scope_new(void);
/* A new identifier for `stem`_`name`, free with each of `suffixes` too. The scope owns it. */
const char *c_global_name(GHashTable *scope, const char *stem, const char *name,
                          const char *const *suffixes);
/* A new name for a struct's member, that is no keyword, likely macro or name in `globals`. */
const char *c_member_name(GHashTable *scope, GHashTable *globals, const char *name);

/* The start of every generated header, with '$' for the prefix, and the names that it takes. */
extern const char c_header_runtime[];
extern const char *const c_header_runtime_names[];

#endif
