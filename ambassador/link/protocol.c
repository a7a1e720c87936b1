/* The terms of a link, and the texts that its ends exchange. */
#include "ambassador/link/protocol.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "fom/error.h"
#include "fom/text.h"

enum { LONGEST_BEAT_MILLISECONDS = 60000 };

treaty_status transport_parse(const char *name, transport_choice *choice)
{
    if (!name || !*name || g_str_equal(name, "auto"))
        *choice = TRANSPORT_AUTO;
    else if (g_str_equal(name, "shm"))
        *choice = TRANSPORT_SHM;
    else if (g_str_equal(name, "zmq"))
        *choice = TRANSPORT_ZMQ;
    else
        return error_set(TREATY_ERROR_ARGUMENT,
                         "there is no transport \"%s\"; choose auto, shm or zmq", name);
    return TREATY_OK;
}

link_terms terms_swapped(link_terms terms)
{
    terms.version = GUINT32_TO_LE(terms.version);
    terms.beat_milliseconds = GUINT32_TO_LE(terms.beat_milliseconds);
    terms.silent_beats = GUINT32_TO_LE(terms.silent_beats);
    terms.transport = GUINT32_TO_LE(terms.transport);
    return terms;
}

treaty_status terms_read(link_terms *terms, const void *data, size_t size)
{
    link_terms raw = {0};
    memcpy(&raw, data, MIN(size, sizeof raw));
    *terms = terms_swapped(raw);
    if (size >= sizeof raw.version && terms->version != LINK_VERSION)
        return error_set(TREATY_ERROR_PROTOCOL,
                         "it speaks link protocol version %u, and this end speaks version %d; use "
                         "one release of Treaty at both ends",
                         terms->version, LINK_VERSION);
    if (size != sizeof raw || !terms->beat_milliseconds ||
        terms->beat_milliseconds > LONGEST_BEAT_MILLISECONDS)
        return error_set(TREATY_ERROR_PROTOCOL, "its greeting is malformed");
    terms->door[sizeof terms->door - 1] = '\0';
    g_autofree char *title = printable_copy(raw.title, sizeof raw.title - 1);
    g_strlcpy(terms->title, title, sizeof terms->title);
    return TREATY_OK;
}

double terms_timeout_seconds(const link_terms *terms)
{
    return terms->beat_milliseconds / 1000.0 * terms->silent_beats;
}

char *version_refusal(uint32_t theirs)
{
    return g_strdup_printf("it speaks link protocol version %d, and this end speaks version %u; "
                           "use one release of Treaty at both ends",
                           LINK_VERSION, theirs);
}

char *printable_copy(const void *text, size_t most)
{
    g_autofree char *raw = g_strndup(text, most);
    char *copy = g_utf8_make_valid(raw, -1);
    for (char *at = copy; *at; at = g_utf8_next_char(at))
        if (!text_is_printable(g_utf8_get_char(at)) && *at != '\n')
            memset(at, '?', (size_t)(g_utf8_next_char(at) - at));
    return copy;
}

treaty_status random_fill(void *bytes, size_t size)
{
    if (getentropy(bytes, size) < 0)
        return error_set(TREATY_ERROR_SYSTEM, "cannot get random bytes: %s", g_strerror(errno));
    return TREATY_OK;
}
