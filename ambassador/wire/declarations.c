/* Member sets, and their inheritance down the class tree. */
#include "ambassador/wire/declarations.h"

static void widen(member_set *self, size_t word_count)
{
    if (word_count <= self->word_count)
        return;
    self->words = g_renew(uint64_t, self->words, word_count);
    memset(self->words + self->word_count, 0, (word_count - self->word_count) * sizeof(uint64_t));
    self->word_count = word_count;
}

void member_set_add(member_set *self, unsigned member)
{
    widen(self, member / 64 + 1);
    self->words[member / 64] |= (uint64_t)1 << member % 64;
}

void member_set_remove(member_set *self, unsigned member)
{
    if (member_set_has(self, member))
        self->words[member / 64] &= ~((uint64_t)1 << member % 64);
}

void member_set_add_all(member_set *self, const member_set *other)
{
    widen(self, other->word_count);
    for (size_t i = 0; i < other->word_count; i++)
        self->words[i] |= other->words[i];
}

void member_set_free(member_set *self)
{
    g_free(self->words);
    *self = (member_set){0};
}

static void destroy_set(void *set)
{
    member_set_free(set);
    g_free(set);
}

/* Returns whether any member is left. */
static bool remove_members(member_set *self, span members)
{
    entry item;
    FOR_EACH_ENTRY (item, members)
        member_set_remove(self, item.member);
    for (size_t i = 0; i < self->word_count; i++)
        if (self->words[i])
            return true;
    return false;
}

void declarations_apply(declarations *self, const event_message *event)
{
    member_set *set = idmap_get(&self->by_class, event->of);
    if (event->op == OP_UNPUBLISH || event->op == OP_UNSUBSCRIBE) {
        if (set && (event->values.size == 0 || !remove_members(set, event->values)))
            destroy_set(idmap_remove(&self->by_class, event->of));
        return;
    }
    if (!set) {
        set = g_new0(member_set, 1);
        idmap_set(&self->by_class, event->of, set);
    }
    entry item;
    FOR_EACH_ENTRY (item, event->values)
        member_set_add(set, item.member);
}

void declarations_free(declarations *self)
{
    idmap_clear(&self->by_class, destroy_set);
}

bool declares_member(const declarations *self, const schema *fom, unsigned of, unsigned member)
{
    for (; of; of = class_in(fom, of)->parent) {
        const member_set *set = idmap_get(&self->by_class, of);
        if (set && member_set_has(set, member))
            return true;
    }
    return false;
}

uint16_t declared_members(const declarations *self, const schema *fom, unsigned of,
                          member_set *members)
{
    uint16_t nearest = 0;
    for (; of; of = class_in(fom, of)->parent) {
        const member_set *set = idmap_get(&self->by_class, of);
        if (set)
            member_set_add_all(members, set);
        if (set && !nearest)
            nearest = (uint16_t)of;
    }
    return nearest;
}
