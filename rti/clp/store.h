/* The cells that a CLP holds, with each attribute's write periods. A write replaces the last one
 * in place if no reader can still see that one, so federates in lockstep make no history. */
#ifndef RTI_CLP_STORE_H
#define RTI_CLP_STORE_H

#include "rti/clp/tenant.h"

#define NO_VALUE UINT32_MAX
#define NOT_DEAD UINT64_MAX

/* An attribute's value and owner from one epoch until the next period's. */
typedef struct period {
    struct period *next_attribute; /* In the newest period */
    struct period *older;
    uint64_t since;
    uint32_t size;  /* Or NO_VALUE */
    uint32_t place; /* In its index bucket */
    uint16_t attribute, owner;
    uint8_t value[];
} period;

/* The CLPs that hold a cell are always a connected part of the tree. One of them is its home, where
 * events are applied; the others hold replicas. */
typedef struct {
    cell_key key;
    uint64_t birth;      /* Its object's place in the order of registration */
    uint64_t born, died; /* Epochs */
    period *attributes;  /* In rising order */
    char *name;
    struct usage *usage;  /* Placement's, and NULL until it needs one */
    uint32_t position;    /* In its class's list */
    uint32_t trimmed_to;  /* The floor at its last collection, in part */
    port_set copies;      /* The neighbours that hold it too */
    uint8_t home;         /* The port toward its home */
    uint8_t came_through; /* The port by which the home last came here, or PORT_HERE */
    bool settled;         /* Placement's, and travels with it */
} cell;

/* In the directory, a port stands in place of a cell that is further down. */
static inline void *signpost_to(unsigned port)
{
    return GUINT_TO_POINTER(2 * port + 1);
}

static inline bool is_signpost(const void *listed)
{
    return GPOINTER_TO_UINT(listed) % 2 == 1;
}

static inline unsigned signpost_port(const void *listed)
{
    return GPOINTER_TO_UINT(listed) / 2;
}

/* Our copy of a cell, or NULL. */
static inline cell *cell_held(const tenant *self, cell_key key)
{
    void *listed = idmap_get(&self->directory, key);
    return is_signpost(listed) ? NULL : listed;
}

static inline bool cell_lives_at(const cell *self, uint64_t epoch)
{
    return self->born <= epoch && epoch < self->died;
}

/* NULL if the attribute had neither been written nor changed hands by then. */
static inline period *period_at(const cell *self, unsigned attribute, uint64_t epoch)
{
    period *found = self->attributes;
    while (found && found->attribute != attribute)
        found = found->next_attribute;
    while (found && found->since > epoch)
        found = found->older;
    return found;
}

/* `self` may be NULL. */
static inline entry period_entry(const period *self, unsigned attribute)
{
    if (!self || self->size == NO_VALUE)
        return (entry){.member = (uint16_t)attribute};
    return (entry){self->attribute, true, {self->value, self->size}};
}

static inline uint16_t owner_at(const tenant *self, const cell *of, unsigned attribute,
                                uint64_t epoch)
{
    const period *found = period_at(of, attribute, epoch);
    if (found)
        return found->owner;
    const schema_member *declared = member_in(self->fom, attribute);
    if (has_federate_owner(declared))
        return object_registrant(of->key);
    return declared->kind == TREATY_STATIC ? 0 : TREATY_OWNER_RTI;
}

cell *store_add(tenant *self, cell_key key, uint64_t birth, uint64_t born, const char *name,
                unsigned home);

/* Frees our copy, and leaves the directory to the caller. */
void store_remove(tenant *self, cell *gone);

void store_write(tenant *self, cell *to, const stored_fields *written);

/* The cell is gone from the current epoch on. */
void store_kill(tenant *self, cell *dead);

void store_set_home(tenant *self, cell *of, unsigned home);
void store_set_copies(tenant *self, cell *of, port_set copies);

/* Frees the periods and cells that no reader can see any more. */
void store_collect(tenant *self);

/* Appends to `cells` all that we hold of a class and its subclasses, dead ones too. */
void store_list_class(const tenant *self, unsigned of, buffer *cells);

/* Likewise, all that have a name. */
void store_list_name(const tenant *self, const char *name, buffer *cells);

void store_free(tenant *self);

#endif
