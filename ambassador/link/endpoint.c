/* Names are resolved here and not by ZeroMQ, which would retry a bad one in silence, and so that
 * the address which is judged to be loopback is the very one that is bound. */
#include "ambassador/link/endpoint.h"

#include <errno.h>
#include <net/if.h>
#include <netdb.h>
#include <netinet/in.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "fom/error.h"

#define TCP "tcp://"

typedef struct {
    char host[256];
    char port[8];
} host_and_port;

typedef union {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
} ip_address;

static treaty_status malformed(const char *text)
{
    return error_set(TREATY_ERROR_ARGUMENT,
                     "\"%s\" is not an endpoint; write one like " ENDPOINT_DEFAULT
                     ", with a port from 1 to 65535",
                     text);
}

/* A free port comes out as "0". */
static treaty_status split(const char *text, const char *default_port, host_and_port *parts)
{
    const char *host = g_str_has_prefix(text, TCP) ? text + strlen(TCP) : text;
    const char *colon = strrchr(host, ':'), *port = default_port;
    size_t length = strlen(host);
    if (length && strspn(host, G_CSET_DIGITS) == length) {
        port = host;
        host = "127.0.0.1";
        length = strlen(host);
    } else if (colon && !strchr(colon, ']')) {
        port = colon + 1;
        length = colon - host;
    }
    if (length > 2 && host[0] == '[' && host[length - 1] == ']') {
        host++;
        length -= 2;
    } else if (memchr(host, ':', length)) {
        return malformed(text);
    }
    guint64 number = 0;
    if (!length || length >= sizeof parts->host || strpbrk(host, "/; \t\n") ||
        !(g_str_equal(port, "*") || g_ascii_string_to_unsigned(port, 10, 0, 65535, &number, NULL)))
        return malformed(text);
    g_strlcpy(parts->host, host, length + 1);
    g_snprintf(parts->port, sizeof parts->port, "%u", (unsigned)number);
    return TREATY_OK;
}

static char *joined(const char *host, const char *port)
{
    return strchr(host, ':') ? g_strdup_printf(TCP "[%s]:%s", host, port)
                             : g_strdup_printf(TCP "%s:%s", host, port);
}

/* IPv4 comes first, so that both ends make the same of a name that has both kinds. */
static treaty_status look_up(const host_and_port *parts, ip_address *address)
{
    struct addrinfo *found = NULL;
    int failure = getaddrinfo(parts->host, parts->port,
                              &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found);
    if (failure)
        return error_set(TREATY_ERROR_CONNECTION, "cannot find host \"%s\": %s", parts->host,
                         gai_strerror(failure));
    const struct addrinfo *best = found;
    for (const struct addrinfo *next = found->ai_next; next; next = next->ai_next)
        if (best->ai_family != AF_INET && next->ai_family == AF_INET)
            best = next;
    *address = (ip_address){0};
    memcpy(address, best->ai_addr, MIN(best->ai_addrlen, sizeof *address));
    freeaddrinfo(found);
    return TREATY_OK;
}

static char *address_text(const ip_address *address, const char *port)
{
    char host[INET6_ADDRSTRLEN + IF_NAMESIZE + 1] = "";
    getnameinfo(&address->any, sizeof *address, host, sizeof host, NULL, 0, NI_NUMERICHOST);
    return joined(host, port);
}

static treaty_status resolve_path(const char *text, resolved_endpoint *resolved)
{
    const char *path = text + strlen(ENDPOINT_IPC);
    if (!*path || strlen(path) >= sizeof((struct sockaddr_un){0}).sun_path)
        return error_set(TREATY_ERROR_ARGUMENT, "the path in \"%s\" is empty or too long", text);
    g_strlcpy(resolved->text, text, sizeof resolved->text);
    resolved->local = true;
    return TREATY_OK;
}

treaty_status endpoint_resolve(const char *text, bool listening, resolved_endpoint *resolved)
{
    *resolved = (resolved_endpoint){0};
    if (g_str_has_prefix(text, ENDPOINT_IPC))
        return resolve_path(text, resolved);
    host_and_port parts;
    TRY(split(text, ENDPOINT_DEFAULT_PORT, &parts));
    bool everywhere = g_str_equal(parts.host, "*"), any_port = g_str_equal(parts.port, "0");
    if (!listening && (everywhere || any_port))
        return malformed(text);

    const char *port = any_port ? "*" : parts.port;
    g_autofree char *numeric = NULL;
    if (listening && (everywhere || if_nametoindex(parts.host))) {
        numeric = joined(parts.host, port);
        resolved->local = g_str_equal(parts.host, "lo");
    } else {
        ip_address address;
        TRY(look_up(&parts, &address));
        numeric = address_text(&address, port);
        resolved->ipv6 = address.any.sa_family == AF_INET6;
        resolved->local = resolved->ipv6
                              ? IN6_IS_ADDR_LOOPBACK(&address.v6.sin6_addr)
                              : g_ntohl(address.v4.sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
    }
    g_strlcpy(resolved->text, numeric, sizeof resolved->text);
    return TREATY_OK;
}

treaty_status endpoint_facing(const char *remote, char **facing)
{
    if (g_str_has_prefix(remote, ENDPOINT_IPC) || g_str_has_prefix(remote, ENDPOINT_IN_PROCESS)) {
        *facing = joined("127.0.0.1", "*");
        return TREATY_OK;
    }
    host_and_port parts;
    ip_address theirs, ours = {0};
    TRY(split(remote, ENDPOINT_DEFAULT_PORT, &parts));
    TRY(look_up(&parts, &theirs));
    /* Connecting a datagram socket picks the route and sends nothing. */
    int probe = socket(theirs.any.sa_family, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    bool routed = probe >= 0 && connect(probe, &theirs.any, sizeof theirs) == 0 &&
                  getsockname(probe, &ours.any, &(socklen_t){sizeof ours}) == 0;
    int cause = errno;
    if (probe >= 0)
        close(probe);
    if (!routed)
        return error_set(TREATY_ERROR_CONNECTION, "cannot reach %s: %s", remote, g_strerror(cause));
    *facing = address_text(&ours, "*");
    return TREATY_OK;
}

treaty_status endpoint_advertised(const char *bound, const char *advertise, char **advertised)
{
    if (!g_str_has_prefix(bound, TCP)) {
        *advertised = g_strdup(advertise ? advertise : bound);
        return TREATY_OK;
    }
    host_and_port actual, wanted;
    TRY(split(bound, ENDPOINT_DEFAULT_PORT, &actual));
    if (!advertise) {
        bool everywhere = g_str_equal(actual.host, "0.0.0.0") || g_str_equal(actual.host, "::");
        *advertised = joined(everywhere ? g_get_host_name() : actual.host, actual.port);
        return TREATY_OK;
    }
    TRY(split(advertise, actual.port, &wanted));
    if (g_str_equal(wanted.host, "*"))
        return malformed(advertise);
    *advertised = joined(wanted.host, g_str_equal(wanted.port, "0") ? actual.port : wanted.port);
    return TREATY_OK;
}
