/* The meeting directory. Beside the address files it holds "share-N", with each share's state and
 * a count that rises while it lives, and "end", with the outcome. Files appear by renaming, so a
 * reader never sees half of one, and no two hosts' clocks are compared. */
#include "rti/cli/run/meeting.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <string.h>
#include <unistd.h>

#include "fom/error.h"

#define POLL_PERIOD (50 * G_TIME_SPAN_MILLISECOND)
#define LONGEST_BEAT_PERIOD (5 * G_TIME_SPAN_SECOND)
#define SUCCESS "done"

typedef struct {
    char *text; /* Of its file; NULL until it has arrived */
    int64_t changed, read;
} sighting;

struct run_meeting {
    run_share share;
    char *directory;
    bool entered;
    int64_t patience, began, last_poll, last_beat;
    share_state state;
    unsigned beats;
    sighting *shares; /* Share 0 watches all others, and they watch it */
};

run_meeting *meeting_new(const run_share *share, const char *place, int64_t patience)
{
    run_meeting *self = g_new0(run_meeting, 1);
    self->share = *share;
    g_autofree char *path = share->count > 1
                                ? g_strconcat("treaty-run", share->job, NULL)
                                : g_build_filename(g_get_tmp_dir(), "treaty-run-XXXXXX", NULL);
    self->directory = g_canonicalize_filename(path, place);
    self->patience = patience;
    self->began = g_get_monotonic_time();
    self->state = SHARE_RUNNING;
    self->shares = g_new0(sighting, share->count);
    return self;
}

static void remove_directory(const run_meeting *self)
{
    g_autoptr(GDir) listing = g_dir_open(self->directory, 0, NULL);
    for (const char *name; listing && (name = g_dir_read_name(listing));) {
        g_autofree char *path = meeting_path(self, name);
        g_remove(path);
    }
    g_rmdir(self->directory);
}

void meeting_free(run_meeting *self)
{
    if (self->entered && self->share.index == 0)
        remove_directory(self);
    for (unsigned i = 0; i < self->share.count; i++)
        g_free(self->shares[i].text);
    g_free(self->shares);
    g_free(self->directory);
    g_free(self);
}

char *meeting_path(const run_meeting *self, const char *name)
{
    return g_build_filename(self->directory, name, NULL);
}

/* NFS remembers for many seconds that a name was missing, unless its directory is opened. */
static void refresh(const char *directory)
{
    GDir *listing = g_dir_open(directory, 0, NULL);
    if (listing)
        g_dir_close(listing);
}

char *meeting_read(const run_meeting *self, const char *name)
{
    refresh(self->directory);
    g_autofree char *path = meeting_path(self, name);
    char *text = NULL;
    return g_file_get_contents(path, &text, NULL, NULL) ? g_strchomp(text) : NULL;
}

/* A write that fails shows at the other shares, as silence. */
static void post(const run_meeting *self, const char *name, const char *text)
{
    if (!self->entered || self->share.count == 1)
        return;
    g_autofree char *path = meeting_path(self, name);
    g_file_set_contents_full(path, text, -1, G_FILE_SET_CONTENTS_CONSISTENT, 0600, NULL);
}

void meeting_set_state(run_meeting *self, share_state state)
{
    self->state = state;
    self->last_beat = g_get_monotonic_time();
    g_autofree char *name = g_strdup_printf("share-%u", self->share.index);
    g_autofree char *text = g_strdup_printf("%c %u", state, self->beats++);
    post(self, name, text);
}

static treaty_status make_directory(run_meeting *self)
{
    if (self->share.count == 1 ? g_mkdtemp(self->directory) != NULL
                               : g_mkdir(self->directory, 0700) == 0)
        return TREATY_OK;
    if (errno == EEXIST)
        return error_set(TREATY_ERROR_EXISTS,
                         "%s exists, so another run is using it or has crashed; remove it, or "
                         "give --meet another directory",
                         self->directory);
    return error_set(TREATY_ERROR_SYSTEM, "cannot make %s: %s", self->directory, g_strerror(errno));
}

static treaty_status find_directory(const run_meeting *self)
{
    g_autofree char *place = g_path_get_dirname(self->directory);
    refresh(place);
    GStatBuf status;
    if (g_stat(self->directory, &status) == 0)
        /* Whoever can write there chooses the RTI and its keys. */
        return status.st_uid == geteuid()
                   ? TREATY_OK
                   : error_set(TREATY_ERROR_ACCESS,
                               "%s belongs to another user; give --meet another directory",
                               self->directory);
    if (g_get_monotonic_time() - self->began < self->patience)
        return TREATY_IDLE;
    return error_set(TREATY_ERROR_TIMEOUT,
                     "share 0 has not made %s; give --meet a directory that all hosts see",
                     self->directory);
}

treaty_status meeting_enter(run_meeting *self)
{
    TRY(self->share.index == 0 ? make_directory(self) : find_directory(self));
    self->entered = true;
    self->began = g_get_monotonic_time();
    meeting_set_state(self, SHARE_RUNNING);
    return TREATY_OK;
}

void meeting_end(run_meeting *self, const char *reason)
{
    g_autofree char *earlier = meeting_read(self, "end");
    g_autofree char *text =
        reason ? g_strdup_printf("share %u: %s", self->share.index, reason) : g_strdup(SUCCESS);
    if (!earlier)
        post(self, "end", text);
}

static int64_t beat_period(const run_meeting *self)
{
    return MIN(self->patience / 4, LONGEST_BEAT_PERIOD);
}

/* Reads a share's file, if that was last done more than `period` ago. */
static const sighting *look_at(run_meeting *self, unsigned index, int64_t period)
{
    sighting *seen = &self->shares[index];
    int64_t now = g_get_monotonic_time();
    if (seen->read && now - seen->read < period)
        return seen;
    g_autofree char *name = g_strdup_printf("share-%u", index);
    g_autofree char *text = meeting_read(self, name);
    seen->read = now;
    if (text && g_strcmp0(text, seen->text) != 0) {
        g_free(seen->text);
        seen->text = g_steal_pointer(&text);
        seen->changed = now;
    }
    return seen;
}

static bool is_lost(const run_meeting *self, const sighting *seen)
{
    return seen->read - MAX(seen->changed, self->began) > self->patience;
}

static treaty_status watch_shares(run_meeting *self)
{
    bool leads = self->share.index == 0;
    /* Only the first share that is still running is read often: the file system is everyone's. */
    bool all_done = leads && self->state == SHARE_DONE;
    for (unsigned i = leads ? 1 : 0; i < (leads ? self->share.count : 1); i++) {
        const sighting *seen = &self->shares[i];
        bool was_done = seen->text && seen->text[0] != SHARE_RUNNING;
        seen = look_at(self, i, all_done && !was_done ? 0 : beat_period(self));
        if (is_lost(self, seen))
            return error_set(TREATY_ERROR_TIMEOUT,
                             seen->text ? "share %u has stopped writing to %s"
                                        : "share %u has not arrived in %s; every task must run "
                                          "\"treaty run\" and see that directory (under mpirun, "
                                          "write \"::\" for \":\")",
                             i, self->directory);
        all_done = all_done && seen->text && seen->text[0] == SHARE_DONE;
    }
    if (!all_done)
        return TREATY_IDLE;
    meeting_end(self, NULL);
    return TREATY_OK;
}

treaty_status meeting_poll(run_meeting *self)
{
    if (self->share.count == 1)
        return self->state == SHARE_DONE ? TREATY_OK : TREATY_IDLE;
    int64_t now = g_get_monotonic_time();
    if (!self->entered || now - self->last_poll < POLL_PERIOD)
        return TREATY_IDLE;
    self->last_poll = now;
    if (now - self->last_beat >= beat_period(self))
        meeting_set_state(self, self->state);
    g_autofree char *end = meeting_read(self, "end");
    if (!end)
        return watch_shares(self);
    return strcmp(end, SUCCESS) == 0 ? TREATY_OK : error_set(TREATY_ERROR_STOPPED, "%s", end);
}

bool meeting_is_needed(run_meeting *self)
{
    for (unsigned i = 1; self->entered && self->share.index == 0 && i < self->share.count; i++) {
        const sighting *seen = &self->shares[i];
        if (seen->text && seen->text[0] == SHARE_LEFT)
            continue;
        seen = look_at(self, i, 0);
        if (!is_lost(self, seen) && !(seen->text && seen->text[0] == SHARE_LEFT))
            return true;
    }
    return false;
}
