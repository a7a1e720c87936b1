/* Endpoints as users write them, and as ZeroMQ wants them. */
#ifndef AMBASSADOR_LINK_ENDPOINT_H
#define AMBASSADOR_LINK_ENDPOINT_H

#include <treaty/base.h>

#define ENDPOINT_DEFAULT_PORT "15160"
#define ENDPOINT_DEFAULT "tcp://127.0.0.1:" ENDPOINT_DEFAULT_PORT
#define ENDPOINT_IN_PROCESS "inproc://"
#define ENDPOINT_IPC "ipc://"

typedef struct {
    char text[128]; /* With a numeric address */
    bool ipv6;
    bool local; /* No other host can reach it */
} resolved_endpoint;

/* Takes tcp://HOST:PORT, HOST:PORT, HOST, PORT or ipc://PATH. For listening, HOST may also be * or
 * an interface, and PORT may be * or 0. */
treaty_status endpoint_resolve(const char *text, bool listening, resolved_endpoint *resolved);

/* A free port on the address of this host that faces `remote`. The caller frees it. */
treaty_status endpoint_facing(const char *remote, char **facing);

/* What others dial to reach `bound`. `advertise` may be NULL, and may replace the host, or the
 * host and the port. The caller frees it. */
treaty_status endpoint_advertised(const char *bound, const char *advertise, char **advertised);

#endif
