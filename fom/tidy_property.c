/* Gives each name, keyword, number and list one spelling, so that modules can be compared. */
#include <inttypes.h>
#include <string.h>

#include "fom/read.h"

static const char *join_list(module_source *source, const char *text)
{
    g_auto(GStrv) pieces = text_split(text, ",");
    g_autofree char *joined = g_strjoinv(", ", pieces);
    return arena_copy(&source->memory, joined);
}

bool tidy_is_too_long(module_source *source, const node *property)
{
    if (strnlen(property->text, FOM_MAX_NAME_BYTES + 1) <= FOM_MAX_NAME_BYTES)
        return false;
    report_limit(source->report, property->at, "this %s is longer than the limit of %d bytes",
                 tag_noun(property->tag), FOM_MAX_NAME_BYTES);
    return true;
}

const char *tidy_name(module_source *source, const node *property)
{
    const char *name = property->text;
    if (property->tag == TAG_ENUMERATOR)
        name = join_list(source, name);
    else if (tidy_is_too_long(source, property))
        return "?";
    if (g_str_is_ascii(name))
        return name;
    if (source->guessed_at)
        report_error(source->report, property->at,
                     "the name \"%s\" is in an unknown encoding, as line %u is not UTF-8; save the "
                     "file as UTF-8",
                     name, source->guessed_at);
    /* Editors differ on whether an accent is a character of its own. */
    g_autofree char *composed = g_utf8_normalize(name, -1, G_NORMALIZE_NFC);
    return arena_copy(&source->memory, composed);
}

static bool is_not_applicable(const char *text)
{
    return text_same_keyword(text, "NA") || text_same_keyword(text, "N/A");
}

static bool tidy_keyword(module_source *source, const node *entry, node *property)
{
    near_miss search = {property->text};
    for (const char *const *word = tag_keywords(property->tag); *word; word++) {
        if (text_same_keyword(property->text, *word)) {
            property->text = *word;
            return true;
        }
        near_miss_offer(&search, *word);
    }
    bool mark = tag_is_mark(property->tag);
    if (!mark && is_not_applicable(property->text))
        return false;
    fom_report *report = source->report;
    g_autofree char *choices = g_strjoinv(", ", (char **)tag_keywords(property->tag));
    report_add(report, mark ? SEVERITY_ERROR : SEVERITY_WARNING, property->at,
               "%s has the unknown %s \"%s\"%s", report_subject(report, entry),
               tag_noun(property->tag), property->text,
               search.best ? report_hint(report, &search)
                           : report_printf(report, "; use one of %s", choices));
    /* A wrong byte order must not pass for an unsaid one, which has a default. */
    return property->tag == TAG_ENDIAN;
}

/* Rewrites a list of integers in plain decimal. Anything else is left for a later check. */
static void tidy_integers(module_source *source, node *property)
{
    const char *text = property->text;
    if (text[0] != '0' && !text[strspn(text, "0123456789")])
        return;
    g_auto(GStrv) pieces = text_split(text, ", \t\n");
    g_autoptr(GString) plain = g_string_new(NULL);
    for (char **piece = pieces; *piece; piece++) {
        uint64_t bits = 0;
        bool negative = false;
        if (!text_to_integer(*piece, &bits, &negative))
            return;
        g_string_append_printf(plain, "%s%s%" PRIu64, plain->len ? ", " : "", negative ? "-" : "",
                               negative ? -bits : bits);
    }
    property->text = arena_copy(&source->memory, plain->str);
}

/* 1516-2000 lists dimensions in an XML attribute, and later editions as elements. */
static bool tidy_dimensions(module_source *source, node *property)
{
    if (tidy_is_too_long(source, property))
        return false;
    g_autoptr(GString) names = g_string_new(property->text);
    if (property->xml_attribute && !strchr(names->str, ','))
        g_strdelimit(names->str, " ", ',');
    FOR_NODES (dimension, property->properties)
        if (dimension->tag == TAG_DIMENSION)
            g_string_append_printf(names, ",%s", dimension->text);
    property->text = join_list(source, names->str);
    return *property->text && !is_not_applicable(property->text) &&
           !tidy_is_too_long(source, property);
}

static void check_transportation(module_source *source, const node *entry, node *property)
{
    static const char *const standard[] = {"HLAreliable", "HLAbestEffort"};
    near_miss search = {property->text};
    for (size_t i = 0; i < G_N_ELEMENTS(standard); i++) {
        if (text_is_standard_word(property->text, standard[i])) {
            property->text = standard[i];
            return;
        }
        near_miss_offer(&search, standard[i]);
    }
    if (search.best && search.distance == 1)
        report_warning(source->report, property->at, "%s has the unusual transportation \"%s\"%s",
                       report_subject(source->report, entry), property->text,
                       report_hint(source->report, &search));
}

bool tidy_property(module_source *source, const node *entry, node *property)
{
    if (property->tag == TAG_DIMENSIONS)
        return tidy_dimensions(source, property);
    if (!*property->text) {
        if (tag_is_mark(property->tag))
            report_error(source->report, property->at, "%s has an empty %s",
                         report_subject(source->report, entry), property->spelling);
        return false;
    }
    if (tag_keywords(property->tag))
        return tidy_keyword(source, entry, property);
    switch (property->tag) {
    case TAG_DATATYPE:
        property->text = is_not_applicable(property->text) ? "NA" : tidy_name(source, property);
        break;
    case TAG_NAME:
    case TAG_REPRESENTATION:
    case TAG_DISCRIMINANT:
    case TAG_GROUP:
        property->text = tidy_name(source, property);
        break;
    case TAG_TRANSPORTATION:
        check_transportation(source, entry, property);
        break;
    case TAG_SIZE:
    case TAG_VALUE:
        if (entry->tag != TAG_DIMENSION)
            tidy_integers(source, property);
        return *property->text && !tidy_is_too_long(source, property);
    default:
        break;
    }
    return true;
}
