/* `treaty replay`: makes the recorded federation anew, with a player for each federate that is not
 * to run live. */
#include <signal.h>
#include <stdio.h>
#include <treaty/rti.h>

#include "rti/cli/commands.h"
#include "rti/cli/recording/player.h"

typedef struct {
    player player;
    struct stage *stage;
    GThread *thread;
    treaty_status status;
    char *message;
} performer;

typedef struct stage {
    const script *script;
    char **live, **only;
    const char *rti, *keys;
    GArray *performers;
    /* Later joiners get their handles by joining in turn, and no founder moves until all have. */
    GMutex lock;
    GCond changed;
    unsigned joined, founders;
} stage;

static bool is_live(const stage *self, const part *each)
{
    if (self->only)
        return !g_strv_contains((const char *const *)self->only, each->name);
    return self->live && g_strv_contains((const char *const *)self->live, each->name);
}

static void await_joins(stage *self, unsigned count)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&self->lock);
    while (self->joined < count)
        g_cond_wait(&self->changed, &self->lock);
}

static void *perform_part(void *context)
{
    performer *self = context;
    stage *shared = self->stage;
    if (!self->player.part->founder)
        await_joins(shared, (unsigned)(self - &g_array_index(shared->performers, performer, 0)));
    self->status = player_join(&self->player);
    g_mutex_lock(&shared->lock);
    shared->joined++;
    g_cond_broadcast(&shared->changed);
    g_mutex_unlock(&shared->lock);
    await_joins(shared, shared->performers->len);
    if (self->status == TREATY_OK)
        self->status = player_play(&self->player);
    self->message = g_strdup(treaty_error_message());
    return NULL;
}

static treaty_status check_names(const stage *self, char **names)
{
    for (; names && *names; names++) {
        if (part_named(self->script, *names))
            continue;
        g_autoptr(GString) known = g_string_new(NULL);
        for (unsigned i = 0; i < self->script->parts->len; i++)
            g_string_append_printf(known, "%s\"%s\"", i ? ", " : "",
                                   ((const part *)self->script->parts->pdata[i])->name);
        return error_set(TREATY_ERROR_ARGUMENT, "the recording has no federate \"%s\"; it has %s",
                         *names, known->str);
    }
    return TREATY_OK;
}

static treaty_status cast(stage *self)
{
    TRY(check_names(self, self->live));
    TRY(check_names(self, self->only));
    for (unsigned i = 0; i < self->script->parts->len; i++) {
        const part *each = self->script->parts->pdata[i];
        performer added = {{self->script, each, NULL, self->keys}, self};
        self->founders += each->founder;
        if (!is_live(self, each))
            g_array_append_val(self->performers, added);
        else if (!each->founder)
            return error_set(
                TREATY_ERROR_STATE,
                "federate \"%s\" joined late, at a moment that cannot be repeated; only "
                "founders can run live",
                each->name);
    }
    return TREATY_OK;
}

static treaty_status raise_curtain(stage *self, treaty_connection **connection)
{
    const script *recorded = self->script;
    TRY(treaty_connect(connection,
                       TREATY_SIZED(treaty_connect_options, .rti = self->rti, .keys = self->keys)));
    TRY(treaty_create_federation(
        *connection, recorded->federation,
        TREATY_SIZED(treaty_create_options,
                     .modules = (const treaty_module *)recorded->first_modules->data,
                     .module_count = recorded->first_modules->len, .founders = self->founders,
                     .policies = TREATY_SIZED(treaty_policies, .on_loss = recorded->on_loss))));
    for (unsigned i = 0; i < self->performers->len; i++) {
        performer *each = &g_array_index(self->performers, performer, i);
        each->player.rti = self->rti;
        each->thread = g_thread_new("player", perform_part, each);
    }
    return TREATY_OK;
}

/* With a command, the players lose their RTI when it ends, and only its own result counts. */
static int await_players(stage *self, bool rti_is_gone)
{
    int code = EXIT_SUCCESS;
    for (unsigned i = 0; i < self->performers->len; i++) {
        performer *each = &g_array_index(self->performers, performer, i);
        if (!each->thread)
            continue;
        g_thread_join(each->thread);
        bool expected = each->status == TREATY_OK || each->status == TREATY_ERROR_STOPPED ||
                        (rti_is_gone && each->status == TREATY_ERROR_CONNECTION);
        if (!expected)
            code = cli_fail("federate \"%s\": %s", each->player.part->name, each->message);
        g_free(each->message);
    }
    return code;
}

static void do_nothing(G_GNUC_UNUSED int signal_number)
{
}

/* The command keeps the terminal, and Ctrl-C is for it: it may be a debugger. */
static int run_live(const stage *self, char **command)
{
    const part *live = part_named(self->script, self->live[0]);
    g_autofree char *rank = g_strdup_printf("%" G_GINT64_FORMAT, live->rank);
    const char *settings[][2] = {
        {"TREATY_RTI", self->rti},   {"TREATY_FEDERATION", self->script->federation},
        {"TREATY_NAME", live->name}, {"TREATY_RANK", rank},
        {"TREATY_FOUNDERS", "1"},    {"TREATY_LEAF", ""}};
    g_auto(GStrv) environment = g_get_environ();
    for (size_t i = 0; i < G_N_ELEMENTS(settings); i++)
        environment = g_environ_setenv(environment, settings[i][0], settings[i][1], true);
    sigaction(SIGINT, &(struct sigaction){.sa_handler = do_nothing, .sa_flags = SA_RESTART}, NULL);
    g_autoptr(GError) error = NULL;
    int status = 0;
    if (!g_spawn_sync(NULL, command, environment,
                      G_SPAWN_SEARCH_PATH | G_SPAWN_CHILD_INHERITS_STDIN, NULL, NULL, NULL, NULL,
                      &status, &error))
        return cli_fail("%s", error->message);
    if (!g_spawn_check_wait_status(status, &error))
        return cli_fail("federate \"%s\": %s", live->name, error->message);
    return EXIT_SUCCESS;
}

/* The federation is ours to destroy, once the live federates have left it too. */
static void dissolve(const stage *self, treaty_connection *connection)
{
    while (treaty_destroy_federation(connection, self->script->federation) == TREATY_ERROR_STATE)
        g_usleep(G_USEC_PER_SEC / 10);
}

static int replay(stage *self, char **command)
{
    treaty_rti *own = NULL;
    treaty_connection *connection = NULL;
    treaty_status status = cast(self);
    if (status == TREATY_ERROR_ARGUMENT)
        return cli_misuse("%s", treaty_error_message());
    /* A federate may sit at a breakpoint for as long as it likes. */
    if (status == TREATY_OK && *command)
        status =
            treaty_rti_start(&own, TREATY_SIZED(treaty_rti_options, .listen = "tcp://127.0.0.1:0",
                                                .keys = self->keys, .liveness_timeout = -1));
    g_autofree char *endpoint = g_strdup(own ? treaty_rti_endpoint(own) : self->rti);
    self->rti = endpoint;
    if (status == TREATY_OK)
        status = raise_curtain(self, &connection);
    int code = status == TREATY_OK ? EXIT_SUCCESS : cli_fail("%s", treaty_error_message());
    for (unsigned i = 0; status == TREATY_OK && !own && i < self->script->parts->len; i++)
        if (is_live(self, self->script->parts->pdata[i]))
            fprintf(stderr, "treaty replay: federation \"%s\" waits for \"%s\" to join\n",
                    self->script->federation, ((const part *)self->script->parts->pdata[i])->name);
    if (status == TREATY_OK && own)
        code = run_live(self, command);
    if (own)
        treaty_rti_stop(own);
    int players = await_players(self, own != NULL);
    if (status == TREATY_OK && !own)
        dissolve(self, connection);
    treaty_disconnect(connection);
    return MAX(code, players);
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
    if (!recorded->whole)
        fprintf(stderr, "treaty replay: %s was cut short; playing it up to time %g\n", argv[1],
                recorded->last.time);
    g_autoptr(GArray) performers = g_array_new(false, false, sizeof(performer));
    return replay(&(stage){recorded, live, only, rti, keys, performers}, command);
}
