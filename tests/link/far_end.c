/* The other end of a link as a process of its own, for tests that stop, kill or fork it. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/link/fixture.h"

enum { IDLER_SECONDS = 120 };

static int report_failure(void)
{
    puts(treaty_error_message());
    return EXIT_FAILURE;
}

/* Shuts down on the frame "quit". */
static int serve(const char *listen, const char *timeout)
{
    hub *listener = NULL;
    hub_config config = {.listen = listen, .liveness_timeout = g_ascii_strtod(timeout, NULL)};
    if (hub_new(&listener, &config) != TREATY_OK)
        return report_failure();
    puts(hub_endpoint(listener));
    fflush(stdout);
    for (bool quit = false; !quit;) {
        hub_event event = next_event(listener);
        if (!event.frame)
            continue;
        hub_send(listener, event.peer, event.frame, event.size);
        quit = event.size == strlen("quit") && memcmp(event.frame, "quit", event.size) == 0;
    }
    hub_shut_down(listener, CLOSED_FOR_SHUTDOWN, "it was shut down");
    hub_free(listener);
    return EXIT_SUCCESS;
}

static void say(frame_link *link, const char *text)
{
    link->methods->send(link, text, strlen(text), LINK_FOREVER);
}

/* The child tries to use the link, and closes it as an exit handler would. */
static void fork_and_go_on(frame_link *link)
{
    pid_t child = fork();
    if (child == 0) {
        treaty_status status = link->methods->send(link, "child", strlen("child"), LINK_FOREVER);
        link->methods->close(link);
        _exit(status);
    }
    int status = 0;
    waitpid(child, &status, 0);
    say(link, treaty_status_name(WEXITSTATUS(status)));
}

/* The child just holds the descriptors, until the test ends it. */
static void fork_an_idler(frame_link *link)
{
    pid_t child = fork();
    if (child == 0) {
        sleep(IDLER_SECONDS);
        _exit(EXIT_SUCCESS);
    }
    if (child > 0)
        link->methods->send(link, &child, sizeof child, LINK_FOREVER);
}

static int play_client(const char *part, const char *endpoint, const char *transport)
{
    frame_link *link = NULL;
    if (link_dial(&(link_options){endpoint, transport}, &link) != TREATY_OK)
        return report_failure();
    say(link, "hello");
    if (g_str_equal(part, "fork"))
        fork_and_go_on(link);
    if (g_str_equal(part, "orphan"))
        fork_an_idler(link);
    while (g_str_equal(part, "ignore"))
        pause();
    const uint8_t *frame = NULL;
    size_t size = 0;
    while (link->methods->receive(link, &frame, &size, LINK_FOREVER) == TREATY_OK)
        link->methods->send(link, frame, size, LINK_FOREVER);
    int code = report_failure();
    link->methods->close(link);
    return code;
}

int far_end_main(char **words)
{
    if (g_strv_length(words) != 3) {
        fputs("This program takes no arguments.\n", stderr);
        return 2;
    }
    return g_str_equal(words[0], "serve") ? serve(words[1], words[2])
                                          : play_client(words[0], words[1], words[2]);
}
