/* Reading a run file. GKeyFile reports no line numbers and lets a key repeat, so it is given one
 * line at a time. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "fom/error.h"
#include "rti/cli/run/plan.h"

enum { LARGEST_FILE = 1 << 20 };

#define VERSION_READ "1"
#define FEDERATE_GROUP "federate "
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"
#define mistake(...) error_set(TREATY_ERROR_ARGUMENT, __VA_ARGS__)

typedef struct {
    run_plan *plan;
    const char *path, *directory;
    unsigned line;
    unsigned group_line;      /* 0 before the first group */
    planned_command *command; /* NULL in [run] */
    GHashTable *keys;         /* Of this group: key -> line */
    GHashTable *groups;       /* Federate name -> planned_command */
} reader;

static treaty_status read_text(const char *path, GString *text)
{
    FILE *file = fopen(path, "re");
    if (!file)
        return error_set(TREATY_ERROR_SYSTEM, "cannot read %s: %s", path, g_strerror(errno));
    g_string_set_size(text, LARGEST_FILE + 1);
    g_string_truncate(text, fread(text->str, 1, text->len, file));
    int failure = ferror(file) ? errno : 0;
    fclose(file);
    if (failure)
        return error_set(TREATY_ERROR_SYSTEM, "cannot read %s: %s", path, g_strerror(failure));
    if (text->len > LARGEST_FILE)
        return error_set(TREATY_ERROR_LIMIT, "%s is longer than the 1 MiB that a run file may have",
                         path);
    if (g_str_has_prefix(text->str, BYTE_ORDER_MARK))
        g_string_erase(text, 0, strlen(BYTE_ORDER_MARK));
    return TREATY_OK;
}

/* Replaces each ${NAME} from the environment, and $${ by ${. */
static treaty_status expand(char **word)
{
    g_autoptr(GString) result = g_string_new(NULL);
    for (const char *at = *word; *at; at++) {
        if (g_str_has_prefix(at, "$${")) {
            g_string_append(result, "${");
            at += 2;
        } else if (g_str_has_prefix(at, "${")) {
            const char *end = strchr(at, '}');
            if (!end)
                return mistake("\"%s\" lacks its closing brace", at);
            g_autofree char *name = g_strndup(at + 2, (size_t)(end - at - 2));
            if (!g_getenv(name))
                return mistake("the variable %s is not set; set it, or write $${%s} to pass it on",
                               name, name);
            g_string_append(result, g_getenv(name));
            at = end;
        } else {
            g_string_append_c(result, *at);
        }
    }
    g_free(*word);
    *word = g_strdup(result->str);
    return TREATY_OK;
}

/* Splits before it expands, so that a variable's value stays one word. */
static treaty_status split(const char *value, char ***words)
{
    g_autoptr(GError) error = NULL;
    if (!g_shell_parse_argv(value, NULL, words, &error))
        return mistake("cannot split the value into words: %s", error->message);
    for (char **word = *words; *word; word++)
        TRY(expand(word));
    return TREATY_OK;
}

static treaty_status take_variables(reader *self, const char *value)
{
    g_auto(GStrv) pairs = NULL;
    TRY(split(value, &pairs));
    for (char **pair = pairs; *pair; pair++) {
        g_autofree char *quoted = g_shell_quote(*pair);
        TRY(choices_set(self->command->choices, "env", quoted, NULL));
    }
    return TREATY_OK;
}

static treaty_status take_key(reader *self, const char *key, char **value)
{
    if (!self->group_line)
        return mistake("%s comes before any group; start the file with [run]", key);
    unsigned earlier = GPOINTER_TO_UINT(g_hash_table_lookup(self->keys, key));
    if (earlier)
        return mistake("%s is already set on line %u", key, earlier);
    g_hash_table_insert(self->keys, g_strdup(key), GUINT_TO_POINTER(self->line));

    if (!self->command && strcmp(key, "version") == 0)
        return strcmp(*value, VERSION_READ) == 0
                   ? TREATY_OK
                   : mistake("this is version \"%s\", but Treaty %s reads version " VERSION_READ,
                             *value, treaty_version());
    if (self->command && strcmp(key, "command") == 0)
        return split(*value, &self->command->argv);
    if (self->command && strcmp(key, "env") == 0)
        return take_variables(self, *value);
    TRY(expand(value));
    return choices_set(self->command ? self->command->choices : self->plan->choices, key, *value,
                       self->directory);
}

static treaty_status end_group(reader *self)
{
    const char *needed = self->command ? "command" : "version";
    if (self->group_line && !g_hash_table_contains(self->keys, needed)) {
        self->line = self->group_line;
        return mistake("this group needs a line \"%s = %s\"", needed,
                       self->command ? "PROGRAM ARGUMENT..." : VERSION_READ);
    }
    g_hash_table_remove_all(self->keys);
    return TREATY_OK;
}

static treaty_status begin_group(reader *self, char *title)
{
    TRY(end_group(self));
    bool first = !self->group_line;
    self->group_line = self->line;
    if (first)
        return strcmp(title, "run") == 0 ? TREATY_OK : mistake("the first group must be [run]");
    if (!g_str_has_prefix(title, FEDERATE_GROUP))
        return mistake("every group after the first must be [federate NAME], not [%s]", title);
    const char *name = g_strchug(title + strlen(FEDERATE_GROUP));
    const planned_command *earlier = g_hash_table_lookup(self->groups, name);
    if (earlier)
        return mistake("there is already a group [federate %s], at %s", name, earlier->origin);
    g_autofree char *origin = g_strdup_printf("%s:%u", self->path, self->line);
    self->command = plan_add_command(self->plan, origin);
    g_hash_table_insert(self->groups, g_strdup(name), self->command);
    TRY(choices_set(self->command->choices, "directory", self->directory, NULL));
    return choices_set(self->command->choices, "name", name, NULL);
}

static treaty_status take_line(reader *self, const char *start, size_t length)
{
    if (!g_utf8_validate_len(start, length, NULL))
        return mistake("this is not UTF-8 text");
    g_autofree char *line = g_strstrip(g_strndup(start, length));
    if (!*line || *line == '#')
        return TREATY_OK;
    g_autofree char *alone = g_strconcat(*line == '[' ? "" : "[group]\n", line, NULL);
    g_autoptr(GKeyFile) parsed = g_key_file_new();
    if (!g_key_file_load_from_data(parsed, alone, strlen(alone), G_KEY_FILE_KEEP_TRANSLATIONS,
                                   NULL))
        return mistake("expected [GROUP], KEY = VALUE or a # comment");
    g_autofree char *group = g_key_file_get_start_group(parsed);
    g_auto(GStrv) keys = g_key_file_get_keys(parsed, group, NULL, NULL);
    if (!keys[0])
        return begin_group(self, g_strstrip(group));
    g_autofree char *value = g_key_file_get_value(parsed, group, keys[0], NULL);
    return take_key(self, keys[0], &value);
}

static treaty_status take_lines(reader *self, const GString *text)
{
    for (const char *start = text->str, *end = start + text->len; start < end;) {
        size_t length = 0;
        while (start + length < end && start[length] != '\n' && start[length] != '\r')
            length++;
        self->line++;
        TRY(take_line(self, start, length));
        start += length + (strncmp(start + length, "\r\n", 2) == 0 ? 2 : 1);
    }
    TRY(end_group(self));
    return self->command ? TREATY_OK : mistake("the file ends without a group [federate NAME]");
}

treaty_status plan_read_file(run_plan *self, const char *path)
{
    g_autoptr(GString) text = g_string_new(NULL);
    TRY(read_text(path, text));
    g_autofree char *absolute = g_canonicalize_filename(path, NULL);
    g_autofree char *directory = g_path_get_dirname(absolute);
    g_autoptr(GHashTable) keys = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GHashTable) groups = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    reader state = {
        .plan = self, .path = path, .directory = directory, .keys = keys, .groups = groups};
    treaty_status status = take_lines(&state, text);
    if (status != TREATY_OK)
        error_describe("%s:%u: error: %s", path, MAX(state.line, 1), treaty_error_message());
    return status;
}
