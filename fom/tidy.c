/* Gives the raw tree of any edition one structure, and reports what does not belong in it. */
#include <string.h>

#include "fom/read.h"

static void tidy_entry(module_source *source, node *parent, node *entry);

/* Empties a node's list of raw children and returns the first. */
static node *take_children(node *parent)
{
    node *first = parent->properties.first;
    parent->properties = (node_list){0};
    return first;
}

static bool may_contain(node_tag parent, node_tag child)
{
    for (const node_tag *allowed = tag_children(parent); *allowed; allowed++)
        if (*allowed == child)
            return true;
    /* HLA 4 gives dimensions to an object class, where earlier editions give them to attributes. */
    return parent == TAG_OBJECT_CLASS && child == TAG_DIMENSIONS;
}

static void report_stray(module_source *source, node_tag parent, const node *stray)
{
    fom_report *report = source->report;
    if (tag_is_mark(stray->tag)) {
        report_error(report, stray->at, "%s belongs on an <attribute>", stray->spelling);
        return;
    }
    if (stray->tag == TAG_IGNORED)
        return;
    near_miss search = {stray->spelling};
    for (const node_tag *allowed = tag_children(parent); *allowed; allowed++) {
        near_miss_offer(&search, tag_spelling(*allowed));
        if (tag_is_mark(*allowed) &&
            text_same_keyword(stray->spelling, strchr(tag_spelling(*allowed), ':') + 1))
            search = (near_miss){stray->spelling, tag_spelling(*allowed)};
    }
    if (parent == TAG_MODEL) {
        static const char *const tables[] = {"objects", "interactions", "dataTypes"};
        for (size_t i = 0; i < G_N_ELEMENTS(tables); i++)
            near_miss_offer(&search, tables[i]);
        for (node_tag tag = TAG_IDENTIFICATION; tag <= TAG_NOTE; tag++)
            if (!tag_is_member(tag))
                near_miss_offer(&search, tag_spelling(tag));
    }
    /* One of the standard's own words is more likely in the wrong place than misspelt. */
    if (stray->tag != TAG_UNKNOWN && search.distance > 1)
        search.best = NULL;
    /* Tools add XML attributes of their own, so only a near miss among those is suspect. */
    if (search.best || !stray->xml_attribute)
        report_warning(report, stray->at, "\"%s\" means nothing in this %s and is ignored%s",
                       stray->spelling, parent == TAG_MODEL ? "module" : tag_noun(parent),
                       report_hint(report, &search));
}

/* 1516-2000 attaches notes to each property, as in nameNotes="1 2". */
static bool is_note_reference(const node *child)
{
    return child->xml_attribute &&
           (child->tag == TAG_NOTES || g_str_has_suffix(child->spelling, "Notes"));
}

static void gather(GString **list, const char *separator, const char *item)
{
    if (*item)
        *list =
            *list ? g_string_append(g_string_append(*list, separator), item) : g_string_new(item);
}

/* Notes and an enumerator's values may come in many pieces, and are kept as one text each. */
static void keep_list(module_source *source, node *entry, node_tag tag, GString *list)
{
    if (!list)
        return;
    node *property = node_property(entry, tag);
    if (!property)
        property = node_add_property(&source->memory, entry, tag, "", entry->at);
    property->text = arena_text(&source->memory, list->str, list->len);
    g_string_free(list, TRUE);
    if (tidy_is_too_long(source, property))
        property->text = "0";
}

static void report_second(module_source *source, const node *entry, const node *second,
                          const node *first)
{
    report_conflict(source->report, tag_is_mark(second->tag) ? SEVERITY_ERROR : SEVERITY_WARNING,
                    entry, second->at,
                    report_printf(source->report, "has a second %s", tag_noun(second->tag)),
                    first->at, "a different one");
}

static void keep_property(module_source *source, node *entry, node *property, GString **values)
{
    if (!tidy_property(source, entry, property))
        return;
    property->properties = (node_list){0};
    const node *earlier = node_property(entry, property->tag);
    if (!earlier) {
        node_append(&entry->properties, property);
    } else if (entry->tag == TAG_ENUMERATOR) {
        gather(values, ", ", *values ? "" : earlier->text);
        gather(values, ", ", property->text);
    } else if (!g_str_equal(earlier->text, property->text)) {
        report_second(source, entry, property, earlier);
    }
}

/* A property's notes go to its entry. */
static void inspect_property(module_source *source, const node *property, GString **notes)
{
    FOR_NODES (inner, property->properties) {
        if (is_note_reference(inner))
            gather(notes, " ", inner->text);
        else if (tag_is_mark(inner->tag))
            report_stray(source, property->tag, inner);
    }
}

static void tidy_children(module_source *source, node *entry, const node *key)
{
    GString *notes = NULL;
    GString *values = NULL;
    for (node *child = take_children(entry), *next = NULL; child; child = next) {
        next = child->next;
        if (child->tag == TAG_INPUT_DATATYPES && node_property(child, TAG_DATATYPE))
            child = node_property(child, TAG_DATATYPE);
        if (child == key) {
            inspect_property(source, child, &notes);
        } else if (is_note_reference(child)) {
            gather(&notes, " ", child->text);
        } else if (tag_is_entry(entry->tag, child->tag)) {
            tidy_entry(source, entry, child);
        } else if (key && child->tag == key->tag) {
            if (!g_str_equal(child->text, key->text))
                report_second(source, entry, child, key);
        } else if (may_contain(entry->tag, child->tag)) {
            inspect_property(source, child, &notes);
            keep_property(source, entry, child, &values);
        } else if (child->tag != TAG_INPUT_DATATYPES) {
            report_stray(source, entry->tag, child);
        }
    }
    keep_list(source, entry, TAG_NOTES, notes);
    keep_list(source, entry, TAG_VALUE, values);
    const node *dimensions = node_property(entry, TAG_DIMENSIONS);
    if (dimensions && entry->tag == TAG_OBJECT_CLASS)
        FOR_NODES (member, entry->entries)
            if (member->tag == TAG_ATTRIBUTE && !node_property(member, TAG_DIMENSIONS))
                node_add_property(&source->memory, member, TAG_DIMENSIONS, dimensions->text,
                                  dimensions->at);
}

/* Reports an entry with no name, and says whether it must stay all the same. */
static bool keep_nameless(module_source *source, const node *parent, const node *entry)
{
    fom_report *report = source->report;
    bool essential = tag_is_class(entry->tag) || tag_is_member(entry->tag);
    bool placeholder = !essential && !entry->properties.first;
    if (!placeholder)
        report_add(report, essential ? SEVERITY_ERROR : SEVERITY_WARNING, entry->at,
                   "this %s%s%s has no %s", tag_noun(entry->tag),
                   parent->tag == TAG_MODEL ? "" : " of ",
                   parent->tag == TAG_MODEL ? "" : report_subject(report, parent),
                   tag_noun(*tag_children(entry->tag)));
    /* A field takes up room whether or not it has a name. */
    return !placeholder && (entry->tag == TAG_FIELD || entry->tag == TAG_ALTERNATIVE);
}

/* Returns the root class that a class at the top of a table belongs under, or else `model`. */
static node *find_root(module_source *source, node *model, node *entry)
{
    const char *root_name = tag_root_name(entry->tag);
    if (text_is_standard_word(entry->text, root_name)) {
        entry->text = root_name;
        return model;
    }
    near_miss search = {entry->text};
    near_miss_offer(&search, root_name);
    if (search.best)
        report_warning(source->report, entry->at, "%s is taken as a subclass of the root%s",
                       entry->text, report_hint(source->report, &search));
    node *root = node_new(&source->memory, entry->tag, root_name, entry->at);
    root->parent = model;
    node_append(&model->entries, root);
    return root;
}

static void tidy_entry(module_source *source, node *parent, node *entry)
{
    if (entry->tag == TAG_REFERENCE) {
        entry->tag = TAG_SIMPLE;
        entry->reference = true;
    }
    const node *key = node_property(entry, *tag_children(entry->tag));
    if (!key && *tag_children(entry->tag) == TAG_LABEL)
        key = node_property(entry, TAG_NAME);
    entry->text = key ? tidy_name(source, key) : "";
    if (!*entry->text && !keep_nameless(source, parent, entry))
        return;
    if (tag_is_class(entry->tag) && parent->tag == TAG_MODEL)
        parent = find_root(source, parent, entry);
    if (tag_is_class(entry->tag) && strchr(entry->text, '.'))
        report_warning(source->report, entry->at,
                       "the class name \"%s\" contains a dot, which separates the names in a path",
                       entry->text);
    if (entry->tag == TAG_ATTRIBUTE && (text_same_keyword(entry->text, "privilegeToDelete") ||
                                        text_is_standard_word(entry->text, PRIVILEGE_TO_DELETE)))
        entry->text = PRIVILEGE_TO_DELETE;
    entry->parent = parent;
    node_append(&parent->entries, entry);
    tidy_children(source, entry, key);
}

/* The rows of the time, tag and switch tables are named by their elements. */
static void tidy_rows(module_source *source, node *model, node *table, node_tag tag)
{
    for (node *row = take_children(table), *next = NULL; row; row = next) {
        next = row->next;
        const char *name = row->spelling;
        if (g_str_equal(name, "logicalTime"))
            name = "timeStamp";
        else if (g_str_equal(name, "logicalTimeInterval"))
            name = "lookahead";
        if (row->xml_attribute && (tag != TAG_SWITCH || is_note_reference(row)))
            continue;
        if (row->xml_attribute)
            node_add_property(&source->memory, row, TAG_IS_ENABLED,
                              text_same_keyword(row->text, "Enabled") ? "true" : "false", row->at);
        node_add_property(&source->memory, row, TAG_NAME, name, row->at);
        row->tag = tag;
        tidy_entry(source, model, row);
    }
}

/* 1516-2000 identifies a model by XML attributes of its outermost element. */
static void add_old_identification(module_source *source, node *model, node *old)
{
    static const char *const renamed[][2] = {{"date", "modificationDate"},
                                             {"appDomain", "applicationDomain"}};
    node *identification = node_property(model, TAG_IDENTIFICATION);
    if (!identification)
        identification = node_add_property(&source->memory, model, TAG_IDENTIFICATION, "", old->at);
    for (size_t i = 0; i < G_N_ELEMENTS(renamed); i++)
        if (g_str_equal(old->spelling, renamed[i][0]))
            old->spelling = renamed[i][1];
    old->xml_attribute = false;
    node_append(&identification->properties, old);
}

static void tidy_table(module_source *source, node *model, node *table)
{
    for (node *child = take_children(table), *next = NULL; child; child = next) {
        next = child->next;
        if (child->xml_attribute && !tag_is_mark(child->tag)) {
            if (table->tag == TAG_MODEL && !is_note_reference(child))
                add_old_identification(source, model, child);
        } else if (child->tag == TAG_TABLE || child->tag == TAG_DIMENSIONS ||
                   child->tag == TAG_NOTES) {
            tidy_table(source, model, child);
        } else if (child->tag == TAG_IDENTIFICATION) {
            model->properties = (node_list){0};
            node_append(&model->properties, child);
        } else if (child->tag == TAG_TIME) {
            tidy_rows(source, model, child, TAG_TIME_TYPE);
        } else if (child->tag == TAG_TAGS) {
            tidy_rows(source, model, child, TAG_TAG_TYPE);
        } else if (child->tag == TAG_SWITCHES) {
            tidy_rows(source, model, child, TAG_SWITCH);
        } else if (tag_is_entry(TAG_MODEL, child->tag)) {
            tidy_entry(source, model, child);
        } else if (child->tag != TAG_NAME || table->tag != TAG_TABLE) {
            report_stray(source, TAG_MODEL, child);
        }
    }
}

node *tidy_module(module_source *source, node *raw)
{
    node *model = node_new(&source->memory, TAG_MODEL, "", raw->at);
    tidy_table(source, model, raw);
    return model;
}
