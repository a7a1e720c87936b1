/* Writes a merged tree as one module, in the order that the 1516-2010 schema demands. */
#include "fom/write.h"

#include "fom/error.h"
#include "fom/model.h"

typedef struct {
    GString *out;
    int depth;
    const node *root;
    const type_table *types;
} xml_writer;

static const char *const identification_rows[] = {"name",
                                                  "type",
                                                  "version",
                                                  "modificationDate",
                                                  "securityClassification",
                                                  "releaseRestriction",
                                                  "purpose",
                                                  "applicationDomain",
                                                  "description",
                                                  "useLimitation",
                                                  "useHistory",
                                                  "keyword",
                                                  "poc",
                                                  "reference",
                                                  "other",
                                                  "glyph",
                                                  NULL};
static const char *const time_rows[] = {"timeStamp", "lookahead", NULL};
static const char *const tag_rows[] = {"updateReflectTag",         "sendReceiveTag",
                                       "deleteRemoveTag",          "divestitureRequestTag",
                                       "divestitureCompletionTag", "acquisitionRequestTag",
                                       "requestUpdateTag",         NULL};
static const char *const switch_rows[] = {"autoProvide",
                                          "conveyRegionDesignatorSets",
                                          "conveyProducingFederate",
                                          "attributeScopeAdvisory",
                                          "attributeRelevanceAdvisory",
                                          "objectClassRelevanceAdvisory",
                                          "interactionRelevanceAdvisory",
                                          "serviceReporting",
                                          "exceptionReporting",
                                          "delaySubscriptionEvaluation",
                                          "automaticResignAction",
                                          NULL};

static void start_line(xml_writer *writer, const char *opening, const char *element)
{
    for (int i = 0; i < writer->depth; i++)
        g_string_append(writer->out, "  ");
    g_string_append(g_string_append(writer->out, opening), element);
}

static void write_attribute(xml_writer *writer, const char *name, const char *value)
{
    g_string_append_printf(writer->out, " %s=\"", name);
    text_append_xml(writer->out, value, true);
    g_string_append_c(writer->out, '"');
}

static void end_with_text(xml_writer *writer, const char *element, const char *text)
{
    g_string_append_c(writer->out, '>');
    text_append_xml(writer->out, text, false);
    g_string_append_printf(writer->out, "</%s>\n", element);
}

static void write_leaf(xml_writer *writer, const char *element, const char *text)
{
    start_line(writer, "<", element);
    end_with_text(writer, element, text);
}

static void enter(xml_writer *writer)
{
    g_string_append(writer->out, ">\n");
    writer->depth++;
}

static void open_element(xml_writer *writer, const char *element)
{
    start_line(writer, "<", element);
    enter(writer);
}

static void close_element(xml_writer *writer, const char *element)
{
    writer->depth--;
    start_line(writer, "</", element);
    g_string_append(writer->out, ">\n");
}

/* A table is opened before it is known to have rows, and taken back if it has none. */
typedef struct {
    const char *element;
    gsize before, after;
} open_table;

static open_table start_table(xml_writer *writer, const char *element)
{
    gsize before = writer->out->len;
    open_element(writer, element);
    return (open_table){element, before, writer->out->len};
}

static void end_table(xml_writer *writer, open_table table)
{
    bool empty = writer->out->len == table.after;
    close_element(writer, table.element);
    if (empty)
        g_string_truncate(writer->out, table.before);
}

static bool is_xml_attribute(node_tag tag)
{
    return tag == TAG_NOTES || tag == TAG_IS_ENABLED || tag == TAG_RESIGN_ACTION ||
           tag_is_mark(tag);
}

static void write_property(xml_writer *writer, const node *property)
{
    const char *element = tag_spelling(property->tag);
    if (property->tag == TAG_DIMENSIONS) {
        g_auto(GStrv) names = text_split(property->text, ",");
        open_element(writer, element);
        for (char **name = names; *name; name++)
            write_leaf(writer, "dimension", *name);
        close_element(writer, element);
    } else if (property->tag == TAG_VALUE && property->parent->tag == TAG_ENUMERATOR) {
        g_auto(GStrv) values = text_split(property->text, ",");
        for (char **value = values; *value; value++)
            write_leaf(writer, element, *value);
    } else {
        write_leaf(writer, element, property->text);
    }
}

static void write_entry(xml_writer *writer, const node *entry)
{
    /* The rows of some tables have their name for an element. */
    bool row = !*tag_spelling(entry->tag);
    const char *element = row ? entry->text : tag_spelling(entry->tag);
    start_line(writer, "<", element);
    for (node_tag tag = TAG_NOTES; tag < TAG_COUNT; tag++)
        if (is_xml_attribute(tag) && node_value(entry, tag))
            write_attribute(writer, tag_spelling(tag), node_value(entry, tag));
    if (entry->tag == TAG_SWITCH) {
        g_string_append(writer->out, "/>\n");
        return;
    }
    enter(writer);
    const node_tag *tag = tag_children(entry->tag);
    if (!row)
        write_leaf(writer, tag_spelling(*tag), entry->text);
    for (tag++; *tag; tag++) {
        const node *property = node_property(entry, *tag);
        if (property && !is_xml_attribute(*tag))
            write_property(writer, property);
        if (tag_is_entry(entry->tag, *tag))
            FOR_NODES (inner, entry->entries)
                if (inner->tag == *tag)
                    write_entry(writer, inner);
    }
    close_element(writer, element);
}

static bool needs_writing(const xml_writer *writer, const node *entry)
{
    return !entry->predefined || !tag_is_datatype(entry->tag) ||
           datatype_needs_defining(writer->types->all->pdata[entry->number - 1]);
}

static void write_table(xml_writer *writer, const char *element, node_tag tag)
{
    open_table table = start_table(writer, element);
    FOR_NODES (entry, writer->root->entries)
        if (entry->tag == tag && needs_writing(writer, entry))
            write_entry(writer, entry);
    end_table(writer, table);
}

static void write_rows(xml_writer *writer, const char *element, node_tag tag,
                       const char *const *rows)
{
    open_table table = start_table(writer, element);
    for (; *rows; rows++)
        FOR_NODES (entry, writer->root->entries)
            if (entry->tag == tag && g_str_equal(entry->text, *rows))
                write_entry(writer, entry);
    end_table(writer, table);
}

static bool is_blank(const node *element)
{
    FOR_NODES (inner, element->properties)
        if (inner->xml_attribute || !is_blank(inner))
            return false;
    return !*element->text;
}

static void write_verbatim(xml_writer *writer, const node *element)
{
    if (is_blank(element))
        return;
    bool has_elements = false;
    g_autoptr(GHashTable) written = g_hash_table_new(g_str_hash, g_str_equal);
    start_line(writer, "<", element->spelling);
    FOR_NODES (inner, element->properties) {
        if (inner->xml_attribute && g_hash_table_add(written, (char *)inner->spelling))
            write_attribute(writer, inner->spelling, inner->text);
        has_elements = has_elements || (!inner->xml_attribute && !is_blank(inner));
    }
    if (!has_elements) {
        end_with_text(writer, element->spelling, element->text);
        return;
    }
    enter(writer);
    FOR_NODES (inner, element->properties)
        if (!inner->xml_attribute)
            write_verbatim(writer, inner);
    close_element(writer, element->spelling);
}

/* One module keeps its identification. Several are listed by name as the parts of a new one. */
static void write_identification(xml_writer *writer)
{
    node_list parts = writer->root->properties;
    open_table table = start_table(writer, "modelIdentification");
    if (parts.first && parts.first == parts.last) {
        for (const char *const *row = identification_rows; *row; row++)
            FOR_NODES (inner, parts.first->properties)
                if (!inner->xml_attribute && g_str_equal(inner->spelling, *row))
                    write_verbatim(writer, inner);
    } else if (parts.first) {
        write_leaf(writer, "name", "Merged FOM");
        write_leaf(writer, "type", "FOM");
        FOR_NODES (part, parts) {
            const char *name = node_value(part, TAG_NAME);
            if (!name || !*name)
                continue;
            open_element(writer, "reference");
            write_leaf(writer, "type", "Composed From");
            write_leaf(writer, "identification", name);
            close_element(writer, "reference");
        }
    }
    end_table(writer, table);
}

char *write_tree(const node *root, const type_table *types)
{
    xml_writer writer = {g_string_new(NULL), 1, root, types};
    g_string_append(writer.out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                                "<objectModel xmlns=\"http://standards.ieee.org/IEEE1516-2010\" "
                                "xmlns:treaty=\"" MARK_NAMESPACE "\">\n");
    write_identification(&writer);
    write_table(&writer, "objects", TAG_OBJECT_CLASS);
    write_table(&writer, "interactions", TAG_INTERACTION_CLASS);
    write_table(&writer, "dimensions", TAG_DIMENSION);
    write_rows(&writer, "time", TAG_TIME_TYPE, time_rows);
    write_rows(&writer, "tags", TAG_TAG_TYPE, tag_rows);
    write_table(&writer, "synchronizations", TAG_SYNCHRONIZATION);
    write_table(&writer, "transportations", TAG_TRANSPORTATION);
    write_rows(&writer, "switches", TAG_SWITCH, switch_rows);
    write_table(&writer, "updateRates", TAG_UPDATE_RATE);
    open_table datatypes = start_table(&writer, "dataTypes");
    write_table(&writer, "basicDataRepresentations", TAG_BASIC);
    write_table(&writer, "simpleDataTypes", TAG_SIMPLE);
    write_table(&writer, "enumeratedDataTypes", TAG_ENUMERATED);
    write_table(&writer, "arrayDataTypes", TAG_ARRAY);
    write_table(&writer, "fixedRecordDataTypes", TAG_RECORD);
    write_table(&writer, "variantRecordDataTypes", TAG_VARIANT);
    end_table(&writer, datatypes);
    write_table(&writer, "notes", TAG_NOTE);
    close_element(&writer, "objectModel");
    return g_string_free(writer.out, FALSE);
}

treaty_status treaty_fom_write(const treaty_fom *fom, char **xml)
{
    REQUIRE(fom);
    REQUIRE(xml);
    *xml = write_tree(fom->tree.root, &fom->types);
    return TREATY_OK;
}
