/* What a federate may send. The ambassador checks each call, to refuse it with a message, and the
 * federate's CLP checks each event again with the same code, because it trusts no client. */
#ifndef AMBASSADOR_WIRE_RULES_H
#define AMBASSADOR_WIRE_RULES_H

#include "ambassador/wire/declarations.h"
#include "fom/error.h"

typedef struct {
    const schema *fom;
    const declarations *published;
    size_t value_limit, name_limit;
} rules;

#define malformed(what) error_set(TREATY_ERROR_PROTOCOL, "a malformed %s arrived", what)

/* Everything about an event but its sender, number and tag. */
treaty_status check_event(const rules *self, const event_message *event);

/* What is left to check of an update's values when a list like them has passed. */
treaty_status check_like_values(const schema *fom, span values);

static inline treaty_status check_sender(unsigned sender, unsigned op)
{
    if (is_observer(sender) && !op_comes_first(op) && op != OP_GALT)
        return error_set(TREATY_ERROR_NOT_ALLOWED, "an observer may only subscribe and query");
    return TREATY_OK;
}

treaty_status check_class(const schema *fom, uint32_t of, bool interaction);
treaty_status check_member(const schema *fom, uint32_t of, uint32_t member);
treaty_status check_object(const schema *fom, treaty_object object);

/* `what` completes "the ... is empty". */
treaty_status check_name(const char *what, const char *name, size_t limit);
treaty_status check_value_size(const char *what, size_t size, size_t limit);
treaty_status check_lookahead(double lookahead);
treaty_status check_advance(const timing *clock, unsigned service, double time);

#endif
