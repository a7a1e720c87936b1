/* Declaration management: publishing and subscribing by class. */
#include "ambassador/names.h"
#include "ambassador/sending.h"

static treaty_status declare(treaty_federate *self, event_op op, treaty_class of,
                             const treaty_attribute *attributes, size_t count,
                             const treaty_send_options *options)
{
    treaty_send_options chosen;
    TRY(begin_service(self, options, &chosen));
    TRY(check_class_handle(self, of));
    bool withdraws = op == OP_UNPUBLISH || op == OP_UNSUBSCRIBE;
    TRY(put_members(self, &self->values, withdraws ? 0 : of, attributes, count));
    event_message event = {.op = op, .of = (uint16_t)of, .values = buffer_span(&self->values)};
    TRY(send_event(self, &event, &chosen));
    if (op == OP_PUBLISH || op == OP_UNPUBLISH) {
        declarations_apply(&self->published, &event);
        self->step_publishes |= !event.prompt;
    }
    return TREATY_OK;
}

treaty_status treaty_publish(treaty_federate *federate, treaty_class of,
                             const treaty_attribute *attributes, size_t count)
{
    return declare(federate, OP_PUBLISH, of, attributes, count, NULL);
}

treaty_status treaty_unpublish(treaty_federate *federate, treaty_class of,
                               const treaty_attribute *attributes, size_t count)
{
    return declare(federate, OP_UNPUBLISH, of, attributes, count, NULL);
}

treaty_status treaty_subscribe(treaty_federate *federate, treaty_class of,
                               const treaty_attribute *attributes, size_t count,
                               const treaty_send_options *options)
{
    return declare(federate, OP_SUBSCRIBE, of, attributes, count, options);
}

treaty_status treaty_unsubscribe(treaty_federate *federate, treaty_class of,
                                 const treaty_attribute *attributes, size_t count,
                                 const treaty_send_options *options)
{
    return declare(federate, OP_UNSUBSCRIBE, of, attributes, count, options);
}
