/* The keeper process, and the sweep that ends every descendant. */
#include "rti/cli/run/keeper.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "rti/cli/commands.h"

sigset_t keeper_signals(void)
{
    static const int watched[] = {SIGCHLD, SIGINT, SIGTERM, SIGQUIT, SIGTSTP, SIGCONT};
    sigset_t set;
    sigemptyset(&set);
    for (size_t i = 0; i < G_N_ELEMENTS(watched); i++)
        sigaddset(&set, watched[i]);
    /* A blocked signal arrives even if it is ignored, which would defeat nohup. */
    struct sigaction hangup;
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN)
        sigaddset(&set, SIGHUP);
    return set;
}

/* The line reads "PID (NAME) STATE PARENT ...", and NAME may hold anything. */
static pid_t parent_of(const char *process)
{
    g_autofree char *path = g_build_filename("/proc", process, "stat", NULL);
    g_autofree char *line = NULL;
    const char *name_end = g_file_get_contents(path, &line, NULL, NULL) ? strrchr(line, ')') : NULL;
    return name_end ? (pid_t)g_ascii_strtoll(name_end + strlen(") S"), NULL, 10) : 0;
}

static GHashTable *list_children(void)
{
    GHashTable *children = g_hash_table_new(NULL, NULL);
    siginfo_t any;
    if (waitid(P_ALL, 0, &any, WEXITED | WNOHANG | WNOWAIT) != 0)
        return children;
    g_autoptr(GDir) processes = g_dir_open("/proc", 0, NULL);
    for (const char *name; processes && (name = g_dir_read_name(processes));)
        if (g_ascii_isdigit(*name) && parent_of(name) == getpid())
            g_hash_table_add(children, GINT_TO_POINTER((int)g_ascii_strtoll(name, NULL, 10)));
    return children;
}

/* Each child that dies hands its own children to us, for the next pass. A child's number cannot
 * be reused before it is waited for, so no stranger is ever hit. */
static void sweep_except(GHashTable *spared)
{
    for (bool killed = true; killed;) {
        killed = false;
        g_autoptr(GHashTable) children = list_children();
        GHashTableIter each;
        g_hash_table_iter_init(&each, children);
        for (void *child; g_hash_table_iter_next(&each, &child, NULL);) {
            if (spared && g_hash_table_contains(spared, child))
                continue;
            if (kill(GPOINTER_TO_INT(child), SIGKILL) == 0) {
                waitpid(GPOINTER_TO_INT(child), NULL, 0);
                killed = true;
            }
        }
    }
}

void keeper_sweep(void)
{
    sweep_except(NULL);
}

/* A shell stops its script after Ctrl-C only if the command died of the signal. */
static void die_of(int number)
{
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, number);
    signal(number, SIG_DFL);
    raise(number);
    sigprocmask(SIG_UNBLOCK, &only, NULL);
}

/* `inherited` are the children of a shell that has replaced itself with this command. */
static int keep(pid_t supervisor, const sigset_t *signals, GHashTable *inherited)
{
    int status = 0;
    while (waitpid(supervisor, &status, WNOHANG) == 0) {
        int number = sigwaitinfo(signals, NULL);
        if (number > 0 && number != SIGCHLD)
            kill(supervisor, number);
        if (number == SIGTSTP)
            raise(SIGSTOP);
    }
    if (WIFSIGNALED(status)) {
        sweep_except(inherited);
        return cli_fail("the supervising process was killed (%s)", g_strsignal(WTERMSIG(status)));
    }
    if (WEXITSTATUS(status) > EXIT_SIGNALLED)
        die_of(WEXITSTATUS(status) - EXIT_SIGNALLED);
    return WEXITSTATUS(status);
}

/* Otherwise a pipe could get one of these numbers and be taken for a standard stream. */
static void fill_closed_streams(void)
{
    int spare = open("/dev/null", O_RDWR);
    while (spare >= 0 && spare <= STDERR_FILENO)
        spare = open("/dev/null", O_RDWR);
    if (spare >= 0)
        close(spare);
}

void keeper_split(void)
{
    fill_closed_streams();
    sigset_t signals = keeper_signals();
    signal(SIGCHLD, SIG_DFL);
    sigprocmask(SIG_BLOCK, &signals, NULL);
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    g_autoptr(GHashTable) inherited = list_children();

    pid_t keeper = getpid(), supervisor = fork();
    if (supervisor < 0)
        exit(cli_fail("cannot start a process: %s", g_strerror(errno)));
    if (supervisor > 0)
        _exit(keep(supervisor, &signals, inherited));
    setsid();
    signal(SIGPIPE, SIG_IGN);
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    if (getppid() != keeper)
        _exit(EXIT_FAILURE);
}
