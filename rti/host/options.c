/* Options are rows of a table: a name, a kind of value, and where in a host_config it goes. */
#include "rti/host/options.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "ambassador/link/protocol.h"

typedef enum {
    VALUE_TEXT,
    VALUE_TRANSPORT,
    VALUE_FLAG,
    VALUE_UNSIGNED,
    VALUE_COUNT,
    VALUE_BYTES,
    VALUE_SECONDS,
    VALUE_SECONDS_OR_NEVER,
} value_kind;

typedef struct {
    const char *name, *argument;
    value_kind kind;
    size_t offset;
    const char *help;
} option_row;

typedef struct {
    host_config *config;
    const option_row *rows;
    GStringChunk *strings;
} option_target;

#define AT(field) offsetof(host_config, field)

static const option_row station_rows[] = {
    {"tree-depth", "D", VALUE_UNSIGNED, AT(station.tree_depth),
     "Hold a binary tree of CLPs of this depth in the RTI's process (0: one CLP)"},
    {"tree-timeout", "SECONDS", VALUE_SECONDS, AT(station.tree_timeout),
     "Give up if the CLP processes have not all joined by then (30)"},
    {"placement", "NAME", VALUE_TEXT, AT(station.placement),
     "Where variables live in the tree, unless a federation chooses (adaptive)"},
    {"routing", "NAME", VALUE_TEXT, AT(station.routing),
     "How reads find them: hybrid, address or range, unless a federation chooses (hybrid)"},
    {"on-loss", "POLICY", VALUE_TEXT, AT(station.on_loss),
     "On losing a federate: stop, delete or release, unless a federation chooses (stop)"},
    {"profile", "FILE", VALUE_TEXT, AT(profile_file),
     "An earlier run's profile, for the learned placement"},
    {"write-profile", "FILE", VALUE_TEXT, AT(write_profile),
     "Count accesses, and write a profile when a federation ends"},
    {"stall-seconds", "SECONDS", VALUE_SECONDS_OR_NEVER, AT(station.stall_seconds),
     "Log who holds time up after so long (10; 0: never)"},
    {"value-limit", "SIZE", VALUE_BYTES, AT(station.limits.value_bytes), "One value (64M)"},
    {"name-limit", "SIZE", VALUE_BYTES, AT(station.limits.name_bytes),
     "One name, label or pattern (1K)"},
    {"pending-limit", "SIZE", VALUE_BYTES, AT(station.limits.pending_bytes),
     "One federate's events that are not yet committed (1G)"},
    {"history-limit", "SIZE", VALUE_BYTES, AT(station.limits.history_bytes),
     "Old write periods in one CLP (1G)"},
    {"federate-limit", "N", VALUE_COUNT, AT(station.limits.federates),
     "Federates in one federation at once (16384)"},
    {0},
};

static const option_row link_rows[] = {
    {"listen", "ENDPOINT", VALUE_TEXT, AT(listen),
     "Where to listen, such as tcp://127.0.0.1:0 for a free port"},
    {"advertise", "HOST[:PORT]", VALUE_TEXT, AT(advertise),
     "What others are to dial, if not the address listened on"},
    {"keys", "FILE", VALUE_TEXT, AT(keys),
     "Admit only the members of this file from `treaty keygen` ($TREATY_KEYS)"},
    {"insecure", NULL, VALUE_FLAG, AT(insecure), "Listen beyond loopback without keys"},
    {"transport", "auto|shm|zmq", VALUE_TRANSPORT, AT(transport),
     "Accept only shared memory, or only ZeroMQ (auto)"},
    {"liveness-timeout", "SECONDS", VALUE_SECONDS_OR_NEVER, AT(liveness_timeout),
     "End a link whose other end is stopped or cut off for so long (30; 0: never)"},
    {"backlog-limit", "SIZE", VALUE_BYTES, AT(station.limits.backlog_bytes),
     "Evict a peer that leaves so much unread (1G)"},
    {"request-limit", "SIZE", VALUE_BYTES, AT(station.limits.request_bytes),
     "The requests to create or join that are under way, with their FOM modules (256M)"},
    {0},
};

/* Each parser gives what the value should have been, or NULL. */

static const char *parse_bytes(const char *text, size_t *bytes)
{
    static const char units[] = "KMGT";
    static const char expected[] = "a size above 0, such as 4096, 64K, 16M or 1G";
    char *end = NULL;
    errno = 0;
    guint64 number = g_ascii_strtoull(text, &end, 10);
    const char *unit = *end ? strchr(units, g_ascii_toupper(*end)) : NULL;
    int shift = unit ? 10 * (int)(unit - units + 1) : 0;
    if (unit)
        end += g_str_equal(end + 1, "iB") ? 3 : 1;
    if (!g_ascii_isdigit(*text) || errno || *end || !number ||
        number > (guint64)G_MAXSSIZE >> shift)
        return expected;
    *bytes = number << shift;
    return NULL;
}

static const char *parse_seconds(const char *text, bool zero_is_never, double *seconds)
{
    char *end = NULL;
    double number = g_ascii_strtod(text, &end);
    if (end == text || *end || !isfinite(number) || number < 0 || (!number && !zero_is_never))
        return zero_is_never ? "a number of seconds, or 0 for never"
                             : "a number of seconds above 0";
    *seconds = number ? number : -1;
    return NULL;
}

static const char *parse(option_target *target, const option_row *row, const char *text)
{
    void *field = (char *)target->config + row->offset;
    guint64 number = 0;
    switch (row->kind) {
    case VALUE_TRANSPORT:
        if (transport_parse(text, &(transport_choice){0}) != TREATY_OK)
            return "auto, shm or zmq";
        G_GNUC_FALLTHROUGH;
    case VALUE_TEXT:
        *(const char **)field = g_string_chunk_insert(target->strings, text);
        return *text ? NULL : "a value";
    case VALUE_FLAG:
        *(bool *)field = true;
        return NULL;
    case VALUE_UNSIGNED:
        if (!g_ascii_string_to_unsigned(text, 10, 0, G_MAXINT, &number, NULL))
            return "a whole number, 0 or more";
        *(unsigned *)field = number;
        return NULL;
    case VALUE_COUNT:
        if (!g_ascii_string_to_unsigned(text, 10, 1, G_MAXINT, &number, NULL))
            return "a whole number above 0";
        *(size_t *)field = number;
        return NULL;
    case VALUE_BYTES:
        return parse_bytes(text, field);
    default:
        return parse_seconds(text, row->kind == VALUE_SECONDS_OR_NEVER, field);
    }
}

static gboolean on_option(const char *option, const char *text, void *data, GError **error)
{
    option_target *target = data;
    const option_row *row = target->rows;
    while (!g_str_equal(row->name, option + strlen("--")))
        row++;
    const char *expected = parse(target, row, text);
    if (expected)
        g_set_error(error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE, "%s needs %s, not \"%s\"",
                    option, expected, text);
    return !expected;
}

static void target_free(void *data)
{
    option_target *target = data;
    g_string_chunk_free(target->strings);
    g_free(target);
}

static GOptionGroup *group_new(const char *name, const char *heading, const char *help,
                               const option_row *rows, host_config *config)
{
    option_target *target = g_new(option_target, 1);
    *target = (option_target){config, rows, g_string_chunk_new(256)};
    GOptionGroup *group = g_option_group_new(name, heading, help, target, target_free);
    for (const option_row *row = rows; row->name; row++) {
        /* Taken as file names, values pass through unchanged whatever the locale. */
        int flags = row->kind == VALUE_FLAG ? G_OPTION_FLAG_NO_ARG : G_OPTION_FLAG_FILENAME;
        GOptionEntry entries[2] = {{row->name, 0, flags | G_OPTION_FLAG_IN_MAIN,
                                    G_OPTION_ARG_CALLBACK, on_option, row->help, row->argument}};
        g_option_group_add_entries(group, entries);
    }
    return group;
}

GOptionGroup *host_station_options(host_config *config)
{
    return group_new("rti", "RTI options:", "Show the RTI's options", station_rows, config);
}

GOptionGroup *host_link_options(host_config *config)
{
    return group_new("links", "Link options:", "Show the links' options", link_rows, config);
}
