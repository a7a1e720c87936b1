/* An empty step through a hub, over ZeroMQ and over shared memory. Process 0 is the hub. */
#include "tests/bench/floor.h"

#include <limits.h>
#include <linux/futex.h>
#include <sched.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>
#include <zmq.h>

#include "tests/bench/crowd.h"

enum { MESSAGE_BYTES = 64, YIELDS_BEFORE_SLEEP = 50, CACHE_LINE = 64 };

/* A count that processes can wait on. It may wrap. */
typedef struct {
    _Alignas(CACHE_LINE) atomic_uint count;
    atomic_uint sleepers;
} beacon;

/* In shared memory. */
typedef struct {
    beacon requests, grants, listening;
    char endpoint[64];
    int clients, warm_up, steps;
} star;

static void beacon_wait(beacon *self, unsigned target)
{
    unsigned seen;
    for (int tries = 0; (seen = self->count) != target; tries++) {
        if (tries < YIELDS_BEFORE_SLEEP) {
            sched_yield();
        } else {
            self->sleepers++;
            syscall(SYS_futex, &self->count, FUTEX_WAIT, seen, NULL, NULL, 0);
            self->sleepers--;
        }
    }
}

/* Adds one, and wakes the sleepers if that reaches what they wait for. */
static void beacon_raise(beacon *self, unsigned target)
{
    if (++self->count == target && self->sleepers)
        syscall(SYS_futex, &self->count, FUTEX_WAKE, INT_MAX, NULL, NULL, 0);
}

static measurement shm_member(int index, void *context)
{
    star *self = context;
    double start = 0;
    for (int step = 1; step <= self->warm_up + self->steps; step++) {
        unsigned all_requests = (unsigned)step * (unsigned)self->clients;
        if (index == 0) {
            if (step == self->warm_up + 1)
                start = seconds_now();
            beacon_wait(&self->requests, all_requests);
            beacon_raise(&self->grants, step);
        } else {
            beacon_raise(&self->requests, all_requests);
            beacon_wait(&self->grants, step);
        }
    }
    return (measurement){.seconds = index == 0 ? seconds_now() - start : 0};
}

static int checked(int result)
{
    if (result < 0)
        fail("ZeroMQ: %s", zmq_strerror(zmq_errno()));
    return result;
}

static double zmq_hub(star *self, void *router)
{
    size_t room = sizeof self->endpoint;
    checked(zmq_bind(router, "tcp://127.0.0.1:*"));
    checked(zmq_getsockopt(router, ZMQ_LAST_ENDPOINT, self->endpoint, &room));
    beacon_raise(&self->listening, 1);

    struct sender {
        char id[16];
        int size;
    } *senders = g_new(struct sender, self->clients);
    char message[MESSAGE_BYTES];
    double start = 0;
    for (int step = 0; step < self->warm_up + self->steps; step++) {
        if (step == self->warm_up)
            start = seconds_now();
        for (struct sender *it = senders; it < senders + self->clients; it++) {
            it->size = checked(zmq_recv(router, it->id, sizeof it->id, 0));
            checked(zmq_recv(router, message, sizeof message, 0));
        }
        for (const struct sender *it = senders; it < senders + self->clients; it++) {
            checked(zmq_send(router, it->id, (size_t)it->size, ZMQ_SNDMORE));
            checked(zmq_send(router, message, sizeof message, 0));
        }
    }
    g_free(senders);
    return seconds_now() - start;
}

static void zmq_client(star *self, void *dealer)
{
    char message[MESSAGE_BYTES] = {0};
    beacon_wait(&self->listening, 1);
    checked(zmq_connect(dealer, self->endpoint));
    for (int step = 0; step < self->warm_up + self->steps; step++) {
        checked(zmq_send(dealer, message, sizeof message, 0));
        checked(zmq_recv(dealer, message, sizeof message, 0));
    }
}

static measurement zmq_member(int index, void *context)
{
    void *zmq = zmq_ctx_new();
    void *socket = zmq_socket(zmq, index == 0 ? ZMQ_ROUTER : ZMQ_DEALER);
    measurement measured = {0};
    if (index == 0)
        measured.seconds = zmq_hub(context, socket);
    else
        zmq_client(context, socket);
    zmq_close(socket);
    zmq_ctx_term(zmq);
    return measured;
}

double floor_seconds(const settings *chosen)
{
    star *self = shared_memory(sizeof *self);
    self->clients = chosen->federates;
    self->warm_up = warm_up_steps(chosen);
    self->steps = chosen->steps;
    crowd_member *member = chosen->transport == OVER_ZMQ_TCP ? zmq_member : shm_member;
    double seconds = crowd_run(1 + self->clients, member, self).seconds;
    munmap(self, sizeof *self);
    return seconds;
}
