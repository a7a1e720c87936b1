/* Endpoints, ports, the choice of transport, and dialling where no hub is. */
#include <netinet/in.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <unistd.h>

#include "ambassador/link/endpoint.h"
#include "ambassador/link/envelope.h"
#include "rti/host/peer.h"
#include "tests/link/fixture.h"

static const struct {
    const char *text, *resolved;
    bool local;
} spellings[] = {
    {"tcp://127.0.0.1:7000", "tcp://127.0.0.1:7000", true},
    {"localhost:7000", "tcp://127.0.0.1:7000", true},
    {"127.0.0.2", "tcp://127.0.0.2:15160", true},
    {"7000", "tcp://127.0.0.1:7000", true},
    {"tcp://[::1]:0", "tcp://[::1]:*", true},
    {"tcp://lo:*", "tcp://lo:*", true},
    {"ipc:///tmp/rti", "ipc:///tmp/rti", true},
    {"tcp://*:7000", "tcp://*:7000", false},
    {"0.0.0.0", "tcp://0.0.0.0:15160", false},
    {"[::]:7000", "tcp://[::]:7000", false},
};

START_TEST(endpoints_are_understood_and_only_loopback_counts_as_local)
{
    resolved_endpoint address;
    assert_ok(endpoint_resolve(spellings[_i].text, true, &address));
    ck_assert_str_eq(address.text, spellings[_i].resolved);
    ck_assert(address.local == spellings[_i].local);
}
END_TEST

START_TEST(what_is_no_endpoint_is_named)
{
    for (const char *const *text =
             WORDS("tcp://", "127.0.0.1:65536", "127.0.0.1:-1", "127.0.0.1:x", "udp://127.0.0.1:1",
                   "127.0.0.1:0", "*:7000", "::1:7000", "127.0.0.1:", "ipc://");
         *text; text++)
        assert_fails(endpoint_resolve(*text, false, &(resolved_endpoint){0}), TREATY_ERROR_ARGUMENT,
                     *text);
}
END_TEST

START_TEST(the_advertised_endpoint_can_be_dialled)
{
    g_autofree char *everywhere = NULL, *host_only = NULL, *both = NULL, *facing = NULL;
    assert_ok(endpoint_advertised("tcp://0.0.0.0:7000", NULL, &everywhere));
    assert_contains(everywhere, g_get_host_name());
    assert_ok(endpoint_advertised("tcp://0.0.0.0:7000", "node7", &host_only));
    ck_assert_str_eq(host_only, "tcp://node7:7000");
    assert_ok(endpoint_advertised("tcp://0.0.0.0:7000", "tcp://node7:80", &both));
    ck_assert_str_eq(both, "tcp://node7:80");
    assert_ok(endpoint_facing("localhost:7000", &facing));
    ck_assert_str_eq(facing, "tcp://127.0.0.1:*");
}
END_TEST

START_TEST(two_hubs_do_not_cross_and_a_third_cannot_take_a_port_in_use)
{
    pair one = pair_open(_i, (hub_config){0}), two = pair_open(_i, (hub_config){0});
    hub *third = NULL;
    assert_fails(hub_new(&third, &(hub_config){.listen = hub_endpoint(one.listener)}),
                 TREATY_ERROR_EXISTS, "the port is in use");
    assert_contains(treaty_error_message(), hub_endpoint(one.listener));
    send_text(one.link, "one");
    send_text(two.link, "two");
    expect_frame(two.listener, two.peer, "two");
    expect_frame(one.listener, one.peer, "one");
    pair_close(&one);
    pair_close(&two);
}
END_TEST

START_TEST(a_socket_path_replaces_nothing_and_is_removed_afterwards)
{
    const char *path = scratch_file("socket", "precious");
    g_autofree char *endpoint = g_strconcat("ipc://", path, NULL);
    hub *listener = NULL;
    assert_fails(hub_new(&listener, &(hub_config){endpoint}), TREATY_ERROR_EXISTS, "not a socket");
    ck_assert_int_eq(unlink(path), 0);
    listener = hub_open_with((hub_config){endpoint});
    assert_fails(hub_new(&(hub *){NULL}, &(hub_config){endpoint}), TREATY_ERROR_EXISTS, "in use");
    pair ends = pair_add(&(pair){listener, {endpoint, "zmq"}});
    pair_close(&ends);
    ck_assert(!g_file_test(path, G_FILE_TEST_EXISTS));
}
END_TEST

/* Holds a port, so that nothing else can answer there. */
static int hold_port(char **endpoint)
{
    struct sockaddr_in address = {AF_INET, .sin_addr = {g_htonl(INADDR_LOOPBACK)}};
    int held = socket(AF_INET, SOCK_STREAM, 0);
    ck_assert_int_eq(bind(held, (struct sockaddr *)&address, sizeof address), 0);
    getsockname(held, (struct sockaddr *)&address, &(socklen_t){sizeof address});
    *endpoint = g_strdup_printf("tcp://127.0.0.1:%d", g_ntohs(address.sin_port));
    return held;
}

START_TEST(no_rti_at_the_address_is_named_without_a_deadline)
{
    g_autofree char *endpoint = NULL;
    int held = hold_port(&endpoint);
    g_setenv("TREATY_RTI", endpoint, true);
    frame_link *link = NULL;
    assert_fails(link_dial(&(link_options){.deadline = LINK_FOREVER}, &link),
                 TREATY_ERROR_CONNECTION, "no RTI is listening there");
    assert_contains(treaty_error_message(), endpoint);
    assert_fails(link_dial(&(link_options){""}, &link), TREATY_ERROR_ARGUMENT, "is empty");
    assert_fails(link_dial(&(link_options){"inproc://gone"}, &link), TREATY_ERROR_CONNECTION,
                 "no RTI of this process");
    close(held);
}
END_TEST

START_TEST(dialling_a_silent_server_ends_at_the_deadline)
{
    g_autofree char *endpoint = NULL;
    int held = hold_port(&endpoint);
    listen(held, 1);
    assert_fails(link_dial(&(link_options){endpoint, .deadline = after_seconds(0.05)},
                           &(frame_link *){NULL}),
                 TREATY_ERROR_TIMEOUT, endpoint);
    close(held);
}
END_TEST

static const struct {
    const char *hub, *dialler, *outcome;
} choices[] = {
    {NULL, NULL, "shm"},  {"zmq", NULL, "zmq"}, {"shm", "auto", "shm"},
    {NULL, "zmq", "zmq"}, {"zmq", "shm", NULL}, {"shm", "zmq", NULL},
};

START_TEST(the_ends_agree_on_a_transport_or_say_why_not)
{
    pair ends = {hub_open_with((hub_config){FREE_PORT, choices[_i].hub})};
    if (choices[_i].dialler)
        g_setenv("TREATY_TRANSPORT", choices[_i].dialler, true);
    treaty_status status =
        dial_attended(ends.listener, (link_options){hub_endpoint(ends.listener)}, &ends.link);
    if (choices[_i].outcome) {
        assert_ok(status);
        ck_assert_str_eq(link_transport(ends.link), choices[_i].outcome);
    } else {
        assert_fails(status, TREATY_ERROR_CONNECTION, "accepts only");
    }
    assert_fails(link_dial(&(link_options){hub_endpoint(ends.listener), "pigeon"}, &ends.link),
                 TREATY_ERROR_ARGUMENT, "\"pigeon\"");
    pair_close(&ends);
}
END_TEST

START_TEST(zeromq_takes_over_where_shared_memory_cannot_be_had)
{
    hub *listener = hub_open_with((hub_config){FREE_PORT});
    /* To a dialler, the door of a hub on another host is one that does not exist. */
    pthread_mutex_lock(&listener->lock);
    listener->terms.door[0] = 'x';
    pthread_mutex_unlock(&listener->lock);
    assert_fails(
        dial_attended(listener, (link_options){hub_endpoint(listener), "shm"}, &(frame_link *){0}),
        TREATY_ERROR_CONNECTION, "it is on another host");
    pair ends = pair_add(&(pair){listener, {hub_endpoint(listener)}});
    ck_assert_str_eq(link_transport(ends.link), "zmq");
    pair_close(&ends);
}
END_TEST

START_TEST(an_in_process_hub_refuses_other_processes)
{
    hub *listener = hub_open_with((hub_config){.liveness_timeout = 2});
    g_autoptr(process) outsider = client_start("echo", hub_endpoint(listener), OVER_SHM);
    ck_assert_int_eq(process_finish(outsider), 1);
    assert_contains(outsider->out, "only inside the RTI's own process");
    hub_free(listener);
}
END_TEST

START_TEST(a_hub_that_is_out_of_descriptors_says_so_and_recovers)
{
    pair first = pair_open(IN_PROCESS, (hub_config){0});
    struct rlimit before;
    getrlimit(RLIMIT_NOFILE, &before);
    int lowest_free = dup(STDERR_FILENO);
    close(lowest_free);
    /* The dialler gets the last one. */
    setrlimit(RLIMIT_NOFILE, &(struct rlimit){lowest_free + 1, before.rlim_max});
    treaty_status status = dial_attended(first.listener, first.options, &(frame_link *){NULL});
    setrlimit(RLIMIT_NOFILE, &before);
    assert_fails(status, TREATY_ERROR_CONNECTION, "ulimit -n");
    pair second = pair_add(&first);
    pair_hang_up(&second);
    pair_close(&first);
}
END_TEST

START_TEST(a_process_that_is_short_of_descriptors_gets_an_error)
{
    g_autofree char *endpoint = NULL;
    process *server = server_start(FREE_PORT, "30", &endpoint);
    struct rlimit before;
    getrlimit(RLIMIT_NOFILE, &before);
    frame_link *link = NULL;
    for (rlim_t limit = 0; !link; limit++) {
        setrlimit(RLIMIT_NOFILE, &(struct rlimit){limit, before.rlim_max});
        treaty_status status = link_dial(&(link_options){endpoint}, &link);
        setrlimit(RLIMIT_NOFILE, &before);
        if (status != TREATY_OK)
            assert_fails(status, TREATY_ERROR_SYSTEM, "ulimit -n");
    }
    link->methods->close(link);
    process_free(server);
}
END_TEST

static void ignore_signal(G_GNUC_UNUSED int number)
{
}

/* As under a profiler. */
START_TEST(frequent_signals_do_not_fail_the_opening_of_a_socket)
{
    void *context = NULL;
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = ignore_signal}, NULL);
    setitimer(ITIMER_REAL, &(struct itimerval){{0, 50}, {0, 50}}, NULL);
    for (int i = 0; i < 300; i++) {
        void *socket = NULL, *monitor = NULL;
        assert_ok(context_open(&context));
        assert_ok(socket_open(context, ZMQ_DEALER, &socket));
        assert_ok(monitor_open(context, socket, ZMQ_EVENT_ALL, &monitor));
        monitored_close(socket, monitor);
        context_close(context);
    }
    setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
}
END_TEST

Suite *setup_suite(void)
{
    Suite *suite = suite_create("setup");
    TCase *tests = add_case(suite, "setup");
    tcase_add_loop_test(tests, endpoints_are_understood_and_only_loopback_counts_as_local, 0,
                        G_N_ELEMENTS(spellings));
    tcase_add_test(tests, what_is_no_endpoint_is_named);
    tcase_add_test(tests, the_advertised_endpoint_can_be_dialled);
    tcase_add_loop_test(tests, two_hubs_do_not_cross_and_a_third_cannot_take_a_port_in_use, 0,
                        BETWEEN_PROCESSES);
    tcase_add_test(tests, a_socket_path_replaces_nothing_and_is_removed_afterwards);
    tcase_add_test(tests, no_rti_at_the_address_is_named_without_a_deadline);
    tcase_add_test(tests, dialling_a_silent_server_ends_at_the_deadline);
    tcase_add_loop_test(tests, the_ends_agree_on_a_transport_or_say_why_not, 0,
                        G_N_ELEMENTS(choices));
    tcase_add_test(tests, zeromq_takes_over_where_shared_memory_cannot_be_had);
    tcase_add_test(tests, an_in_process_hub_refuses_other_processes);
    tcase_add_test(tests, a_hub_that_is_out_of_descriptors_says_so_and_recovers);
    tcase_add_test(tests, a_process_that_is_short_of_descriptors_gets_an_error);
    tcase_add_test(tests, frequent_signals_do_not_fail_the_opening_of_a_socket);
    return suite;
}
