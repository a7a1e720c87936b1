/* The loop that runs one station: it gives it links, a clock and a way to stop. */
#ifndef RTI_HOST_HOST_H
#define RTI_HOST_HOST_H

#include "rti/station/station.h"

typedef struct host host;

/* Zero asks for the default. Strings need only last through host_new. */
typedef struct {
    /* Port 0 or * picks a free one. NULL: an RTI is for this process only, and a CLP takes a free
     * port on the address that faces its parent. */
    const char *listen;
    const char *advertise; /* The host or endpoint that others dial; NULL: from `listen` */
    const char *transport; /* "auto", "shm" or "zmq" */
    const char *keys;      /* NULL: TREATY_KEYS, or else none */
    bool insecure;
    double liveness_timeout; /* Seconds; 0: 30; negative: never */

    const char *parent;    /* Makes this one CLP below that endpoint */
    double parent_timeout; /* Seconds for the parent to come up; 0: 10 */

    const char *profile_file, *write_profile;
    station_config station; /* The host fills in has_parent, endpoint and profile */

    /* Optional. They run inside host_new or host_run; `log` also on the hub's own thread. */
    void *context;
    void (*log)(void *context, const char *line);
    void (*ready)(void *context); /* The CLP has its place, or the RTI's tree is complete */
} host_config;

/* Binds and makes the station. Peers can connect from now on, and are served by host_run. */
treaty_status host_new(host **made, const host_config *config);

/* What others dial. */
const char *host_endpoint(const host *self);

/* What a client in this process dials. The caller frees it. */
char *host_inner_endpoint(const host *self);

/* Serves until host_stop or a clean shutdown of the parent, which are TREATY_OK, or until a
 * failure. Then tells every peer why. Call it once, on any thread. */
treaty_status host_run(host *self);

/* Makes host_run return. Safe from any thread and from a signal handler. */
void host_stop(host *self);

/* After host_run has returned, or in its place. */
void host_free(host *self);

#endif
