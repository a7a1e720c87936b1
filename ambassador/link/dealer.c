/* ZeroMQ hides failed connections by design, so dialling follows the socket's monitor. */
#include "ambassador/link/dealer.h"

#include <errno.h>
#include <string.h>

#include "ambassador/link/carrier.h"
#include "ambassador/link/endpoint.h"
#include "ambassador/link/envelope.h"
#include "ambassador/link/keys.h"
#include "fom/error.h"

enum {
    /* An RTI that was started a moment ago gets this long to begin listening. */
    RETRY_MICROSECONDS = 700000,
    PAUSE_MICROSECONDS = 50000,
    /* Patience is counted in waits, so time that this process spent stopped is not held against
     * the other end. */
    WAIT_MICROSECONDS = 100000,
    CONNECT_WAITS = 20,
    WELCOME_WAITS = 100,
    /* Turning reconnection off would discard the frames that arrived before a break. The link is
     * broken for good long before this, and a new host would not know it anyway. */
    RECONNECT_MILLISECONDS = 1 << 30,
};

typedef struct {
    const link_options *options;
    const resolved_endpoint *address;
    const link_keys *keys; /* NULL if there are none */
    bool connected, admitted;
    bool worth_retrying;
} dial_attempt;

void dealer_close(dealer *self)
{
    monitored_close(self->socket, self->monitor);
    context_close(self->context);
    *self = (dealer){0};
}

static treaty_status begin(dealer *self, const dial_attempt *attempt)
{
    uint8_t id[ROUTING_ID_BYTES];
    TRY(random_fill(id, sizeof id));
    id[0] |= 1; /* ZeroMQ reserves those that start with zero */
    TRY(context_open(&self->context));
    TRY(socket_open(self->context, ZMQ_DEALER, &self->socket));
    zmq_setsockopt(self->socket, ZMQ_ROUTING_ID, id, sizeof id);
    socket_set(self->socket, ZMQ_IPV6, attempt->address->ipv6);
    socket_set(self->socket, ZMQ_RECONNECT_IVL, RECONNECT_MILLISECONDS);
    if (attempt->keys)
        TRY(keys_secure_dialler(attempt->keys, self->socket));
    TRY(monitor_open(self->context, self->socket, ZMQ_EVENT_ALL, &self->monitor));
    while (zmq_connect(self->socket, attempt->address->text) < 0)
        if (errno != EINTR)
            return error_set(TREATY_ERROR_ARGUMENT, "%s", zmq_strerror(errno));
    uint32_t version = GUINT32_TO_LE(LINK_VERSION);
    /* If this fails, the monitor says why. */
    envelope_send(self->socket, NULL, ENVELOPE_HELLO, &version, sizeof version);
    return TREATY_OK;
}

static treaty_status other_mechanism(const dial_attempt *attempt)
{
    if (attempt->keys)
        return error_set(TREATY_ERROR_ACCESS,
                         "it uses no keys, so it cannot prove that it is the RTI in %s; start it "
                         "with --keys, or unset TREATY_KEYS",
                         attempt->options->keys);
    return error_set(TREATY_ERROR_ACCESS,
                     "it admits only those with a key; set TREATY_KEYS or --keys to a file from "
                     "`treaty keygen`");
}

/* An end that dislikes our greeting or cannot decrypt it hangs up without a word. Whether its own
 * greeting, which would tell more, gets out first is a matter of luck, so another try may help. */
static treaty_status hung_up(dial_attempt *attempt)
{
    attempt->worth_retrying = true;
    if (attempt->admitted)
        return error_set(TREATY_ERROR_CONNECTION, "it hung up; it may be shutting down");
    if (attempt->keys)
        return error_set(TREATY_ERROR_ACCESS,
                         "it hung up in the key exchange, so the server key in %s is not its key; "
                         "use a file made from the keys that it was started with",
                         attempt->options->keys);
    return error_set(TREATY_ERROR_ACCESS,
                     "it hung up in the handshake, so either it is not a Treaty RTI, or it admits "
                     "only those with a key; for that, set TREATY_KEYS or --keys");
}

static treaty_status judge_event(dial_attempt *attempt, int event, uint32_t value)
{
    switch (event) {
    case ZMQ_EVENT_CONNECTED:
        attempt->connected = true;
        return TREATY_OK;
    case ZMQ_EVENT_HANDSHAKE_SUCCEEDED:
        attempt->admitted = true;
        return TREATY_OK;
    case ZMQ_EVENT_CONNECT_RETRIED:
        attempt->worth_retrying = true;
        return error_set(TREATY_ERROR_CONNECTION,
                         "no RTI is listening there; start one with `treaty rti`, or give the "
                         "right address in TREATY_RTI");
    case ZMQ_EVENT_HANDSHAKE_FAILED_AUTH:
        return error_set(TREATY_ERROR_ACCESS,
                         "it refused the key in %s, which is not on its list; have one made with "
                         "`treaty keygen --member-of`",
                         attempt->keys ? attempt->options->keys : "use");
    case ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL:
        if (value == ZMQ_PROTOCOL_ERROR_ZMTP_MECHANISM_MISMATCH)
            return other_mechanism(attempt);
        return error_set(TREATY_ERROR_PROTOCOL, "what listens there is not a Treaty RTI");
    case ZMQ_EVENT_DISCONNECTED:
        return hung_up(attempt);
    default:
        return TREATY_OK;
    }
}

static treaty_status judge_answer(envelope answer, link_terms *terms)
{
    if (answer.kind == ENVELOPE_WELCOME)
        return terms_read(terms, answer.body, answer.size);
    if (answer.kind != ENVELOPE_CLOSE || !answer.size)
        return error_set(TREATY_ERROR_PROTOCOL, "what listens there is not a Treaty RTI");
    g_autofree char *reason =
        printable_copy(answer.body + 1, MIN(answer.size - 1, LINK_REASON_BYTES));
    return error_set(answer.body[0] == CLOSED_FOR_VERSION ? TREATY_ERROR_PROTOCOL
                                                          : TREATY_ERROR_CONNECTION,
                     "%s", reason);
}

/* TREATY_IDLE if there is no verdict yet. */
static treaty_status look(dealer *self, dial_attempt *attempt, link_terms *terms)
{
    treaty_status status = TREATY_OK;
    uint32_t value = 0;
    for (int event; status == TREATY_OK && (event = monitor_next(self->monitor, &value));)
        status = judge_event(attempt, event, value);

    zmq_msg_t answer;
    zmq_msg_init(&answer);
    if (part_receive(self->socket, &answer)) {
        /* A refusal says more than the hang-up that follows it. */
        treaty_status verdict = judge_answer(envelope_open(&answer), terms);
        attempt->worth_retrying = false;
        status = verdict == TREATY_OK ? status : verdict;
    } else if (status == TREATY_OK) {
        status = TREATY_IDLE;
    }
    zmq_msg_close(&answer);
    return status;
}

static treaty_status await_welcome(dealer *self, dial_attempt *attempt, link_terms *terms)
{
    int64_t until = g_get_monotonic_time() + WAIT_MICROSECONDS;
    for (int waits = 0; waits < (attempt->connected ? WELCOME_WAITS : CONNECT_WAITS);) {
        treaty_status status = look(self, attempt, terms);
        if (status != TREATY_IDLE)
            return status;
        struct pollfd sources[] = {{socket_descriptor(self->socket), POLLIN},
                                   {socket_descriptor(self->monitor), POLLIN}};
        TRY(dial_wait(attempt->options, sources, G_N_ELEMENTS(sources), until));
        if (g_get_monotonic_time() >= until) {
            until = g_get_monotonic_time() + WAIT_MICROSECONDS;
            waits++;
        }
    }
    if (attempt->connected)
        return error_set(TREATY_ERROR_CONNECTION,
                         "it took the connection but said nothing for %d s; it is stopped, or it "
                         "is not a Treaty RTI",
                         WELCOME_WAITS * WAIT_MICROSECONDS / G_USEC_PER_SEC);
    return error_set(TREATY_ERROR_CONNECTION,
                     "no RTI answered within %d s; check the address, and any firewall",
                     CONNECT_WAITS * WAIT_MICROSECONDS / G_USEC_PER_SEC);
}

treaty_status dealer_connect(dealer *self, const link_options *options, link_terms *terms)
{
    resolved_endpoint address;
    TRY(endpoint_resolve(options->endpoint, false, &address));
    g_autoptr(link_keys) keys = NULL;
    if (options->keys)
        TRY(keys_load(options->keys, &keys));

    int64_t give_up = MIN(g_get_monotonic_time() + RETRY_MICROSECONDS, options->deadline);
    for (;;) {
        dial_attempt attempt = {options, &address, keys};
        treaty_status status = begin(self, &attempt);
        if (status == TREATY_OK)
            status = await_welcome(self, &attempt, terms);
        if (status == TREATY_OK)
            return status;
        dealer_close(self);
        int64_t again = g_get_monotonic_time() + PAUSE_MICROSECONDS;
        if (!attempt.worth_retrying || again + PAUSE_MICROSECONDS >= give_up)
            return status;
        TRY(dial_wait(options, NULL, 0, again));
    }
}
