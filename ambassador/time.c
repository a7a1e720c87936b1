/* Time management. */
#include "ambassador/callbacks.h"
#include "ambassador/inbox.h"
#include "ambassador/sending.h"

static treaty_status check_at_rest(const treaty_federate *self)
{
    TRY(check_joined(self));
    if (self->advancing)
        return error_set(TREATY_ERROR_STATE,
                         "an advance is under way; wait for it with treaty_wait_for_grant");
    return TREATY_OK;
}

static treaty_status queue_request(treaty_federate *self, treaty_advance_service service,
                                   double time)
{
    TRY(check_outside_callback(self));
    TRY(check_at_rest(self));
    TRY(check_advance(&self->clock, service, time));
    self->asked = (advance_message){service, time};
    self->request = requested_tag(self->clock.now, service, time);
    self->advancing = true;
    self->outcomes.size = 0;
    send_step(self);
    put_advance(&self->rti.out, &self->asked);
    return TREATY_OK;
}

treaty_status treaty_request_advance(treaty_federate *federate, treaty_advance_service service,
                                     double time)
{
    TRY(queue_request(federate, service, time));
    return send_queued(federate);
}

static bool is_granted(const treaty_federate *self)
{
    return !self->advancing;
}

treaty_status treaty_wait_for_grant(treaty_federate *federate)
{
    TRY(check_outside_callback(federate));
    if (!federate->advancing)
        return check_joined(federate);
    treaty_status status = run_callbacks_until(federate, is_granted, wait_deadline(federate));
    if (status == TREATY_ERROR_TIMEOUT)
        return error_set(status,
                         "no grant came within %g s at time %g; `treaty status` shows who holds "
                         "time up",
                         federate->timeout, federate->clock.now.time);
    return status == TREATY_OK ? federate->granted_as : status;
}

treaty_status treaty_advance(treaty_federate *federate, treaty_advance_service service, double time)
{
    REQUIRE(federate);
    if (!federate->advancing || federate->asked.service != service || federate->asked.time != time)
        TRY(queue_request(federate, service, time));
    return treaty_wait_for_grant(federate);
}

treaty_status treaty_advance_to(treaty_federate *federate, double time)
{
    return treaty_advance(federate, TREATY_TIME_ADVANCE_AVAILABLE, time);
}

/* The events that wait were stamped under the old terms, so they go first. */
static void queue_timing(treaty_federate *self, bool regulating, bool constrained, double lookahead)
{
    send_step(self);
    put_timing(&self->rti.out, &(timing_message){regulating, constrained, lookahead});
    change_lookahead(&self->clock, lookahead);
}

treaty_status treaty_set_lookahead(treaty_federate *federate, double lookahead)
{
    TRY(check_at_rest(federate));
    TRY(check_lookahead(lookahead));
    queue_timing(federate, federate->clock.regulating, federate->clock.constrained, lookahead);
    return send_queued(federate);
}

static treaty_status change_terms(treaty_federate *self, bool regulating, bool constrained)
{
    TRY(check_outside_callback(self));
    TRY(check_at_rest(self));
    timing *clock = &self->clock;
    if (regulating && is_observer(self->handle))
        return error_set(TREATY_ERROR_NOT_ALLOWED, "an observer cannot regulate");
    if (regulating == clock->regulating && constrained == clock->constrained)
        return TREATY_OK;
    bool enables = regulating > clock->regulating || constrained > clock->constrained;
    queue_timing(self, regulating, constrained, clock->lookahead);
    self->becoming_regulating = regulating && !clock->regulating;
    clock->regulating &= regulating;
    clock->constrained = constrained;
    if (!constrained)
        inbox_release(self, TAG_NEVER);
    if (!enables)
        return send_queued(self);
    self->advancing = true;
    self->request = TAG_NEVER;
    self->asked.time = NAN;
    self->outcomes.size = 0;
    return treaty_wait_for_grant(self);
}

treaty_status treaty_set_regulating(treaty_federate *federate, bool regulating)
{
    return change_terms(federate, regulating, treaty_is_constrained(federate));
}

treaty_status treaty_set_constrained(treaty_federate *federate, bool constrained)
{
    return change_terms(federate, treaty_is_regulating(federate), constrained);
}

treaty_status treaty_query_galt(treaty_federate *federate, double *time)
{
    TRY(check_joined(federate));
    REQUIRE(time);
    TRY(send_event(federate, &(event_message){.op = OP_GALT, .prompt = true}, NULL));
    federate->galts_awaited++;
    int64_t deadline = wait_deadline(federate);
    while (federate->galts_awaited)
        TRY(inbox_take_one(federate, deadline));
    *time = federate->galt;
    return TREATY_OK;
}

bool treaty_is_advancing(const treaty_federate *federate)
{
    return federate && federate->advancing;
}

double treaty_time(const treaty_federate *federate)
{
    return federate ? federate->clock.now.time : NAN;
}

uint64_t treaty_round(const treaty_federate *federate)
{
    return federate ? federate->clock.now.round : 0;
}

double treaty_earliest_timestamp(const treaty_federate *federate)
{
    return federate ? earliest_tag(federate).time : NAN;
}

double treaty_lookahead(const treaty_federate *federate)
{
    return federate ? federate->clock.lookahead : NAN;
}

bool treaty_is_regulating(const treaty_federate *federate)
{
    return federate && federate->clock.regulating;
}

bool treaty_is_constrained(const treaty_federate *federate)
{
    return federate && federate->clock.constrained;
}
