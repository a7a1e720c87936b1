/* Reading and writing key files, which are GLib key files with keys in ZeroMQ's Z85 text. */
#include "ambassador/link/keys.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zmq.h>

#include "fom/error.h"

enum { KEYS_VERSION = 1, LARGEST_FILE = 16 << 20, LONGEST_NAME = 64 };

typedef char key_text[KEY_TEXT_BYTES];

struct link_keys {
    char *path;
    GKeyFile *file;
    key_text server_public, server_secret; /* A member's file leaves the secret empty */
    key_text member_public, member_secret;
    GHashTable *allowed;
};

void keys_free(link_keys *self)
{
    if (!self)
        return;
    g_free(self->path);
    g_key_file_free(self->file);
    g_hash_table_unref(self->allowed);
    explicit_bzero(self, sizeof *self);
    g_free(self);
}

static treaty_status need_curve(void)
{
    if (!zmq_has("curve"))
        return error_set(TREATY_ERROR_SYSTEM, "keys need a ZeroMQ that was built with CURVE");
    return TREATY_OK;
}

static treaty_status read_key(const link_keys *self, const char *group, const char *name,
                              key_text key)
{
    g_autofree char *text = g_key_file_get_value(self->file, group, name, NULL);
    uint8_t bytes[KEY_BYTES];
    if (!text || strlen(g_strstrip(text)) != KEY_TEXT_BYTES - 1 || !zmq_z85_decode(bytes, text))
        return error_set(TREATY_ERROR_ACCESS,
                         "key file %s: \"%s\" under [%s] is missing or is not a key; make a new "
                         "file with `treaty keygen`",
                         self->path, name, group);
    g_strlcpy(key, text, KEY_TEXT_BYTES);
    return TREATY_OK;
}

static treaty_status read_site(link_keys *self)
{
    key_text derived;
    TRY(read_key(self, "server", "secret", self->server_secret));
    zmq_curve_public(derived, self->server_secret);
    if (!g_str_equal(derived, self->server_public))
        return error_set(TREATY_ERROR_ACCESS,
                         "key file %s: the two keys under [server] do not belong together",
                         self->path);
    g_auto(GStrv) names = g_key_file_get_keys(self->file, "allowed", NULL, NULL);
    for (char **name = names; name && *name; name++) {
        key_text key;
        TRY(read_key(self, "allowed", *name, key));
        g_hash_table_add(self->allowed, g_strdup(key));
    }
    return TREATY_OK;
}

static treaty_status read_file(link_keys *self)
{
    struct stat about;
    if (stat(self->path, &about) < 0 || access(self->path, R_OK) < 0)
        return error_set(TREATY_ERROR_ACCESS,
                         "cannot read key file %s: %s; `treaty keygen` makes one", self->path,
                         g_strerror(errno));
    /* The parser's message is left out, because it would quote a line that may be a secret. */
    if (!S_ISREG(about.st_mode) || about.st_size > LARGEST_FILE ||
        !g_key_file_load_from_file(self->file, self->path, G_KEY_FILE_KEEP_COMMENTS, NULL) ||
        !g_key_file_has_key(self->file, "treaty-keys", "version", NULL))
        return error_set(TREATY_ERROR_ACCESS, "%s is not a key file; `treaty keygen` makes one",
                         self->path);
    int version = g_key_file_get_integer(self->file, "treaty-keys", "version", NULL);
    if (version != KEYS_VERSION)
        return error_set(TREATY_ERROR_ACCESS,
                         "key file %s has version %d, and this release of Treaty reads version %d",
                         self->path, version, KEYS_VERSION);
    if (about.st_mode & (S_IROTH | S_IWOTH))
        return error_set(TREATY_ERROR_ACCESS,
                         "key file %s holds a secret, but is open to all users; `chmod 600` it",
                         self->path);
    TRY(read_key(self, "server", "public", self->server_public));
    TRY(read_key(self, "member", "secret", self->member_secret));
    zmq_curve_public(self->member_public, self->member_secret);
    return g_key_file_has_key(self->file, "server", "secret", NULL) ? read_site(self) : TREATY_OK;
}

treaty_status keys_load(const char *path, link_keys **loaded)
{
    TRY(need_curve());
    g_autoptr(link_keys) self = g_new0(link_keys, 1);
    self->path = g_strdup(path);
    self->file = g_key_file_new();
    self->allowed = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    TRY(read_file(self));
    *loaded = g_steal_pointer(&self);
    return TREATY_OK;
}

/* A socket that refused a key would go on in clear text, so every result counts. */
static treaty_status set_option(void *socket, int option, const void *value, size_t size)
{
    if (zmq_setsockopt(socket, option, value, size) < 0)
        return error_set(TREATY_ERROR_SYSTEM, "ZeroMQ refused a key: %s", zmq_strerror(errno));
    return TREATY_OK;
}

treaty_status keys_secure_dialler(const link_keys *self, void *socket)
{
    TRY(set_option(socket, ZMQ_CURVE_SERVERKEY, self->server_public, KEY_TEXT_BYTES));
    TRY(set_option(socket, ZMQ_CURVE_PUBLICKEY, self->member_public, KEY_TEXT_BYTES));
    return set_option(socket, ZMQ_CURVE_SECRETKEY, self->member_secret, KEY_TEXT_BYTES);
}

static treaty_status need_site(const link_keys *self)
{
    if (!*self->server_secret)
        return error_set(TREATY_ERROR_ACCESS,
                         "%s is a member's key file, which can only connect; use the site's file "
                         "that it was made from",
                         self->path);
    return TREATY_OK;
}

treaty_status keys_secure_listener(const link_keys *self, void *socket)
{
    TRY(need_site(self));
    TRY(set_option(socket, ZMQ_CURVE_SERVER, &(int){1}, sizeof(int)));
    TRY(set_option(socket, ZMQ_CURVE_SECRETKEY, self->server_secret, KEY_TEXT_BYTES));
    return set_option(socket, ZMQ_ZAP_DOMAIN, "treaty", strlen("treaty"));
}

key_standing keys_judge(const link_keys *self, const uint8_t public_key[KEY_BYTES])
{
    key_text text;
    if (!zmq_z85_encode(text, public_key, KEY_BYTES) || !g_hash_table_contains(self->allowed, text))
        return KEY_UNLISTED;
    return g_str_equal(text, self->member_public) ? KEY_OF_SITE : KEY_OF_MEMBER;
}

static treaty_status make_pair(key_text public_key, key_text secret_key)
{
    TRY(need_curve());
    if (zmq_curve_keypair(public_key, secret_key) < 0)
        return error_set(TREATY_ERROR_SYSTEM, "cannot make a key: %s", zmq_strerror(errno));
    return TREATY_OK;
}

static GKeyFile *file_new(const char *comment, const char *server_public, const char *member_secret)
{
    GKeyFile *file = g_key_file_new();
    g_key_file_set_integer(file, "treaty-keys", "version", KEYS_VERSION);
    g_key_file_set_comment(file, "treaty-keys", NULL, comment, NULL);
    g_key_file_set_value(file, "server", "public", server_public);
    g_key_file_set_value(file, "member", "secret", member_secret);
    return file;
}

static treaty_status write_new(const char *path, GKeyFile *file)
{
    int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (descriptor < 0 && errno == EEXIST)
        return error_set(TREATY_ERROR_EXISTS,
                         "%s exists, and keys are never overwritten; choose another name", path);
    if (descriptor < 0)
        return error_set(TREATY_ERROR_SYSTEM, "cannot create %s: %s", path, g_strerror(errno));
    gsize size = 0;
    g_autofree char *text = g_key_file_to_data(file, &size, NULL);
    errno = ENOSPC; /* What a short write means */
    bool written = write(descriptor, text, size) == (ssize_t)size && fsync(descriptor) == 0;
    int cause = errno;
    close(descriptor);
    if (written)
        return TREATY_OK;
    unlink(path);
    return error_set(TREATY_ERROR_SYSTEM, "cannot write %s: %s", path, g_strerror(cause));
}

treaty_status keys_create_site(const char *path)
{
    key_text server_public, server_secret, member_public, member_secret;
    TRY(make_pair(server_public, server_secret));
    TRY(make_pair(member_public, member_secret));
    g_autoptr(GKeyFile) file =
        file_new(" A Treaty site's keys. Keep them secret. To shut a member out, delete its line.",
                 server_public, member_secret);
    g_key_file_set_value(file, "server", "secret", server_secret);
    g_key_file_set_value(file, "allowed", "site", member_public);
    return write_new(path, file);
}

static treaty_status check_name(const link_keys *site, const char *name)
{
    size_t length = strlen(name);
    if (!length || length > LONGEST_NAME ||
        strspn(name, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-_.@") != length)
        return error_set(TREATY_ERROR_ARGUMENT,
                         "\"%s\" cannot name a member; give --name up to %d letters, digits and "
                         "any of - _ . @",
                         name, LONGEST_NAME);
    if (g_key_file_has_key(site->file, "allowed", name, NULL))
        return error_set(TREATY_ERROR_EXISTS,
                         "%s already lists \"%s\"; delete that line, or choose another --name",
                         site->path, name);
    return TREATY_OK;
}

static treaty_status add_member(const char *path, const char *site_path, const char *name)
{
    g_autoptr(link_keys) site = NULL;
    TRY(keys_load(site_path, &site));
    TRY(need_site(site));
    TRY(check_name(site, name));
    key_text member_public, member_secret;
    TRY(make_pair(member_public, member_secret));
    g_autoptr(GKeyFile) file =
        file_new(" A Treaty member's key. Keep it secret.", site->server_public, member_secret);
    TRY(write_new(path, file));

    g_key_file_set_value(site->file, "allowed", name, member_public);
    g_autofree char *text = g_key_file_to_data(site->file, NULL, NULL);
    g_autoptr(GError) error = NULL;
    if (g_file_set_contents_full(site_path, text, -1,
                                 G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_DURABLE, 0600,
                                 &error))
        return TREATY_OK;
    unlink(path);
    return error_set(TREATY_ERROR_SYSTEM, "cannot add to %s: %s", site_path, error->message);
}

treaty_status keys_create_member(const char *path, const char *site_path, const char *name)
{
    /* The file is replaced whole, so a link to it is followed, and its directory is what two
     * commands at once take turns on. */
    g_autofree char *real = realpath(site_path, NULL);
    g_autofree char *directory = g_path_get_dirname(real ? real : site_path);
    int turn = open(directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (turn >= 0)
        flock(turn, LOCK_EX);
    treaty_status status = add_member(path, real ? real : site_path, name);
    if (turn >= 0)
        close(turn);
    return status;
}
