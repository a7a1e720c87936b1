/* Child processes of a test. Their output goes to files, so they never wait for a reader. */
#include <fcntl.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/support/support.h"

enum { POLL_MICROSECONDS = 5000, PATIENCE_SECONDS = 100, SIGNALLED = 128 };

static int open_capture(const char **path)
{
    g_autofree char *pattern = g_strdup(scratch_path("output-XXXXXX"));
    int descriptor = g_mkstemp_full(pattern, O_WRONLY | O_APPEND | O_CLOEXEC, 0600);
    ck_assert_int_ge(descriptor, 0);
    *path = g_intern_string(pattern);
    return descriptor;
}

static void prepare_child(G_GNUC_UNUSED void *data)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    /* A shell starts background jobs, perhaps this test run, with SIGINT ignored. */
    signal(SIGINT, SIG_DFL);
}

process *process_start(const char *const *argv, const char *const *settings)
{
    g_auto(GStrv) environment = g_get_environ();
    for (; settings && *settings; settings++) {
        g_auto(GStrv) pair = g_strsplit(*settings, "=", 2);
        environment = g_environ_setenv(environment, pair[0], pair[1], TRUE);
    }
    process *self = g_new0(process, 1);
    int out = open_capture(&self->out_path);
    int err = open_capture(&self->err_path);
    g_autoptr(GError) error = NULL;
    g_spawn_async_with_fds(NULL, (char **)argv, environment,
                           G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD, prepare_child, NULL,
                           &self->pid, -1, out, err, &error);
    ck_assert_msg(!error, "%s", error ? error->message : "");
    close(out);
    close(err);
    return self;
}

static void refresh(process *self)
{
    int status = 0;
    if (!self->ended && waitpid(self->pid, &status, WNOHANG) == self->pid) {
        self->ended = true;
        self->code = WIFEXITED(status) ? WEXITSTATUS(status) : SIGNALLED + WTERMSIG(status);
    }
    g_free(self->out);
    g_free(self->err);
    ck_assert(g_file_get_contents(self->out_path, &self->out, NULL, NULL));
    ck_assert(g_file_get_contents(self->err_path, &self->err, NULL, NULL));
}

/* Waits for `text`, or without one for the end. */
static void await(process *self, const char *text)
{
    int64_t deadline = g_get_monotonic_time() + PATIENCE_SECONDS * G_TIME_SPAN_SECOND;
    for (;; g_usleep(POLL_MICROSECONDS)) {
        refresh(self);
        if (text ? strstr(self->out, text) || strstr(self->err, text) : self->ended)
            return;
        ck_assert_msg(!self->ended && g_get_monotonic_time() < deadline,
                      "waited in vain for %s; the output was:\n%.1500s\n%.1500s",
                      text ? text : "the end", self->out, self->err);
    }
}

void process_await(process *self, const char *text)
{
    await(self, text);
}

int process_finish(process *self)
{
    await(self, NULL);
    return self->code;
}

process *process_run(const char *const *argv, const char *const *settings)
{
    process *self = process_start(argv, settings);
    process_finish(self);
    return self;
}

void process_free(process *self)
{
    if (!self)
        return;
    if (!self->ended) {
        kill(self->pid, SIGKILL);
        waitpid(self->pid, NULL, 0);
    }
    g_free(self->out);
    g_free(self->err);
    g_free(self);
}
