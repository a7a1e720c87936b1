/* Ownership management. */
#include "ambassador/holdings.h"
#include "ambassador/names.h"
#include "ambassador/sending.h"

/* All that we could acquire: the `owned` attributes that we publish, and the privilege. */
static void put_acquirable(treaty_federate *self, treaty_class of)
{
    const treaty_class_info *info = treaty_fom_class(self->fom, of);
    for (size_t i = 0; i < info->member_count; i++)
        if (member_in(self->layout, info->members[i])->kind == TREATY_OWNED &&
            declares_member(&self->published, self->layout, of, info->members[i]))
            put_bare_entry(&self->values, info->members[i]);
    put_bare_entry(&self->values, TREATY_PRIVILEGE_TO_DELETE);
}

treaty_status treaty_change_ownership(treaty_federate *federate, treaty_ownership_service service,
                                      treaty_object object, const treaty_attribute *attributes,
                                      size_t count, const treaty_send_options *options)
{
    treaty_send_options chosen;
    TRY(begin_service(federate, options, &chosen));
    TRY(check_object(federate->layout, object));
    TRY(put_members(federate, &federate->values, 0, attributes, count));
    if (count == 0 && (service == TREATY_ACQUIRE || service == TREATY_ACQUIRE_IF_AVAILABLE))
        put_acquirable(federate, object_class(object));
    event_message event = {.op = OP_OWNERSHIP,
                           .object = object,
                           .argument = service,
                           .values = buffer_span(&federate->values)};
    TRY(prepare_event(federate, &event, &chosen));
    for (size_t i = 0; service < TREATY_ACQUIRE && i < count; i++)
        if (!treaty_owns(federate, object, attributes[i]))
            return not_owned(federate, object, attributes[i]);
    return queue_events(federate, &event, 1);
}

treaty_status treaty_hand_over(treaty_federate *federate, treaty_object object, const char *to,
                               const treaty_send_options *options)
{
    treaty_send_options chosen;
    TRY(begin_service(federate, options, &chosen));
    REQUIRE(to);
    event_message event = {.op = OP_HAND_OVER, .object = object, .name = to};
    TRY(prepare_event(federate, &event, &chosen));
    if (!treaty_find_federate(federate, to))
        return error_set(TREATY_ERROR_NOT_FOUND, "no federate named \"%s\" has joined", to);
    if (!holding_of(federate, object))
        return not_owned(federate, object, TREATY_PRIVILEGE_TO_DELETE);
    return queue_events(federate, &event, 1);
}
