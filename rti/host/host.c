/* The loop that feeds a station from a hub, and from the link to its parent if it has one. */
#include "rti/host/host.h"

#include <errno.h>
#include <math.h>
#include <stdatomic.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ambassador/link/endpoint.h"
#include "ambassador/link/frame_queue.h"
#include "ambassador/link/link.h"
#include "fom/error.h"
#include "rti/host/hub.h"

enum {
    DEFAULT_PARENT_SECONDS = 10,
    REDIAL_MICROSECONDS = 100000,
    /* With this much unsent to the parent, nothing more is taken from below. */
    PARENT_PAUSE_BYTES = 16 << 20,
    PARENT_FRAMES_AT_ONCE = 256,
    LARGEST_PROFILE = 1 << 30,
};

typedef struct {
    char *endpoint, *transport, *keys;
    double timeout;
    frame_link *link;
    frame_queue backlog;
    bool has_more; /* The last batch was cut short */
    bool shut_down;
} parent_link;

struct host {
    hub *links;
    station *nodes;
    parent_link parent; /* Without an endpoint at the root */
    char *endpoint, *profile_path;
    atomic_bool stopping;
    char *failure;
    treaty_status failure_status;
    void *context;
    void (*log)(void *context, const char *line);
    void (*ready)(void *context);
};

static void fail(host *self, treaty_status status, const char *reason)
{
    if (self->failure)
        return;
    self->failure = g_strdup(reason);
    self->failure_status = status;
}

/* A broken link is left for the next receive to find, after the frames that came before. */
static void flush_parent(parent_link *parent)
{
    const queued_frame *frame;
    while (parent->link && (frame = parent->backlog.first) &&
           parent->link->methods->send(parent->link, frame->data, frame->size, 0) == TREATY_OK)
        g_free(frame_queue_pop(&parent->backlog));
}

static void send_to_parent(host *self, const uint8_t *frame, size_t size)
{
    parent_link *parent = &self->parent;
    if (parent->link && !parent->backlog.first &&
        parent->link->methods->send(parent->link, frame, size, 0) == TREATY_OK)
        return;
    if (parent->backlog.bytes > hub_backlog_limit(self->links) + PARENT_PAUSE_BYTES)
        fail(self, TREATY_ERROR_LIMIT,
             "the parent left too much of what it was sent unread (--backlog-limit raises that)");
    else
        frame_queue_push(&parent->backlog, frame, size);
}

static void on_send(void *context, peer_id peer, const uint8_t *frame, size_t size)
{
    host *self = context;
    if (peer != PEER_PARENT)
        hub_send(self->links, peer, frame, size);
    else if (self->parent.endpoint)
        send_to_parent(self, frame, size);
}

static void on_close(void *context, peer_id peer, const char *reason)
{
    host *self = context;
    if (peer == PEER_PARENT)
        fail(self, TREATY_ERROR_CONNECTION, reason);
    else
        hub_close(self->links, peer, reason);
}

static void on_hold(void *context, peer_id peer, bool held)
{
    host *self = context;
    hub_hold(self->links, peer, held);
}

static bool may_be_clp(void *context, peer_id peer)
{
    host *self = context;
    return hub_trusts(self->links, peer);
}

static void on_log(void *context, const char *line)
{
    host *self = context;
    /* Names are users' text, and must not forge a line or drive a terminal. */
    g_autofree char *safe = g_strdelimit(printable_copy(line, strlen(line)), "\n", ' ');
    if (self->log)
        self->log(self->context, safe);
}

static void on_ready(void *context)
{
    host *self = context;
    if (self->ready)
        self->ready(self->context);
}

static void on_failed(void *context, const char *reason)
{
    fail(context, TREATY_ERROR_CONNECTION, reason);
}

static treaty_status dial_parent(host *self)
{
    parent_link *parent = &self->parent;
    link_options options = {parent->endpoint, parent->transport, parent->keys, LINK_FOREVER, true};
    int64_t began = g_get_monotonic_time();
    for (;;) {
        treaty_status status = link_dial(&options, &parent->link);
        if (status == TREATY_OK)
            return hub_watch(self->links, parent->link->methods->descriptor(parent->link));
        if (atomic_load(&self->stopping))
            return TREATY_OK;
        if ((status != TREATY_ERROR_CONNECTION && status != TREATY_ERROR_INTERRUPTED) ||
            (double)(g_get_monotonic_time() - began) >= parent->timeout * G_USEC_PER_SEC)
            return error_set(status, "no parent: %s", treaty_error_message());
        g_usleep(REDIAL_MICROSECONDS);
    }
}

static void lose_parent(host *self, int64_t now)
{
    g_autofree char *reason = g_strdup(treaty_error_message());
    self->parent.shut_down = link_was_shut_down(self->parent.link);
    fail(self, TREATY_ERROR_CONNECTION, reason);
    if (!self->parent.shut_down)
        station_closed(self->nodes, PEER_PARENT, reason, now);
}

static void serve_parent(host *self, int64_t now)
{
    parent_link *parent = &self->parent;
    if (!hub_watched_fired(self->links) && !parent->has_more)
        return;
    treaty_status status = TREATY_OK;
    for (int count = 0; status == TREATY_OK && !self->failure && count < PARENT_FRAMES_AT_ONCE;
         count++) {
        const uint8_t *frame = NULL;
        size_t size = 0;
        status = parent->link->methods->receive(parent->link, &frame, &size, 0);
        if (status == TREATY_OK)
            station_receive(self->nodes, PEER_PARENT, frame, size, now);
    }
    parent->has_more = status == TREATY_OK;
    if (status == TREATY_ERROR_CONNECTION)
        lose_parent(self, now);
    else
        flush_parent(parent);
}

static void serve(host *self)
{
    int64_t now = g_get_monotonic_time(), next_tick = now + G_USEC_PER_SEC;
    flush_parent(&self->parent);
    station_settle(self->nodes, now);
    while (!self->failure && !atomic_load(&self->stopping)) {
        hub_pause(self->links, self->parent.backlog.bytes > PARENT_PAUSE_BYTES);
        now = hub_wait(self->links, self->parent.has_more ? 0 : next_tick);
        if (self->parent.link)
            serve_parent(self, now);
        for (hub_event event; !self->failure && hub_next(self->links, &event);) {
            if (event.reason)
                station_closed(self->nodes, event.peer, event.reason, now);
            else
                station_receive(self->nodes, event.peer, event.frame, event.size, now);
        }
        if (now >= next_tick && !self->failure) {
            next_tick = now + G_USEC_PER_SEC;
            station_tick(self->nodes, now);
        }
        station_settle(self->nodes, now);
    }
}

treaty_status host_run(host *self)
{
    treaty_status status = self->parent.endpoint ? dial_parent(self) : TREATY_OK;
    if (status == TREATY_OK)
        serve(self);
    else
        fail(self, status, treaty_error_message());

    if (self->parent.shut_down) {
        hub_shut_down(self->links, CLOSED_FOR_SHUTDOWN, "the RTI above it was shut down");
        return TREATY_OK;
    }
    if (self->failure) {
        hub_shut_down(self->links, CLOSED_BY_HOST, self->failure);
        return error_set(self->failure_status, "%s", self->failure);
    }
    hub_shut_down(self->links, CLOSED_FOR_SHUTDOWN, "it was shut down");
    return TREATY_OK;
}

void host_stop(host *self)
{
    atomic_store(&self->stopping, true);
    hub_wake(self->links);
}

const char *host_endpoint(const host *self)
{
    return self->endpoint;
}

char *host_inner_endpoint(const host *self)
{
    char *inner = hub_inner_endpoint(self->links);
    return inner ? inner : g_strdup(self->endpoint);
}

void host_free(host *self)
{
    if (!self)
        return;
    if (self->nodes)
        station_free(self->nodes);
    hub_free(self->links);
    if (self->parent.link)
        self->parent.link->methods->close(self->parent.link);
    frame_queue_clear(&self->parent.backlog);
    g_free(self->parent.endpoint);
    g_free(self->parent.transport);
    g_free(self->parent.keys);
    g_free(self->endpoint);
    g_free(self->profile_path);
    g_free(self->failure);
    g_free(self);
}

static treaty_status open_links(host *self, const host_config *config)
{
    const char *keys = config->keys ? config->keys : g_getenv("TREATY_KEYS");
    g_autofree char *facing = NULL, *title = NULL;
    if (config->parent) {
        if (isnan(config->parent_timeout))
            return error_set(TREATY_ERROR_ARGUMENT, "the time to wait for the parent is NaN");
        self->parent = (parent_link){.endpoint = g_strdup(config->parent),
                                     .transport = g_strdup(config->transport),
                                     .keys = g_strdup(keys),
                                     .timeout = config->parent_timeout ? config->parent_timeout
                                                                       : DEFAULT_PARENT_SECONDS};
        if (!g_str_has_prefix(config->parent, ENDPOINT_IN_PROCESS))
            TRY(endpoint_resolve(config->parent, false, &(resolved_endpoint){0}));
        if (!config->listen)
            TRY(endpoint_facing(config->parent, &facing));
        title = config->station.name ? g_strdup_printf("CLP \"%s\"", config->station.name)
                                     : g_strdup("the CLP");
    }
    hub_config links = {.listen = config->listen ? config->listen : facing,
                        .transport = config->transport,
                        .keys = keys && *keys ? keys : NULL,
                        .insecure = config->insecure,
                        .liveness_timeout = config->liveness_timeout,
                        .backlog_bytes = config->station.limits.backlog_bytes,
                        .title = title,
                        .log = on_log,
                        .context = self};
    TRY(hub_new(&self->links, &links));
    return endpoint_advertised(hub_endpoint(self->links), config->advertise, &self->endpoint);
}

static treaty_status read_profile(const char *path, char **text)
{
    struct stat about;
    if (stat(path, &about) < 0)
        return error_set(TREATY_ERROR_NOT_FOUND, "cannot read profile %s: %s", path,
                         g_strerror(errno));
    if (!S_ISREG(about.st_mode) || about.st_size > LARGEST_PROFILE)
        return error_set(TREATY_ERROR_ARGUMENT, "profile %s is not a file of at most 1 GiB", path);
    g_autoptr(GError) error = NULL;
    if (!g_file_get_contents(path, text, NULL, &error))
        return error_set(TREATY_ERROR_SYSTEM, "cannot read the profile: %s", error->message);
    return TREATY_OK;
}

/* Found out now, and not after a long run. The file is replaced whole, so it must be a plain one.
 */
static treaty_status check_profile_path(const char *path)
{
    struct stat about;
    if (!*path || (lstat(path, &about) == 0 && !S_ISREG(about.st_mode)))
        return error_set(TREATY_ERROR_ARGUMENT, "--write-profile %s is not a plain file", path);
    g_autofree char *directory = g_path_get_dirname(path);
    if (access(directory, W_OK | X_OK) < 0)
        return error_set(TREATY_ERROR_SYSTEM, "cannot write profile %s: %s", path,
                         g_strerror(errno));
    return TREATY_OK;
}

static void on_profile(void *context, const char *text)
{
    host *self = context;
    g_autoptr(GError) error = NULL;
    if (g_file_set_contents(self->profile_path, text, -1, &error))
        return;
    g_autofree char *line = g_strconcat("cannot write the profile: ", error->message, NULL);
    on_log(self, line);
}

static treaty_status open_station(host *self, const host_config *config)
{
    station_config nodes = config->station;
    if (isnan(nodes.stall_seconds) || isnan(nodes.tree_timeout))
        return error_set(TREATY_ERROR_ARGUMENT, "a number of seconds among the options is NaN");
    g_autofree char *profile = NULL;
    if (config->profile_file) {
        TRY(read_profile(config->profile_file, &profile));
        nodes.profile = profile;
    }
    nodes.has_parent = config->parent != NULL;
    nodes.endpoint = self->endpoint;
    station_io io = {self,     on_send,   on_close,        on_log,
                     on_ready, on_failed, .hold = on_hold, .may_be_clp = may_be_clp};
    if (config->write_profile) {
        TRY(check_profile_path(config->write_profile));
        self->profile_path = g_strdup(config->write_profile);
        io.keep_profile = on_profile;
    }
    return station_new(&self->nodes, &nodes, &io, g_get_monotonic_time());
}

treaty_status host_new(host **made, const host_config *config)
{
    host *self = g_new0(host, 1);
    self->context = config->context;
    self->log = config->log;
    self->ready = config->ready;
    treaty_status status = open_links(self, config);
    if (status == TREATY_OK)
        status = open_station(self, config);
    if (status == TREATY_OK)
        *made = self;
    else
        host_free(self);
    return status;
}
