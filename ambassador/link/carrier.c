/* What all carriers share: how they break, and how they wait while they dial. */
#include "ambassador/link/carrier.h"

#include <errno.h>
#include <string.h>

#include "fom/error.h"

void carrier_fail(carrier *self, bool shut_down, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *reason = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    size_t size = strlen(reason) + 1;
    link_fault *fault = g_malloc(sizeof *fault + size), *none = NULL;
    fault->shut_down = shut_down;
    memcpy(fault->reason, reason, size);
    if (!atomic_compare_exchange_strong(&self->fault, &none, fault))
        g_free(fault);
}

void carrier_closed(carrier *self, unsigned cause, const void *reason, size_t most)
{
    g_autofree char *text = printable_copy(reason, MIN(most, LINK_REASON_BYTES));
    if (cause == CLOSED_FOR_SHUTDOWN)
        carrier_fail(self, true, "%s", text);
    else
        carrier_fail(self, false, "it closed this link: %s", text);
}

bool descriptors_wait(struct pollfd *descriptors, size_t count, int64_t until)
{
    int64_t left = 0;
    if (until > 0 && until != LINK_FOREVER)
        left = MAX(until - g_get_monotonic_time(), 0);
    struct timespec timeout = {left / G_USEC_PER_SEC, left % G_USEC_PER_SEC * 1000};
    return ppoll(descriptors, count, until == LINK_FOREVER ? NULL : &timeout, NULL) >= 0 ||
           errno != EINTR;
}

treaty_status dial_wait(const link_options *options, struct pollfd *descriptors, size_t count,
                        int64_t until)
{
    if (g_get_monotonic_time() >= options->deadline)
        return error_set(TREATY_ERROR_TIMEOUT, "it did not answer in the time allowed");
    if (!descriptors_wait(descriptors, count, MIN(until, options->deadline)) &&
        options->signals_interrupt)
        return error_set(TREATY_ERROR_INTERRUPTED, "a signal interrupted the wait");
    return TREATY_OK;
}
