/* Joining at the CLP that the executive names, and resigning. */
#include "ambassador/membership.h"

#include "ambassador/connection.h"
#include "ambassador/holdings.h"
#include "ambassador/inbox.h"
#include "ambassador/join.h"
#include "ambassador/names.h"
#include "ambassador/sending.h"
#include "ambassador/settings.h"

enum { ABANDON_SECONDS = 2 };

treaty_status check_outside_callback(const treaty_federate *self)
{
    REQUIRE(self);
    if (self->in_callback)
        return error_set(
            TREATY_ERROR_STATE,
            "a callback cannot advance, wait or resign; do that after it has returned");
    return TREATY_OK;
}

treaty_status note_failure(treaty_federate *self, treaty_status status)
{
    if (status != TREATY_OK && !can_resume(status) && !self->broken) {
        self->broken = status;
        self->broken_because = g_strdup(treaty_error_message());
    }
    return status;
}

static void federate_free(treaty_federate *self)
{
    /* Closing the link must not change the message of the failure that led here. */
    char *message = error_set_aside();
    conduit_close(&self->rti);
    error_put_back(message);
    treaty_batch_free(self->single);
    inbox_free(self);
    holdings_free(self);
    names_free(self);
    declarations_free(&self->published);
    buffer *buffers[] = {&self->step,  &self->series.first_values, &self->values,
                         &self->extra, &self->event_values,        &self->outcomes};
    for (size_t i = 0; i < G_N_ELEMENTS(buffers); i++)
        buffer_free(buffers[i]);
    g_free(self->barrier);
    g_free(self->broken_because);
    g_free(self);
}

treaty_status connect_beside(const entrance *way, double timeout, treaty_connection **connection)
{
    const treaty_join_options *options = way->options;
    return connect_through(way->dialer, connection,
                           TREATY_SIZED(treaty_connect_options, .rti = options->rti,
                                        .transport = options->transport, .keys = options->keys,
                                        .timeout = timeout,
                                        .signals_interrupt = options->signals_interrupt));
}

static treaty_status reach_leaf(const entrance *way, const place_message *place, conduit *rti)
{
    const treaty_join_options *options = way->options;
    link_options dial = {options->rti, options->transport, options->keys, way->deadline,
                         options->signals_interrupt};
    TRY(conduit_open(rti, way->dialer, &dial));
    put_place(&rti->out, place);
    record next;
    placed_message placed;
    treaty_status status = conduit_next(rti, &next, way->deadline);
    if (status == TREATY_ERROR_TIMEOUT)
        return error_set(status, "the RTI did not answer in time; is its CLP tree complete?");
    TRY(status);
    if (!get_placed(&next, &placed))
        return refusal_in(&next);
    if (*placed.endpoint) {
        g_autofree char *endpoint = g_strdup(placed.endpoint);
        dial.endpoint = endpoint;
        conduit_close(rti);
        TRY(conduit_open(rti, way->dialer, &dial));
    }
    put_seat(&rti->out, &(seat_message){placed.clp});
    return TREATY_OK;
}

static treaty_status explain_timeout(const entrance *way, const char *federation)
{
    treaty_connection *connection = NULL;
    g_autofree char **names = NULL;
    if (connect_beside(way, ABANDON_SECONDS, &connection) == TREATY_OK)
        treaty_list_federates(connection, federation, &names);
    treaty_disconnect(connection);
    g_autofree char *arrived = names ? g_strjoinv("\", \"", names) : NULL;
    return error_set(
        TREATY_ERROR_TIMEOUT,
        "federation \"%s\" did not start within %g s, for want of founders; those that "
        "did arrive are \"%s\"",
        federation, way->options->join_timeout, arrived ? arrived : way->options->name);
}

static treaty_status await_welcome(const entrance *way, const join_message *join,
                                   treaty_federate *self)
{
    put_join(&self->rti.out, join);
    while (!self->handle) {
        treaty_status status = inbox_take_one(self, way->deadline);
        if (status == TREATY_ERROR_TIMEOUT)
            return explain_timeout(way, join->federation);
        TRY(status);
    }
    return self->layout ? TREATY_OK : malformed("welcome");
}

treaty_status enter(const entrance *way, const join_message *join, const char *leaf,
                    treaty_federate **federate)
{
    treaty_federate *self = g_new(treaty_federate, 1);
    *self = (treaty_federate){.rank = way->options->rank,
                              .hear_self = join->hear_self,
                              .timeout = way->options->timeout,
                              .clock = {.lookahead = join->lookahead,
                                        .regulating = join->regulating,
                                        .constrained = join->constrained}};
    names_begin(self);
    treaty_status status = reach_leaf(way, &(place_message){join->federation, leaf}, &self->rti);
    if (status == TREATY_OK)
        status = await_welcome(way, join, self);
    if (status == TREATY_OK)
        *federate = self;
    else
        federate_free(self);
    return status;
}

treaty_status treaty_resign_with(treaty_federate *federate, treaty_resign_action action)
{
    if (!federate)
        return TREATY_OK;
    TRY(check_outside_callback(federate));
    /* A program that stops for an interruption may not have waited since. */
    treaty_cancel_interrupt(federate);
    treaty_status status = check_joined(federate);
    if (status == TREATY_OK && (unsigned)action > TREATY_RESIGN_DIVEST)
        status = error_set(TREATY_ERROR_ARGUMENT, "%d is no resign action", (int)action);
    if (status == TREATY_OK) {
        send_step(federate);
        put_resign(&federate->rti.out, &(resign_message){action});
    }
    int64_t deadline = wait_deadline(federate);
    while (status == TREATY_OK && !federate->resigned) {
        status = inbox_take_one(federate, deadline);
        inbox_free(federate);
    }
    federate_free(federate);
    return status;
}

treaty_status treaty_resign(treaty_federate *federate)
{
    return treaty_resign_with(federate, TREATY_RESIGN_DELETE);
}

void treaty_abandon(treaty_federate *federate, const char *reason)
{
    if (!federate || federate->in_callback)
        return;
    if (!federate->broken) {
        char *message = error_set_aside();
        g_autofree char *cut = g_strndup(reason && *reason ? reason : "it gave up", MAX_HELLO / 4);
        g_autofree char *valid = g_utf8_make_valid(cut, -1);
        put_abandon(&federate->rti.out, &(abandon_message){valid});
        conduit_flush(&federate->rti, deadline_after(ABANDON_SECONDS));
        error_put_back(message);
    }
    federate_free(federate);
}

treaty_status treaty_set_timeout(treaty_federate *federate, double seconds)
{
    REQUIRE(federate);
    TRY(check_timeout("a timeout", seconds));
    federate->timeout = seconds == 0 ? INFINITY : seconds;
    return TREATY_OK;
}

void treaty_interrupt(treaty_federate *federate)
{
    if (federate)
        federate->rti.link->methods->interrupt(federate->rti.link);
}

/* Interruptions do not add up, so spending one of our own spends any other with it. */
void treaty_cancel_interrupt(treaty_federate *federate)
{
    treaty_interrupt(federate);
    while (federate && inbox_take_expecting(federate, 0, TREATY_ERROR_INTERRUPTED) == TREATY_OK)
        continue;
}
