/* treaty/rti.h: a host on a thread of the user's process. */
#include <treaty/rti.h>
#include <unistd.h>

#include "ambassador/link/pulse.h"
#include "fom/error.h"
#include "rti/host/host.h"

struct treaty_rti {
    host *server;
    pthread_t thread;
    pid_t owner;
    treaty_status outcome;
    char *failure; /* Error messages belong to a thread, so this one is carried across */
};

static void *run(void *context)
{
    treaty_rti *self = context;
    self->outcome = host_run(self->server);
    if (self->outcome != TREATY_OK)
        self->failure = g_strdup(treaty_error_message());
    return NULL;
}

static host_config config_of(const treaty_rti_options *options)
{
    return (host_config){
        .listen = options->listen,
        .transport = options->transport,
        .keys = options->keys,
        .insecure = options->insecure,
        .liveness_timeout = options->liveness_timeout,
        .profile_file = options->profile,
        .station = {.tree_depth = options->tree_depth,
                    .expected_clps = options->clps,
                    .stall_seconds = options->stall_seconds,
                    .placement = options->placement,
                    .routing = options->routing,
                    .on_loss = options->on_loss,
                    .limits = {.value_bytes = options->value_limit,
                               .name_bytes = options->name_limit,
                               .pending_bytes = options->pending_limit,
                               .backlog_bytes = options->backlog_limit,
                               .history_bytes = options->history_limit,
                               .request_bytes = options->request_limit,
                               .federates = options->federate_limit}},
        .context = options->context,
        .log = options->log,
    };
}

treaty_status treaty_rti_start(treaty_rti **rti, const treaty_rti_options *options)
{
    REQUIRE(rti);
    *rti = NULL;
    treaty_rti_options ours;
    TRY(sized_copy(&ours, sizeof ours, options));
    if (ours.clps && !ours.listen)
        return error_set(TREATY_ERROR_ARGUMENT,
                         "the RTI is to wait for CLP processes, but they could not reach it; give "
                         "it a `listen` endpoint");
    host_config config = config_of(&ours);
    g_autofree treaty_rti *self = g_new0(treaty_rti, 1);
    self->owner = getpid();
    TRY(host_new(&self->server, &config));
    treaty_status status = quiet_thread_start(&self->thread, run, self);
    if (status == TREATY_OK)
        *rti = g_steal_pointer(&self);
    else
        host_free(self->server);
    return status;
}

const char *treaty_rti_endpoint(const treaty_rti *rti)
{
    return rti ? host_endpoint(rti->server) : NULL;
}

treaty_status treaty_rti_stop(treaty_rti *rti)
{
    if (!rti || rti->owner != getpid())
        return TREATY_OK;
    host_stop(rti->server);
    pthread_join(rti->thread, NULL);
    host_free(rti->server);
    treaty_status outcome = rti->outcome;
    if (outcome != TREATY_OK)
        error_describe("%s", rti->failure);
    g_free(rti->failure);
    g_free(rti);
    return outcome;
}
