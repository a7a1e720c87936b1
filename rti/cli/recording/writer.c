/* The lines about the federation: its header, modules, members and idle notices. */
#include "rti/cli/recording/writer.h"

#include "ambassador/json.h"
#include "ambassador/wire/rules.h"
#include "rti/cli/recording/event_line.h"
#include "rti/clp/messages.h"

struct recording_writer {
    treaty_fom *fom;
    schema *layout;
    idmap names;
    GVariantDict *copies;
    GString *early; /* Lines that must wait for the header; NULL after it */
    buffer outcome; /* The news of the next event's outcome, if it had any */
};

recording_writer *writer_new(void)
{
    recording_writer *self = g_new0(recording_writer, 1);
    self->early = g_string_new(NULL);
    return self;
}

void writer_free(recording_writer *self)
{
    g_clear_pointer(&self->fom, treaty_fom_free);
    schema_free(self->layout);
    idmap_clear(&self->names, g_free);
    g_clear_pointer(&self->copies, g_variant_dict_unref);
    if (self->early)
        g_string_free(self->early, true);
    buffer_free(&self->outcome);
    g_free(self);
}

treaty_status writer_read_copies(recording_writer *self, const char *path)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *text = NULL;
    g_autoptr(GVariant) parsed =
        g_file_get_contents(path, &text, NULL, &error)
            ? g_variant_parse(G_VARIANT_TYPE_VARDICT, text, NULL, NULL, &error)
            : NULL;
    if (!parsed)
        return error_set(TREATY_ERROR_SYSTEM, "%s: %s", path, error->message);
    self->copies = g_variant_dict_new(parsed);
    return TREATY_OK;
}

bool writer_has_begun(const recording_writer *self)
{
    return !self->early;
}

static void write_header(recording_writer *self, const create_message *federation, GString *lines)
{
    line_begin(lines, "recording");
    json_text(lines, "format", RECORDING_FORMAT);
    json_count(lines, "version", RECORDING_VERSION);
    json_text(lines, "federation", federation->federation);
    json_flag(lines, "from_start", federation->founders > 0);
    json_text(lines, "on_loss", federation->on_loss);
    line_end(lines);
    g_string_append(lines, self->early->str);
    g_string_free(g_steal_pointer(&self->early), true);
}

static treaty_status take_modules(recording_writer *self, span modules, GString *lines)
{
    treaty_fom *extended;
    TRY(fom_from_modules(modules, self->fom, &extended));
    g_clear_pointer(&self->fom, treaty_fom_free);
    g_clear_pointer(&self->layout, schema_free);
    self->fom = extended;
    TRY(schema_from_fom(extended, &self->layout));
    line_begin(lines, "fom");
    json_open(lines, "modules", '[');
    module_fields module;
    for (reader in = reader_of(modules); reader_more(&in) && read_module_fields(&in, &module);) {
        bool is_text = g_utf8_validate_len((const char *)module.text.data, module.text.size, NULL);
        g_autofree char *text = is_text
                                    ? g_strndup((const char *)module.text.data, module.text.size)
                                    : g_base64_encode(module.text.data, module.text.size);
        json_open(lines, NULL, '{');
        json_text(lines, "name", module.name);
        json_text(lines, "federate", module.federate);
        json_text(lines, is_text ? "text" : "base64", text);
        json_close(lines, '}');
    }
    json_close(lines, ']');
    line_end(lines);
    return TREATY_OK;
}

static void learn_name(recording_writer *self, uint16_t federate, const char *name)
{
    if (!idmap_get(&self->names, federate))
        idmap_set(&self->names, federate, g_strdup(name));
}

static void write_join(recording_writer *self, const admit_message *admit, GString *lines)
{
    learn_name(self, admit->federate, admit->name);
    line_begin(lines, "join");
    line_tag(lines, admit->now);
    json_text(lines, "federate", admit->name);
    json_count(lines, "handle", admit->federate);
    json_flag(lines, "founder", admit->founder);
    line_integer(lines, "rank", "exact_rank", admit->rank);
    json_real(lines, "lookahead", admit->lookahead);
    json_flag(lines, "regulating", admit->regulating);
    json_flag(lines, "constrained", admit->constrained);
    guint32 copy, copies;
    if (admit->founder && self->copies &&
        g_variant_dict_lookup(self->copies, admit->name, COPY_FORMAT, &copy, &copies)) {
        json_count(lines, "copy", copy);
        json_count(lines, "copies", copies);
    }
    line_end(lines);
}

static treaty_status write_event(recording_writer *self, tag at, const news_fields *copy,
                                 GString *lines)
{
    reader in = reader_of(copy->user_tag);
    record encoded;
    event_message event;
    if (!self->fom || !read_record(&in, &encoded) || !get_event(&encoded, &event))
        return malformed("copy of an event");
    news_fields outcome = {0};
    reader kept = reader_of(buffer_span(&self->outcome));
    if (self->outcome.size)
        read_news_fields(&kept, &outcome);
    event.at = at;
    write_event_line(&(event_setting){self->fom, self->layout, &self->names, lines}, &event,
                     copy->number, &outcome);
    self->outcome.size = 0;
    return TREATY_OK;
}

static treaty_status take_section(recording_writer *self, const section_message *section,
                                  GString *lines)
{
    for (reader in = reader_of(section->items); reader_more(&in);) {
        news_fields news;
        read_u64(&in);
        if (!read_news_fields(&in, &news))
            return malformed("section");
        if (news.kind == NEWS_EVENT) {
            TRY(write_event(self, section->at, &news, lines));
        } else {
            self->outcome.size = 0;
            put_news_fields(&self->outcome, &news);
        }
    }
    return TREATY_OK;
}

treaty_status writer_take(recording_writer *self, const record *next, GString *lines)
{
    section_message section;
    create_message federation;
    admit_message admit;
    peer_message peer;
    grant_message idle;
    if (next->type == RECORD_SECTION && get_section(next, &section))
        return take_section(self, &section, lines);
    if (next->type == RECORD_MODULES)
        return take_modules(self, next->body, self->early ? self->early : lines);
    if (self->early && get_create(next, &federation)) {
        write_header(self, &federation, lines);
    } else if (get_admit(next, &admit)) {
        write_join(self, &admit, lines);
    } else if (get_peer(next, &peer)) {
        learn_name(self, peer.federate, peer.name);
    } else if (get_grant(next, &idle)) {
        line_begin(lines, "idle");
        line_tag(lines, idle.at);
        line_end(lines);
    } else if (next->type != RECORD_WELCOME) {
        return malformed("record");
    }
    return TREATY_OK;
}

void write_end(GString *lines, const char *reason)
{
    line_begin(lines, "end");
    json_text(lines, "reason", reason);
    line_end(lines);
}
