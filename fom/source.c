/* Getting a module's bytes, and turning them into UTF-8 whatever they were saved as. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "fom/read.h"

enum { READ_SIZE = 64 * 1024, LONGEST_DECLARATION = 200, DOS_END_OF_FILE = 0x1A };

GBytes *source_read_file(const module_origin *origin, fom_report *report)
{
    FILE *file = fopen(origin->name, "rbe");
    if (!file) {
        report_error(report, (place){origin}, "cannot open it: %s", g_strerror(errno));
        return NULL;
    }
    /* Reading stops just past the limit, which source_decode then reports. */
    GByteArray *bytes = g_byte_array_new();
    size_t got = READ_SIZE;
    while (got == READ_SIZE && bytes->len <= FOM_MAX_MODULE_BYTES) {
        guint before = bytes->len;
        g_byte_array_set_size(bytes, before + READ_SIZE);
        got = fread(bytes->data + before, 1, READ_SIZE, file);
        g_byte_array_set_size(bytes, before + (guint)got);
    }
    int failure = ferror(file) ? errno : 0;
    (void)fclose(file);
    if (!failure)
        return g_byte_array_free_to_bytes(bytes);
    report_error(report, (place){origin}, "cannot read it: %s", g_strerror(failure));
    g_byte_array_unref(bytes);
    return NULL;
}

static place place_of(const module_source *source, const char *at)
{
    uint32_t line = source->first_line;
    for (const char *c = source->text; c < at; c++)
        line += *c == '\n';
    return (place){source->origin, line};
}

static bool starts_with(const module_source *source, const char *prefix, size_t length)
{
    return source->length >= length && memcmp(source->text, prefix, length) == 0;
}

/* The encoding that a byte-order mark shows, or the zeros around the first ASCII character. */
static const char *marked_encoding(const module_source *source)
{
    static const struct {
        const char *bytes;
        size_t length;
        const char *encoding;
    } marks[] = {{"\xEF\xBB\xBF", 3, "UTF-8"},
                 {"\xFF\xFE\0\0", 4, "UTF-32LE"},
                 {"\0\0\xFE\xFF", 4, "UTF-32BE"},
                 {"\xFF\xFE", 2, "UTF-16LE"},
                 {"\xFE\xFF", 2, "UTF-16BE"}};
    for (size_t i = 0; i < G_N_ELEMENTS(marks); i++)
        if (starts_with(source, marks[i].bytes, marks[i].length))
            return marks[i].encoding;
    const char *c = source->text;
    if (source->length < 4 || (c[0] && c[1]))
        return NULL;
    if (c[0])
        return c[2] ? "UTF-16LE" : "UTF-32LE";
    return c[1] ? "UTF-16BE" : "UTF-32BE";
}

/* What the XML declaration says, unless that is a form of Unicode: the bytes overrule those. */
static const char *declared_encoding(module_source *source)
{
    char *head =
        arena_text(&source->memory, source->text, MIN(source->length, LONGEST_DECLARATION));
    char *end = strstr(head, "?>");
    if (!end || !g_str_has_prefix(head + strspn(head, " \t\r\n"), "<?xml"))
        return NULL;
    *end = '\0';
    char *name = strstr(head, "encoding");
    if (!name)
        return NULL;
    name += strlen("encoding");
    name += strspn(name, " \t\r\n=\"'");
    name[strcspn(name, " \"'/")] = '\0';
    bool unicode = g_ascii_strncasecmp(name, "UTF", 3) == 0 || text_same_keyword(name, "unicode") ||
                   text_same_keyword(name, "US-ASCII") || text_same_keyword(name, "ASCII");
    return unicode || !*name ? NULL : name;
}

static bool convert(module_source *source, const char *encoding)
{
    g_autoptr(GError) error = NULL;
    gsize read = 0;
    gsize length = 0;
    g_autofree char *text =
        g_convert(source->text, (gssize)source->length, "UTF-8", encoding, &read, &length, &error);
    if (error && error->code != G_CONVERT_ERROR_ILLEGAL_SEQUENCE &&
        error->code != G_CONVERT_ERROR_PARTIAL_INPUT) {
        report_error(source->report, place_of(source, source->text),
                     "the encoding \"%s\" is unknown; save the file as UTF-8", encoding);
        return false;
    }
    if (!text || read < source->length) {
        report_error(source->report, place_of(source, source->text + MIN(read, source->length)),
                     "this is not %s text; save the file as UTF-8", encoding);
        return false;
    }
    source->text = arena_text(&source->memory, text, length);
    source->length = length;
    return true;
}

static void drop_trailing_filler(module_source *source)
{
    while (source->length && (source->text[source->length - 1] == '\0' ||
                              source->text[source->length - 1] == DOS_END_OF_FILE))
        source->length--;
}

/* Old tools wrote their code page without saying so. That is harmless in descriptions, and
 * tidy_name refuses it in names. */
static bool require_utf8(module_source *source)
{
    drop_trailing_filler(source);
    const char *bad = NULL;
    if (g_utf8_validate_len(source->text, source->length, &bad))
        return true;
    const char *nul = memchr(source->text, '\0', source->length);
    if (nul) {
        report_error(source->report, place_of(source, nul),
                     "there is a NUL byte here, so the file is damaged, or is not text");
        return false;
    }
    place at = place_of(source, bad);
    report_warning(source->report, at,
                   "byte 0x%02X is not UTF-8, so the file is read as Windows-1252; save it as "
                   "UTF-8 or declare its encoding",
                   (unsigned char)*bad);
    source->guessed_at = at.line;
    /* Other code pages use the five bytes that this one leaves undefined. */
    source->text = g_strdelimit(arena_text(&source->memory, source->text, source->length),
                                "\x81\x8D\x8F\x90\x9D", '\xBF');
    return convert(source, "WINDOWS-1252");
}

/* Both readers count lines by their line feeds. */
static void replace_lone_returns(module_source *source)
{
    if (memchr(source->text, '\n', source->length) || !memchr(source->text, '\r', source->length))
        return;
    source->text =
        g_strdelimit(arena_text(&source->memory, source->text, source->length), "\r", '\n');
}

bool source_decode(module_source *source, const char *bytes, size_t length)
{
    if (length > FOM_MAX_MODULE_BYTES) {
        report_limit(source->report, (place){source->origin},
                     "the module is larger than the limit of %d MiB; split it",
                     FOM_MAX_MODULE_BYTES >> 20);
        return false;
    }
    source->text = length ? bytes : "";
    source->length = length;
    source->first_line = 1;
    const char *encoding = marked_encoding(source);
    if (!encoding)
        encoding = declared_encoding(source);
    if (encoding && !g_str_equal(encoding, "UTF-8") && !convert(source, encoding))
        return false;
    if (!require_utf8(source))
        return false;
    replace_lone_returns(source);

    const char *start = source->text;
    size_t trimmed = text_trim(&start, source->length);
    source->first_line = place_of(source, start).line;
    source->text = start;
    source->length = trimmed;
    return true;
}
