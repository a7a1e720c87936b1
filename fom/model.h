/* The inside of a loaded model. */
#ifndef FOM_MODEL_H
#define FOM_MODEL_H

#include "fom/datatype.h"

typedef struct {
    treaty_class_info info;
    const node *definition;
} model_class;

typedef struct {
    treaty_member_info info;
    const node *definition;
} model_member;

struct treaty_fom {
    model_tree tree; /* Its arena holds everything that the model points to */
    type_table types;
    GArray *classes, *members; /* By handle, less one */
    GHashTable *paths[2];      /* Class handles by path: [0] objects, [1] interactions */
    char *warnings;
};

static inline model_class *class_at(const treaty_fom *fom, treaty_class handle)
{
    return &g_array_index(fom->classes, model_class, handle - 1);
}

static inline model_member *member_at(const treaty_fom *fom, treaty_member handle)
{
    return &g_array_index(fom->members, model_member, handle - 1);
}

/* As treaty_fom_load, but adds every problem to `report`. NULL if one is an error. */
treaty_fom *fom_load(const treaty_fom *base, const treaty_module *modules, size_t count,
                     fom_report *report);

/* By datatype index: whether a module defines it, or a member or such a datatype needs it. The
 * caller frees the array. */
bool *fom_datatypes_in_use(const treaty_fom *fom);

/* Numbers and describes the classes and members of the merged tree. */
void classes_build(treaty_fom *fom, const treaty_fom *base, fom_report *report);

/* Fills in an attribute's kind, order, group and bounds, and checks that they fit together. */
void marks_apply(model_member *member, fom_report *report);
/* Refuses a difference that a running federate would notice. */
void marks_compare(const model_member *now, const model_member *before, fom_report *report);

#endif
