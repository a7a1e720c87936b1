/* The live page of an RTI: a read-only web server that is one more client of it. */
#ifndef RTI_WEB_WEB_H
#define RTI_WEB_WEB_H

#include <treaty/base.h>

typedef struct web_server web_server;

/* Serves on a thread of its own, on 127.0.0.1. Port 0 picks a free one, and `keys` may be NULL. The
 * RTI is not dialled until a browser asks. */
treaty_status web_start(web_server **made, unsigned port, const char *rti, const char *keys);

unsigned web_port(const web_server *self);

/* Leaves the federations that it watches, and frees the server. NULL is allowed. */
void web_stop(web_server *self);

#endif
