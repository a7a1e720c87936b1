/* Every wait can time out, be interrupted, and then be taken up again. */
#include <poll.h>
#include <sys/wait.h>

#include "tests/faults/fixture.h"

typedef treaty_status waiting_call(player *self);

static treaty_status advance(player *self)
{
    return treaty_advance_to(self->federate, treaty_time(self->federate) + 1);
}

static treaty_status synchronize(player *self)
{
    return treaty_synchronize(self->federate, "barrier");
}

static treaty_status read_own(player *self)
{
    treaty_value value = {0};
    treaty_status status = treaty_read(self->federate, self->own, self->n, &value);
    ck_assert(status != TREATY_OK || value.integer == 7);
    return status;
}

static treaty_status query_galt(player *self)
{
    return treaty_query_galt(self->federate, &(double){0});
}

static treaty_status claim(player *self)
{
    bool won = false;
    treaty_write write = {self->own, treaty_integer(self->held, 1)};
    treaty_status status = treaty_is_advancing(self->federate)
                               ? treaty_wait_for_grant(self->federate)
                               : treaty_claim_and_wait(self->federate, &write, 1, NULL, &won);
    if (status == TREATY_OK) {
        ck_assert_uint_eq(treaty_outcome_count(self->federate), 1);
        assert_ok(treaty_outcome_at(self->federate, 0)->status);
    }
    return status;
}

/* More than a link holds, so it is the sending that waits. */
static treaty_status advance_with_a_large_step(player *self)
{
    if (!treaty_is_advancing(self->federate))
        assert_ok(player_send_blob(self, (size_t)8 * MIB));
    treaty_status status = advance(self);
    ck_assert_int_eq(self->received, status == TREATY_OK);
    return status;
}

static void *interrupt_soon(void *federate)
{
    g_usleep(G_USEC_PER_SEC / 50);
    treaty_interrupt(federate);
    return NULL;
}

static void assert_ends_either_way(player *waiter, waiting_call *call)
{
    assert_ok(treaty_set_timeout(waiter->federate, 0.02));
    assert_fails(call(waiter), TREATY_ERROR_TIMEOUT, "");
    assert_ok(treaty_set_timeout(waiter->federate, 0));
    GThread *other = g_thread_new(NULL, interrupt_soon, waiter->federate);
    assert_fails(call(waiter), TREATY_ERROR_INTERRUPTED, "interrupted");
    g_thread_join(other);
}

START_TEST(each_wait_times_out_is_interrupted_and_goes_on)
{
    static waiting_call *const calls[] = {advance,    synchronize, read_own,
                                          query_galt, claim,       advance_with_a_large_step};
    site where = site_start(_i, NULL);
    player *waiter = player_start("waiter", (treaty_join_options){.hear_self = true});
    assert_ok(player_subscribe(waiter));
    assert_ok(player_register(waiter));
    assert_ok(treaty_set(waiter->federate, waiter->own, treaty_integer(waiter->n, 7)));
    assert_ok(advance(waiter));
    for (size_t i = 0; i < G_N_ELEMENTS(calls); i++) {
        send_signal(where.rti.run, SIGSTOP);
        assert_ends_either_way(waiter, calls[i]);
        send_signal(where.rti.run, SIGCONT);
        assert_ok(calls[i](waiter));
    }
    ck_assert(treaty_time(waiter->federate) == 3);
    assert_ok(player_resign(waiter));
}
END_TEST

START_TEST(a_wait_ends_although_events_keep_coming)
{
    site_start(_i, NULL);
    player *waiter = player_start("waiter", UNMANAGED);
    player *sender = player_start("sender", UNMANAGED);
    assert_ok(player_subscribe(waiter));
    enum { NOTES = 1000 };
    for (int i = 0; i < NOTES; i++) {
        assert_ok(player_send_note(sender, 0));
        assert_ok(query_galt(sender));
    }
    waiter->dawdle = G_USEC_PER_SEC / 100;
    assert_ends_either_way(waiter, synchronize);
    ck_assert_int_lt(waiter->received, NOTES);
    waiter->dawdle = 0;
    assert_ok(player_resign(sender));
    assert_ok(synchronize(waiter));
    ck_assert(waiter->received == NOTES && !waiter->gap);
}
END_TEST

START_TEST(evoking_without_a_wait_stops_in_a_flood_and_the_descriptor_says_so)
{
    site_start(_i, NULL);
    player *reader = player_start("reader", UNMANAGED);
    player *sender = player_start("sender", UNMANAGED);
    assert_ok(player_subscribe(reader));
    struct pollfd news = {treaty_descriptor(reader->federate), POLLIN};
    enum { NOTES = 1000 };
    for (int i = 0; i < NOTES; i++) {
        assert_ok(player_send_note(sender, 0));
        assert_ok(query_galt(sender));
    }
    for (int before = 0; before < NOTES; before = reader->received) {
        ck_assert_int_eq(poll(&news, 1, -1), 1);
        assert_ok(treaty_evoke_callbacks(reader->federate, 0));
        ck_assert_int_lt(reader->received - before, NOTES / 2);
        /* A ring holds them all, whereas ZeroMQ's credit lets the link run dry. */
        if (_i == OVER_SHM && reader->received < NOTES)
            ck_assert_int_eq(poll(&news, 1, 0), 1);
    }
    ck_assert(!reader->gap);
}
END_TEST

START_TEST(resigning_and_managing_time_out)
{
    site where = site_start(_i, NULL);
    player *leaver = player_start("leaver", MANAGED);
    treaty_connection *connection;
    assert_ok(treaty_connect(&connection, TREATY_SIZED(treaty_connect_options, .timeout = 1)));
    send_signal(where.rti.run, SIGSTOP);
    assert_fails(treaty_list_federations(connection, &(char **){0}), TREATY_ERROR_TIMEOUT,
                 "did not answer");
    assert_fails(player_join(&(player){0}, (treaty_join_options){.join_timeout = 0.1}),
                 TREATY_ERROR_TIMEOUT, "did not answer");
    assert_ok(treaty_set_timeout(leaver->federate, 0.02));
    assert_fails(player_resign(leaver), TREATY_ERROR_TIMEOUT, where.rti.endpoint);
    send_signal(where.rti.run, SIGCONT);
    treaty_disconnect(connection);
}
END_TEST

static void await_listed(const char *text)
{
    while (!strstr(treaty_run(WORDS("status"))->out, text))
        continue;
}

START_TEST(ctrl_c_ends_a_join_or_an_advance_and_the_name_can_join_again)
{
    site_start(_i, WORDS("--on-loss=delete"));
    g_setenv("TREATY_FOUNDERS", "2", true);
    process *early = actor_start("early", WORDS("join"));
    await_listed("early");
    /* Before a federate exists, only a signal that cuts a wait short is noticed. */
    for (siginfo_t ended = {0}; !ended.si_pid; g_usleep(G_USEC_PER_SEC / 10)) {
        kill(early->pid, SIGINT);
        waitid(P_PID, (id_t)early->pid, &ended, WEXITED | WNOHANG | WNOWAIT);
    }
    assert_actor_fails(early, "TREATY_ERROR_INTERRUPTED", "interrupted");

    early = actor_start("early", WORDS("join", "advance 1"));
    player_start("late", MANAGED);
    process_await(early, "joined");
    send_signal(early, SIGINT);
    assert_actor_fails(early, "TREATY_ERROR_INTERRUPTED", "interrupted");
}
END_TEST

Suite *waits_suite(void)
{
    Suite *suite = suite_create("waits");
    TCase *tests = add_fault_case(suite, "waits");
    tcase_add_loop_test(tests, each_wait_times_out_is_interrupted_and_goes_on, 0, LINKS);
    tcase_add_loop_test(tests, a_wait_ends_although_events_keep_coming, 0, LINKS);
    tcase_add_loop_test(tests, evoking_without_a_wait_stops_in_a_flood_and_the_descriptor_says_so,
                        0, LINKS);
    tcase_add_loop_test(tests, resigning_and_managing_time_out, 0, LINKS);
    tcase_add_loop_test(tests, ctrl_c_ends_a_join_or_an_advance_and_the_name_can_join_again, 0,
                        LINKS);
    return suite;
}
