/* What takes the server's place in a build without libmicrohttpd. */
#include "fom/error.h"
#include "rti/web/web.h"

treaty_status web_start(G_GNUC_UNUSED web_server **made, G_GNUC_UNUSED unsigned port,
                        G_GNUC_UNUSED const char *rti, G_GNUC_UNUSED const char *keys)
{
    return error_set(TREATY_ERROR_STATE,
                     "--web needs libmicrohttpd, and this treaty was built without it; install it "
                     "(libmicrohttpd-dev on Debian), then configure and build again");
}

unsigned web_port(G_GNUC_UNUSED const web_server *self)
{
    return 0;
}

void web_stop(G_GNUC_UNUSED web_server *self)
{
}
