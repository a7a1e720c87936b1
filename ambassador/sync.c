/* Synchronisation points. */
#include "ambassador/callbacks.h"
#include "ambassador/sending.h"

treaty_status treaty_register_sync_point(treaty_federate *federate, const char *label,
                                         const treaty_federate_handle *federates, size_t count,
                                         const treaty_send_options *options)
{
    treaty_send_options chosen;
    TRY(begin_service(federate, options, &chosen));
    if (count)
        REQUIRE(federates);
    for (size_t i = 0; i < count; i++) {
        if (!treaty_federate_name(federate, federates[i]))
            return error_set(TREATY_ERROR_NOT_FOUND, "no federate has the handle %u", federates[i]);
        put_u64(&federate->extra, federates[i]);
    }
    return send_event(federate,
                      &(event_message){.op = OP_SYNC_REGISTER,
                                       .prompt = true,
                                       .name = label,
                                       .extra = buffer_span(&federate->extra)},
                      &chosen);
}

treaty_status treaty_achieve_sync_point(treaty_federate *federate, const char *label)
{
    TRY(check_joined(federate));
    return send_event(federate,
                      &(event_message){.op = OP_SYNC_ACHIEVE, .prompt = true, .name = label}, NULL);
}

static bool barrier_is_down(const treaty_federate *self)
{
    return self->barrier_fell;
}

treaty_status treaty_synchronize(treaty_federate *federate, const char *label)
{
    TRY(check_outside_callback(federate));
    REQUIRE(label);
    if (g_strcmp0(federate->barrier, label) != 0) {
        TRY(check_joined(federate));
        TRY(send_event(
            federate,
            &(event_message){.op = OP_SYNC_ACHIEVE, .prompt = true, .name = label, .argument = 1},
            NULL));
        g_free(federate->barrier);
        federate->barrier = g_strdup(label);
        federate->barrier_outcome = TREATY_OK;
        federate->barrier_fell = false;
    }
    treaty_status status = run_callbacks_until(federate, barrier_is_down, wait_deadline(federate));
    if (status == TREATY_ERROR_TIMEOUT)
        return error_set(status, "not everyone achieved synchronisation point \"%s\" within %g s",
                         label, federate->timeout);
    TRY(status);
    g_clear_pointer(&federate->barrier, g_free);
    if (federate->barrier_outcome != TREATY_OK)
        return error_set(federate->barrier_outcome,
                         "synchronisation point \"%s\" does not include this federate, or too many "
                         "points are open",
                         label);
    return TREATY_OK;
}
