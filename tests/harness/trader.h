/* One federate's part in passing attributes around at random, while federates come, go and switch
 * their timing. Each function returns the rule that it found broken, or NULL. */
#ifndef TESTS_HARNESS_TRADER_H
#define TESTS_HARNESS_TRADER_H

#include <glib.h>
#include <treaty/treaty.h>

enum { WARES = 2 };

typedef struct {
    treaty_federate *fed;
    treaty_attribute wares[WARES]; /* One in timestamp order, and one in receive order */
    GHashTable *owned;             /* For each object, a bit for each ware */
    unsigned acquisitions;
} trader;

void trader_begin(trader *self, treaty_federate *fed);
void trader_end(trader *self);

void trader_note_registration(trader *self, treaty_object object);
const char *trader_hear(trader *self, const treaty_event *event);
const char *trader_deal(trader *self, GRand *dice, treaty_object object);

/* For the last federate, when nothing is pending: it owns what it was told, and gets the rest. */
const char *trader_take_all(trader *self, treaty_class of);

#endif
