/* Merging tidy modules into one tree, by the rules of HLA 4. */
#ifndef FOM_MERGE_H
#define FOM_MERGE_H

#include "fom/report.h"

/* Copies what `module` adds into `tree`, and reports what it contradicts. Where modules differ
 * only in description the earlier stands, so merge them in an order that their content fixes. */
void merge_module(model_tree *tree, const node *module, fom_report *report);

/* Copies an earlier model, with its handles, into an empty tree. */
void merge_base(model_tree *tree, const model_tree *base);

/* Adds the root classes and the standard's datatypes, where the modules left them out. */
void merge_predefined(model_tree *tree, fom_report *report);

/* Compares a member that a subclass declares again with the one that it inherits. */
void merge_redeclared(model_tree *tree, node *inherited, const node *again, fom_report *report);

/* The standard's datatypes and root classes, as a tidy module. */
node *predefined_module(arena *memory, const module_origin *origin);

/* Whether all editions agree on a predefined datatype. Those of the MIM have changed. */
bool predefined_is_fixed(const char *name);

#endif
