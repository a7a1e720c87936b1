/* The course of a run: the RTI, the CLPs from the root down, the federates, and then the end. */
#include "rti/cli/run/launch.h"

#include <sys/wait.h>

#include "fom/error.h"
#include "rti/cli/commands.h"
#include "rti/cli/recording/writer.h"
#include "rti/cli/run/crew.h"
#include "rti/cli/run/keeper.h"
#include "rti/cli/run/meeting.h"

/* How often a file is looked for. */
#define LOCAL_PERIOD (2 * G_TIME_SPAN_MILLISECOND)
#define SHARED_PERIOD (50 * G_TIME_SPAN_MILLISECOND)
/* After a failure, federates get a moment to end by themselves and say what they know. */
#define LAST_WORDS (500 * G_TIME_SPAN_MILLISECOND)
/* From a request to stop until SIGKILL. The RTI may have a file to finish. */
#define FEDERATE_GRACE (3 * G_TIME_SPAN_SECOND)
#define HOST_GRACE (10 * G_TIME_SPAN_SECOND)
#define RECORDER_GRACE (600 * G_TIME_SPAN_SECOND)
#define DEFAULT_PATIENCE_SECONDS 60.0
#define LONGEST_PATIENCE_SECONDS 1e9

#define LOOPBACK "tcp://127.0.0.1:0"
#define ANY_ADDRESS "tcp://*:0"

typedef struct {
    run_plan *plan;
    run_share share;
    run_crew *crew;
    run_meeting *meeting;
    char *program;          /* This one */
    const char *clp_listen; /* NULL: the address that faces its parent */
    bool over;              /* Nothing more is started, and what runs is stopped */
    int code;
} launch;

static void fail(launch *self, const char *reason)
{
    crew_say(self->crew, "%s", reason);
    meeting_end(self->meeting, reason);
    self->code = MAX(self->code, EXIT_FAILURE);
    self->over = true;
}

static void on_ending(void *context, const crew_ending *ending)
{
    launch *self = context;
    int status = ending->status;
    bool is_federate = ending->role == ROLE_FEDERATE;
    /* A CLP exits with 0 when its parent does, so the RTI's ending speaks for it. */
    bool expected = status == 0 ? ending->role != ROLE_RTI || self->over
                                : ending->was_stopped && (is_federate || self->code != 0);
    if (expected || crew_stop_signal(self->crew))
        return;
    g_autofree char *reason =
        WIFSIGNALED(status)
            ? g_strdup_printf("%s was killed by signal %d (%s)", ending->title, WTERMSIG(status),
                              g_strsignal(WTERMSIG(status)))
            : g_strdup_printf("%s exited with code %d", ending->title, WEXITSTATUS(status));
    if (is_federate && !self->over && plan_carries_on(self->plan)) {
        crew_say(self->crew, "%s; the others carry on", reason);
        self->code = EXIT_FAILURE;
        return;
    }
    /* The RTI's options are this command's. */
    if (ending->role == ROLE_RTI && WIFEXITED(status) && WEXITSTATUS(status) == EXIT_USAGE)
        self->code = EXIT_USAGE;
    fail(self, reason);
}

static void notice_end(launch *self)
{
    if (crew_stop_signal(self->crew) || crew_is_unheard(self->crew)) {
        meeting_end(self->meeting, "it was interrupted");
        self->code = EXIT_FAILURE;
        self->over = true;
        return;
    }
    treaty_status outcome = meeting_poll(self->meeting);
    if (outcome == TREATY_OK)
        self->over = true;
    else if (outcome != TREATY_IDLE)
        fail(self, treaty_error_message());
}

/* Lets things happen for at most `period`, and returns whether the run goes on. */
static bool proceed(launch *self, int64_t period)
{
    if (!self->over)
        crew_watch(self->crew, g_get_monotonic_time() + period);
    if (!self->over)
        notice_end(self);
    return !self->over;
}

static bool look_again(launch *self)
{
    return proceed(self, self->share.count > 1 ? SHARED_PERIOD : LOCAL_PERIOD);
}

static void start(launch *self, const crew_order *order)
{
    if (proceed(self, 0) && crew_start(self->crew, order) != TREATY_OK)
        fail(self, treaty_error_message());
}

/* NULL if the run ends first. */
static char *await_file(launch *self, const char *name)
{
    char *text = meeting_read(self->meeting, name);
    while (!text && look_again(self))
        text = meeting_read(self->meeting, name);
    return text;
}

/* The endpoint of a CLP, or of the RTI for CLP 0. NULL if the run ends first. */
static char *await_endpoint(launch *self, unsigned clp)
{
    g_autofree char *name = g_strdup_printf("address-%u", clp);
    return await_file(self, name);
}

/* Starts `treaty rti` for CLP 0, else `treaty clp`. */
static void start_host(launch *self, unsigned clp, const char *option, const char *value)
{
    g_autofree char *number = g_strdup_printf("%u", clp);
    g_autofree char *file = g_strconcat("address-", number, NULL);
    g_autofree char *path = meeting_path(self->meeting, file);
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();
    const char *first[] = {
        self->program, clp ? "clp" : "rti", "--quiet", "--address-file", path, option, value};
    for (size_t i = 0; i < G_N_ELEMENTS(first); i++)
        g_strv_builder_add(words, first[i]);
    if (clp) {
        g_strv_builder_add(words, "--name");
        g_strv_builder_add(words, number);
    }
    if (clp && self->clp_listen) {
        g_strv_builder_add(words, "--listen");
        g_strv_builder_add(words, self->clp_listen);
    }
    choices_add_options(self->plan->choices, clp ? TO_CLPS : TO_RTI, words);
    g_auto(GStrv) argv = g_strv_builder_end(words);
    start(self, &(crew_order){clp ? ROLE_CLP : ROLE_RTI, clp ? number : "rti", argv});
}

static treaty_status make_keys(const launch *self, char *path)
{
    char *argv[] = {self->program, "keygen", path, NULL};
    g_autofree char *out = NULL, *err = NULL;
    int status = 0;
    if (g_spawn_sync(NULL, argv, NULL, G_SPAWN_DEFAULT, NULL, NULL, &out, &err, &status, NULL) &&
        status == 0)
        return TREATY_OK;
    return error_set(TREATY_ERROR_SYSTEM, "cannot make keys for the run: %s",
                     err ? g_strchomp(err) : "treaty keygen did not start");
}

/* Shares that reach each other over a network, and bring no keys, get some for this run alone. */
static treaty_status choose_access(launch *self)
{
    choices *chosen = self->plan->choices;
    bool listens = choices_text(chosen, "listen");
    bool networked = self->share.count > 1 && (listens || self->share.spans_hosts);
    if (!listens)
        TRY(choices_set(chosen, "listen", networked ? ANY_ADDRESS : LOOPBACK, NULL));
    /* Many hosts know their own name as a loopback address, which is then what faces a parent. */
    if (networked && !listens)
        self->clp_listen = ANY_ADDRESS;
    if (!networked || choices_text(chosen, "keys") || choices_text(chosen, "insecure"))
        return TREATY_OK;
    g_autofree char *path = meeting_path(self->meeting, "keys");
    if (self->share.index == 0)
        TRY(make_keys(self, path));
    return choices_set(chosen, "keys", path, NULL);
}

/* Returns the RTI's endpoint, or NULL if the run ends first. */
static char *start_hosts(launch *self)
{
    treaty_status status = meeting_enter(self->meeting);
    while (status == TREATY_IDLE && look_again(self))
        status = meeting_enter(self->meeting);
    if (status == TREATY_OK)
        status = choose_access(self);
    if (status != TREATY_OK) {
        if (!self->over)
            fail(self, treaty_error_message());
        return NULL;
    }
    unsigned depth = self->plan->process_depth;
    g_autofree char *processes = g_strdup_printf("%u", clps_in_tree(depth) - 1);
    if (self->share.index == 0)
        start_host(self, 0, "--clps", processes);
    for (unsigned clp = 1; clp < clps_in_tree(depth); clp++) {
        if (!share_has_clp(&self->share, clp, depth))
            continue;
        g_autofree char *parent = await_endpoint(self, (clp - 1) / 2);
        if (parent)
            start_host(self, clp, "--parent", parent);
    }
    /* A short run could otherwise end while a CLP is still dialling its parent. */
    for (unsigned clp = first_leaf(depth); clp < clps_in_tree(depth); clp++)
        if (share_has_clp(&self->share, clp, depth))
            g_free(await_endpoint(self, clp));
    return await_endpoint(self, 0);
}

/* A federate that is replayed must be told again which copy it is, and the RTI does not know. */
static void list_copies(launch *self, const char *path)
{
    g_autoptr(GVariantDict) copies = g_variant_dict_new(NULL);
    for (unsigned i = 0; i < self->plan->federates->len; i++) {
        const planned_federate *each = &g_array_index(self->plan->federates, planned_federate, i);
        g_autofree char *name = g_utf8_make_valid(each->name, -1);
        g_variant_dict_insert(copies, name, COPY_FORMAT, each->copy, each->copies);
    }
    g_autoptr(GVariant) all = g_variant_ref_sink(g_variant_dict_end(copies));
    g_autofree char *text = g_variant_print(all, true);
    g_autoptr(GError) error = NULL;
    if (!g_file_set_contents(path, text, -1, &error))
        fail(self, error->message);
}

/* No federate starts until the recorder is in place. */
static void start_recorder(launch *self, const char *endpoint)
{
    const run_plan *plan = self->plan;
    const char *file = choices_text(plan->choices, "record");
    if (!file)
        return;
    g_autofree char *signal_file = meeting_path(self->meeting, "recording");
    g_autofree char *copies_file = meeting_path(self->meeting, "copies");
    char *argv[] = {self->program, "record", "--ready-file", signal_file, "--copies-file",
                    copies_file,   "--",     (char *)file,   NULL};
    g_auto(GStrv) environment = plan_environment(
        plan, &g_array_index(plan->federates, planned_federate, 0), endpoint, NULL);
    if (self->share.index == 0) {
        list_copies(self, copies_file);
        start(self, &(crew_order){ROLE_RECORDER, "record", argv, environment});
    }
    g_free(await_file(self, "recording"));
}

static void start_federates(launch *self, const char *endpoint)
{
    const run_plan *plan = self->plan;
    bool near_leaves = self->share.count > 1 && plan->process_depth > 0;
    for (unsigned i = 0; i < plan->federates->len && !self->over; i++) {
        if (!share_has_federate(&self->share, i, plan->federates->len))
            continue;
        const planned_federate *federate = &g_array_index(plan->federates, planned_federate, i);
        g_autofree char *leaf =
            near_leaves
                ? g_strdup_printf("%u", share_leaf_for(&self->share, i, plan->process_depth))
                : NULL;
        g_auto(GStrv) environment = plan_environment(plan, federate, endpoint, leaf);
        start(self, &(crew_order){
                        .role = ROLE_FEDERATE,
                        .name = federate->name,
                        .argv = federate->command->argv,
                        .environment = environment,
                        .directory = choices_text(federate->command->choices, "directory"),
                        .bare_output = choices_text(plan->choices, "no-prefix") != NULL,
                        .takes_input = i == 0,
                    });
    }
}

static void await_end(launch *self)
{
    int64_t period = self->share.count > 1 ? SHARED_PERIOD : G_TIME_SPAN_HOUR;
    while (!self->over && crew_count(self->crew, ROLE_FEDERATE) > 0)
        proceed(self, period);
    if (self->over)
        return;
    meeting_set_state(self->meeting, SHARE_DONE);
    if (choices_text(self->plan->choices, "rti")) {
        self->over = true;
        return;
    }
    /* Other shares may need this one's CLPs, and a launcher kills the job when a task fails. */
    notice_end(self);
    while (!self->over)
        proceed(self, period);
}

static void await_exits(launch *self, unsigned roles, int64_t period)
{
    int64_t deadline = g_get_monotonic_time() + period;
    while (crew_count(self->crew, roles) > 0 && g_get_monotonic_time() < deadline)
        crew_watch(self->crew, deadline);
}

static void stop(launch *self, unsigned roles, int number, int64_t grace)
{
    crew_signal(self->crew, roles, number);
    await_exits(self, roles, grace);
    crew_signal(self->crew, roles, SIGKILL);
    await_exits(self, roles, grace);
}

static void stop_everything(launch *self)
{
    int asked = crew_stop_signal(self->crew);
    if (!asked)
        await_exits(self, ROLE_FEDERATE, LAST_WORDS);
    stop(self, ROLE_FEDERATE, asked == SIGINT ? SIGINT : SIGTERM, FEDERATE_GRACE);
    /* The recorder ends with the federation. Asked to stop, it first takes all that is decided. */
    await_exits(self, ROLE_RECORDER, FEDERATE_GRACE);
    stop(self, ROLE_RECORDER, SIGTERM, RECORDER_GRACE);
    /* From the root down, CLPs see a shutdown. From the leaves up, their parents see losses. */
    stop(self, ROLE_RTI, SIGTERM, HOST_GRACE);
    await_exits(self, ROLE_CLP, self->code == 0 ? HOST_GRACE : LAST_WORDS);
    stop(self, ROLE_CLP, SIGTERM, FEDERATE_GRACE);
    crew_dismiss(self->crew);

    meeting_set_state(self->meeting, SHARE_LEFT);
    int64_t deadline = g_get_monotonic_time() + (asked ? FEDERATE_GRACE : HOST_GRACE);
    while (meeting_is_needed(self->meeting) && g_get_monotonic_time() < deadline)
        crew_watch(self->crew, g_get_monotonic_time() + SHARED_PERIOD);
}

static int64_t patience(const run_plan *plan)
{
    const char *chosen = choices_text(plan->choices, "join-timeout");
    double seconds = chosen ? g_ascii_strtod(chosen, NULL) : DEFAULT_PATIENCE_SECONDS;
    return (int64_t)(MIN(seconds, LONGEST_PATIENCE_SECONDS) * G_TIME_SPAN_SECOND);
}

int launch_plan(run_plan *plan, const run_share *share)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *program = g_file_read_link("/proc/self/exe", &error);
    if (!program)
        return cli_fail("cannot find this program, to start an RTI: %s", error->message);
    keeper_split();
    launch self = {.plan = plan, .share = *share, .program = program};
    self.crew = crew_new(on_ending, &self);
    if (!self.crew)
        return cli_fail("%s", treaty_error_message());
    self.meeting = meeting_new(share, choices_text(plan->choices, "meet"), patience(plan));

    const char *running = choices_text(plan->choices, "rti");
    g_autofree char *endpoint = running ? g_strdup(running) : start_hosts(&self);
    if (endpoint) {
        start_recorder(&self, endpoint);
        start_federates(&self, endpoint);
    }
    await_end(&self);
    stop_everything(&self);

    meeting_free(self.meeting);
    int asked = crew_stop_signal(self.crew);
    if (crew_free(self.crew) != TREATY_OK && !asked)
        return cli_fail("%s", treaty_error_message());
    return asked ? EXIT_SIGNALLED + asked : self.code;
}
