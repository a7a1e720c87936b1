/* Starting processes and players, and ending them after each test. */
#include "tests/faults/fixture.h"

#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PATIENCE_SECONDS = 60 };

/* Check runs each test in a process of its own. */
static GPtrArray *processes, *players;
static bool has_tree;

static void end_process(void *run)
{
    process_free(run);
}

static void end_player(void *gone)
{
    treaty_abandon(((player *)gone)->federate, NULL);
    g_free(gone);
}

static void begin_test(void)
{
    processes = g_ptr_array_new_with_free_func(end_process);
    players = g_ptr_array_new_with_free_func(end_player);
    /* Each further arena would reserve address space that a cap counts and nothing uses. */
    g_setenv("MALLOC_ARENA_MAX", "1", true);
}

static void end_test(void)
{
    g_ptr_array_unref(processes);
    g_ptr_array_unref(players);
}

TCase *add_fault_case(Suite *suite, const char *name)
{
    TCase *added = add_case(suite, name);
    tcase_add_checked_fixture(added, begin_test, end_test);
    return added;
}

static process *start(const char *program, const char *const *arguments, const char *const *more,
                      const char *const *settings)
{
    g_autoptr(GPtrArray) argv = g_ptr_array_new();
    g_ptr_array_add(argv, (char *)build_path(program));
    for (; *arguments; arguments++)
        g_ptr_array_add(argv, (char *)*arguments);
    for (; more && *more; more++)
        g_ptr_array_add(argv, (char *)*more);
    g_ptr_array_add(argv, NULL);
    process *started = process_start((const char *const *)argv->pdata, settings);
    g_ptr_array_add(processes, started);
    return started;
}

process *treaty_start(const char *const *arguments, const char *const *more)
{
    return start("treaty", arguments, more, NULL);
}

process *treaty_run(const char *const *arguments)
{
    process *run = treaty_start(arguments, NULL);
    process_finish(run);
    return run;
}

server server_start(const char *const *arguments, const char *const *more)
{
    process *run = treaty_start(arguments, more);
    process_await(run, "listening on ");
    g_autofree char *endpoint = g_strchomp(g_strdup(run->out + strlen("listening on ")));
    return (server){run, g_intern_string(endpoint)};
}

site site_start(layout shape, const char *const *rti_options)
{
    g_setenv("TREATY_TRANSPORT", shape % LINKS == OVER_SHM ? "shm" : "zmq", true);
    site made = {server_start(WORDS("rti", "--listen", "127.0.0.1:0"), rti_options)};
    g_setenv("TREATY_RTI", made.rti.endpoint, true);
    has_tree = shape >= TREE_OVER_SHM;
    if (has_tree) {
        made.west = server_start(WORDS("clp", "--name=west", "--parent", made.rti.endpoint), NULL);
        made.east = server_start(WORDS("clp", "--name=east", "--parent", made.rti.endpoint), NULL);
    }
    return made;
}

player *player_start(const char *name, treaty_join_options options)
{
    player *made = g_new0(player, 1);
    g_ptr_array_add(players, made);
    options.name = name;
    options.timeout = PATIENCE_SECONDS;
    if (has_tree && !options.leaf)
        options.leaf = "west";
    assert_ok(player_join(made, options));
    return made;
}

process *actor_start(const char *name, const char *const *script)
{
    g_autofree char *naming = g_strconcat("TREATY_NAME=", name, NULL);
    return start("tests/faults/faults", script, NULL,
                 WORDS(naming, has_tree ? "TREATY_LEAF=east" : NULL));
}

void await_heard(player *self, const char *text)
{
    int64_t deadline = g_get_monotonic_time() + PATIENCE_SECONDS * G_TIME_SPAN_SECOND;
    while (!strstr(self->heard, text) && g_get_monotonic_time() < deadline)
        assert_ok(treaty_evoke_callbacks(self->federate, 1));
    assert_contains(self->heard, text);
}

void send_signal(process *to, int number)
{
    ck_assert_int_eq(kill(to->pid, number), 0);
    if (number == SIGSTOP)
        waitpid(to->pid, NULL, WUNTRACED);
    if (number == SIGKILL)
        process_finish(to);
}

void assert_actor_fails(process *actor, const char *status, const char *text)
{
    process_finish(actor);
    assert_exit(actor, 1);
    assert_contains(actor->err, status);
    assert_contains(actor->err, text);
}

void assert_rti_serves(void)
{
    player *writer = player_start("writer", (treaty_join_options){.federation = "next door"});
    player *reader = player_start("reader", (treaty_join_options){.federation = "next door"});
    assert_ok(player_subscribe(reader));
    assert_ok(player_register(writer));
    assert_ok(treaty_set(writer->federate, writer->own, treaty_integer(writer->n, 1)));
    assert_ok(treaty_request_advance(writer->federate, TREATY_TIME_ADVANCE_AVAILABLE, 1));
    assert_ok(treaty_advance_to(reader->federate, 1));
    ck_assert_str_eq(reader->heard, "discover writer; n=1; ");
    assert_ok(player_resign(reader));
    assert_ok(player_resign(writer));
}

void cap_memory(const process *capped, size_t growth)
{
    g_autofree char *size_path = g_strdup_printf("/proc/%d/statm", capped->pid);
    g_autofree char *sizes = NULL;
    ck_assert(g_file_get_contents(size_path, &sizes, NULL, NULL));
    rlim_t size = g_ascii_strtoull(sizes, NULL, 10) * (rlim_t)sysconf(_SC_PAGESIZE);
    /* A sanitizer reserves terabytes at the start, and allocates inside them. */
    if (size >> 40 == 0)
        ck_assert_int_eq(
            prlimit(capped->pid, RLIMIT_AS, &(struct rlimit){size + growth, size + growth}, NULL),
            0);
}
