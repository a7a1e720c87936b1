/* Object management: registering, deleting, interactions and requests for updates. */
#include "ambassador/holdings.h"
#include "ambassador/names.h"
#include "ambassador/sending.h"
#include "ambassador/values.h"

treaty_status treaty_register_object(treaty_federate *federate, treaty_class of, const char *name,
                                     const treaty_value *values, size_t count,
                                     const treaty_send_options *options, treaty_object *object)
{
    treaty_send_options chosen;
    TRY(begin_service(federate, options, &chosen));
    TRY(check_class_handle(federate, of));
    uint32_t serial = GPOINTER_TO_UINT(idmap_get(&federate->serials, of)) + 1;
    if (serial > MAX_SERIAL)
        return error_set(TREATY_ERROR_LIMIT, "one federate can register at most %d objects of %s",
                         MAX_SERIAL, class_in(federate->layout, of)->name);
    TRY(put_values(federate, &federate->values, values, count));
    event_message event = {.op = OP_REGISTER,
                           .object = object_handle(of, federate->handle, serial),
                           .values = buffer_span(&federate->values),
                           .name = name};
    TRY(send_event(federate, &event, &chosen));
    idmap_set(&federate->serials, of, GUINT_TO_POINTER(serial));
    holdings_register(federate, event.object, event.at);
    if (object)
        *object = event.object;
    return TREATY_OK;
}

treaty_status treaty_delete_object(treaty_federate *federate, treaty_object object,
                                   const treaty_send_options *options)
{
    treaty_send_options chosen;
    event_message event = {.op = OP_DELETE, .object = object};
    TRY(begin_service(federate, options, &chosen));
    TRY(prepare_event(federate, &event, &chosen));
    if (!treaty_owns(federate, object, TREATY_PRIVILEGE_TO_DELETE))
        return not_owned(federate, object, TREATY_PRIVILEGE_TO_DELETE);
    return queue_events(federate, &event, 1);
}

treaty_status treaty_send_interaction(treaty_federate *federate, treaty_class of,
                                      const treaty_value *parameters, size_t count,
                                      const treaty_send_options *options)
{
    treaty_send_options chosen;
    TRY(begin_service(federate, options, &chosen));
    TRY(check_class_handle(federate, of));
    TRY(put_values(federate, &federate->values, parameters, count));
    return send_event(federate,
                      &(event_message){.op = OP_INTERACT,
                                       .prompt = class_in(federate->layout, of)->receive_order,
                                       .of = (uint16_t)of,
                                       .values = buffer_span(&federate->values)},
                      &chosen);
}

static treaty_status request_update(treaty_federate *self, treaty_object object, treaty_class of,
                                    const treaty_attribute *attributes, size_t count,
                                    const treaty_send_options *options)
{
    treaty_send_options chosen;
    TRY(begin_service(self, options, &chosen));
    TRY(check_class_handle(self, of));
    TRY(put_members(self, &self->values, of, attributes, count));
    return send_event(self,
                      &(event_message){.op = OP_PROVIDE,
                                       .object = object,
                                       .of = (uint16_t)of,
                                       .values = buffer_span(&self->values)},
                      &chosen);
}

treaty_status treaty_request_update(treaty_federate *federate, treaty_object object,
                                    const treaty_attribute *attributes, size_t count,
                                    const treaty_send_options *options)
{
    TRY(check_joined(federate));
    TRY(check_object(federate->layout, object));
    return request_update(federate, object, object_class(object), attributes, count, options);
}

treaty_status treaty_request_class_update(treaty_federate *federate, treaty_class of,
                                          const treaty_attribute *attributes, size_t count,
                                          const treaty_send_options *options)
{
    return request_update(federate, 0, of, attributes, count, options);
}
