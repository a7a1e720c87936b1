/* Starting, watching and signalling the processes of a run. */
#include "rti/cli/run/crew.h"

#include <errno.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include "fom/error.h"
#include "rti/cli/run/keeper.h"
#include "rti/cli/run/output.h"

/* How long output may wait for its reader once the run has been asked to stop. */
#define LAST_OUTPUT_WAIT G_TIME_SPAN_SECOND
/* Launchers and timeout(1) send one request as several signals. */
#define SAME_REQUEST (500 * G_TIME_SPAN_MILLISECOND)

typedef struct {
    pid_t pid; /* Also its process group */
    crew_role role;
    char *title;
    bool was_stopped;
} member;

struct run_crew {
    GArray *members; /* Those still running */
    output_relay *output;
    int signals;
    int stop_signal;
    int64_t stop_time;
    crew_ending_handler on_ending;
    void *context;
};

run_crew *crew_new(crew_ending_handler on_ending, void *context)
{
    sigset_t watched = keeper_signals();
    int signals = signalfd(-1, &watched, SFD_CLOEXEC | SFD_NONBLOCK);
    if (signals < 0) {
        error_describe("cannot watch signals: %s", g_strerror(errno));
        return NULL;
    }
    /* Each member takes two descriptors here, and more in the RTI. */
    struct rlimit descriptors;
    if (getrlimit(RLIMIT_NOFILE, &descriptors) == 0) {
        descriptors.rlim_cur = descriptors.rlim_max;
        setrlimit(RLIMIT_NOFILE, &descriptors);
    }
    run_crew *self = g_new(run_crew, 1);
    *self = (run_crew){.members = g_array_new(FALSE, FALSE, sizeof(member)),
                       .output = output_new(),
                       .signals = signals,
                       .on_ending = on_ending,
                       .context = context};
    return self;
}

void crew_dismiss(run_crew *self)
{
    keeper_sweep();
    for (unsigned i = 0; i < self->members->len; i++)
        g_free(g_array_index(self->members, member, i).title);
    g_array_set_size(self->members, 0);
    output_close_streams(self->output);
}

treaty_status crew_free(run_crew *self)
{
    int64_t deadline = INT64_MAX;
    while (output_is_pending(self->output) && g_get_monotonic_time() < deadline) {
        if (self->stop_signal)
            deadline = MIN(deadline, g_get_monotonic_time() + LAST_OUTPUT_WAIT);
        crew_watch(self, deadline);
    }
    int failure = output_failure(self->output);
    output_free(self->output);
    g_array_unref(self->members);
    close(self->signals);
    g_free(self);
    return failure ? error_set(TREATY_ERROR_SYSTEM, "cannot write the federates' output: %s",
                               g_strerror(failure))
                   : TREATY_OK;
}

static void prepare_child(void *supervisor)
{
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != GPOINTER_TO_INT(supervisor))
        _exit(EXIT_FAILURE);
    signal(SIGINT, SIG_DFL);
    signal(SIGPIPE, SIG_DFL);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
}

static treaty_status spawn(const crew_order *order, int out, int err, pid_t *pid)
{
    GSpawnFlags flags = G_SPAWN_DO_NOT_REAP_CHILD | G_SPAWN_SEARCH_PATH_FROM_ENVP;
    if (order->takes_input)
        flags |= G_SPAWN_CHILD_INHERITS_STDIN;
    g_autoptr(GError) error = NULL;
    if (g_spawn_async_with_fds(order->directory, order->argv, order->environment, flags,
                               prepare_child, GINT_TO_POINTER(getpid()), pid, -1, out, err, &error))
        return TREATY_OK;
    bool needs_dot =
        g_error_matches(error, G_SPAWN_ERROR, G_SPAWN_ERROR_NOENT) && !strchr(order->argv[0], '/');
    return error_set(TREATY_ERROR_SYSTEM, "%s%s", error->message,
                     needs_dot ? "; a program that is not on PATH needs a path, such as ./NAME"
                               : "");
}

treaty_status crew_start(run_crew *self, const crew_order *order)
{
    bool federate = order->role == ROLE_FEDERATE;
    g_autofree char *title =
        order->role == ROLE_RECORDER ? g_strdup("the recorder")
        : order->role == ROLE_RTI
            ? g_strdup("the RTI")
            : g_strdup_printf("%s \"%s\"", federate ? "federate" : "CLP", order->name);
    g_autofree char *prefix =
        order->bare_output
            ? g_strdup("")
            : g_strdup_printf("[%s%s] ", order->role == ROLE_CLP ? "clp " : "", order->name);
    /* Standard output is the federates' alone. */
    int out = output_open(self->output, prefix, federate ? STDOUT_FILENO : STDERR_FILENO);
    int err = out < 0 ? -1 : output_open(self->output, prefix, STDERR_FILENO);
    pid_t pid = 0;
    treaty_status status = err < 0 ? error_set(TREATY_ERROR_SYSTEM, "%s", g_strerror(errno))
                                   : spawn(order, out, err, &pid);
    if (out >= 0)
        close(out);
    if (err >= 0)
        close(err);
    if (status != TREATY_OK)
        return error_set(status, "cannot start %s: %s", title, treaty_error_message());
    member started = {pid, order->role, g_steal_pointer(&title), false};
    g_array_append_val(self->members, started);
    return TREATY_OK;
}

static void signal_members(run_crew *self, unsigned roles, int number, bool stops)
{
    for (unsigned i = 0; i < self->members->len; i++) {
        member *each = &g_array_index(self->members, member, i);
        if (!(each->role & roles))
            continue;
        each->was_stopped |= stops;
        if (kill(-each->pid, number) != 0)
            kill(each->pid, number);
    }
}

void crew_signal(run_crew *self, unsigned roles, int number)
{
    /* A suspended process acts on a signal only once it runs. SIGCONT goes first: a late one
     * cancels the stop that LeakSanitizer waits for as the process exits, and that hangs it. */
    signal_members(self, roles, SIGCONT, false);
    signal_members(self, roles, number, true);
}

static void take_signal(run_crew *self, int number)
{
    const unsigned everyone = ROLE_RTI | ROLE_CLP | ROLE_FEDERATE | ROLE_RECORDER;
    if (number == SIGTSTP || number == SIGCONT) {
        signal_members(self, everyone, number == SIGTSTP ? SIGSTOP : SIGCONT, false);
    } else if (!self->stop_signal) {
        self->stop_signal = number;
        self->stop_time = g_get_monotonic_time();
    } else if (g_get_monotonic_time() - self->stop_time > SAME_REQUEST) {
        crew_signal(self, everyone, SIGKILL);
    }
}

/* Adopted orphans end here too, and are no members. */
static void reap(run_crew *self)
{
    int status = 0;
    for (pid_t pid; (pid = waitpid(-1, &status, WNOHANG)) > 0;)
        for (unsigned i = 0; i < self->members->len; i++) {
            member ended = g_array_index(self->members, member, i);
            if (ended.pid != pid)
                continue;
            g_array_remove_index(self->members, i);
            self->on_ending(self->context,
                            &(crew_ending){ended.role, ended.title, status, ended.was_stopped});
            g_free(ended.title);
            break;
        }
}

void crew_watch(run_crew *self, int64_t deadline)
{
    output_relay_once(self->output, self->signals, deadline);
    struct signalfd_siginfo arrived;
    while (read(self->signals, &arrived, sizeof arrived) == sizeof arrived) {
        if (arrived.ssi_signo == SIGCHLD)
            reap(self);
        else
            take_signal(self, (int)arrived.ssi_signo);
    }
}

unsigned crew_count(const run_crew *self, unsigned roles)
{
    unsigned count = 0;
    for (unsigned i = 0; i < self->members->len; i++)
        count += (g_array_index(self->members, member, i).role & roles) != 0;
    return count;
}

int crew_stop_signal(const run_crew *self)
{
    return self->stop_signal;
}

bool crew_is_unheard(const run_crew *self)
{
    return output_failure(self->output) != 0;
}

void crew_say(run_crew *self, const char *format, ...)
{
    g_autoptr(GString) line = g_string_new(g_get_prgname());
    g_string_append(line, ": ");
    va_list arguments;
    va_start(arguments, format);
    g_string_append_vprintf(line, format, arguments);
    va_end(arguments);
    output_say(self->output, line->str);
}
