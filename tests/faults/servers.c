/* RTIs and CLPs that are lost, restarted or set up wrongly. */
#include "tests/faults/fixture.h"

static unsigned port_of(const char *endpoint)
{
    return (unsigned)g_ascii_strtoull(strrchr(endpoint, ':') + 1, NULL, 10);
}

START_TEST(a_killed_rti_is_named_even_after_another_takes_its_port)
{
    site where = site_start(_i, NULL);
    player *idler = player_start("idler", MANAGED);
    process *waiter = actor_start("waiter", WORDS("join", "advance 1"));
    process_await(waiter, "joined");
    send_signal(where.rti.run, SIGKILL);
    server_start(WORDS("rti", "--listen", where.rti.endpoint), NULL);
    assert_actor_fails(waiter, "TREATY_ERROR_CONNECTION", where.rti.endpoint);
    assert_fails(treaty_advance_to(idler->federate, 1), TREATY_ERROR_CONNECTION,
                 where.rti.endpoint);
    if (where.west.run)
        ck_assert_int_eq(process_finish(where.west.run), 1);
}
END_TEST

START_TEST(resigning_ends_after_the_rti_was_shut_down)
{
    site where = site_start(_i, NULL);
    process *leaver = actor_start("leaver", WORDS("join", "cue", "register", "resign"));
    process_await(leaver, "joined");
    send_signal(where.rti.run, SIGTERM);
    ck_assert_int_eq(process_finish(where.rti.run), 0);
    if (where.east.run)
        ck_assert_int_eq(process_finish(where.east.run), 0);
    send_signal(leaver, SIGUSR1);
    assert_actor_fails(leaver, "TREATY_ERROR_CONNECTION", "was shut down");
}
END_TEST

START_TEST(resigning_ends_although_the_rti_is_stopped)
{
    site where = site_start(_i, WORDS("--liveness-timeout=1"));
    player *leaver = player_start("leaver", MANAGED);
    send_signal(where.rti.run, SIGSTOP);
    assert_fails(player_resign(leaver), TREATY_ERROR_CONNECTION, "no sign of life for 1 s");
}
END_TEST

START_TEST(a_lost_clp_is_named_to_all_and_its_variables_are_not_reported_missing)
{
    site where = site_start(_i, WORDS("--on-loss=release", "--placement=local"));
    server below = server_start(WORDS("clp", "--name=low", "--parent", where.east.endpoint), NULL);
    player *reader = player_start("reader", UNMANAGED);
    player *deep = player_start("deep", (treaty_join_options){.leaf = "low"});
    process *writer = actor_start("writer", WORDS("join unmanaged", "register", "round-trip",
                                                  "say ready", "cue", "round-trip"));
    process_await(writer, "ready");
    treaty_object object;
    assert_ok(treaty_find_object(reader->federate, "writer", &object));

    kill(where.east.run->pid, SIGKILL);
    treaty_status status = TREATY_OK;
    while (status == TREATY_OK)
        status = treaty_find_object(reader->federate, "writer", &object);
    assert_fails(status, TREATY_ERROR_STOPPED, "CLP \"east\"");
    assert_fails(treaty_advance_to(deep->federate, 1), TREATY_ERROR_CONNECTION, "CLP \"east\"");
    send_signal(writer, SIGUSR1);
    assert_actor_fails(writer, "TREATY_ERROR_CONNECTION", "CLP \"east\"");
    ck_assert_int_eq(process_finish(below.run), 1);
    assert_rti_serves();
}
END_TEST

START_TEST(a_stopped_clp_is_named_after_the_timeout)
{
    site where = site_start(_i, WORDS("--liveness-timeout=1"));
    player *stepper = player_start("stepper", MANAGED);
    send_signal(where.east.run, SIGSTOP);
    assert_fails(treaty_advance_to(stepper->federate, 1), TREATY_ERROR_STOPPED, "CLP \"east\"");
    assert_contains(treaty_error_message(), "no sign of life");
    send_signal(where.east.run, SIGCONT);
    ck_assert_int_eq(process_finish(where.east.run), 1);
    assert_contains(where.east.run->err, "evicted");
}
END_TEST

/* Tries until the port after an RTI's is free. */
static void start_neighbours(server pair[2])
{
    for (pair[1].run = NULL; !pair[1].run || pair[1].run->ended;) {
        pair[0] = server_start(WORDS("rti", "--listen", "127.0.0.1:0"), NULL);
        g_autofree char *next = g_strdup_printf("127.0.0.1:%u", port_of(pair[0].endpoint) + 1);
        pair[1] =
            (server){treaty_start(WORDS("rti", "--listen", next), NULL), g_intern_string(next)};
        process_await(pair[1].run, "listen");
        if (!*pair[1].run->out)
            process_finish(pair[1].run);
    }
}

START_TEST(rtis_on_adjacent_ports_do_not_cross_and_a_port_in_use_is_named)
{
    server pair[2];
    start_neighbours(pair);
    player *twins[2];
    for (int i = 0; i < 2; i++) {
        twins[i] = player_start("twin", (treaty_join_options){.rti = pair[i].endpoint,
                                                              .transport = _i ? "zmq" : "shm",
                                                              .hear_self = true});
        assert_ok(player_subscribe(twins[i]));
        assert_ok(player_register(twins[i]));
        assert_ok(treaty_set(twins[i]->federate, twins[i]->own, treaty_integer(twins[i]->n, i)));
    }
    process *third = treaty_run(WORDS("rti", "--listen", pair[0].endpoint));
    assert_exit(third, 1);
    assert_contains(third->err, "the port is in use");
    for (int i = 0; i < 2; i++)
        assert_ok(treaty_advance_to(twins[i]->federate, 1));
    ck_assert_str_eq(twins[0]->heard, "discover twin; n=0; ");
    ck_assert_str_eq(twins[1]->heard, "discover twin; n=1; ");
}
END_TEST

START_TEST(a_clp_with_a_wrong_parent_or_name_is_told_what_is_wrong)
{
    site where = site_start(TREE_OVER_SHM, NULL);
    const char *rti = where.rti.endpoint;
    process *run = treaty_run(WORDS("clp", "--parent", rti, "--below=nowhere"));
    assert_exit(run, 1);
    assert_contains(run->err, "no CLP named \"nowhere\"");
    run = treaty_run(WORDS("clp", "--parent", rti, "--name=west"));
    assert_exit(run, 1);
    assert_contains(run->err, "already has a CLP named \"west\"");

    g_autofree char *unused = g_strconcat("ipc://", scratch_path("nobody"), NULL);
    run = treaty_run(WORDS("clp", "--parent", unused, "--parent-timeout=0.1"));
    assert_exit(run, 1);
    assert_contains(run->err, "no RTI is listening");
    assert_rti_serves();
}
END_TEST

START_TEST(a_tree_that_never_completes_fails_everyone_and_names_who_came)
{
    site where = site_start(_i, WORDS("--clps=2", "--tree-timeout=2"));
    process *waiter = actor_start("waiter", WORDS("join"));
    server only = server_start(WORDS("clp", "--name=west", "--parent", where.rti.endpoint), NULL);
    const char *reason = "1 more had yet to join; \"west\" did";
    assert_actor_fails(waiter, "TREATY_ERROR_CONNECTION", reason);
    process *servers[] = {where.rti.run, only.run};
    for (size_t i = 0; i < G_N_ELEMENTS(servers); i++) {
        ck_assert_int_eq(process_finish(servers[i]), 1);
        assert_contains(servers[i]->err, reason);
    }
}
END_TEST

Suite *servers_suite(void)
{
    Suite *suite = suite_create("servers");
    TCase *tests = add_fault_case(suite, "servers");
    tcase_add_loop_test(tests, a_killed_rti_is_named_even_after_another_takes_its_port, 0, LAYOUTS);
    tcase_add_loop_test(tests, resigning_ends_after_the_rti_was_shut_down, 0, LAYOUTS);
    tcase_add_loop_test(tests, resigning_ends_although_the_rti_is_stopped, 0, LINKS);
    tcase_add_loop_test(tests,
                        a_lost_clp_is_named_to_all_and_its_variables_are_not_reported_missing,
                        LINKS, LAYOUTS);
    tcase_add_loop_test(tests, a_stopped_clp_is_named_after_the_timeout, LINKS, LAYOUTS);
    tcase_add_loop_test(tests, rtis_on_adjacent_ports_do_not_cross_and_a_port_in_use_is_named, 0,
                        LINKS);
    tcase_add_test(tests, a_clp_with_a_wrong_parent_or_name_is_told_what_is_wrong);
    tcase_add_loop_test(tests, a_tree_that_never_completes_fails_everyone_and_names_who_came,
                        OVER_ZMQ, LINKS);
    return suite;
}
