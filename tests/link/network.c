/* What needs a network of its own: listening on every address, and a cut cable. */
#include <net/if.h>
#include <sched.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "ambassador/link/keys.h"
#include "tests/link/fixture.h"

static bool enter_own_network(void)
{
    return unshare(CLONE_NEWNET) == 0 || unshare(CLONE_NEWUSER | CLONE_NEWNET) == 0;
}

static void set_loopback(bool up)
{
    int control = socket(AF_INET, SOCK_DGRAM, 0);
    struct ifreq request = {.ifr_name = "lo", .ifr_flags = up ? IFF_UP : 0};
    ck_assert_int_eq(ioctl(control, SIOCSIFFLAGS, &request), 0);
    close(control);
}

static void isolate(void)
{
    ck_assert(enter_own_network());
    set_loopback(true);
}

START_TEST(both_ends_of_a_cut_link_name_the_silence)
{
    pair ends = pair_open(OVER_ZMQ, (hub_config){.liveness_timeout = 0.5});
    set_loopback(false);
    expect_end(ends.listener, ends.peer, "stopped or cut off");
    assert_fails(receive_any(ends.link, LINK_FOREVER), TREATY_ERROR_CONNECTION,
                 "stopped or cut off");
    pair_close(&ends);
}
END_TEST

START_TEST(keys_or_consent_open_every_address_and_the_known_port_is_the_default)
{
    const char *keys = _i ? scratch_path("site.keys") : NULL;
    if (keys)
        assert_ok(keys_create_site(keys));
    hub *listener = hub_open_with((hub_config){"*", .keys = keys, .insecure = !keys});
    ck_assert_str_eq(hub_endpoint(listener), "tcp://0.0.0.0:15160");
    g_unsetenv("TREATY_RTI");
    pair ends = pair_add(&(pair){listener, {.transport = "zmq", .keys = keys}});
    pair_close(&ends);
}
END_TEST

static bool networks_can_be_made(void)
{
    pid_t child = fork();
    if (child == 0)
        _exit(!enter_own_network());
    int status = -1;
    waitpid(child, &status, 0);
    return status == 0;
}

Suite *network_suite(void)
{
    Suite *suite = suite_create("network");
    if (!networks_can_be_made()) {
        puts("Skipping the network suite: this user cannot make a network namespace.");
        return suite;
    }
    TCase *tests = add_case(suite, "network");
    tcase_add_checked_fixture(tests, isolate, NULL);
    tcase_add_test(tests, both_ends_of_a_cut_link_name_the_silence);
    tcase_add_loop_test(tests, keys_or_consent_open_every_address_and_the_known_port_is_the_default,
                        0, 2);
    return suite;
}
