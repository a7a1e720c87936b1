/* `treaty replay`: chooses who runs live, and gives the stage an RTI and the command. */
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <treaty/rti.h>
#include <unistd.h>

#include "rti/cli/commands.h"
#include "rti/cli/recording/stage.h"
#include "rti/cli/run/keeper.h"

enum { POLL_NANOSECONDS = 20000000, POLLS_AFTER_SIGNAL = 50 };

typedef struct {
    stage stage;
    char **command;   /* NULL when playing into a running RTI */
    const part *live; /* The federate that the command is, once it has been started */
    treaty_rti *own_rti;
    GThread *runner;
    int over, failed; /* Atomic */
} replay;

static char *title_of(const script *recorded, const part *each)
{
    bool shared = each->takes_over_name || part_named(recorded, each->name) != each;
    return shared ? g_strdup_printf("%s#%u", each->name, each->handle) : g_strdup(each->name);
}

static treaty_status find_part(const script *recorded, const char *wanted, unsigned *handle)
{
    g_autoptr(GString) known = g_string_new(NULL);
    for (*handle = 1; *handle <= recorded->parts->len; ++*handle) {
        g_autofree char *title = title_of(recorded, recorded->parts->pdata[*handle - 1]);
        if (strcmp(title, wanted) == 0)
            return TREATY_OK;
        g_string_append_printf(known, "%s\"%s\"", known->len ? ", " : "", title);
    }
    return error_set(TREATY_ERROR_ARGUMENT, "the recording has %s \"%s\"; it has %s",
                     part_named(recorded, wanted) ? "several federates named" : "no federate",
                     wanted, known->str);
}

static treaty_status cast(const script *recorded, char **chosen, bool chosen_are_live, bool *live)
{
    for (unsigned handle = 1; handle <= recorded->parts->len; handle++)
        live[handle] = !chosen_are_live;
    for (unsigned handle; chosen && *chosen; chosen++) {
        TRY(find_part(recorded, *chosen, &handle));
        live[handle] = chosen_are_live;
    }
    return TREATY_OK;
}

static char **command_environment(const replay *self)
{
    char **environment = g_environ_unsetenv(g_get_environ(), "TREATY_LEAF");
    const char *settings[][2] = {{"TREATY_RTI", self->stage.rti},
                                 {"TREATY_FEDERATION", self->stage.script->federation},
                                 {"TREATY_NAME", self->live->name},
                                 {"TREATY_FOUNDERS", "1"},
                                 {"TREATY_KEYS", self->stage.keys}};
    for (size_t i = 0; i < G_N_ELEMENTS(settings); i++)
        if (settings[i][1])
            environment = g_environ_setenv(environment, settings[i][0], settings[i][1], true);
    if (self->live->copies) {
        environment = environment_set_number(environment, "TREATY_COPY", self->live->copy);
        environment = environment_set_number(environment, "TREATY_COPIES", self->live->copies);
    }
    return environment_set_number(environment, "TREATY_RANK", self->live->rank);
}

static void do_nothing(G_GNUC_UNUSED int signal_number)
{
}

/* The command keeps the terminal, and Ctrl-C is for it: it may be a debugger. Once it has ended,
 * stopping the RTI ends whatever the players are waiting for. */
static void *run_command(void *context)
{
    replay *self = context;
    g_auto(GStrv) environment = command_environment(self);
    sigaction(SIGINT, &(struct sigaction){.sa_handler = do_nothing, .sa_flags = SA_RESTART}, NULL);
    g_autoptr(GError) error = NULL;
    int status = 0;
    if (!g_spawn_sync(NULL, self->command, environment,
                      G_SPAWN_SEARCH_PATH | G_SPAWN_CHILD_INHERITS_STDIN, NULL, NULL, NULL, NULL,
                      &status, &error) ||
        !g_spawn_check_wait_status(status, &error))
        g_atomic_int_set(&self->failed,
                         cli_fail("federate \"%s\": %s", self->live->name, error->message));
    g_atomic_int_set(&self->over, true);
    treaty_rti_stop(self->own_rti);
    return NULL;
}

static void summon(const part *live, void *context)
{
    replay *self = context;
    if (!self->command) {
        fprintf(stderr, "treaty replay: federation \"%s\" waits for \"%s\" to join\n",
                self->stage.script->federation, live->name);
        return;
    }
    self->live = live;
    self->runner = g_thread_new("command", run_command, self);
}

static void report_failure(bool hopeless, void *context)
{
    replay *self = context;
    if (g_atomic_int_get(&self->over))
        return;
    g_atomic_int_set(&self->failed, cli_fail("%s", treaty_error_message()));
    if (hopeless)
        _exit(EXIT_FAILURE);
}

static treaty_status connect_to_stage(const replay *self, treaty_connection **connection)
{
    return treaty_connect(connection, TREATY_SIZED(treaty_connect_options, .rti = self->stage.rti,
                                                   .keys = self->stage.keys));
}

static treaty_status open_stage(const replay *self, treaty_connection **connection)
{
    TRY(connect_to_stage(self, connection));
    return stage_create_federation(&self->stage, *connection);
}

static int replay_with_command(replay *self)
{
    /* A federate may sit at a breakpoint for as long as it likes. */
    if (treaty_rti_start(&self->own_rti,
                         TREATY_SIZED(treaty_rti_options, .listen = "tcp://127.0.0.1:0",
                                      .keys = self->stage.keys, .liveness_timeout = -1)) !=
        TREATY_OK)
        return cli_fail("%s", treaty_error_message());
    g_autofree char *endpoint = g_strdup(treaty_rti_endpoint(self->own_rti));
    self->stage.rti = endpoint;
    treaty_connection *connection = NULL;
    treaty_status status = open_stage(self, &connection);
    if (status == TREATY_OK)
        stage_play(&self->stage, connection);
    if (self->runner) {
        g_thread_join(self->runner);
    } else {
        self->failed = cli_fail("%s", status == TREATY_OK
                                          ? "the federation stopped before the command was to join"
                                          : treaty_error_message());
        treaty_rti_stop(self->own_rti);
    }
    treaty_disconnect(connection);
    return self->failed;
}

static int play_into_rti(replay *self)
{
    treaty_connection *connection = NULL;
    if (connect_to_stage(self, &connection) != TREATY_OK)
        return cli_fail("%s", treaty_error_message());
    stage_play(&self->stage, connection);
    treaty_disconnect(connection);
    return self->failed;
}

/* The federation is ours to destroy, once the live federates have left it too. Returns the signal
 * that has asked us to stop, if any. */
static int dissolve(const replay *self, const sigset_t *signals, int stopped_by)
{
    treaty_connection *connection = NULL;
    treaty_status status = connect_to_stage(self, &connection);
    for (int polls = 0; status == TREATY_OK && polls < POLLS_AFTER_SIGNAL; polls += !!stopped_by) {
        if (treaty_destroy_federation(connection, self->stage.script->federation) !=
            TREATY_ERROR_STATE)
            break;
        int caught = sigtimedwait(signals, NULL, &(struct timespec){.tv_nsec = POLL_NANOSECONDS});
        if (caught > 0 && caught != SIGCHLD)
            stopped_by = caught;
    }
    treaty_disconnect(connection);
    return stopped_by;
}

/* The players get a process of their own, so that however they end, even by Ctrl-C, this one is
 * left to take the federation out of the way of the next replay. */
static int replay_into_rti(replay *self)
{
    treaty_connection *connection = NULL;
    treaty_status status = open_stage(self, &connection);
    int code = status == TREATY_OK ? EXIT_SUCCESS : cli_fail("%s", treaty_error_message());
    treaty_disconnect(connection);
    if (status != TREATY_OK)
        return code;
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGCHLD);
    sigprocmask(SIG_BLOCK, &signals, NULL);
    signal(SIGCHLD, SIG_DFL);
    pid_t players = fork();
    if (players == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        return play_into_rti(self);
    }
    if (players < 0)
        code = cli_fail("cannot start a process: %s", g_strerror(errno));
    int stopped_by = 0, ending = 0;
    while (players > 0 && waitpid(players, &ending, WNOHANG) == 0) {
        int caught = sigwaitinfo(&signals, NULL);
        if (caught > 0 && caught != SIGCHLD) {
            stopped_by = caught;
            kill(players, SIGKILL);
        }
    }
    stopped_by = dissolve(self, &signals, stopped_by);
    return stopped_by ? EXIT_SIGNALLED + stopped_by : ending ? EXIT_FAILURE : code;
}

int command_replay(int argc, char **argv)
{
    g_autofree char *rti = NULL, *keys = NULL;
    g_auto(GStrv) live = NULL;
    g_auto(GStrv) only = NULL;
    const GOptionEntry entries[] = {
        {"live", 0, 0, G_OPTION_ARG_STRING_ARRAY, &live,
         "Play all but this federate; may be repeated", "NAME"},
        {"only", 0, 0, G_OPTION_ARG_STRING_ARRAY, &only, "Play only this federate; may be repeated",
         "NAME"},
        {"rti", 0, 0, G_OPTION_ARG_STRING, &rti,
         "Without a command: the RTI to play into (TREATY_RTI)", "ENDPOINT"},
        {"keys", 0, 0, G_OPTION_ARG_FILENAME, &keys, "Keys from `treaty keygen` (TREATY_KEYS)",
         "FILE"},
        {0},
    };
    g_autoptr(GOptionContext) options = cli_options(
        "FILE [-- COMMAND...]",
        "Play federates from a recording. With --live NAME and a command, start an RTI and run\n"
        "the command as that federate, which then sees what it saw before.",
        entries);
    cli_parse(options, &argc, &argv, 1, INT_MAX);
    char **command = argv + 2 + (argc > 2 && strcmp(argv[2], "--") == 0);
    if (live && only)
        return cli_misuse("give --live or --only, not both");
    if (*command && (!live || live[1] || rti))
        return cli_misuse("a command needs exactly one --live, and no --rti");
    g_autoptr(script) recorded = NULL;
    if (script_read(argv[1], &recorded) != TREATY_OK)
        return cli_fail("%s", treaty_error_message());
    g_autofree bool *is_live = g_new0(bool, recorded->parts->len + 1);
    if (cast(recorded, only ? only : live, !only, is_live) != TREATY_OK)
        return cli_misuse("%s", treaty_error_message());
    if (recorded->ending == CUT_SHORT)
        fprintf(stderr, "treaty replay: %s was cut short; playing it up to time %g\n", argv[1],
                recorded->complete.time);
    replay self = {{recorded, is_live, rti, keys, summon, report_failure, &self},
                   *command ? command : NULL};
    return self.command ? replay_with_command(&self) : replay_into_rti(&self);
}
