/* Running a host as a process: signals, descriptor limits, the log and the address file. */
#include "rti/cli/serve.h"

#include <malloc.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "fom/error.h"
#include "rti/cli/commands.h"
#include "rti/host/options.h"
#include "rti/web/web.h"

typedef struct {
    const serve_request *request;
    host *server;
    web_server *page;
    sigset_t stop_signals;
    bool announced, failed;
} serving;

void serve_add_options(GOptionContext *options, serve_request *request)
{
    const GOptionEntry entries[] = {
        {"address-file", 0, 0, G_OPTION_ARG_FILENAME, &request->address_file,
         "Keep the endpoint in this file for as long as it can be dialled", "FILE"},
        {"quiet", 'q', 0, G_OPTION_ARG_NONE, &request->quiet, "Print nothing but trouble"},
        {0},
    };
    g_option_context_add_main_entries(options, entries, NULL);
    g_option_context_add_group(options, host_link_options(&request->config));
}

static void on_log(G_GNUC_UNUSED void *context, const char *line)
{
    fprintf(stderr, "%s: %s\n", g_get_prgname(), line);
}

/* Whole or not at all, because others wait for the file to appear. */
static treaty_status write_address(const char *path, const char *line)
{
    g_autoptr(GError) error = NULL;
    if (!g_file_set_contents_full(path, line, -1, G_FILE_SET_CONTENTS_CONSISTENT, 0666, &error))
        return error_set(TREATY_ERROR_SYSTEM, "cannot write --address-file %s: %s", path,
                         error->message);
    return TREATY_OK;
}

/* Under `treaty run`, standard output is the federates'. */
static void announce_page(const serving *self)
{
    FILE *stream = self->request->quiet ? stderr : stdout;
    fprintf(stream, "live page at http://127.0.0.1:%u/\n", web_port(self->page));
    fflush(stream);
}

static void announce(void *context)
{
    serving *self = context;
    if (!self->server || self->announced)
        return;
    self->announced = true;
    const char *path = self->request->address_file;
    g_autofree char *line = g_strconcat(host_endpoint(self->server), "\n", NULL);
    if (path && write_address(path, line) != TREATY_OK) {
        self->failed = cli_fail("%s", treaty_error_message());
        host_stop(self->server);
    } else if (!self->request->quiet) {
        printf("listening on %s", line);
        fflush(stdout);
    }
    if (self->page && !self->failed)
        announce_page(self);
}

/* Unless a successor has already put its own endpoint there. */
static void withdraw(const serving *self)
{
    const char *path = self->request->address_file;
    g_autofree char *text = NULL;
    if (path && self->announced && !self->failed && g_file_get_contents(path, &text, NULL, NULL) &&
        g_str_equal(g_strchomp(text), host_endpoint(self->server)))
        unlink(path);
}

static void *await_signal(void *context)
{
    serving *self = context;
    sigwait(&self->stop_signals, &(int){0});
    /* First, so that the RTI still answers whatever the page has asked. A CLP has no page, and
     * its main thread may be reading the field. */
    if (self->page)
        g_clear_pointer(&self->page, web_stop);
    host_stop(self->server);
    return NULL;
}

/* Each link takes a descriptor, and the usual soft limit is only 1024. */
static void raise_descriptor_limit(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        setrlimit(RLIMIT_NOFILE, &limit);
    }
}

/* glibc learns from a large step's buffers to keep such sizes in its heap, where growing them
 * leaves holes that stay resident. */
static void steady_the_allocator(void)
{
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, 4 << 20);
    mallopt(M_TRIM_THRESHOLD, 16 << 20);
#endif
}

static int run_until_stopped(serving *self)
{
    /* CLPs need the RTI's address to make its tree complete. A CLP is of use only once it has
     * its place. */
    if (!self->request->config.parent)
        announce(self);
    pthread_t listener;
    int failure = pthread_create(&listener, NULL, await_signal, self);
    if (failure) {
        withdraw(self);
        return cli_fail("cannot start a thread: %s", g_strerror(failure));
    }
    treaty_status status = host_run(self->server);
    withdraw(self);
    pthread_kill(listener, SIGINT);
    pthread_join(listener, NULL);
    if (status != TREATY_OK)
        return cli_fail("%s", treaty_error_message());
    return self->failed ? EXIT_FAILURE : EXIT_SUCCESS;
}

/* The address file is replaced whole, which must not happen to a device, a link or a directory. */
static treaty_status check_replaceable(const char *path)
{
    struct stat about;
    if (path && lstat(path, &about) == 0 && !S_ISREG(about.st_mode))
        return error_set(TREATY_ERROR_ARGUMENT, "--address-file %s is not a plain file", path);
    return TREATY_OK;
}

static treaty_status start_page(serving *self)
{
    g_autofree char *endpoint = host_inner_endpoint(self->server);
    return web_start(&self->page, self->request->web_port, endpoint, self->request->config.keys);
}

int serve(serve_request *request)
{
    serving self = {.request = request};
    sigemptyset(&self.stop_signals);
    sigaddset(&self.stop_signals, SIGINT);
    sigaddset(&self.stop_signals, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &self.stop_signals, NULL);
    signal(SIGPIPE, SIG_IGN); /* A log that nobody reads any more is no reason to end a run */
    raise_descriptor_limit();
    steady_the_allocator();

    host_config config = request->config;
    config.context = &self;
    config.log = on_log;
    config.station.quiet = request->quiet;
    config.ready = announce;
    treaty_status status = check_replaceable(request->address_file);
    if (status == TREATY_OK)
        status = host_new(&self.server, &config);
    if (status == TREATY_OK && request->web)
        status = start_page(&self);
    int code = status == TREATY_OK               ? run_until_stopped(&self)
               : status == TREATY_ERROR_ARGUMENT ? cli_misuse("%s", treaty_error_message())
                                                 : cli_fail("%s", treaty_error_message());
    web_stop(self.page);
    host_free(self.server);
    g_clear_pointer(&request->address_file, g_free);
    return code;
}
