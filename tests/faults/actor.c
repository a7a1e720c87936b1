/* A federate in a process of its own, which a test can kill or stop. Each argument is one line of
 * its script: a verb, and perhaps a word or number. After the last it computes for ever. A failure
 * is printed and ends it with 1. SIGINT interrupts its wait, and SIGUSR1 is its cue. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "fom/error.h"
#include "tests/faults/player.h"

static player actor;

static void on_interrupt(G_GNUC_UNUSED int number)
{
    /* NOLINTNEXTLINE(bugprone-signal-handler,cert-sig30-c): it is made for signal handlers. */
    treaty_interrupt(actor.federate);
}

static treaty_status join(const char *manner)
{
    bool unmanaged = g_str_equal(manner, "unmanaged");
    TRY(player_join(&actor, (treaty_join_options){.not_regulating = unmanaged,
                                                  .not_constrained = unmanaged,
                                                  .signals_interrupt = true}));
    puts("joined");
    return TREATY_OK;
}

static void await_cue(void)
{
    sigset_t cue;
    sigemptyset(&cue);
    sigaddset(&cue, SIGUSR1);
    sigwait(&cue, &(int){0});
}

static treaty_status fork_child(void)
{
    pid_t child = fork();
    if (child == 0)
        _exit(treaty_resign(actor.federate) != TREATY_ERROR_STATE);
    int status = -1;
    waitpid(child, &status, 0);
    return status ? error_set(TREATY_ERROR_SYSTEM, "the child ended with %d", status) : TREATY_OK;
}

static treaty_status flood(size_t size)
{
    for (;;)
        TRY(player_send_note(&actor, size));
}

static treaty_status perform_sending(const char *verb, const char *word, double number)
{
    treaty_federate *federate = actor.federate;
    treaty_value one = treaty_integer(actor.total, 1);
    if (g_str_equal(verb, "register"))
        return player_register(&actor);
    if (g_str_equal(verb, "set"))
        return treaty_set(federate, actor.own, treaty_integer(actor.n, (int64_t)number));
    if (g_str_equal(verb, "blob"))
        return player_send_blob(&actor, (size_t)number);
    if (g_str_equal(verb, "ping"))
        return treaty_send_interaction(federate, actor.ping, NULL, 0, NULL);
    if (g_str_equal(verb, "adjust"))
        return treaty_adjust(federate, actor.own, &one, NULL);
    if (g_str_equal(verb, "claim"))
        return player_claim(&actor, word, &(bool){false});
    if (g_str_equal(verb, "flood"))
        return flood((size_t)number);
    return error_set(TREATY_ERROR_ARGUMENT, "no verb \"%s\"", verb);
}

static treaty_status perform(const char *verb, const char *word)
{
    treaty_federate *federate = actor.federate;
    double number = g_ascii_strtod(word, NULL);
    if (g_str_equal(verb, "join"))
        return join(word);
    if (g_str_equal(verb, "subscribe"))
        return player_subscribe(&actor);
    if (g_str_equal(verb, "advance"))
        return treaty_advance_to(federate, number);
    if (g_str_equal(verb, "request"))
        return treaty_request_advance(federate, TREATY_TIME_ADVANCE_AVAILABLE, number);
    if (g_str_equal(verb, "round-trip"))
        return treaty_query_galt(federate, &number);
    if (g_str_equal(verb, "timeout"))
        return treaty_set_timeout(federate, number);
    if (g_str_equal(verb, "fork"))
        return fork_child();
    if (g_str_equal(verb, "resign"))
        return player_resign(&actor);
    if (g_str_equal(verb, "say"))
        puts(word);
    else if (g_str_equal(verb, "cue"))
        await_cue();
    else
        return perform_sending(verb, word, number);
    return TREATY_OK;
}

int actor_main(char **script)
{
    setvbuf(stdout, NULL, _IOLBF, 0);
    sigaction(SIGINT, &(struct sigaction){.sa_handler = on_interrupt}, NULL);
    sigset_t cue;
    sigemptyset(&cue);
    sigaddset(&cue, SIGUSR1);
    sigprocmask(SIG_BLOCK, &cue, NULL);
    for (; *script; script++) {
        g_auto(GStrv) words = g_strsplit(*script, " ", 2);
        treaty_status status = perform(words[0], words[1] ? words[1] : "");
        if (status != TREATY_OK) {
            fprintf(stderr, "%s: %s\n", treaty_status_name(status), treaty_error_message());
            return EXIT_FAILURE;
        }
    }
    while (actor.federate)
        pause();
    return EXIT_SUCCESS;
}
