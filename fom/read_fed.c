/* Reads an HLA 1.3 .fed file into the raw tree that the same model would have as XML. */
#include <string.h>

#include "fom/read.h"

typedef struct {
    module_source *source;
    const char *next, *end;
    uint32_t line;
    size_t nodes;
    node *model;
    GHashTable *spaces;     /* From a routing space's name to its dimensions, as a list */
    GHashTable *dimensions; /* The names defined so far; spaces may share them */
} fed_reader;

static place here(const fed_reader *reader)
{
    return (place){reader->source->origin, reader->line};
}

static bool at_space(const fed_reader *reader)
{
    return g_unichar_isspace(g_utf8_get_char(reader->next));
}

/* Skips space and comments; false at the end of the text. */
static bool find_token(fed_reader *reader)
{
    bool comment = false;
    for (; reader->next < reader->end; reader->next = g_utf8_next_char(reader->next)) {
        if (*reader->next == '\n') {
            reader->line++;
            comment = false;
        } else if (*reader->next == ';') {
            comment = true;
        } else if (!comment && !at_space(reader)) {
            return true;
        }
    }
    return false;
}

/* A word ends at space, a parenthesis or a comment, unless it is in double quotes. */
static const char *read_word(fed_reader *reader)
{
    const char *start = reader->next;
    if (*start == '"') {
        const char *close = start + 1;
        while (close < reader->end && *close != '"' && *close != '\n')
            close++;
        if (close < reader->end && *close == '"') {
            reader->next = close + 1;
            start++;
            size_t length = text_trim(&start, (size_t)(close - start));
            return arena_text(&reader->source->memory, start, length);
        }
    }
    while (reader->next < reader->end && !strchr("();", *reader->next) && !at_space(reader))
        reader->next = g_utf8_next_char(reader->next);
    size_t length = text_trim(&start, (size_t)(reader->next - start));
    return arena_text(&reader->source->memory, start, length);
}

/* Reads from an opening parenthesis to its partner. The node's text is the first word, its
 * properties are the other words, and its entries are the inner lists. */
static node *read_list(fed_reader *reader, unsigned depth)
{
    arena *memory = &reader->source->memory;
    fom_report *report = reader->source->report;
    node *list = node_new(memory, TAG_UNKNOWN, "", here(reader));
    reader->next++;
    while (find_token(reader)) {
        if (depth > FOM_MAX_DEPTH || ++reader->nodes > FOM_MAX_NODES) {
            report_limit(report, here(reader), "more than the limit of %d %s",
                         depth > FOM_MAX_DEPTH ? FOM_MAX_DEPTH : FOM_MAX_NODES,
                         depth > FOM_MAX_DEPTH ? "levels of nesting" : "words and parentheses");
            return NULL;
        }
        if (*reader->next == ')') {
            reader->next++;
            return list;
        }
        if (*reader->next == '(') {
            node *inner = read_list(reader, depth + 1);
            if (!inner)
                return NULL;
            node_append(&list->entries, inner);
            continue;
        }
        const char *word = read_word(reader);
        if (!text_fits_xml(word)) {
            report_error(report, here(reader), "a word contains a control character");
            return NULL;
        }
        if (*list->text)
            node_add_property(memory, list, TAG_UNKNOWN, word, here(reader));
        else
            list->text = word;
    }
    report_error(report, list->at, "\"(%s\" is never closed; a \")\" is missing", list->text);
    return NULL;
}

static bool is(const node *list, const char *keyword)
{
    return text_same_keyword(list->text, keyword);
}

static void warn_unexpected(fed_reader *reader, const node *list, const char *const *expected)
{
    near_miss search = {list->text};
    for (; *expected; expected++)
        near_miss_offer(&search, *expected);
    fom_report *report = reader->source->report;
    report_warning(report, list->at, "\"(%s\" means nothing here and is ignored%s", list->text,
                   report_hint(report, &search));
}

static void add_space_reference(fed_reader *reader, node *entry, const node *word)
{
    const char *dimensions = g_hash_table_lookup(reader->spaces, word->text);
    if (dimensions)
        node_add_property(&reader->source->memory, entry, TAG_DIMENSIONS, dimensions, word->at);
    else
        report_warning(reader->source->report, word->at, "the routing space \"%s\" is not defined",
                       word->text);
}

static const char *without_fed_prefix(const char *word)
{
    return g_ascii_strncasecmp(word, "FED_", strlen("FED_")) == 0 ? word + strlen("FED_") : word;
}

/* The words are: name [transportation order [space]]. */
static node *add_entry(fed_reader *reader, node *parent, node_tag tag, const node *list)
{
    arena *memory = &reader->source->memory;
    node *entry = node_add_property(memory, parent, tag, "", list->at);
    const node *word = list->properties.first;
    if (word)
        node_add_property(memory, entry, TAG_NAME, word->text, word->at);
    if (!word || (tag != TAG_ATTRIBUTE && tag != TAG_INTERACTION_CLASS))
        return entry;
    if ((word = word->next))
        node_add_property(memory, entry, TAG_TRANSPORTATION, without_fed_prefix(word->text),
                          word->at);
    if (word && (word = word->next))
        node_add_property(memory, entry, TAG_ORDER, without_fed_prefix(word->text), word->at);
    if (word && (word = word->next))
        add_space_reference(reader, entry, word);
    return entry;
}

static void add_classes(fed_reader *reader, node *parent, node_tag tag, const node *list)
{
    node_tag member = tag == TAG_OBJECT_CLASS ? TAG_ATTRIBUTE : TAG_PARAMETER;
    FOR_NODES (inner, list->entries) {
        if (is(inner, "class")) {
            add_classes(reader, add_entry(reader, parent, tag, inner), tag, inner);
        } else if (is(inner, tag_spelling(member)) && parent != reader->model) {
            add_entry(reader, parent, member, inner);
            if (inner->entries.first)
                report_error(reader->source->report, inner->at,
                             "\"(%s\" contains another list; a \")\" is missing", inner->text);
        } else {
            warn_unexpected(reader, inner, (const char *[]){"class", tag_spelling(member), NULL});
        }
    }
}

static void add_spaces(fed_reader *reader, const node *list)
{
    FOR_NODES (space, list->entries) {
        if (!is(space, "space") || !space->properties.first) {
            warn_unexpected(reader, space, (const char *[]){"space", NULL});
            continue;
        }
        GString *names = g_string_new(NULL);
        FOR_NODES (dimension, space->entries) {
            if (!is(dimension, "dimension") || !dimension->properties.first) {
                warn_unexpected(reader, dimension, (const char *[]){"dimension", NULL});
                continue;
            }
            const char *name = dimension->properties.first->text;
            g_string_append_printf(names, "%s%s", names->len ? ", " : "", name);
            if (g_hash_table_add(reader->dimensions, (char *)name))
                add_entry(reader, reader->model, TAG_DIMENSION, dimension);
        }
        g_hash_table_insert(reader->spaces, (char *)space->properties.first->text,
                            arena_copy(&reader->source->memory, names->str));
        g_string_free(names, TRUE);
    }
}

static void add_sections(fed_reader *reader, const node *fed)
{
    static const char *const sections[] = {"Federation", "FEDversion",   "spaces",
                                           "objects",    "interactions", NULL};
    FOR_NODES (section, fed->entries)
        if (is(section, "spaces"))
            add_spaces(reader, section);
    FOR_NODES (section, fed->entries) {
        if (is(section, "objects"))
            add_classes(reader, reader->model, TAG_OBJECT_CLASS, section);
        else if (is(section, "interactions"))
            add_classes(reader, reader->model, TAG_INTERACTION_CLASS, section);
        else if (is(section, "Federation") && section->properties.first)
            node_add_property(&reader->source->memory, reader->model, TAG_NAME,
                              section->properties.first->text, section->at)
                ->xml_attribute = true;
        else if (!is(section, "spaces") && !is(section, "FEDversion") && !is(section, "Federate"))
            warn_unexpected(reader, section, sections);
    }
}

node *read_fed(module_source *source)
{
    g_autoptr(GHashTable) spaces = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) dimensions = g_hash_table_new(g_str_hash, g_str_equal);
    fed_reader reader = {.source = source,
                         .next = source->text,
                         .end = source->text + source->length,
                         .line = source->first_line,
                         .spaces = spaces,
                         .dimensions = dimensions};
    bool opens = find_token(&reader) && *reader.next == '(';
    place start = here(&reader);
    const node *fed = opens ? read_list(&reader, 1) : NULL;
    if (opens && !fed)
        return NULL;
    if (fed && is(fed, "DIF")) {
        report_error(
            source->report, start,
            "this is an HLA 1.3 OMT file, which only documents a model; use its .fed file");
        return NULL;
    }
    if (!fed || !is(fed, "FED")) {
        report_error(source->report, start,
                     "this is neither FOM XML nor an HLA 1.3 file, which starts with \"(FED\"");
        return NULL;
    }
    if (find_token(&reader)) {
        report_error(source->report, here(&reader),
                     "text follows the end of \"(FED\"; there may be a \")\" too many above");
        return NULL;
    }
    reader.model = node_new(&source->memory, TAG_MODEL, "", start);
    add_sections(&reader, fed);
    return reader.model;
}
