/* Merging: entries of one name become one entry, and their properties must agree. */
#include "fom/merge.h"

#include <string.h>

typedef struct {
    model_tree *tree;
    fom_report *report;
    GHashTable *labels;  /* The module's notes that had to be renamed */
    GHashTable *origins; /* When copying a base: from its origins to ours */
    bool predefined;     /* Merging the standard's definitions, which yield to a module's */
} merger;

typedef enum { DESCRIBES, ADVISES, DECIDES } property_weight;

static property_weight weigh(const node *entry, node_tag property)
{
    /* Tools write all sorts of things for what the RTI itself defines. */
    if (g_str_equal(entry->text, PRIVILEGE_TO_DELETE) ||
        (tag_is_class(entry->tag) && entry->parent->tag == TAG_MODEL))
        return DESCRIBES;
    if (entry->tag >= TAG_DIMENSION && entry->tag <= TAG_UPDATE_RATE) {
        bool matters = property == TAG_DATATYPE || property == TAG_UPPER_BOUND;
        return entry->tag == TAG_DIMENSION && matters ? ADVISES : DESCRIBES;
    }
    switch (property) {
    case TAG_TRANSPORTATION:
        return ADVISES;
    case TAG_ENCODING:
        return entry->tag == TAG_BASIC ? DESCRIBES : DECIDES;
    case TAG_ENDIAN:
        return g_strcmp0(node_value(entry, TAG_SIZE), "8") == 0 ? DESCRIBES : DECIDES;
    case TAG_NAME:
    case TAG_DATATYPE:
    case TAG_ORDER:
    case TAG_VALUE:
    case TAG_SIZE:
    case TAG_REPRESENTATION:
    case TAG_CARDINALITY:
    case TAG_DISCRIMINANT:
        return DECIDES;
    default:
        return tag_is_mark(property) ? DECIDES : DESCRIBES;
    }
}

static bool same_number(const char *a, const char *b)
{
    uint64_t bits[2];
    bool negative[2];
    if (text_to_integer(a, &bits[0], &negative[0]) && text_to_integer(b, &bits[1], &negative[1]))
        return bits[0] == bits[1] && negative[0] == negative[1];
    double value[2];
    return text_to_double(a, &value[0]) && text_to_double(b, &value[1]) && value[0] == value[1];
}

static bool same_value(node_tag tag, const char *a, const char *b)
{
    if (tag == TAG_ENCODING || tag == TAG_CARDINALITY)
        return text_same_keyword(a, b);
    return g_str_equal(a, b) || ((tag == TAG_MIN || tag == TAG_MAX) && same_number(a, b));
}

static place copy_place(merger *merge, place at)
{
    if (!merge->origins)
        return at;
    module_origin *copy = g_hash_table_lookup(merge->origins, at.module);
    if (!copy) {
        arena *memory = &merge->tree->memory;
        copy = arena_new(memory, module_origin, 1);
        *copy = (module_origin){arena_copy(memory, at.module->name),
                                arena_copy(memory, at.module->federate)};
        g_hash_table_insert(merge->origins, (gpointer)at.module, copy);
    }
    return (place){copy, at.line};
}

/* The items of list `ours`, then those of `theirs` that it lacks, renamed by `renames`. */
static const char *unite(merger *merge, const char *ours, const char *theirs, const char *separator,
                         GHashTable *renames)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GString) all = g_string_new(ours);
    g_auto(GStrv) old = text_split(ours, ", \t\n");
    g_auto(GStrv) added = text_split(theirs, ", \t\n");
    for (char **item = old; *item; item++)
        g_hash_table_add(seen, *item);
    for (char **item = added; *item && all->len <= FOM_MAX_NAME_BYTES; item++) {
        char *renamed = renames ? g_hash_table_lookup(renames, *item) : NULL;
        renamed = renamed ? renamed : *item;
        if (g_hash_table_add(seen, renamed))
            g_string_append_printf(all, "%s%s", all->len ? separator : "", renamed);
    }
    return g_str_equal(all->str, ours) ? ours : arena_copy(&merge->tree->memory, all->str);
}

static node *copy_property(merger *merge, node *parent, const node *from)
{
    arena *memory = &merge->tree->memory;
    const char *text = from->tag == TAG_NOTES ? unite(merge, "", from->text, " ", merge->labels)
                                              : arena_copy(memory, from->text);
    node *copy = node_add_property(memory, parent, from->tag, text, copy_place(merge, from->at));
    copy->xml_attribute = from->xml_attribute;
    copy->predefined = merge->predefined;
    if (!*copy->spelling || from->tag == TAG_SEMANTICS)
        copy->spelling = arena_copy(memory, from->spelling);
    FOR_NODES (inner, from->properties)
        copy_property(merge, copy, inner);
    return copy;
}

static void report_difference(merger *merge, problem_severity severity, const node *entry,
                              const node *ours, const node *theirs)
{
    fom_report *report = merge->report;
    const node *here = merge->predefined ? ours : theirs;
    const node *there = merge->predefined ? theirs : ours;
    const char *claim = here->tag == TAG_KIND
                            ? report_printf(report, "is %s", here->text)
                            : report_printf(report, "has %s %s", tag_noun(here->tag), here->text);
    report_conflict(report, merge->predefined ? SEVERITY_WARNING : severity, entry, here->at, claim,
                    there->at, there->text);
}

static const char *unite_sharing(const char *a, const char *b)
{
    const char *const *words = tag_keywords(TAG_SHARING);
    bool publish = strstr(a, "Publish") || strstr(b, "Publish");
    bool subscribe = strstr(a, "Subscribe") || strstr(b, "Subscribe");
    if (publish)
        return subscribe ? words[2] : words[0];
    return subscribe ? words[1] : words[3];
}

static bool is_unsaid(const node *property)
{
    return property->tag == TAG_DATATYPE && g_str_equal(property->text, "NA");
}

static void merge_property(merger *merge, node *entry, const node *theirs)
{
    node *ours = node_property(entry, theirs->tag);
    if (!ours) {
        copy_property(merge, entry, theirs);
    } else if (ours->tag == TAG_NOTES) {
        ours->text = unite(merge, ours->text, theirs->text, " ", merge->labels);
    } else if (is_unsaid(theirs) || same_value(ours->tag, ours->text, theirs->text)) {
        return;
    } else if (is_unsaid(ours)) {
        ours->text = arena_copy(&merge->tree->memory, theirs->text);
        ours->at = theirs->at;
    } else if (ours->tag == TAG_SHARING) {
        ours->text = unite_sharing(ours->text, theirs->text);
    } else if (entry->tag == TAG_ENUMERATOR) {
        /* An enumerator may stand for several values, but one module must list them all. */
        const char *all = unite(merge, ours->text, theirs->text, ", ", NULL);
        if (ours->at.module == theirs->at.module)
            ours->text = all;
        else if (all != ours->text)
            report_difference(merge, SEVERITY_ERROR, entry, ours, theirs);
    } else if (weigh(entry, ours->tag) != DESCRIBES) {
        report_difference(merge,
                          weigh(entry, ours->tag) == DECIDES ? SEVERITY_ERROR : SEVERITY_WARNING,
                          entry, ours, theirs);
    }
}

static void merge_properties(merger *merge, node *into, const node *from)
{
    FOR_NODES (property, from->properties)
        if (!property->predefined)
            merge_property(merge, into, property);
}

static node *add_entry(merger *merge, node *parent, const node *from, const char *name)
{
    node *entry = tree_add(merge->tree, parent, from->tag, name, copy_place(merge, from->at));
    entry->predefined = merge->predefined;
    entry->reference = from->reference;
    entry->since_hla4 = from->since_hla4;
    entry->number = from->number;
    return entry;
}

static void report_shapes(merger *merge, const node *ours, place our_place, const char *we_have,
                          place their_place, const char *they_have, const char *verb)
{
    fom_report *report = merge->report;
    if (merge->predefined)
        report_conflict(report, SEVERITY_WARNING, ours, our_place,
                        report_printf(report, "%s %s", verb, we_have), their_place, they_have);
    else
        report_conflict(report, SEVERITY_ERROR, ours, their_place,
                        report_printf(report, "%s %s", verb, they_have), our_place, we_have);
}

static const char *field_phrase(merger *merge, const node *field)
{
    return field ? report_printf(merge->report, "field %s", field->text) : "no more fields";
}

/* A record's fields are laid out in order, so every definition must give the same list. */
static void merge_fields(merger *merge, node *record, const node *from)
{
    if (!record->entries.first) {
        FOR_NODES (field, from->entries)
            merge_properties(merge, add_entry(merge, record, field, field->text), field);
        return;
    }
    node *ours = record->entries.first;
    const node *theirs = from->entries.first;
    if (!theirs)
        return;
    for (; ours && theirs && g_str_equal(ours->text, theirs->text);
         ours = ours->next, theirs = theirs->next)
        merge_properties(merge, ours, theirs);
    if (ours || theirs)
        report_shapes(merge, record, ours ? ours->at : record->at, field_phrase(merge, ours),
                      theirs ? theirs->at : from->at, field_phrase(merge, theirs), "has");
}

/* Only an extendable variant record may differ in its alternatives. An extension need not say that
 * it is one, so resolve_variant judges this once all modules are in. */
static void note_extension(merger *merge, node *ours, const node *theirs)
{
    const node *a = ours->entries.first;
    const node *b = theirs->entries.first;
    if (!a || !b || node_property(ours, TAG_EXTENSION))
        return;
    for (; b && tree_find(merge->tree, ours, TAG_ALTERNATIVE, b->text); b = b->next)
        a = a ? a->next : NULL; /* Theirs may repeat one */
    if (a || b)
        node_add_property(&merge->tree->memory, ours, TAG_EXTENSION, "", theirs->at);
}

static void merge_entry(merger *merge, node *parent, const node *from)
{
    node *into = tree_find(merge->tree, parent, from->tag, from->text);
    if (!into) {
        into = add_entry(merge, parent, from, from->text);
    } else if (merge->predefined && !predefined_is_fixed(from->text)) {
        return;
    } else if (into->tag != from->tag) {
        report_shapes(merge, into, into->at, tag_spelling(into->tag), from->at,
                      tag_spelling(from->tag), "is");
        return;
    } else if (into->at.module == from->at.module && !tag_is_class(from->tag)) {
        report_warning(merge->report, from->at, "%s is already defined on line %u",
                       report_subject(merge->report, into), into->at.line);
    }
    merge_properties(merge, into, from);
    if (merge->predefined && into->entries.first)
        return;
    if (from->tag == TAG_VARIANT)
        note_extension(merge, into, from);
    if (from->tag == TAG_RECORD)
        merge_fields(merge, into, from);
    else
        FOR_NODES (entry, from->entries)
            merge_entry(merge, into, entry);
}

/* A label is local to its module, so a note that meets a different one of its label is renamed.
 * So is one with a number for a label, which 1516-2010 does not allow. */
static void merge_note(merger *merge, const node *note)
{
    node *root = merge->tree->root;
    const char *semantics = node_value(note, TAG_SEMANTICS);
    g_autofree char *label =
        g_strconcat(g_ascii_isdigit(*note->text) ? "Note" : "", note->text, NULL);
    const node *rival = tree_find(merge->tree, root, TAG_NOTE, label);
    if (rival && g_strcmp0(node_value(rival, TAG_SEMANTICS), semantics) != 0) {
        g_autofree char *stem = label;
        label = g_strdup_printf("%s_%08x", stem, g_str_hash(semantics ? semantics : ""));
        rival = tree_find(merge->tree, root, TAG_NOTE, label);
    }
    node *into = rival ? (node *)rival : add_entry(merge, root, note, label);
    g_hash_table_insert(merge->labels, (char *)note->text, (char *)into->text);
    merge_properties(merge, into, note);
}

static bool is_identified(const node *root, const node *identification)
{
    FOR_NODES (known, root->properties)
        if (g_strcmp0(node_value(known, TAG_NAME), node_value(identification, TAG_NAME)) == 0)
            return true;
    return false;
}

static void merge_model(merger *merge, const node *module)
{
    g_autoptr(GHashTable) labels = g_hash_table_new(g_str_hash, g_str_equal);
    merge->labels = labels;
    FOR_NODES (entry, module->entries)
        if (entry->tag == TAG_NOTE)
            merge_note(merge, entry);
    FOR_NODES (identification, module->properties)
        if (!is_identified(merge->tree->root, identification))
            copy_property(merge, merge->tree->root, identification);
    FOR_NODES (entry, module->entries)
        if (entry->tag != TAG_NOTE && (!entry->predefined || tag_is_class(entry->tag)))
            merge_entry(merge, merge->tree->root, entry);
    merge->labels = NULL;
}

void merge_module(model_tree *tree, const node *module, fom_report *report)
{
    merge_model(&(merger){tree, report}, module);
}

void merge_base(model_tree *tree, const model_tree *base)
{
    g_autoptr(GHashTable) origins = g_hash_table_new(NULL, NULL);
    fom_report already_made;
    report_init(&already_made);
    merge_model(&(merger){tree, &already_made, .origins = origins}, base->root);
    report_clear(&already_made);
}

void merge_predefined(model_tree *tree, fom_report *report)
{
    static const module_origin standard = {"the standard"};
    arena memory = {0};
    merge_model(&(merger){tree, report, .predefined = true}, predefined_module(&memory, &standard));
    arena_clear(&memory);
}

void merge_redeclared(model_tree *tree, node *inherited, const node *again, fom_report *report)
{
    merger merge = {tree, report};
    report_conflict(report, SEVERITY_WARNING, again, again->at, "is declared", inherited->at,
                    "is already inherited from the one");
    FOR_NODES (property, again->properties) {
        const node *above = node_property(inherited, property->tag);
        if (tag_is_mark(property->tag) && !above)
            report_conflict(report, SEVERITY_ERROR, again, property->at,
                            report_printf(report, "has a %s", property->spelling), inherited->at,
                            "none where it is inherited from,");
        else if (tag_is_mark(property->tag) || property->tag == TAG_DATATYPE)
            merge_property(&merge, inherited, property);
    }
}
