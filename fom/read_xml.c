/* Reads the XML of any edition into a raw tree.
 *
 * libxml2 fetches DTDs and entities from inside its default SAX handlers. None of those is
 * installed here, so it has no way to open a file or a connection. */
#include <libxml/SAX2.h>
#include <libxml/parser.h>
#include <libxml/parserInternals.h>
#include <string.h>

#include "fom/read.h"

#if LIBXML_VERSION >= 21200
typedef const xmlError *parser_error;
#else
typedef xmlError *parser_error;
#endif

typedef struct {
    module_source *source;
    xmlParserCtxt *parser;
    GHashTable *names; /* From the parser's interned names to known_name */
    GString *text;     /* Since the last tag */
    node *root, *open;
    const xmlChar *model_namespace;
    unsigned depth;
    unsigned foreign_depth; /* Inside another tool's element */
    size_t nodes, declared_attributes;
    bool failed;
} xml_reader;

typedef struct {
    node_tag tag;
    const char *spelling;
} known_name;

typedef struct {
    const char *local, *prefix, *uri;
} xml_name;

static place place_at_line(const xml_reader *reader, int line)
{
    return (place){reader->source->origin, reader->source->first_line + (uint32_t)MAX(line, 1) - 1};
}

/* The parser stands at the end of a start tag, which may have begun some lines above. */
static place place_of_tag(const xml_reader *reader)
{
    const xmlParserInput *input = reader->parser->input;
    int line = input->line;
    for (const xmlChar *c = input->cur; c > input->base && *--c != '<';)
        line -= *c == '\n';
    return place_at_line(reader, line);
}

static void refuse(xml_reader *reader, place at, int limit, const char *what)
{
    report_limit(reader->source->report, at, "more than the limit of %d %s", limit, what);
    reader->failed = true;
    if (reader->parser)
        xmlStopParser(reader->parser);
}

static const known_name *know_name(xml_reader *reader, const char *local)
{
    known_name *known = g_hash_table_lookup(reader->names, local);
    if (!known) {
        known = arena_new(&reader->source->memory, known_name, 1);
        *known = (known_name){tag_named(local), arena_copy(&reader->source->memory, local)};
        g_hash_table_insert(reader->names, (char *)local, known);
    }
    return known;
}

static bool is_meant_as_mark(xml_name name)
{
    return g_strcmp0(name.prefix, "treaty") == 0 ||
           (name.prefix && name.uri && g_str_has_prefix(name.uri, "urn:treaty:"));
}

static bool check_mark_namespace(fom_report *report, xml_name name, place at)
{
    if (g_strcmp0(name.uri, MARK_NAMESPACE) == 0)
        return true;
    if (name.uri && g_str_has_prefix(name.uri, MARK_NAMESPACE_STEM))
        report_error(report, at,
                     "%s:%s is in the namespace %s, but this Treaty knows only the marks "
                     "of " MARK_NAMESPACE "; use a newer Treaty, or correct the namespace",
                     name.prefix, name.local, name.uri);
    else
        report_error(report, at, "%s:%s needs xmlns:%s=\"" MARK_NAMESPACE "\" on <objectModel>",
                     name.prefix, name.local, name.prefix);
    return false;
}

static node *new_mark(xml_reader *reader, xml_name name, place at)
{
    fom_report *report = reader->source->report;
    if (!check_mark_namespace(report, name, at))
        return NULL;
    g_autofree char *spelling = g_strconcat("treaty:", name.local, NULL);
    node_tag tag = tag_named(spelling);
    if (tag_is_mark(tag))
        return node_new(&reader->source->memory, tag, "", at);
    near_miss search = {spelling};
    for (tag = TAG_KIND; tag < TAG_COUNT; tag++)
        near_miss_offer(&search, tag_spelling(tag));
    report_error(report, at, "there is no mark %s%s", spelling,
                 search.best ? report_hint(report, &search)
                             : "; the marks are kind, min, max and group");
    return NULL;
}

/* Files use many namespaces for the standard's elements, or none, and may mix the editions. */
static bool is_foreign(const xml_reader *reader, xml_name name)
{
    if (!name.uri)
        return name.prefix != NULL;
    return reader->root && !xmlStrEqual((const xmlChar *)name.uri, reader->model_namespace) &&
           !strstr(name.uri, "1516");
}

/* Adds a child to the open element. NULL if it belongs to another tool or is a mistaken mark. */
static node *add_child(xml_reader *reader, xml_name name, place at)
{
    node *child = NULL;
    if (is_meant_as_mark(name) || g_strcmp0(name.uri, MARK_NAMESPACE) == 0) {
        child = new_mark(reader, name, at);
    } else if (!is_foreign(reader, name)) {
        const known_name *known = know_name(reader, name.local);
        child = node_new(&reader->source->memory, known->tag, "", at);
        child->spelling = known->spelling;
    }
    if (child && reader->open) {
        child->parent = reader->open;
        node_append(&reader->open->properties, child);
    }
    return child;
}

static void set_text(xml_reader *reader, node *target)
{
    const char *text = reader->text->str;
    size_t length = text_trim(&text, reader->text->len);
    if (length)
        target->text = arena_text(&reader->source->memory, text, length);
}

/* `fields` are the local name, prefix, namespace, and the start and end of the value. */
static void add_attribute(xml_reader *reader, const char *const *fields, place at)
{
    node *child = add_child(reader, (xml_name){fields[0], fields[1], fields[2]}, at);
    if (!child)
        return;
    child->xml_attribute = true;
    g_string_truncate(reader->text, 0);
    /* With entity substitution off, the parser hands an ampersand over as "&#38;". */
    for (const char *c = fields[3]; c < fields[4]; c += *c == '&' ? strlen("&#38;") : 1)
        g_string_append_c(reader->text, *c);
    set_text(reader, child);
}

static void on_start(void *context, const xmlChar *local, const xmlChar *prefix, const xmlChar *uri,
                     int namespace_count, const xmlChar **namespaces, int attribute_count,
                     int defaulted_count, const xmlChar **attributes)
{
    (void)namespace_count, (void)namespaces;
    xml_reader *reader = context;
    place at = place_of_tag(reader);
    reader->nodes += 1 + (size_t)attribute_count;
    if (++reader->depth > FOM_MAX_DEPTH)
        refuse(reader, at, FOM_MAX_DEPTH, "levels of nesting");
    else if (reader->nodes > FOM_MAX_NODES)
        refuse(reader, at, FOM_MAX_NODES, "elements and attributes");
    if (reader->failed)
        return;
    xml_name name = {(const char *)local, (const char *)prefix, (const char *)uri};
    node *element = reader->foreign_depth ? NULL : add_child(reader, name, at);
    if (!element) {
        reader->foreign_depth++;
        return;
    }
    if (!reader->root) {
        reader->root = element;
        reader->model_namespace = uri;
    }
    reader->open = element;
    for (ptrdiff_t i = 0; i < attribute_count - defaulted_count; i++)
        add_attribute(reader, (const char *const *)attributes + 5 * i, at);
    g_string_truncate(reader->text, 0);
}

static void on_end(void *context, const xmlChar *local, const xmlChar *prefix, const xmlChar *uri)
{
    (void)local, (void)prefix, (void)uri;
    xml_reader *reader = context;
    reader->depth--;
    if (reader->foreign_depth) {
        reader->foreign_depth--;
    } else if (!reader->failed) {
        set_text(reader, reader->open);
        g_string_truncate(reader->text, 0);
        reader->open = reader->open->parent;
    }
}

static void on_text(void *context, const xmlChar *text, int length)
{
    xml_reader *reader = context;
    if (reader->foreign_depth)
        return;
    /* Most text is indentation, which need not be copied. */
    while (!reader->text->len && length && g_ascii_isspace(*text))
        text++, length--;
    if (length)
        g_string_append_len(reader->text, (const char *)text, length);
}

static void on_attribute_declaration(void *context, const xmlChar *element, const xmlChar *name,
                                     int type, int presence, const xmlChar *value,
                                     xmlEnumeration *choices)
{
    (void)element, (void)name, (void)type, (void)presence, (void)value;
    xml_reader *reader = context;
    xmlFreeEnumeration(choices);
    if (++reader->declared_attributes > FOM_MAX_XML_ATTRIBUTES)
        refuse(reader, place_of_tag(reader), FOM_MAX_XML_ATTRIBUTES, "attributes in the DOCTYPE");
}

static void on_error(void *context, parser_error error)
{
    xml_reader *reader = context;
    bool entity =
        error->code == XML_ERR_UNDECLARED_ENTITY || error->code == XML_WAR_UNDECLARED_ENTITY;
    /* What follows the first syntax error is mostly its echo. */
    if (reader->failed || (error->level < XML_ERR_FATAL && !entity))
        return;
    reader->failed = true;
    fom_report *report = reader->source->report;
    place at = place_at_line(reader, error->line);
    if (entity)
        report_error(report, at, "the entity \"%s\" is not expanded; write its text in its place",
                     error->str1 ? error->str1 : "");
    else
        report_error(report, at, "malformed XML: %s",
                     g_strchomp(arena_copy(&report->memory, error->message ? error->message : "")));
}

/* libxml2 takes quadratic time over one element's attributes before any handler sees them. */
static void check_attribute_counts(xml_reader *reader)
{
    const char *start = reader->source->text;
    const char *end = start + reader->source->length;
    for (const char *next = NULL; start < end && !reader->failed; start = next + (next < end)) {
        next = memchr(start, '<', (size_t)(end - start));
        next = next ? next : end;
        if (next - start < FOM_MAX_XML_ATTRIBUTES || *start == '!')
            continue;
        size_t count = 0;
        for (const char *c = start; c && c < next && *c != '>'; c = c ? c + 1 : NULL)
            if (*c == '"' || *c == '\'') {
                c = memchr(c + 1, *c, (size_t)(next - c - 1));
                count++;
            }
        if (count > FOM_MAX_XML_ATTRIBUTES)
            refuse(reader, (place){reader->source->origin}, FOM_MAX_XML_ATTRIBUTES,
                   "attributes on one element");
    }
}

static gpointer start_libxml(gpointer unused)
{
    xmlInitParser();
    return unused;
}

static void parse(xml_reader *reader)
{
    /* After this one call, threads may parse different documents at once. */
    static GOnce started = G_ONCE_INIT;
    g_once(&started, start_libxml, NULL);

    reader->parser = xmlCreateMemoryParserCtxt(reader->source->text, (int)reader->source->length);
    if (!reader->parser)
        return;
    xmlCtxtUseOptions(reader->parser, XML_PARSE_NONET | XML_PARSE_IGNORE_ENC);
    *reader->parser->sax = (xmlSAXHandler){.initialized = XML_SAX2_MAGIC,
                                           .startElementNs = on_start,
                                           .endElementNs = on_end,
                                           .characters = on_text,
                                           .ignorableWhitespace = on_text,
                                           .cdataBlock = on_text,
                                           .attributeDecl = on_attribute_declaration,
                                           .serror = on_error};
    reader->parser->userData = reader;
    xmlParseDocument(reader->parser);
    xmlFreeDoc(reader->parser->myDoc); /* Made on the side for a DOCTYPE's entities */
    xmlFreeParserCtxt(reader->parser);
}

node *read_xml(module_source *source)
{
    g_autoptr(GHashTable) names = g_hash_table_new(NULL, NULL);
    g_autoptr(GString) text = g_string_new(NULL);
    xml_reader reader = {.source = source, .names = names, .text = text};
    check_attribute_counts(&reader);
    if (!reader.failed)
        parse(&reader);
    if (reader.failed)
        return NULL;
    if (reader.root && reader.root->tag == TAG_MODEL)
        return reader.root;
    report_error(source->report, reader.root ? reader.root->at : place_at_line(&reader, 1),
                 "this XML is not a FOM module: its outermost element is not <objectModel>");
    return NULL;
}
