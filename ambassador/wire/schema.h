/* What the running federation needs of its FOM, small enough to send to every CLP. */
#ifndef AMBASSADOR_WIRE_SCHEMA_H
#define AMBASSADOR_WIRE_SCHEMA_H

#include "ambassador/wire/messages.h"
#include "ambassador/wire/numbers.h"

typedef struct {
    const char *name;
    uint16_t parent;
    uint8_t groups; /* The cells of one object; 0 for an interaction or an unknown handle */
    bool interaction, receive_order;
} schema_class;

typedef struct {
    const char *name;
    uint16_t declared_in; /* 0 for an unknown handle */
    uint8_t kind;         /* treaty_kind */
    uint8_t group;        /* The same in every class that has the attribute */
    bool receive_order, has_min, has_max;
    value_shape shape;
    number min, max;
} schema_member;

/* Entry 0 of each array stands for every unknown handle, so no look-up can fail. */
typedef struct {
    size_t class_count, member_count; /* The highest handles */
    schema_class *classes;
    schema_member *members;
    schema_member privilege;
    buffer encoded; /* What schema_decode takes; the names point into it */
} schema;

/* Fails only for a FOM past the limits of handles.h. */
treaty_status schema_from_fom(const treaty_fom *fom, schema **made);

/* NULL if malformed. */
schema *schema_decode(span encoded);
void schema_free(schema *self);

static inline const schema_class *class_in(const schema *self, uint32_t handle)
{
    return &self->classes[handle <= self->class_count ? handle : 0];
}

static inline const schema_member *member_in(const schema *self, uint32_t handle)
{
    if (G_LIKELY(handle <= self->member_count))
        return &self->members[handle];
    return handle == TREATY_PRIVILEGE_TO_DELETE ? &self->privilege : &self->members[0];
}

static inline bool class_is_a(const schema *self, uint32_t of, uint32_t ancestor)
{
    while (of > ancestor)
        of = class_in(self, of)->parent;
    return of == ancestor && of != 0;
}

static inline bool class_has(const schema *self, uint32_t of, uint32_t member)
{
    return class_is_a(self, of, member_in(self, member)->declared_in);
}

/* Whether the registering federate starts as the owner. */
static inline bool has_federate_owner(const schema_member *attribute)
{
    return attribute->kind == TREATY_OWNED || attribute->kind == TREATY_VIEWABLE;
}

/* Merges the module_fields in `modules` into `base`, which may be NULL. It opens no file. */
treaty_status fom_from_modules(span modules, const treaty_fom *base, treaty_fom **fom);

#endif
