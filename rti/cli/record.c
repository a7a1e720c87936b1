/* `treaty record`: joins a federation as a tap, and writes its events as they are decided. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ambassador/connection.h"
#include "ambassador/settings.h"
#include "fom/error.h"
#include "rti/cli/commands.h"
#include "rti/cli/recording/writer.h"

enum { WRITE_BYTES = 1 << 16 };

#define FIRST_BYTES "{\"event\":\"recording\",\"format\":\"" RECORDING_FORMAT "\""

typedef struct {
    const char *path, *ready_file, *copies_file;
    int file;
    bool replaces; /* An old recording, once there is something to put in its place */
    conduit rti;
    recording_writer *writer;
    GString *lines;
    bool resigning;
} recorder;

/* A signal handler has no other way to reach it. */
static frame_link *volatile interruptible;

static void on_signal(G_GNUC_UNUSED int signal_number)
{
    if (interruptible)
        interruptible->methods->interrupt(interruptible);
}

static treaty_status cannot_write(const recorder *self)
{
    return error_set(TREATY_ERROR_SYSTEM, "cannot write %s: %s", self->path, g_strerror(errno));
}

static treaty_status open_output(recorder *self)
{
    if (strcmp(self->path, "-") == 0) {
        self->file = STDOUT_FILENO;
        return TREATY_OK;
    }
    struct stat about;
    self->replaces = stat(self->path, &about) == 0 && S_ISREG(about.st_mode) && about.st_size > 0;
    self->file = open(self->path, (self->replaces ? O_RDWR : O_WRONLY) | O_CREAT | O_CLOEXEC, 0666);
    if (self->file < 0)
        return cannot_write(self);
    char start[sizeof FIRST_BYTES] = {0};
    if (self->replaces &&
        (pread(self->file, start, sizeof start - 1, 0) < 0 || strcmp(start, FIRST_BYTES) != 0))
        return error_set(TREATY_ERROR_EXISTS,
                         "%s exists and is not a recording; remove it, or choose another name",
                         self->path);
    return TREATY_OK;
}

static treaty_status write_lines(recorder *self)
{
    if (self->lines->len && self->replaces && ftruncate(self->file, 0) != 0)
        return cannot_write(self);
    self->replaces &= self->lines->len == 0;
    for (size_t written = 0; written < self->lines->len;) {
        ssize_t count = write(self->file, self->lines->str + written, self->lines->len - written);
        if (count < 0 && errno != EINTR)
            return cannot_write(self);
        written += (size_t)MAX(count, 0);
    }
    g_string_truncate(self->lines, 0);
    return TREATY_OK;
}

/* Lines go to the file whenever the link runs dry, so a crash costs only what was in flight. */
static treaty_status next_record(recorder *self, record *next)
{
    if (self->lines->len >= WRITE_BYTES)
        TRY(write_lines(self));
    treaty_status status = conduit_next(&self->rti, next, 0);
    if (status != TREATY_ERROR_TIMEOUT)
        return status;
    TRY(write_lines(self));
    return conduit_next(&self->rti, next, LINK_FOREVER);
}

static treaty_status say_ready(const recorder *self)
{
    g_autoptr(GError) error = NULL;
    if (self->ready_file && !g_file_set_contents(self->ready_file, "ready\n", -1, &error))
        return error_set(TREATY_ERROR_SYSTEM, "%s", error->message);
    return TREATY_OK;
}

static treaty_status record_until_the_end(recorder *self)
{
    for (;;) {
        record next;
        reply_message reply;
        ended_message ended;
        treaty_status status = next_record(self, &next);
        if (status == TREATY_ERROR_INTERRUPTED && writer_has_begun(self->writer) &&
            !self->resigning) {
            self->resigning = true;
            put_resign(&self->rti.out, &(resign_message){TREATY_RESIGN_DELETE});
            continue;
        }
        TRY(status);
        if (next.type == RECORD_ENDED && get_ended(&next, &ended)) {
            if (!writer_has_begun(self->writer))
                return refusal_in(&next);
            write_end(self->lines, ended.status == TREATY_OK ? RECORDER_STOPPED : ended.reason);
            return TREATY_OK;
        }
        if (next.type == RECORD_REPLY && get_reply(&next, &reply))
            TRY(reply.status == TREATY_OK ? say_ready(self) : refusal_in(&next));
        else
            TRY(writer_take(self->writer, &next, self->lines));
    }
}

static treaty_status run_recorder(recorder *self, const treaty_join_options *given)
{
    treaty_join_options options;
    TRY(settle_join_options(&options, given));
    if (self->copies_file)
        TRY(writer_read_copies(self->writer, self->copies_file));
    TRY(conduit_open(&self->rti, NULL,
                     &(link_options){options.rti, NULL, options.keys, LINK_FOREVER}));
    TRY(open_output(self));
    interruptible = self->rti.link;
    struct sigaction action = {.sa_handler = on_signal};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    put_join(&self->rti.out,
             &(join_message){options.federation, "recorder", .observer = true, .tap = true});
    treaty_status status = record_until_the_end(self);
    if (status == TREATY_ERROR_INTERRUPTED && !writer_has_begun(self->writer))
        return error_set(status, "nothing was recorded: federation \"%s\" never started",
                         options.federation);
    g_autofree char *message = g_strdup(treaty_error_message());
    TRY(write_lines(self));
    return error_set(status, "%s", message);
}

int command_record(int argc, char **argv)
{
    g_autofree char *rti = NULL, *federation = NULL, *keys = NULL, *ready_file = NULL;
    g_autofree char *copies_file = NULL;
    const GOptionEntry entries[] = {
        {"rti", 0, 0, G_OPTION_ARG_STRING, &rti, "The RTI (TREATY_RTI)", "ENDPOINT"},
        {"federation", 0, 0, G_OPTION_ARG_STRING, &federation, "The federation (TREATY_FEDERATION)",
         "NAME"},
        {"keys", 0, 0, G_OPTION_ARG_FILENAME, &keys, "Keys from `treaty keygen` (TREATY_KEYS)",
         "FILE"},
        {"ready-file", 0, 0, G_OPTION_ARG_FILENAME, &ready_file,
         "Write this once no event can be missed", "FILE"},
        {"copies-file", 0, G_OPTION_FLAG_HIDDEN, G_OPTION_ARG_FILENAME, &copies_file},
        {0},
    };
    g_autoptr(GOptionContext) options = cli_options(
        "FILE",
        "Write a federation's events to FILE (\"-\" for standard output) as JSON Lines, until\n"
        "it ends or Ctrl-C. Started first, this waits for the federation and misses nothing.",
        entries);
    cli_parse(options, &argc, &argv, 1, 1);
    g_autoptr(GString) lines = g_string_new(NULL);
    recorder self = {argv[1], ready_file, copies_file, -1, .writer = writer_new(), .lines = lines};
    treaty_status status =
        run_recorder(&self, TREATY_SIZED(treaty_join_options, .rti = rti, .federation = federation,
                                         .keys = keys));
    if (self.file > STDOUT_FILENO && close(self.file) != 0 && status == TREATY_OK)
        status = cannot_write(&self);
    int code = status == TREATY_OK ? EXIT_SUCCESS : cli_fail("%s", treaty_error_message());
    interruptible = NULL;
    conduit_close(&self.rti);
    writer_free(self.writer);
    return code;
}
