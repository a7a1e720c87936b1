/* Random ownership services, and what must hold of them in every order. */
#include "tests/harness/trader.h"

#include <math.h>

#include "tests/harness/dice.h"

enum { ALL_WARES = (1 << WARES) - 1 };

void trader_begin(trader *self, treaty_federate *fed)
{
    *self = (trader){fed,
                     {treaty_attribute_handle(fed, "Counter", "token"),
                      treaty_attribute_handle(fed, "Counter", "mood")},
                     g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL)};
}

void trader_end(trader *self)
{
    g_clear_pointer(&self->owned, g_hash_table_unref);
}

static unsigned owned_of(const trader *self, treaty_object object)
{
    return GPOINTER_TO_UINT(g_hash_table_lookup(self->owned, &object));
}

static void set_owned(trader *self, treaty_object object, unsigned wares)
{
    g_hash_table_replace(self->owned, g_memdup2(&object, sizeof object), GUINT_TO_POINTER(wares));
}

void trader_note_registration(trader *self, treaty_object object)
{
    set_owned(self, object, ALL_WARES);
}

const char *trader_hear(trader *self, const treaty_event *event)
{
    bool acquires = event->kind == TREATY_EVENT_ACQUIRED;
    if (!acquires && event->kind != TREATY_EVENT_DIVESTED)
        return NULL;
    unsigned moved = 0, owned = owned_of(self, event->object);
    for (unsigned i = 0; i < WARES; i++)
        moved |= treaty_find_value(event->values, event->value_count, self->wares[i]) ? 1U << i : 0;
    set_owned(self, event->object, owned ^ moved);
    self->acquisitions += acquires;
    return (owned & moved) == (acquires ? 0 : moved) ? NULL : "acquiring and divesting alternate";
}

const char *trader_deal(trader *self, GRand *dice, treaty_object object)
{
    const treaty_attribute *ware = &self->wares[roll(dice, WARES)];
    bool owns = treaty_owns(self->fed, object, *ware);
    int service = owns ? roll(dice, TREATY_ACQUIRE)
                       : ONE_OF(dice, int, TREATY_ACQUIRE, TREATY_ACQUIRE,
                                TREATY_ACQUIRE_IF_AVAILABLE, TREATY_CANCEL_ACQUIRE);
    if (owns && one_in(dice, 2) &&
        treaty_set(self->fed, object, treaty_integer(*ware, service)) != TREATY_OK)
        return "an owner may write";
    return treaty_change_ownership(self->fed, service, object, ware, 1, NULL) == TREATY_OK
               ? NULL
               : "an ownership service is taken";
}

static bool owners_are_as_told(trader *self, treaty_object object)
{
    for (unsigned i = 0; i < WARES; i++) {
        treaty_federate_handle owner = 0;
        bool told = owned_of(self, object) >> i & 1;
        if (treaty_query_ownership(self->fed, object, self->wares[i], &owner) != TREATY_OK ||
            owner != (told ? treaty_own_handle(self->fed) : 0) ||
            treaty_owns(self->fed, object, self->wares[i]) != told)
            return false;
    }
    return true;
}

const char *trader_take_all(trader *self, treaty_class of)
{
    const treaty_result *found = NULL;
    if (treaty_query_objects(self->fed, TREATY_SIZED(treaty_query, .object_class = of), &found))
        return "the objects can be listed";
    g_autoptr(GArray) objects = g_array_new(false, false, sizeof(treaty_object));
    for (size_t i = 0; i < found->count; i++)
        g_array_append_val(objects, found->rows[i].object);
    for (unsigned i = 0; i < objects->len; i++) {
        treaty_object each = g_array_index(objects, treaty_object, i);
        if (!owners_are_as_told(self, each))
            return "the last federate owns what it was told, and nobody owns the rest";
        treaty_change_ownership(self->fed, TREATY_ACQUIRE, each, self->wares, WARES, NULL);
    }
    while (treaty_advance(self->fed, TREATY_NEXT_MESSAGE, INFINITY) == TREATY_OK)
        continue;
    for (unsigned i = 0; i < objects->len; i++)
        if (owned_of(self, g_array_index(objects, treaty_object, i)) != ALL_WARES)
            return "what the departed owned can be acquired";
    return NULL;
}
