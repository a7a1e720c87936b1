/* Running a function in many processes at once, and giving up when one fails. */
#include "tests/bench/crowd.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

void fail(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    fprintf(stderr, "bench: %s\n", message);
    _exit(EXIT_FAILURE);
}

double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void *shared_memory(size_t size)
{
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED)
        fail("cannot map shared memory: %s", g_strerror(errno));
    return memory;
}

void die_with_parent(void *unused)
{
    (void)unused;
    prctl(PR_SET_PDEATHSIG, SIGTERM);
}

static void wait_for_one(void)
{
    int status = 0;
    pid_t child = wait(&status);
    if (WIFSIGNALED(status))
        fail("process %d ended: %s", (int)child, g_strsignal(WTERMSIG(status)));
    if (WEXITSTATUS(status))
        fail("process %d failed", (int)child);
}

measurement crowd_run(int count, crowd_member *member, void *context)
{
    measurement *each = shared_memory(count * sizeof *each);
    for (int i = 0; i < count; i++) {
        pid_t child = fork();
        if (child < 0)
            fail("cannot start process %d of %d: %s", i + 1, count, g_strerror(errno));
        if (child == 0) {
            die_with_parent(NULL);
            each[i] = member(i, context);
            _exit(EXIT_SUCCESS);
        }
    }
    for (int i = 0; i < count; i++)
        wait_for_one();
    measurement all = {0};
    for (int i = 0; i < count; i++) {
        all.seconds = MAX(all.seconds, each[i].seconds);
        all.items += each[i].items;
    }
    munmap(each, count * sizeof *each);
    return all;
}
