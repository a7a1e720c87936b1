/* Relaying output. One queue serves both sinks, so lines stay whole when the two are one pipe. */
#include "rti/cli/run/output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

enum {
    READ_SIZE = 1 << 16,
    LONGEST_HELD_LINE = 1 << 20, /* A longer one goes out in pieces */
    FULL_QUEUE = 1 << 20,        /* Past this the children wait for the reader */
    READS_PER_DRAIN = 16,        /* Empties any pipe, yet ends if its writer does not */
};

typedef struct {
    int source, sink;
    char *prefix;
    GString *held; /* The start of a line */
    bool mid_line; /* Part of that line has gone out */
} stream;

typedef struct {
    int sink;
    GString *text;
    size_t written;
} chunk;

struct output_relay {
    GPtrArray *streams;
    GQueue chunks;
    size_t queued;
    int failure;
};

static void free_stream(void *data)
{
    stream *self = data;
    close(self->source);
    g_free(self->prefix);
    g_string_free(self->held, TRUE);
    g_free(self);
}

static void free_chunk(void *data)
{
    g_string_free(((chunk *)data)->text, TRUE);
    g_free(data);
}

output_relay *output_new(void)
{
    output_relay *self = g_new0(output_relay, 1);
    self->streams = g_ptr_array_new_with_free_func(free_stream);
    return self;
}

void output_free(output_relay *self)
{
    g_ptr_array_unref(self->streams);
    g_queue_clear_full(&self->chunks, free_chunk);
    g_free(self);
}

/* Programs hold their output back unless it goes to a terminal, so a person who watches one would
 * see nothing until the end. */
static bool open_terminal(int like, int ends[2])
{
    int master = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    if (master < 0)
        return false;
    const char *name = grantpt(master) == 0 && unlockpt(master) == 0 ? ptsname(master) : NULL;
    int slave = name ? open(name, O_RDWR | O_NOCTTY | O_CLOEXEC) : -1;
    if (slave < 0) {
        close(master);
        return false;
    }
    struct termios modes;
    if (tcgetattr(slave, &modes) == 0) {
        modes.c_oflag &= ~(tcflag_t)OPOST;
        tcsetattr(slave, TCSANOW, &modes);
    }
    struct winsize size;
    if (ioctl(like, TIOCGWINSZ, &size) == 0)
        ioctl(slave, TIOCSWINSZ, &size);
    ends[0] = master;
    ends[1] = slave;
    return true;
}

int output_open(output_relay *self, const char *prefix, int sink)
{
    if (!*prefix && isatty(sink))
        return fcntl(sink, F_DUPFD_CLOEXEC, 0);
    int ends[2];
    bool watched = sink == STDOUT_FILENO && isatty(sink);
    if (!(watched && open_terminal(sink, ends)) && pipe2(ends, O_CLOEXEC) != 0)
        return -1;
    fcntl(ends[0], F_SETFL, O_NONBLOCK);
    stream *added = g_new(stream, 1);
    *added = (stream){ends[0], sink, g_strdup(prefix), g_string_new(NULL), false};
    g_ptr_array_add(self->streams, added);
    return ends[1];
}

static void enqueue(output_relay *self, int sink, const char *text, size_t length)
{
    chunk *last = g_queue_peek_tail(&self->chunks);
    if (!last || last->sink != sink || last->text->len >= READ_SIZE) {
        last = g_new(chunk, 1);
        *last = (chunk){sink, g_string_new(NULL), 0};
        g_queue_push_tail(&self->chunks, last);
    }
    g_string_append_len(last->text, text, (gssize)length);
    self->queued += length;
}

static void pass_on(output_relay *self, stream *from, const char *text, size_t length)
{
    if (!from->mid_line)
        enqueue(self, from->sink, from->prefix, strlen(from->prefix));
    enqueue(self, from->sink, from->held->str, from->held->len);
    enqueue(self, from->sink, text, length);
    g_string_truncate(from->held, 0);
    from->mid_line = text[length - 1] != '\n';
}

static void end_line(output_relay *self, stream *from)
{
    if (from->held->len || from->mid_line)
        pass_on(self, from, "\n", 1);
}

typedef enum { STREAM_EMPTY, STREAM_READ, STREAM_ENDED } stream_state;

static stream_state read_stream(output_relay *self, stream *from)
{
    char buffer[READ_SIZE];
    ssize_t got = read(from->source, buffer, sizeof buffer);
    if (got < 0 && (errno == EAGAIN || errno == EINTR))
        return STREAM_EMPTY;
    if (got <= 0) {
        end_line(self, from);
        return STREAM_ENDED;
    }
    for (const char *at = buffer, *end = buffer + got; at < end;) {
        const char *newline = memchr(at, '\n', (size_t)(end - at));
        size_t length = (size_t)((newline ? newline + 1 : end) - at);
        if (newline || from->held->len > LONGEST_HELD_LINE)
            pass_on(self, from, at, length);
        else
            g_string_append_len(from->held, at, (gssize)length);
        at += length;
    }
    return STREAM_READ;
}

static void drain(output_relay *self)
{
    for (unsigned i = 0; i < self->streams->len; i++)
        for (int reads = 0; reads < READS_PER_DRAIN; reads++)
            if (read_stream(self, self->streams->pdata[i]) != STREAM_READ)
                break;
}

/* A sink that polls as writable takes PIPE_BUF bytes without blocking. It cannot be made
 * non-blocking, because the shell shares that flag. */
static void write_queue(output_relay *self)
{
    for (chunk *first; (first = g_queue_peek_head(&self->chunks));) {
        if (poll(&(struct pollfd){first->sink, POLLOUT, 0}, 1, 0) <= 0)
            return;
        size_t left = first->text->len - first->written;
        ssize_t put = write(first->sink, first->text->str + first->written, MIN(left, PIPE_BUF));
        if (put < 0 && (errno == EAGAIN || errno == EINTR))
            return;
        if (put < 0 && !self->failure)
            self->failure = errno;
        size_t done = put < 0 ? left : (size_t)put;
        first->written += done;
        self->queued -= done;
        if (done == left)
            free_chunk(g_queue_pop_head(&self->chunks));
    }
}

void output_say(output_relay *self, const char *line)
{
    drain(self);
    enqueue(self, STDERR_FILENO, line, strlen(line));
    enqueue(self, STDERR_FILENO, "\n", 1);
}

static int milliseconds_until(int64_t deadline)
{
    int64_t left = deadline - g_get_monotonic_time();
    return left <= 0 ? 0 : (int)MIN(left / G_TIME_SPAN_MILLISECOND + 1, INT_MAX);
}

void output_relay_once(output_relay *self, int wake, int64_t deadline)
{
    unsigned count = self->queued < FULL_QUEUE ? self->streams->len : 0;
    g_autofree struct pollfd *watched = g_new(struct pollfd, count + 2);
    for (unsigned i = 0; i < count; i++)
        watched[i] = (struct pollfd){((stream *)self->streams->pdata[i])->source, POLLIN, 0};
    const chunk *first = g_queue_peek_head(&self->chunks);
    watched[count] = (struct pollfd){first ? first->sink : -1, POLLOUT, 0};
    watched[count + 1] = (struct pollfd){wake, POLLIN, 0};
    if (poll(watched, count + 2, milliseconds_until(deadline)) <= 0)
        return;
    for (unsigned i = 0, kept = 0; i < count; i++) {
        if (watched[i].revents && read_stream(self, self->streams->pdata[kept]) == STREAM_ENDED)
            g_ptr_array_remove_index(self->streams, kept);
        else
            kept++;
    }
    write_queue(self);
}

void output_close_streams(output_relay *self)
{
    drain(self);
    for (unsigned i = 0; i < self->streams->len; i++)
        end_line(self, self->streams->pdata[i]);
    g_ptr_array_set_size(self->streams, 0);
}

bool output_is_pending(const output_relay *self)
{
    return self->chunks.length > 0;
}

int output_failure(const output_relay *self)
{
    return self->failure;
}
