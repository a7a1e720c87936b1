/* Writing a tree as IEEE 1516-2010 XML. */
#ifndef FOM_WRITE_H
#define FOM_WRITE_H

#include "fom/datatype.h"

/* `types` may be NULL if the tree has no predefined entries. The caller frees the text. */
char *write_tree(const node *root, const type_table *types);

#endif
