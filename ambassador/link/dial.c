/* Opening a link: ZeroMQ admits the dialler, and shared memory takes over where it can be had. */
#include <string.h>

#include "ambassador/link/carrier.h"
#include "ambassador/link/endpoint.h"
#include "fom/error.h"

static const char *setting(const char *given, const char *variable, const char *otherwise)
{
    const char *value = given ? given : g_getenv(variable);
    return value && *value ? value : otherwise;
}

/* Replaces a ZeroMQ carrier by a shared-memory one, if both ends allow it. */
static treaty_status upgrade(const link_options *options, transport_choice wanted,
                             carrier **transport)
{
    link_terms terms = (*transport)->terms;
    if (wanted != TRANSPORT_AUTO && terms.transport != TRANSPORT_AUTO && wanted != terms.transport)
        return error_set(TREATY_ERROR_CONNECTION,
                         "it accepts only the %s transport; change TREATY_TRANSPORT, or its "
                         "--transport",
                         terms.transport == TRANSPORT_SHM ? "shm" : "zmq");
    if (wanted == TRANSPORT_ZMQ || terms.transport == TRANSPORT_ZMQ)
        return TREATY_OK;

    carrier *shared = NULL;
    treaty_status status = shm_carrier_dial(options, terms.door, terms.ticket, &shared);
    if (status == TREATY_OK) {
        (*transport)->methods->close(*transport);
        *transport = shared;
    }
    if (status == TREATY_OK || status == TREATY_ERROR_TIMEOUT || status == TREATY_ERROR_INTERRUPTED)
        return status;
    if (wanted == TRANSPORT_SHM || terms.transport == TRANSPORT_SHM)
        return error_set(TREATY_ERROR_CONNECTION,
                         "the shm transport is required, but %s; the auto transport would fall "
                         "back on ZeroMQ",
                         treaty_error_message());
    return TREATY_OK;
}

static treaty_status dial_carrier(const link_options *options, carrier **transport)
{
    transport_choice wanted;
    TRY(transport_parse(options->transport, &wanted));
    if (g_str_has_prefix(options->endpoint, ENDPOINT_IN_PROCESS))
        return shm_carrier_dial(options, options->endpoint + strlen(ENDPOINT_IN_PROCESS), NULL,
                                transport);
    TRY(zmq_carrier_dial(options, transport));
    treaty_status status = upgrade(options, wanted, transport);
    if (status != TREATY_OK)
        (*transport)->methods->close(*transport);
    return status;
}

treaty_status link_dial(const link_options *options, frame_link **link)
{
    REQUIRE(options);
    REQUIRE(link);
    /* An unset shell variable must not lead to whichever RTI has the default address. */
    if (options->endpoint && !*options->endpoint)
        return error_set(TREATY_ERROR_ARGUMENT,
                         "the RTI's endpoint is empty; give one, or leave it out for the default");
    link_options full = {
        .endpoint = setting(options->endpoint, "TREATY_RTI", ENDPOINT_DEFAULT),
        .transport = setting(options->transport, "TREATY_TRANSPORT", NULL),
        .keys = setting(options->keys, "TREATY_KEYS", NULL),
        .deadline = options->deadline ? options->deadline : LINK_FOREVER,
        .signals_interrupt = options->signals_interrupt,
    };
    carrier *transport = NULL;
    treaty_status status = dial_carrier(&full, &transport);
    if (status == TREATY_OK)
        status = link_new(transport, &full, link);
    if (status != TREATY_OK)
        error_describe("cannot connect to %s: %s", full.endpoint, treaty_error_message());
    return status;
}
