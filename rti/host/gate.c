/* Binding the ZeroMQ socket, and admitting only the keys on the list. */
#include "rti/host/gate.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "ambassador/link/endpoint.h"
#include "ambassador/link/envelope.h"
#include "ambassador/link/keys.h"
#include "fom/error.h"

/* The parts of a request, from ZeroMQ RFC 27. */
enum {
    ZAP_VERSION,
    ZAP_REQUEST,
    ZAP_DOMAIN,
    ZAP_ADDRESS,
    ZAP_IDENTITY,
    ZAP_MECHANISM,
    ZAP_KEY,
    ZAP_PARTS
};

/* The user that ZeroMQ attaches to a connection's messages. A dialler cannot replace it. */
#define USER_SITE "site"
#define USER_MEMBER "member"

struct gate {
    hub *owner;
    void *handler; /* NULL without keys */
    char *keys_path;
    link_keys *keys;
    struct stat keys_read; /* The file as it was when last read */
    char *socket_path;     /* Of an ipc:// endpoint, which ZeroMQ would leave behind */
};

/* So that members can be added and shut out without a restart. A file that is gone leaves the list
 * as it was, and one that is damaged admits nobody, since the edit may have been a removal. */
static void refresh_keys(gate *self)
{
    struct stat about;
    const struct stat *before = &self->keys_read;
    if (stat(self->keys_path, &about) < 0 ||
        (about.st_ino == before->st_ino && about.st_size == before->st_size &&
         about.st_ctim.tv_sec == before->st_ctim.tv_sec &&
         about.st_ctim.tv_nsec == before->st_ctim.tv_nsec))
        return;
    self->keys_read = about;
    g_clear_pointer(&self->keys, keys_free);
    if (keys_load(self->keys_path, &self->keys) != TREATY_OK)
        hub_log(self->owner, "admitting nobody until the keys are mended: %s",
                treaty_error_message());
}

static key_standing judge(gate *self, zmq_msg_t *parts)
{
    refresh_keys(self);
    zmq_msg_t *key = &parts[ZAP_KEY], *address = &parts[ZAP_ADDRESS];
    key_standing standing = self->keys && zmq_msg_size(key) == KEY_BYTES
                                ? keys_judge(self->keys, zmq_msg_data(key))
                                : KEY_UNLISTED;
    if (standing != KEY_UNLISTED)
        return standing;
    g_autofree char *from = printable_copy(zmq_msg_data(address), zmq_msg_size(address));
    hub_log(self->owner, "refused a connection from %s: its key is not listed in %s", from,
            self->keys_path);
    return KEY_UNLISTED;
}

static void answer(gate *self, zmq_msg_t *parts)
{
    key_standing standing = judge(self, parts);
    const char *code = standing == KEY_UNLISTED ? "400" : "200";
    const char *user = standing == KEY_OF_SITE ? USER_SITE : USER_MEMBER;
    zmq_msg_t *request = &parts[ZAP_REQUEST];
    part_send(self->handler, "1.0", strlen("1.0"), ZMQ_SNDMORE);
    part_send(self->handler, zmq_msg_data(request), zmq_msg_size(request), ZMQ_SNDMORE);
    part_send(self->handler, code, strlen(code), ZMQ_SNDMORE);
    part_send(self->handler, "", 0, ZMQ_SNDMORE); /* Text */
    part_send(self->handler, user, strlen(user), ZMQ_SNDMORE);
    part_send(self->handler, "", 0, 0); /* Metadata */
}

bool gate_trusts(const gate *self, const zmq_msg_t *message)
{
    return !self->handler || g_strcmp0(zmq_msg_gets(message, "User-Id"), USER_SITE) == 0;
}

void gate_serve(gate *self)
{
    for (bool asked = self->handler; asked;) {
        zmq_msg_t parts[ZAP_PARTS];
        for (size_t i = 0; i < ZAP_PARTS; i++)
            zmq_msg_init(&parts[i]);
        asked = part_receive(self->handler, &parts[0]);
        for (size_t i = 0; asked && zmq_msg_more(&parts[i]);) {
            i = MIN(i + 1, ZAP_PARTS - 1);
            asked = part_receive(self->handler, &parts[i]);
        }
        if (asked)
            answer(self, parts);
        for (size_t i = 0; i < ZAP_PARTS; i++)
            zmq_msg_close(&parts[i]);
    }
}

static treaty_status require_keys(gate *self, const char *path, void *context, void *socket)
{
    TRY(keys_load(path, &self->keys));
    TRY(keys_secure_listener(self->keys, socket));
    self->keys_path = g_canonicalize_filename(path, NULL);
    TRY(socket_open(context, ZMQ_REP, &self->handler));
    while (zmq_bind(self->handler, "inproc://zeromq.zap.01") < 0)
        if (errno != EINTR)
            return error_set(TREATY_ERROR_SYSTEM, "cannot check keys: %s", zmq_strerror(errno));
    gate_serve(self); /* Its descriptor signals only after an empty receive */
    return hub_listen_to(self->owner, socket_descriptor(self->handler), SOURCE_ZAP);
}

/* ZeroMQ deletes whatever is at the path, be it a running RTI's socket or a user's file. */
static treaty_status check_path_is_free(const char *path)
{
    struct stat about;
    if (lstat(path, &about) < 0)
        return TREATY_OK;
    if (!S_ISSOCK(about.st_mode))
        return error_set(TREATY_ERROR_EXISTS, "%s exists and is not a socket", path);
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    g_strlcpy(address.sun_path, path, sizeof address.sun_path);
    int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    bool stale =
        connect(probe, (struct sockaddr *)&address, sizeof address) < 0 && errno == ECONNREFUSED;
    close(probe);
    return stale ? TREATY_OK : error_set(TREATY_ERROR_EXISTS, "the socket is in use");
}

static treaty_status bind_to(gate *self, void *socket, const resolved_endpoint *address)
{
    const char *path =
        g_str_has_prefix(address->text, ENDPOINT_IPC) ? address->text + strlen(ENDPOINT_IPC) : NULL;
    if (path)
        TRY(check_path_is_free(path));
    socket_set(socket, ZMQ_IPV6, address->ipv6);
    while (zmq_bind(socket, address->text) < 0) {
        if (errno == EADDRINUSE)
            return error_set(TREATY_ERROR_EXISTS,
                             "the port is in use, perhaps by another RTI; choose another with "
                             "--listen, where port 0 picks a free one");
        if (errno == EADDRNOTAVAIL || errno == ENODEV)
            return error_set(TREATY_ERROR_ARGUMENT, "that is not an address of this host");
        if (errno != EINTR)
            return error_set(TREATY_ERROR_SYSTEM, "%s", zmq_strerror(errno));
    }
    if (path && *path != '@' && *path != '*')
        self->socket_path = g_canonicalize_filename(path, NULL);
    char bound[sizeof address->text] = "";
    zmq_getsockopt(socket, ZMQ_LAST_ENDPOINT, bound, &(size_t){sizeof bound});
    self->owner->endpoint = g_strdup(bound);
    return TREATY_OK;
}

treaty_status gate_open(gate **made, hub *owner, const hub_config *config, void *context,
                        void *socket)
{
    gate *self = *made = g_new0(gate, 1);
    self->owner = owner;
    resolved_endpoint address;
    TRY(endpoint_resolve(config->listen, true, &address));
    if (config->keys)
        TRY(require_keys(self, config->keys, context, socket));
    else if (!address.local && !config->insecure)
        return error_set(TREATY_ERROR_ACCESS,
                         "other hosts could connect, and anyone could then read and change the "
                         "simulation; give --keys a file from `treaty keygen`, or accept that with "
                         "--insecure");
    return bind_to(self, socket, &address);
}

void gate_close(gate *self)
{
    if (!self)
        return;
    if (self->handler)
        zmq_close(self->handler);
    if (self->socket_path)
        unlink(self->socket_path);
    keys_free(self->keys);
    g_free(self->keys_path);
    g_free(self->socket_path);
    g_free(self);
}
