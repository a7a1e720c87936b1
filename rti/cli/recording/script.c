/* Reading a recording line by line. */
#include "rti/cli/recording/script.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "fom/order.h"
#include "rti/cli/recording/format.h"

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

static GArray *modules_new(void)
{
    return g_array_new(false, false, sizeof(treaty_module));
}

static void destroy_part(void *pointer)
{
    part *gone = pointer;
    g_free(gone->name);
    g_array_unref(gone->modules);
    g_array_unref(gone->cues);
    buffer_free(&gone->events);
    g_free(gone);
}

void script_free(script *self)
{
    g_free(self->path);
    g_free(self->federation);
    g_free(self->on_loss);
    g_clear_pointer(&self->fom, treaty_fom_free);
    schema_free(self->layout);
    g_array_unref(self->first_modules);
    g_array_unref(self->later_modules);
    g_ptr_array_unref(self->parts);
    g_hash_table_unref(self->latest_named);
    g_array_unref(self->halts);
    g_ptr_array_unref(self->kept);
    g_free(self);
}

part *part_named(const script *self, const char *name)
{
    return g_hash_table_lookup(self->latest_named, name);
}

static treaty_status read_header(script *self, fields *line)
{
    const char *format = NULL, *federation, *on_loss;
    int64_t version;
    if (field_as_text(line, "format", &format) != TREATY_OK ||
        strcmp(format, RECORDING_FORMAT) != 0)
        return error_set(TREATY_ERROR_ARGUMENT, "this is not a Treaty recording");
    TRY(field_as_integer(line, "version", &version));
    if (version != RECORDING_VERSION)
        return error_set(TREATY_ERROR_ARGUMENT,
                         "the recording has format version %d, and this release reads version %d",
                         (int)version, RECORDING_VERSION);
    if (!field_is_true(line, "from_start"))
        return error_set(TREATY_ERROR_STATE,
                         "the recording began after its federation did, so it cannot be replayed; "
                         "record with `treaty run --record`");
    TRY(field_as_text(line, "federation", &federation));
    TRY(field_as_text(line, "on_loss", &on_loss));
    self->federation = g_strdup(federation);
    self->on_loss = g_strdup(on_loss);
    return TREATY_OK;
}

static void *keep(script *self, span bytes)
{
    char *copy = g_malloc0(bytes.size + 1);
    if (bytes.size)
        memcpy(copy, bytes.data, bytes.size);
    g_ptr_array_add(self->kept, copy);
    return copy;
}

static treaty_status read_module(script *self, const char *json, GArray *into)
{
    g_autoptr(fields) module = NULL;
    const char *name, *federate, *text = NULL;
    span bytes = {0};
    TRY(fields_parse(json, &module));
    TRY(field_as_text(module, "name", &name));
    TRY(field_as_text(module, "federate", &federate));
    TRY(field_json(module, "base64") ? field_as_base64(module, "base64", &bytes)
                                     : field_as_text(module, "text", &text));
    if (text)
        bytes = span_of_text(text);
    treaty_module kept = {keep(self, span_of_text(name)), keep(self, bytes), bytes.size,
                          keep(self, span_of_text(federate))};
    g_array_append_val(into, kept);
    return TREATY_OK;
}

static treaty_status read_fom(script *self, fields *line)
{
    g_autoptr(fields) list = NULL;
    GArray *into = self->fom ? self->later_modules : self->first_modules;
    unsigned first = into->len;
    TRY(fields_parse(field_json(line, "modules"), &list));
    for (unsigned i = 0; i < list->values->len; i++)
        TRY(read_module(self, list->values->pdata[i], into));
    treaty_fom *extended;
    TRY(treaty_fom_load(&extended, self->fom,
                        into->len ? &g_array_index(into, treaty_module, first) : NULL,
                        into->len - first));
    g_clear_pointer(&self->fom, treaty_fom_free);
    g_clear_pointer(&self->layout, schema_free);
    self->fom = extended;
    return schema_from_fom(extended, &self->layout);
}

/* Lines come in the order of their tags, and those with a timestamp first among them. */
static treaty_status read_line_tag(script *self, const fields *line, tag *at)
{
    int64_t round;
    TRY(field_as_real(line, "time", &at->time));
    TRY(field_as_integer(line, "round", &round));
    at->round = round < 0 ? TREATY_ROUND_LAST : (uint64_t)round;
    if (tag_before(self->last, *at)) {
        self->complete = self->last;
        self->last = *at;
    }
    if (!field_is_true(line, "timestamped"))
        self->complete = self->last;
    return TREATY_OK;
}

static treaty_status read_halt(script *self, const fields *line, uint16_t joiner)
{
    halt added = {.joiner = joiner};
    TRY(read_line_tag(self, line, &added.at));
    g_array_append_val(self->halts, added);
    return TREATY_OK;
}

static void add_part(script *self, const char *name, part facts)
{
    part *predecessor = part_named(self, name);
    if (predecessor)
        predecessor->halt_limit = self->halts->len - 1;
    part *added = g_memdup2(&facts, sizeof facts);
    added->name = g_strdup(name);
    added->takes_over_name = predecessor != NULL;
    added->first_halt = self->halts->len;
    added->halt_limit = UINT_MAX;
    added->modules = modules_new();
    added->cues = g_array_new(false, false, sizeof(cue));
    for (unsigned i = 0; i < self->later_modules->len; i++)
        if (strcmp(g_array_index(self->later_modules, treaty_module, i).federate, name) == 0)
            g_array_append_val(added->modules,
                               g_array_index(self->later_modules, treaty_module, i));
    g_ptr_array_add(self->parts, added);
    g_hash_table_replace(self->latest_named, added->name, added);
}

static treaty_status read_join(script *self, fields *line)
{
    const char *name;
    int64_t handle;
    part facts = {.founder = field_is_true(line, "founder")};
    TRY(field_as_text(line, "federate", &name));
    TRY(field_as_integer(line, "handle", &handle));
    TRY(field_as_exact_integer(line, "rank", "exact_rank", &facts.rank));
    if (field_json(line, "copies")) {
        TRY(field_as_integer(line, "copy", &facts.copy));
        TRY(field_as_integer(line, "copies", &facts.copies));
    }
    bool in_turn = facts.founder ? self->halts->len == 0 && !part_named(self, name) : handle > 1;
    if (!in_turn || handle != self->parts->len + 1 || handle >= FIRST_OBSERVER)
        return error_set(TREATY_ERROR_ARGUMENT, "federate \"%s\" joins out of turn", name);
    if (!self->fom)
        return error_set(TREATY_ERROR_ARGUMENT, "federate \"%s\" joins before there is a FOM",
                         name);
    facts.handle = (uint16_t)handle;
    if (!facts.founder)
        TRY(read_halt(self, line, facts.handle));
    add_part(self, name, facts);
    return TREATY_OK;
}

/* The name is not enough: the events of one that has left may follow the join of its namesake. */
static treaty_status read_sender(const script *self, fields *line, part **sender)
{
    const char *name;
    int64_t handle;
    TRY(field_as_text(line, "federate", &name));
    TRY(field_as_integer(line, "handle", &handle));
    *sender = handle > 0 && handle <= self->parts->len ? self->parts->pdata[handle - 1] : NULL;
    if (!*sender || strcmp((*sender)->name, name) != 0)
        return error_set(TREATY_ERROR_NOT_FOUND,
                         "no federate \"%s\" has joined with the handle %" G_GINT64_FORMAT, name,
                         handle);
    return TREATY_OK;
}

static treaty_status read_event(script *self, fields *line, unsigned op, unsigned line_number)
{
    part *sender;
    TRY(read_sender(self, line, &sender));
    cue added = {.prompt = !field_is_true(line, "timestamped"),
                 .halts_before = MIN(self->halts->len, sender->halt_limit),
                 .line = line_number};
    TRY(field_as_integer(line, "order", &added.order));
    TRY(read_line_tag(self, line, &added.at));
    /* What a federate hears changes nothing for the others, and a player achieves every point. */
    if (op_comes_first(op) || op == OP_SYNC_ACHIEVE)
        return TREATY_OK;
    event_message event = {op, added.prompt, sender->handle,
                           .at = added.prompt ? (tag){0} : added.at};
    buffer values = {0};
    buffer extra = {0};
    treaty_status status = read_event_line(self, line, &event, &values, &extra);
    added.offset = sender->events.size;
    if (status == TREATY_OK) {
        put_event(&sender->events, &event);
        g_array_append_val(sender->cues, added);
    }
    buffer_free(&values);
    buffer_free(&extra);
    return status;
}

static treaty_status read_end(script *self, fields *line)
{
    const char *reason;
    TRY(field_as_text(line, "reason", &reason));
    self->end_reason = keep(self, span_of_text(reason));
    self->ending = strcmp(reason, RECORDER_STOPPED) == 0 ? RECORDER_LEFT : FEDERATION_ENDED;
    self->complete = self->last;
    return TREATY_OK;
}

static treaty_status read_line(script *self, const char *text, unsigned line_number)
{
    g_autoptr(fields) line = NULL;
    const char *event;
    treaty_status status = fields_parse(text, &line);
    if (!self->federation)
        return status == TREATY_OK ? read_header(self, line)
                                   : error_set(status, "this is not a Treaty recording in UTF-8");
    TRY(status);
    TRY(field_as_text(line, "event", &event));
    for (unsigned op = 0; op < G_N_ELEMENTS(event_names); op++)
        if (g_strcmp0(event_names[op], event) == 0)
            return read_event(self, line, op, line_number);
    if (strcmp(event, "fom") == 0)
        return read_fom(self, line);
    if (strcmp(event, "join") == 0)
        return read_join(self, line);
    if (strcmp(event, "idle") == 0)
        return read_halt(self, line, 0);
    if (strcmp(event, "end") == 0)
        return read_end(self, line);
    return error_set(TREATY_ERROR_ARGUMENT, "\"%s\" is no kind of event", event);
}

static treaty_status read_lines(script *self, FILE *file)
{
    char *text = NULL;
    size_t room = 0;
    treaty_status status = TREATY_OK;
    unsigned line_number = 0;
    /* Whatever else the file may be, it could be one line with no end. */
    int first = ungetc(getc(file), file);
    bool plausible = first == '{' || first == (unsigned char)BYTE_ORDER_MARK[0];
    for (ssize_t length;
         plausible && status == TREATY_OK && (length = getline(&text, &room, file)) > 0;) {
        const char *start = g_str_has_prefix(text, BYTE_ORDER_MARK) ? text + 3 : text;
        line_number++;
        if (strlen(text) != (size_t)length)
            status = error_set(TREATY_ERROR_ARGUMENT, "the line has a zero byte, so the file is "
                                                      "damaged or is not in UTF-8");
        else if (start[strspn(start, " \t\r\n")])
            status = read_line(self, start, line_number);
        if (status != TREATY_OK && text[length - 1] != '\n' && self->federation) {
            status = TREATY_OK;
            break;
        }
    }
    free(text);
    if (ferror(file))
        return error_set(TREATY_ERROR_SYSTEM, "%s: %s", self->path, g_strerror(errno));
    if (status != TREATY_OK)
        return error_set(status, "%s:%u: %s", self->path, line_number, treaty_error_message());
    if (!self->federation)
        return error_set(TREATY_ERROR_ARGUMENT, "%s: this is not a Treaty recording in UTF-8",
                         self->path);
    if (self->parts->len == 0)
        return error_set(TREATY_ERROR_STATE, "%s: the recording ends before anyone joins",
                         self->path);
    return TREATY_OK;
}

static int compare_cues(const void *left, const void *right)
{
    int64_t a = ((const cue *)left)->order;
    int64_t b = ((const cue *)right)->order;
    return COMPARE(a, b);
}

/* An event may have been sent long before its line, though never after one of a higher order. */
static void put_in_order(GArray *cues)
{
    g_array_sort(cues, compare_cues);
    for (unsigned i = cues->len; i-- > 1;) {
        cue *earlier = &g_array_index(cues, cue, i - 1);
        earlier->halts_before = MIN(earlier->halts_before, earlier[1].halts_before);
    }
}

treaty_status script_read(const char *path, script **read)
{
    FILE *file = fopen(path, "re");
    if (!file)
        return error_set(TREATY_ERROR_SYSTEM, "cannot read %s: %s", path, g_strerror(errno));
    g_autoptr(script) self = g_new(script, 1);
    *self = (script){.path = g_strdup(path),
                     .first_modules = modules_new(),
                     .later_modules = modules_new(),
                     .parts = g_ptr_array_new_with_free_func(destroy_part),
                     .latest_named = g_hash_table_new(g_str_hash, g_str_equal),
                     .halts = g_array_new(false, false, sizeof(halt)),
                     .kept = g_ptr_array_new_with_free_func(g_free)};
    treaty_status status = read_lines(self, file);
    fclose(file);
    TRY(status);
    for (unsigned i = 0; i < self->parts->len; i++)
        put_in_order(((part *)self->parts->pdata[i])->cues);
    *read = g_steal_pointer(&self);
    return TREATY_OK;
}
