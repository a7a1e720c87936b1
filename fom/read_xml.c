/* Reads the XML of any edition into a raw tree.
 *
 * libxml2 opens a DTD from its default SAX handler, which is not installed here, and an external
 * entity once a handler has given it one, which find_entity never does. So it has no way to open
 * a file or a connection. */
#include <libxml/entities.h>
#include <libxml/parser.h>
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
    const xmlParserInput *input; /* The module's own, also while an entity is being read */
    GHashTable *names;           /* From the parser's interned names to known_name */
    GString *text;               /* Since the last tag */
    node *root, *open;
    const xmlChar *model_namespace;
    unsigned depth;
    unsigned foreign_depth; /* Inside another tool's element */
    size_t offset;          /* Of the text that the parser has yet to get */
    size_t nodes, declarations, references, referred_bytes;
    size_t namespaces[FOM_MAX_DEPTH + 1]; /* In scope, by depth */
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

static place place_of_parser(const xml_reader *reader)
{
    return place_at_line(reader, reader->input->line);
}

/* The parser stands at the end of a start tag, which may have begun some lines above. */
static place place_of_tag(const xml_reader *reader)
{
    const xmlParserInput *input = reader->input;
    int line = input->line;
    if (input->cur > input->base && input->cur[-1] == ';') /* The tag is in an entity */
        return place_of_parser(reader);
    for (const xmlChar *c = input->cur; c > input->base && *--c != '<';)
        line -= *c == '\n';
    return place_at_line(reader, line);
}

static void refuse(xml_reader *reader, place at, int limit, const char *what)
{
    if (!reader->failed)
        report_limit(reader->source->report, at, "more than the limit of %d %s", limit, what);
    reader->failed = true;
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

static void set_text(xml_reader *reader, node *target, const char *text, size_t length)
{
    length = text_trim(&text, length);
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
    set_text(reader, child, fields[3], (size_t)(fields[4] - fields[3]));
}

/* libxml2 searches all that are in scope for each name. */
static void count_namespaces(xml_reader *reader, int declared, place at)
{
    reader->namespaces[reader->depth] = reader->namespaces[reader->depth - 1] + (size_t)declared;
    if (reader->namespaces[reader->depth] > FOM_MAX_XML_ATTRIBUTES)
        refuse(reader, at, FOM_MAX_XML_ATTRIBUTES, "namespaces in scope");
}

static void on_start(void *context, const xmlChar *local, const xmlChar *prefix, const xmlChar *uri,
                     int namespace_count, const xmlChar **namespaces, int attribute_count,
                     int defaulted_count, const xmlChar **attributes)
{
    (void)namespaces;
    xml_reader *reader = context;
    place at = place_of_tag(reader);
    reader->nodes += 1 + (size_t)attribute_count;
    if (++reader->depth > FOM_MAX_DEPTH)
        refuse(reader, at, FOM_MAX_DEPTH, "levels of nesting");
    else if (reader->nodes > FOM_MAX_NODES)
        refuse(reader, at, FOM_MAX_NODES, "elements and attributes");
    if (!reader->failed)
        count_namespaces(reader, namespace_count, at);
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
        set_text(reader, reader->open, reader->text->str, reader->text->len);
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

/* libxml2 slows down as declarations add up. */
static void count_declaration(xml_reader *reader)
{
    if (++reader->declarations > FOM_MAX_XML_ATTRIBUTES)
        refuse(reader, place_of_parser(reader), FOM_MAX_XML_ATTRIBUTES,
               "attributes and entities in the DOCTYPE");
}

static void on_attribute_declaration(void *context, const xmlChar *element, const xmlChar *name,
                                     int type, int presence, const xmlChar *value,
                                     xmlEnumeration *choices)
{
    (void)element, (void)name, (void)type, (void)presence, (void)value;
    xmlFreeEnumeration(choices);
    count_declaration(context);
}

static void on_entity_declaration(void *context, const xmlChar *name, int type,
                                  const xmlChar *public_id, const xmlChar *system_id,
                                  G_GNUC_UNUSED xmlChar *content)
{
    (void)name, (void)type, (void)public_id, (void)system_id;
    count_declaration(context);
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
    place at = place_of_parser(reader);
    if (entity)
        report_error(report, at,
                     "the entity \"%s\" is not expanded, as it is no general entity that this file "
                     "defines; write its text in its place",
                     error->str1 ? error->str1 : "");
    else
        report_error(report, at, "malformed XML: %s",
                     g_strchomp(arena_copy(&report->memory, error->message ? error->message : "")));
}

/* libxml2 takes quadratic time over one element's attributes before any handler sees them. */
static void check_attribute_counts(xml_reader *reader, const char *start, size_t length)
{
    const char *end = start + length;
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

/* The parser asks at every reference, nested ones too, which is what bounds the expansion. It keeps
 * the DOCTYPE's entities in a document of its own. */
static xmlEntity *find_entity(void *context, const xmlChar *name)
{
    xml_reader *reader = context;
    xmlEntity *entity = xmlGetDocEntity(reader->parser->myDoc, name);
    if (reader->failed || !entity || entity->etype != XML_INTERNAL_GENERAL_ENTITY ||
        !entity->content)
        return NULL;
    place at = place_of_parser(reader);
    size_t length = strlen((const char *)entity->content);
    reader->referred_bytes += length;
    if (++reader->references > FOM_MAX_ENTITY_REFERENCES)
        refuse(reader, at, FOM_MAX_ENTITY_REFERENCES, "references to entities");
    else if (reader->referred_bytes > FOM_MAX_ENTITY_BYTES)
        refuse(reader, at, FOM_MAX_ENTITY_BYTES >> 20, "MiB of text from entities");
    check_attribute_counts(reader, (const char *)entity->content, length);
    return reader->failed ? NULL : entity;
}

/* libxml2 parses on after an error, and stopping it from a handler frees text that it may still be
 * using. Running out of input ends it safely. */
static int feed_parser(void *context, char *buffer, int room)
{
    xml_reader *reader = context;
    /* It also slows down as its dictionary fills. */
    if (reader->parser && xmlDictSize(reader->parser->dict) > FOM_MAX_XML_NAMES)
        refuse(reader, place_of_parser(reader), FOM_MAX_XML_NAMES,
               "kinds of element and attribute");
    size_t length = reader->failed ? 0 : MIN((size_t)room, reader->source->length - reader->offset);
    memcpy(buffer, reader->source->text + reader->offset, length);
    reader->offset += length;
    return (int)length;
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

    xmlSAXHandler handlers = {.initialized = XML_SAX2_MAGIC,
                              .startElementNs = on_start,
                              .endElementNs = on_end,
                              .characters = on_text,
                              .ignorableWhitespace = on_text,
                              .cdataBlock = on_text,
                              .attributeDecl = on_attribute_declaration,
                              .entityDecl = on_entity_declaration,
                              .getEntity = find_entity,
                              .serror = on_error};
    reader->parser =
        xmlCreateIOParserCtxt(&handlers, reader, feed_parser, NULL, reader, XML_CHAR_ENCODING_NONE);
    if (!reader->parser)
        return;
    reader->input = reader->parser->input;
    xmlCtxtUseOptions(reader->parser, XML_PARSE_NOENT | XML_PARSE_NONET | XML_PARSE_IGNORE_ENC);
    xmlParseDocument(reader->parser);
    xmlFreeDoc(reader->parser->myDoc);
    xmlFreeParserCtxt(reader->parser);
}

node *read_xml(module_source *source)
{
    g_autoptr(GHashTable) names = g_hash_table_new(NULL, NULL);
    g_autoptr(GString) text = g_string_new(NULL);
    xml_reader reader = {.source = source, .names = names, .text = text};
    check_attribute_counts(&reader, source->text, source->length);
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
