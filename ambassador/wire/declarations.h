/* What one federate publishes, or what it subscribes to: for each class, a set of members. */
#ifndef AMBASSADOR_WIRE_DECLARATIONS_H
#define AMBASSADOR_WIRE_DECLARATIONS_H

#include "ambassador/wire/idmap.h"
#include "ambassador/wire/schema.h"

/* Zero is an empty set. */
typedef struct {
    uint64_t *words;
    size_t word_count;
} member_set;

static inline bool member_set_has(const member_set *self, unsigned member)
{
    return member / 64 < self->word_count && (self->words[member / 64] >> member % 64) & 1;
}

void member_set_add(member_set *self, unsigned member);
void member_set_remove(member_set *self, unsigned member);
void member_set_add_all(member_set *self, const member_set *other);
void member_set_free(member_set *self);

/* Zero declares nothing. */
typedef struct {
    idmap by_class;
} declarations;

/* Applies a publication or subscription event, or the withdrawal of one. */
void declarations_apply(declarations *self, const event_message *event);
void declarations_free(declarations *self);

static inline bool declares_class(const declarations *self, unsigned of)
{
    return idmap_get(&self->by_class, of) != NULL;
}

/* Whether the member is declared for the class or one of its ancestors. */
bool declares_member(const declarations *self, const schema *fom, unsigned of, unsigned member);

/* Adds all such members to `members`. Returns the nearest declared class, or 0. */
uint16_t declared_members(const declarations *self, const schema *fom, unsigned of,
                          member_set *members);

#endif
