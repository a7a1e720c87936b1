/* Logical time. Part of treaty/treaty.h. */
#ifndef TREATY_TIME_H
#define TREATY_TIME_H

#include <treaty/values.h>

#ifdef __cplusplus
extern "C" {
#endif

/* For a federate at (T, r) that asks for time U. The next-message services accept INFINITY. */
typedef enum treaty_advance_service {
    TREATY_TIME_ADVANCE_AVAILABLE, /* To (U, 0), or (T, r + 1) if U = T */
    TREATY_NEXT_MESSAGE_AVAILABLE, /* The same, or the tag of our first event if that is earlier */
    TREATY_TIME_ADVANCE,           /* To (U, LAST) */
    TREATY_NEXT_MESSAGE            /* To (the earlier of U and our first event's time, LAST) */
} treaty_advance_service;

/* Sends the pending events, waits for the grant and runs the callbacks up to it. TREATY_IDLE means
 * that all wait for infinity and nothing is pending; the federate is then at the latest tag that
 * anyone reached. After a timeout or an interruption the request stands: call
 * treaty_wait_for_grant, or repeat the call. */
TREATY_API treaty_status treaty_advance(treaty_federate *federate, treaty_advance_service service,
                                        double time);

/* The step of an agent model: treaty_advance with TREATY_TIME_ADVANCE_AVAILABLE. */
TREATY_API treaty_status treaty_advance_to(treaty_federate *federate, double time);

/* The two halves of treaty_advance. In between, reads and queries are refused, and new events count
 * from the tag asked for and wait for the next request. During a wait for infinity, those that need
 * a timestamp are refused. */
TREATY_API treaty_status treaty_request_advance(treaty_federate *federate,
                                                treaty_advance_service service, double time);
TREATY_API treaty_status treaty_wait_for_grant(treaty_federate *federate);
TREATY_API bool treaty_is_advancing(const treaty_federate *federate);

/* Runs the callbacks that are due, TREATY_EVENT_GRANT among them. If none is, it waits up to
 * `seconds` for one. Finding none is no failure. Of a flood it leaves some for the next call. */
TREATY_API treaty_status treaty_evoke_callbacks(treaty_federate *federate, double seconds);

/* For another event loop: call treaty_evoke_callbacks(federate, 0) just before each poll of this
 * descriptor, which becomes readable when there may be more to do. Do not read or close it. */
TREATY_API int treaty_descriptor(treaty_federate *federate);

/* The tag of the last grant. */
TREATY_API double treaty_time(const treaty_federate *federate);
TREATY_API uint64_t treaty_round(const treaty_federate *federate);

/* The earliest timestamp that an event may have now. */
TREATY_API double treaty_earliest_timestamp(const treaty_federate *federate);

/* A longer lookahead holds at once. A shorter one holds as time passes what was promised. */
TREATY_API treaty_status treaty_set_lookahead(treaty_federate *federate, double lookahead);
TREATY_API double treaty_lookahead(const treaty_federate *federate);

/* Turning either on is an advance: it waits, runs callbacks, and moves the federate forward if it
 * would otherwise be in someone's past. */
TREATY_API treaty_status treaty_set_regulating(treaty_federate *federate, bool regulating);
TREATY_API treaty_status treaty_set_constrained(treaty_federate *federate, bool constrained);
TREATY_API bool treaty_is_regulating(const treaty_federate *federate);
TREATY_API bool treaty_is_constrained(const treaty_federate *federate);

/* The greatest available logical time: no event that is still to be decided, and none that another
 * federate may yet send, is earlier. INFINITY if there can be none. It depends on how far the
 * others have come by the wall clock. */
TREATY_API treaty_status treaty_query_galt(treaty_federate *federate, double *time);

#ifdef __cplusplus
}
#endif

#endif
