/* HTTP: who is answered, with what, and the thread that does it. */
#include <arpa/inet.h>
#include <errno.h>
#include <microhttpd.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "ambassador/json.h"
#include "ambassador/link/pulse.h"
#include "fom/error.h"
#include "rti/web/files.h"
#include "rti/web/watch.h"
#include "rti/web/web.h"

enum { MOST_CONNECTIONS = 128, SILENT_SECONDS = 30, TIDY_MILLISECONDS = 1000 };

#define JSON "application/json"

struct web_server {
    struct MHD_Daemon *daemon;
    watch *watching;
    pthread_t thread;
    int stop; /* Readable once the thread is to end */
    unsigned port;
};

static enum MHD_Result respond(struct MHD_Connection *to, unsigned code, const char *type,
                               const void *body, size_t size)
{
    const char *const headers[][2] = {
        {"Content-Type", type},
        {"Content-Security-Policy",
         "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
         "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
         "require-trusted-types-for 'script'"},
        {"X-Content-Type-Options", "nosniff"},
        {"Cross-Origin-Resource-Policy", "same-origin"},
        {"Cache-Control", "no-store"},
        {"Allow", "GET, HEAD"},
    };
    struct MHD_Response *response =
        MHD_create_response_from_buffer(size, (void *)body, MHD_RESPMEM_MUST_COPY);
    if (!response)
        return MHD_NO;
    for (size_t i = 0; i < G_N_ELEMENTS(headers); i++)
        MHD_add_response_header(response, headers[i][0], headers[i][1]);
    enum MHD_Result queued = MHD_queue_response(to, code, response);
    MHD_destroy_response(response);
    return queued;
}

static enum MHD_Result refuse(struct MHD_Connection *to, unsigned code, const char *reason)
{
    g_autofree char *valid = g_utf8_make_valid(reason, -1);
    g_autoptr(GString) body = g_string_new("{");
    json_text(body, "error", valid);
    json_close(body, '}');
    return respond(to, code, JSON, body->str, body->len);
}

/* Another name means that someone's DNS has pointed it here. Any port will do, as in a tunnel. */
static bool names_loopback(const char *host)
{
    return host && g_regex_match_simple("^(127\\.0\\.0\\.1|localhost|\\[::1\\])(:[0-9]{1,5})?$",
                                        host, G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

/* Another site could not read the answer, but could keep the RTI busy. */
static bool is_from_another_site(struct MHD_Connection *from)
{
    const char *site = MHD_lookup_connection_value(from, MHD_HEADER_KIND, "Sec-Fetch-Site");
    return site && !g_str_equal(site, "same-origin") && !g_str_equal(site, "none");
}

static unsigned code_for(treaty_status status)
{
    switch (status) {
    case TREATY_ERROR_ARGUMENT:
        return MHD_HTTP_BAD_REQUEST;
    case TREATY_ERROR_NOT_FOUND:
    case TREATY_ERROR_STOPPED:
        return MHD_HTTP_NOT_FOUND;
    case TREATY_ERROR_STATE:
        return MHD_HTTP_CONFLICT;
    default:
        return MHD_HTTP_SERVICE_UNAVAILABLE;
    }
}

static enum MHD_Result serve_answer(web_server *self, struct MHD_Connection *to, const char *topic)
{
    if (is_from_another_site(to))
        return refuse(to, MHD_HTTP_FORBIDDEN, "only the live page itself may ask this");
    question asked = {topic, MHD_lookup_connection_value(to, MHD_GET_ARGUMENT_KIND, "federation"),
                      MHD_lookup_connection_value(to, MHD_GET_ARGUMENT_KIND, "object")};
    const GString *json = NULL;
    treaty_status status = watch_answer(self->watching, &asked, &json);
    if (status != TREATY_OK)
        return refuse(to, code_for(status), treaty_error_message());
    return respond(to, MHD_HTTP_OK, JSON, json->str, json->len);
}

static const char *type_of(const char *path)
{
    return g_str_has_suffix(path, ".js")    ? "text/javascript; charset=utf-8"
           : g_str_has_suffix(path, ".css") ? "text/css; charset=utf-8"
           : g_str_has_suffix(path, ".svg") ? "image/svg+xml"
                                            : "text/html; charset=utf-8";
}

static enum MHD_Result serve_file(struct MHD_Connection *to, const char *path)
{
    for (const page_file *file = page_files; file->path; file++)
        if (g_str_equal(file->path, path))
            return respond(to, MHD_HTTP_OK, type_of(path), file->bytes, file->size);
    return refuse(to, MHD_HTTP_NOT_FOUND, "there is no such file; the live page is at /");
}

static enum MHD_Result on_request(void *context, struct MHD_Connection *from, const char *path,
                                  const char *method, G_GNUC_UNUSED const char *version,
                                  G_GNUC_UNUSED const char *upload, size_t *upload_size,
                                  void **begun)
{
    if (!names_loopback(MHD_lookup_connection_value(from, MHD_HEADER_KIND, "Host")))
        return refuse(from, MHD_HTTP_FORBIDDEN, "the Host header must be 127.0.0.1 or localhost");
    if (!g_str_equal(method, "GET") && !g_str_equal(method, "HEAD"))
        return refuse(from, MHD_HTTP_METHOD_NOT_ALLOWED, "the live page is read-only");
    /* An answer to the first call, or before the end of a body, would close the connection. */
    if (!*begun || *upload_size) {
        *begun = from;
        *upload_size = 0;
        return MHD_YES;
    }
    if (g_str_has_prefix(path, "/api/"))
        return serve_answer(context, from, path + strlen("/api/"));
    return serve_file(from, g_str_equal(path, "/") ? "/index.html" : path);
}

/* One thread answers everything in turn, so the RTI never has more than one question from here. */
static void *run(void *context)
{
    web_server *self = context;
    struct pollfd sources[] = {
        {self->stop, POLLIN},
        {MHD_get_daemon_info(self->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd, POLLIN}};
    while (!sources[0].revents) {
        MHD_run(self->daemon);
        watch_tidy(self->watching);
        MHD_UNSIGNED_LONG_LONG patience = TIDY_MILLISECONDS;
        MHD_get_timeout(self->daemon, &patience);
        poll(sources, G_N_ELEMENTS(sources), (int)MIN(patience, TIDY_MILLISECONDS));
    }
    return NULL;
}

/* The library would bind too, but could not say why it failed. */
static treaty_status listen_on_loopback(unsigned *port, int *listener)
{
    struct sockaddr_in address = {AF_INET, htons(*port), {htonl(INADDR_LOOPBACK)}};
    *listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (*listener >= 0 &&
        setsockopt(*listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
        bind(*listener, (struct sockaddr *)&address, sizeof address) == 0 &&
        listen(*listener, MOST_CONNECTIONS) == 0 &&
        getsockname(*listener, (struct sockaddr *)&address, &(socklen_t){sizeof address}) == 0) {
        *port = ntohs(address.sin_port);
        return TREATY_OK;
    }
    error_describe("cannot serve the live page on port %u: %s; --web alone picks a free port",
                   *port, g_strerror(errno));
    if (*listener >= 0)
        close(*listener);
    return TREATY_ERROR_SYSTEM;
}

static treaty_status open_server(web_server *self)
{
    self->stop = eventfd(0, EFD_CLOEXEC);
    if (self->stop < 0)
        return error_set(TREATY_ERROR_SYSTEM, "cannot open a descriptor: %s", g_strerror(errno));
    int listener = -1;
    TRY(listen_on_loopback(&self->port, &listener));
    self->daemon =
        MHD_start_daemon(MHD_USE_EPOLL, 0, NULL, NULL, on_request, self, MHD_OPTION_LISTEN_SOCKET,
                         listener, MHD_OPTION_CONNECTION_LIMIT, (unsigned)MOST_CONNECTIONS,
                         MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)SILENT_SECONDS, MHD_OPTION_END);
    if (!self->daemon)
        return error_set(TREATY_ERROR_SYSTEM, "libmicrohttpd cannot serve the live page");
    return quiet_thread_start(&self->thread, run, self);
}

static void server_free(web_server *self)
{
    if (self->daemon)
        MHD_stop_daemon(self->daemon);
    if (self->stop >= 0)
        close(self->stop);
    watch_free(self->watching);
    g_free(self);
}

treaty_status web_start(web_server **made, unsigned port, const char *rti, const char *keys)
{
    web_server *self = g_new(web_server, 1);
    *self = (web_server){.watching = watch_new(rti, keys), .port = port};
    treaty_status status = open_server(self);
    if (status == TREATY_OK)
        *made = self;
    else
        server_free(self);
    return status;
}

unsigned web_port(const web_server *self)
{
    return self->port;
}

void web_stop(web_server *self)
{
    if (!self)
        return;
    eventfd_write(self->stop, 1);
    pthread_join(self->thread, NULL);
    server_free(self);
}
