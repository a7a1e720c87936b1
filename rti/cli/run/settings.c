/* The settings of a run: their table, their checks, and who gets them. */
#include "rti/cli/run/settings.h"

#include <math.h>
#include <string.h>

#include "fom/error.h"
#include "rti/exec/federation.h"
#include "rti/host/options.h"

enum { MOST_COPIES = 65536, DEEPEST_TREE = 10, TO_ALL_HOSTS = TO_RTI | TO_CLPS };

const setting run_settings[] = {
    {"federation", SETTING_TEXT, "NAME", "Name the federation", .variable = "TREATY_FEDERATION"},
    {"clp-processes", SETTING_FLAG, NULL, "Run each CLP below the root as a process"},
    {"no-prefix", SETTING_FLAG, NULL, "Do not put federates' names before their output"},
    {"rti", SETTING_TEXT, "ENDPOINT", "Use the RTI that runs there, and start none"},
    {"timeout", SETTING_SECONDS, "SECONDS", "Limit each wait of a federate",
     .variable = "TREATY_TIMEOUT"},
    {"join-timeout", SETTING_SECONDS, "SECONDS", "Limit the wait for the founders to arrive",
     .variable = "TREATY_JOIN_TIMEOUT"},
    {"transport", SETTING_TEXT, "NAME", "Link by auto, shm or zmq", TO_ALL_HOSTS,
     "TREATY_TRANSPORT"},
    {"keys", SETTING_PATH, "FILE", "Give every process these keys from \"treaty keygen\"",
     TO_ALL_HOSTS, "TREATY_KEYS"},
    {"record", SETTING_PATH, "FILE", "Record the run there, for analysis or \"treaty replay\""},
    {"share", SETTING_TEXT, "I/N", "Be share I of N, whatever mpirun or srun says"},
    {"meet", SETTING_PATH, "DIRECTORY", "Find the other shares there (default: the current one)"},

    {"web", SETTING_FLAG, NULL, "Serve a live page on loopback, and print its address", TO_RTI},
    {"web-port", SETTING_INTEGER, "PORT", "Serve the live page on this port", TO_RTI,
     .most = UINT16_MAX},
    {"tree-depth", SETTING_INTEGER, "D", "Make the CLP tree so deep", TO_RTI, .most = DEEPEST_TREE},
    {"placement", SETTING_TEXT, "NAME", "Choose where variables live", TO_RTI},
    {"routing", SETTING_TEXT, "NAME", "Choose how reads find them", TO_RTI},
    {"profile", SETTING_PATH, "FILE", "Learn the placement from an earlier run", TO_RTI},
    {"write-profile", SETTING_PATH, "FILE", "Write a profile for --profile to learn from", TO_RTI},
    {"on-loss", SETTING_TEXT, "POLICY", "Choose what follows the loss of a federate", TO_RTI},
    {"listen", SETTING_TEXT, "ENDPOINT", "Listen there (default: a free port on loopback)", TO_RTI},
    {"advertise", SETTING_TEXT, "HOST", "Have the others dial this name or address", TO_RTI},
    {"insecure", SETTING_FLAG, NULL, "Listen beyond loopback without keys", TO_ALL_HOSTS},
    {"liveness-timeout", SETTING_TEXT, "SECONDS", "Count a peer as lost after so long a silence",
     TO_ALL_HOSTS},
    {"tree-timeout", SETTING_TEXT, "SECONDS", "Limit the wait for CLP processes", TO_RTI},
    {"stall-seconds", SETTING_TEXT, "SECONDS", "Log who holds time up after so long", TO_RTI},
    {"value-limit", SETTING_TEXT, "SIZE", "Limit one value", TO_RTI},
    {"name-limit", SETTING_TEXT, "SIZE", "Limit one name", TO_RTI},
    {"pending-limit", SETTING_TEXT, "SIZE", "Limit a federate's uncommitted events", TO_RTI},
    {"backlog-limit", SETTING_TEXT, "SIZE", "Limit what a federate has not taken", TO_ALL_HOSTS},
    {"history-limit", SETTING_TEXT, "SIZE", "Limit the old write periods in one CLP", TO_RTI},
    {"request-limit", SETTING_TEXT, "SIZE", "Limit the requests to create or join", TO_ALL_HOSTS},
    {"federate-limit", SETTING_TEXT, "N", "Limit the federates in the federation", TO_RTI},
    {0},
};

const setting federate_settings[] = {
    {"copies", SETTING_INTEGER, "N", "Start N copies, named NAME-0, NAME-1 and so on", .least = 1,
     .most = MOST_COPIES, .letter = 'n'},
    {"name", SETTING_TEXT, "NAME", "Name the federate (default: the command's base name)"},
    {"rank", SETTING_INTEGER, "R", "Give it this rank; the highest goes first",
     .variable = "TREATY_RANK", .least = INT32_MIN, .most = INT32_MAX},
    {"leaf", SETTING_TEXT, "CLP", "Attach it to this leaf", .variable = "TREATY_LEAF"},
    {"directory", SETTING_PATH, "DIRECTORY", "Start it there"},
    {"env", SETTING_VARIABLES, "NAME=VALUE", "Add to its environment; may be repeated"},
    {0},
};

struct choices {
    const setting *table;
    GHashTable *values; /* Row of the table -> text, or NULL for a flag that is off */
};

choices *choices_new(const setting *table)
{
    choices *self = g_new(choices, 1);
    *self = (choices){table, g_hash_table_new_full(NULL, NULL, NULL, g_free)};
    return self;
}

void choices_free(choices *self)
{
    g_hash_table_unref(self->values);
    g_free(self);
}

static const setting *find(const choices *self, const char *name)
{
    for (const setting *row = self->table; row->name; row++)
        if (strcmp(row->name, name) == 0 || (name[0] == row->letter && name[0] && !name[1]))
            return row;
    return NULL;
}

static const char *value_of(const choices *self, const setting *row)
{
    return g_hash_table_lookup(self->values, row);
}

static treaty_status refuse(const setting *row, const char *value, const char *wanted)
{
    return error_set(TREATY_ERROR_ARGUMENT, "%s is \"%s\", but must be %s", row->name, value,
                     wanted);
}

static treaty_status check_integer(const setting *row, const char *value)
{
    if (g_ascii_string_to_signed(value, 10, row->least, row->most, NULL, NULL))
        return TREATY_OK;
    g_autofree char *wanted = g_strdup_printf(
        "a whole number from %" G_GINT64_FORMAT " to %" G_GINT64_FORMAT, row->least, row->most);
    return refuse(row, value, wanted);
}

static treaty_status check_variables(const setting *row, const char *value)
{
    g_auto(GStrv) pairs = NULL;
    if (!g_shell_parse_argv(value, NULL, &pairs, NULL))
        return refuse(row, value, "NAME=VALUE pairs, quoted as in a shell");
    for (char **pair = pairs; *pair; pair++)
        if (**pair == '=' || !strchr(*pair, '='))
            return refuse(row, *pair, "NAME=VALUE");
    return TREATY_OK;
}

static char *as_option(const setting *row, const char *value)
{
    return row->kind == SETTING_FLAG ? g_strconcat("--", row->name, NULL)
                                     : g_strconcat("--", row->name, "=", value, NULL);
}

/* The RTI would refuse a bad value too, but could not name its line in a run file. */
static treaty_status check_as_rti(const setting *row, const char *value)
{
    /* Any valid policies will do for those that this row does not set. */
    host_config config = {
        .station = {.on_loss = "stop", .placement = "adaptive", .routing = "hybrid"}};
    g_autoptr(GOptionContext) options = g_option_context_new(NULL);
    g_option_context_set_ignore_unknown_options(options, TRUE);
    g_option_context_add_group(options, host_link_options(&config));
    g_option_context_add_group(options, host_station_options(&config));
    g_autofree char *option = as_option(row, value);
    char *words[] = {"treaty", option, NULL}, **argv = words;
    g_autoptr(GError) error = NULL;
    if (!g_option_context_parse(options, &(int){2}, &argv, &error))
        return error_set(TREATY_ERROR_ARGUMENT, "%s", error->message);
    return check_policies(config.station.on_loss, config.station.placement, config.station.routing,
                          NULL);
}

static treaty_status check(const setting *row, const char *value)
{
    if (!*value)
        return error_set(TREATY_ERROR_ARGUMENT, "%s is empty; give a value or leave it out",
                         row->name);
    char *end = NULL;
    switch (row->kind) {
    case SETTING_FLAG:
        if (strcmp(value, "true") != 0 && strcmp(value, "false") != 0)
            return refuse(row, value, "true or false");
        break;
    case SETTING_SECONDS: {
        double seconds = g_ascii_strtod(value, &end);
        if (*end || !isfinite(seconds) || seconds <= 0)
            return refuse(row, value, "a positive number of seconds");
        break;
    }
    case SETTING_INTEGER:
        return check_integer(row, value);
    case SETTING_VARIABLES:
        return check_variables(row, value);
    case SETTING_TEXT:
    case SETTING_PATH:
        break;
    }
    return TREATY_OK;
}

static treaty_status refuse_name(const choices *self, const char *name)
{
    g_autoptr(GString) known = g_string_new(NULL);
    for (const setting *row = self->table; row->name; row++)
        g_string_append_printf(known, "%s%s", known->len ? ", " : "", row->name);
    return error_set(TREATY_ERROR_ARGUMENT, "there is no setting \"%s\" here; there are %s", name,
                     known->str);
}

treaty_status choices_set(choices *self, const char *name, const char *value, const char *directory)
{
    const setting *row = find(self, name);
    if (!row)
        return refuse_name(self, name);
    TRY(check(row, value));
    if (row->passed_to)
        TRY(check_as_rti(row, value));
    char *kept = NULL;
    if (row->kind == SETTING_PATH)
        kept = g_canonicalize_filename(value, directory);
    else if (row->kind == SETTING_VARIABLES)
        kept = g_strjoin(" ", value_of(self, row) ? value_of(self, row) : "", value, NULL);
    else if (row->kind != SETTING_FLAG || strcmp(value, "true") == 0)
        kept = g_strdup(value);
    g_hash_table_insert(self->values, (void *)row, kept);
    return TREATY_OK;
}

void choices_override(choices *self, const choices *other)
{
    for (const setting *row = other->table; row->name; row++)
        if (value_of(other, row))
            g_hash_table_insert(self->values, (void *)row, g_strdup(value_of(other, row)));
}

const char *choices_text(const choices *self, const char *name)
{
    const setting *row = find(self, name);
    g_assert(row);
    return value_of(self, row);
}

int64_t choices_integer(const choices *self, const char *name, int64_t otherwise)
{
    const char *text = choices_text(self, name);
    return text ? g_ascii_strtoll(text, NULL, 10) : otherwise;
}

bool choices_are_empty(const choices *self)
{
    return g_hash_table_size(self->values) == 0;
}

const char *choices_first_for_hosts(const choices *self)
{
    for (const setting *row = self->table; row->name; row++)
        if (value_of(self, row) && row->passed_to && !row->variable)
            return row->name;
    return NULL;
}

void choices_add_options(const choices *self, unsigned receiver, GStrvBuilder *argv)
{
    for (const setting *row = self->table; row->name; row++) {
        const char *value = value_of(self, row);
        if (!value || !(row->passed_to & receiver))
            continue;
        g_autofree char *option = as_option(row, value);
        g_strv_builder_add(argv, option);
    }
}

char **choices_add_variables(const choices *self, char **environment)
{
    for (const setting *row = self->table; row->name; row++) {
        const char *value = value_of(self, row);
        g_auto(GStrv) pairs = NULL;
        if (value && row->variable)
            environment = g_environ_setenv(environment, row->variable, value, TRUE);
        if (value && row->kind == SETTING_VARIABLES)
            g_shell_parse_argv(value, NULL, &pairs, NULL);
        for (char **pair = pairs; pair && *pair; pair++) {
            g_auto(GStrv) halves = g_strsplit(*pair, "=", 2);
            environment = g_environ_setenv(environment, halves[0], halves[1], TRUE);
        }
    }
    return environment;
}

static gboolean on_option(const char *option, const char *value, void *data, GError **error)
{
    choices *self = data;
    const setting *row = find(self, option + strspn(option, "-"));
    g_autofree char *quoted = row->kind == SETTING_VARIABLES ? g_shell_quote(value) : NULL;
    if (quoted || row->kind == SETTING_FLAG)
        value = quoted ? quoted : "true";
    if (choices_set(self, row->name, value, NULL) == TREATY_OK)
        return TRUE;
    g_set_error_literal(error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE, treaty_error_message());
    return FALSE;
}

void choices_add_to_context(choices *self, GOptionContext *options)
{
    GOptionGroup *group =
        self->table == run_settings
            ? g_option_group_new("run", "The whole run:", "Show the whole run's options", self,
                                 NULL)
            : g_option_group_new("federate",
                                 "The command that follows:", "Show one command's options", self,
                                 NULL);
    for (const setting *row = self->table; row->name; row++) {
        /* As file names, values arrive as they were typed, whatever their encoding. */
        int flags = row->kind == SETTING_FLAG ? G_OPTION_FLAG_NO_ARG : G_OPTION_FLAG_FILENAME;
        const GOptionEntry entries[] = {
            {row->name, row->letter, flags | G_OPTION_FLAG_IN_MAIN, G_OPTION_ARG_CALLBACK,
             (void *)on_option, row->help, row->placeholder},
            {0},
        };
        g_option_group_add_entries(group, entries);
    }
    g_option_context_add_group(options, group);
}
