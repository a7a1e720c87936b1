/* An RTI inside your own process, for tests, notebooks and small models. Its federates can be
 * threads, and then there is no server to start and no port is opened:
 *
 *     treaty_rti *rti;
 *     treaty_rti_start(&rti, NULL);
 *     ... each thread joins at treaty_rti_endpoint(rti) ...
 *     treaty_rti_stop(rti);
 */
#ifndef TREATY_RTI_H
#define TREATY_RTI_H

#include <treaty/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A running RTI. A process may have several. */
typedef struct treaty_rti treaty_rti;

/* The options of `treaty rti`. Zero or NULL asks for the default. Strings are copied. */
typedef struct treaty_rti_options {
    size_t size;

    /* Where other processes reach the RTI, such as "tcp://127.0.0.1:0" for a free port. By
     * default only this process can. */
    const char *listen;
    /* A file from `treaty keygen`, for `listen`; by default TREATY_KEYS, or else none. */
    const char *keys;
    /* Allows `listen` beyond loopback without keys. */
    bool insecure;
    /* What `listen` accepts: "auto" (the default), "shm" or "zmq". */
    const char *transport;

    /* The depth of the CLP tree in this process; by default 0, which is one CLP. */
    unsigned tree_depth;
    /* Federations wait until so many `treaty clp` processes have joined. */
    unsigned clps;
    /* The policies of federations whose creator does not choose, by their names in `treaty rti`. */
    const char *placement;
    const char *routing;
    const char *on_loss;
    /* The file with an earlier run's profile, for the "learned" placement. */
    const char *profile;

    /* Seconds of silence after which a federate is lost; by default 30, and never if negative.
     * A federate that computes is not silent. */
    double liveness_timeout;
    /* Seconds after which the log says who holds time up; by default 10, and never if negative. */
    double stall_seconds;

    size_t value_limit;    /* Bytes in one value; 64 MiB */
    size_t name_limit;     /* Bytes in one name, label or pattern; 1024 */
    size_t pending_limit;  /* Bytes of one federate's events that are not yet committed; 1 GiB */
    size_t backlog_limit;  /* Bytes that one federate has been sent and has not taken; 1 GiB */
    size_t history_limit;  /* Bytes of old write periods in one CLP; 1 GiB */
    size_t request_limit;  /* Bytes of all requests to create or join under way; 256 MiB */
    size_t federate_limit; /* Federates in one federation at once; 16384 */

    /* Takes each line of the log, on one of the RTI's threads. It must not call Treaty. */
    void (*log)(void *context, const char *line);
    void *context;
} treaty_rti_options;

/* Starts an RTI on a thread of its own. Federates can join as soon as this returns. `options` may
 * be NULL. */
TREATY_API treaty_status treaty_rti_start(treaty_rti **rti, const treaty_rti_options *options);

/* The endpoint to give federates: `listen` with its real port, or else an "inproc://" name that
 * works only in this process. It lasts until the RTI is stopped. */
TREATY_API const char *treaty_rti_endpoint(const treaty_rti *rti);

/* Tells the federates that remain that the RTI has shut down, and frees it. Fails, having freed
 * it, if the RTI had already given up, as when its tree never completed. NULL is allowed. In a
 * forked child it leaves the parent's RTI as it is. */
TREATY_API treaty_status treaty_rti_stop(treaty_rti *rti);

#ifdef __cplusplus
}
#endif

#endif
