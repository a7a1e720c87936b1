/* Resolves arrays, fixed records and variant records. */
#include <string.h>

#include "fom/datatype.h"

/* In a whole model. Ranges let a short text stand for many. */
enum { MAX_VARIANT_CASES = 4000000 };

enum { LONGEST_ENCODING_SHOWN = 40 };

typedef struct {
    const char *name;
    node_tag tag;
    type_framing framing;
    size_t pad_to;
} known_encoding;

static const known_encoding encodings[] = {
    {"HLAfixedArray", TAG_ARRAY, FRAMING_FIXED},
    {"HLAvariableArray", TAG_ARRAY, FRAMING_COUNTED},
    {"RPRlengthlessArray", TAG_ARRAY, FRAMING_LENGTHLESS},
    {"RPRlengthlessVarArray", TAG_ARRAY, FRAMING_LENGTHLESS}, /* Its name in the drafts */
    {"RPRnullTerminatedArray", TAG_ARRAY, FRAMING_TERMINATED},
    {"RPRpaddingTo32Array", TAG_ARRAY, FRAMING_PADDING, 4},
    {"RPRpaddingTo64Array", TAG_ARRAY, FRAMING_PADDING, 8},
    {"HLAfixedRecord", TAG_RECORD, FRAMING_FIXED},
    {"HLAvariantRecord", TAG_VARIANT, FRAMING_FIXED},
    {"HLAextendableVariantRecord", TAG_VARIANT, FRAMING_COUNTED},
};

/* Drafts of the RPR FOM gave its encodings the other prefix, or none. */
static const char *without_prefix(const char *encoding)
{
    bool prefixed = g_ascii_strncasecmp(encoding, "HLA", 3) == 0 ||
                    g_ascii_strncasecmp(encoding, "RPR", 3) == 0;
    return prefixed ? encoding + 3 : encoding;
}

/* Sets the framing, if the definition names an encoding. False if that is unknown. */
static bool read_encoding(type_table *types, treaty_datatype *type)
{
    const node *encoding = node_property(type->definition, TAG_ENCODING);
    if (!encoding)
        return true;
    for (size_t i = 0; i < G_N_ELEMENTS(encodings); i++) {
        if (encodings[i].tag == type->definition->tag &&
            text_same_keyword(without_prefix(encoding->text), without_prefix(encodings[i].name))) {
            type->framing = encodings[i].framing;
            type->pad_to = encodings[i].pad_to;
            return true;
        }
    }
    /* A model may define encodings of its own, so only a near miss is suspect. */
    near_miss search = {encoding->text};
    for (size_t i = 0; i < G_N_ELEMENTS(encodings); i++)
        if (encodings[i].tag == type->definition->tag)
            near_miss_offer(&search, encodings[i].name);
    const char *hint =
        search.best ? report_printf(types->report, " (did you mean \"%s\"?)", search.best) : "";
    g_autoptr(GString) shown = g_string_new(NULL);
    text_append_printable(shown, encoding->text, LONGEST_ENCODING_SHOWN);
    type_make_opaque(types, type, search.best ? SEVERITY_WARNING : SEVERITY_NOTE, encoding->at,
                     "has the encoding \"%s\", which Treaty does not know%s", shown->str, hint);
    return false;
}

/* Splits "[a .. b]", with either kind of bracket or none; NULL if it is not a range. */
static char **split_range(const char *text)
{
    if (!strstr(text, ".."))
        return NULL;
    g_autofree char *bare = g_strdelimit(g_strdup(text), "[]()", ' ');
    char **ends = g_strsplit(bare, "..", 2);
    g_strstrip(ends[0]);
    g_strstrip(ends[1]);
    return ends;
}

static bool read_count(const char *text, size_t *count)
{
    guint64 value = 0;
    if (!g_ascii_string_to_unsigned(text, 10, 0, G_MAXUINT64, &value, NULL))
        return false;
    *count = MIN(value, INT32_MAX);
    return true;
}

static bool read_dimension(const char *text, treaty_datatype_info *info)
{
    info->min_length = 0;
    info->max_length = INT32_MAX;
    if (text_same_keyword(text, "Dynamic"))
        return true;
    g_auto(GStrv) ends = split_range(text);
    if (!ends)
        return read_count(text, &info->min_length) && read_count(text, &info->max_length);
    bool endless = g_str_equal(ends[1], "*") || text_same_keyword(ends[1], "n") ||
                   text_same_keyword(ends[1], "Dynamic");
    return read_count(ends[0], &info->min_length) &&
           (endless || read_count(ends[1], &info->max_length)) &&
           info->min_length <= info->max_length;
}

static void set_element(type_table *types, treaty_datatype *type, const treaty_datatype *element)
{
    bool octet = element->info.kind == TREATY_TYPE_INTEGER && element->info.width == 1;
    type->info.element = element;
    if (element->character && type->framing != FRAMING_PADDING)
        type->info.kind = TREATY_TYPE_STRING;
    else
        type->info.kind = octet && !element->info.is_signed ? TREATY_TYPE_BYTES : TREATY_TYPE_ARRAY;
    if (type->framing == FRAMING_FIXED && type->info.min_length != type->info.max_length)
        type_make_opaque(types, type, SEVERITY_NOTE, type->definition->at,
                         "is an HLAfixedArray of no fixed length");
    if (type->framing >= FRAMING_TERMINATED &&
        (type->info.kind == TREATY_TYPE_ARRAY || element->info.width != 1))
        type_make_opaque(types, type, SEVERITY_NOTE, type->definition->at,
                         "has an encoding for octets, but other elements");
}

/* An array of several dimensions is an array of arrays, in which only those that vary have a
 * count. The same rule stands in for an encoding that is not given. */
void resolve_array(type_table *types, treaty_datatype *type)
{
    const node *definition = type->definition;
    const treaty_datatype *element = type_require(types, type, definition, TAG_DATATYPE);
    const node *cardinality = node_property(definition, TAG_CARDINALITY);
    if (!read_encoding(types, type))
        element = NULL;
    g_auto(GStrv) dimensions = text_split(cardinality ? cardinality->text : "", ",");
    guint count = g_strv_length(dimensions);
    if (!cardinality || !count) {
        type_make_opaque(types, type, SEVERITY_WARNING, definition->at, "has no cardinality");
        return;
    }
    bool by_dimension =
        !node_property(definition, TAG_ENCODING) || (count > 1 && type->framing == FRAMING_COUNTED);
    for (guint i = count; i-- > 0;) {
        treaty_datatype *level = i ? types_add(types, definition, type->info.name) : type;
        if (count > FOM_MAX_DEPTH || !read_dimension(dimensions[i], &level->info)) {
            type_make_opaque(types, type, SEVERITY_WARNING, cardinality->at,
                             "has the cardinality \"%s\", which is not a count, a range such as "
                             "[1..4], or Dynamic",
                             cardinality->text);
            return;
        }
        bool varies = level->info.min_length != level->info.max_length;
        if (by_dimension)
            level->framing = varies ? FRAMING_COUNTED : FRAMING_FIXED;
        if (element)
            set_element(types, level, element);
        element = element ? level : NULL;
    }
}

static const char *name_or_position(type_table *types, const char *name, size_t position)
{
    return name && *name ? name : arena_printf(&types->tree->memory, "field%zu", position + 1);
}

void resolve_record(type_table *types, treaty_datatype *type)
{
    const node *definition = type->definition;
    type->info.kind = TREATY_TYPE_RECORD;
    read_encoding(types, type);
    type->fields =
        arena_new(&types->tree->memory, treaty_field_info, node_count(definition->entries));
    FOR_NODES (entry, definition->entries) {
        size_t position = type->info.field_count++;
        const char *name = name_or_position(types, entry->text, position);
        const node *namesake = tree_find(types->tree, definition, TAG_FIELD, entry->text);
        if (namesake != entry && *entry->text) {
            name = arena_printf(&types->tree->memory, "%s_%zu", name, position + 1);
            report_warning(types->report, entry->at,
                           "%s has the same name as the field on line %u, so it is called %s",
                           report_subject(types->report, entry), namesake->at.line, name);
        }
        type->fields[position] =
            (treaty_field_info){name, type_require(types, type, entry, TAG_DATATYPE)};
    }
}

/* Finds the positions in an enumeration of the values that one enumerator stands for. */
static bool find_enumerator(type_table *types, const treaty_datatype *choice, const node *entry,
                            const char *name, size_t *first, size_t *last)
{
    const node *found = tree_find(types->tree, choice->definition, TAG_ENUMERATOR, name);
    if (found && found->number) {
        *first = *last = found->number - 1;
        while (*last + 1 < choice->info.enumerator_count &&
               choice->enumerators[*last + 1].name == found->text)
            ++*last;
        return true;
    }
    fom_report *report = types->report;
    near_miss search = {name};
    report_offer_entries(report, &search, choice->definition, TAG_ENUMERATOR, TAG_ENUMERATOR);
    if (!found && !report->incomplete)
        report_warning(report, entry->at,
                       "%s has an alternative for \"%s\", which is not an enumerator of %s%s",
                       report_subject(report, entry->parent), name, choice->info.name,
                       report_hint(report, &search));
    return false;
}

/* An alternative lists enumerators, ranges of them in their order of definition, or HLAother. */
static void add_cases(type_table *types, treaty_datatype *type, const node *entry, GArray *cases)
{
    const treaty_datatype *choice = type->fields[0].datatype;
    size_t position = type->info.field_count - 1;
    g_auto(GStrv) items = text_split(entry->text, ",");
    for (char **item = items; *item && types->case_count + cases->len <= MAX_VARIANT_CASES;
         item++) {
        g_auto(GStrv) ends = split_range(*item);
        size_t first = 0;
        size_t last = 0;
        size_t unused = 0;
        if (text_same_keyword(*item, "HLAother")) {
            type->other = position;
        } else if (ends ? find_enumerator(types, choice, entry, ends[0], &first, &unused) &&
                              find_enumerator(types, choice, entry, ends[1], &unused, &last)
                        : find_enumerator(types, choice, entry, *item, &first, &last)) {
            for (size_t i = MIN(first, last); i <= MAX(first, last); i++)
                g_array_append_vals(cases, &(type_case){choice->enumerators[i].value, position}, 1);
        }
    }
}

/* False if the two alternatives turn out to be the same. */
static bool report_overlap(type_table *types, const treaty_datatype *type, type_case first,
                           type_case second)
{
    const treaty_field_info *a = &type->fields[first.position];
    const treaty_field_info *b = &type->fields[second.position];
    if (a->datatype == b->datatype && g_str_equal(a->name, b->name))
        return false;
    const treaty_datatype *choice = type->fields[0].datatype;
    place there = tree_find(types->tree, type->definition, TAG_ALTERNATIVE, a->enumerators)->at;
    place here = tree_find(types->tree, type->definition, TAG_ALTERNATIVE, b->enumerators)->at;
    report_conflict(
        types->report, here.module == there.module ? SEVERITY_WARNING : SEVERITY_ERROR,
        type->definition, here,
        report_printf(types->report, "gives %s the alternative %s",
                      choice->enumerators[datatype_case(choice, first.value)->position].name,
                      b->name),
        there, a->name);
    return true;
}

static void keep_cases(type_table *types, treaty_datatype *type, const GArray *cases)
{
    types->case_count += cases->len;
    if (types->case_count > MAX_VARIANT_CASES) {
        type_make_opaque(types, type, SEVERITY_WARNING, type->definition->at,
                         "is past the limit of %d cases in a model", MAX_VARIANT_CASES);
        return;
    }
    type->cases = arena_new(&types->tree->memory, type_case, cases->len);
    for (guint i = 0; i < cases->len; i++)
        type->cases[type->case_count++] = g_array_index(cases, type_case, i);
    type_sort_cases(type);
    size_t kept = 0;
    g_autofree bool *reported = g_new0(bool, type->info.field_count);
    for (size_t i = 0; i < type->case_count; i++) {
        type_case each = type->cases[i];
        if (!kept || each.value != type->cases[kept - 1].value)
            type->cases[kept++] = each;
        else if (!reported[each.position])
            reported[each.position] = report_overlap(types, type, type->cases[kept - 1], each);
    }
    type->case_count = kept;
}

static void add_alternative(type_table *types, treaty_datatype *type, const node *entry)
{
    size_t position = type->info.field_count++;
    const char *name = node_value(entry, TAG_NAME);
    const char *datatype = node_value(entry, TAG_DATATYPE);
    bool empty = datatype ? g_str_equal(datatype, "NA") : !name || g_str_equal(name, "NA");
    if (!name && !empty)
        report_warning(types->report, entry->at, "%s has no name",
                       report_subject(types->report, entry));
    type->fields[position] = (treaty_field_info){
        name_or_position(types, name, position),
        empty ? NULL : type_require(types, type, entry, TAG_DATATYPE), entry->text};
}

/* Without their enumeration, a misspelt enumerator cannot be told from the rest. */
static void warn_of_unknown_enumerators(type_table *types, const node *definition)
{
    g_autoptr(GString) names = g_string_new(NULL);
    FOR_NODES (entry, definition->entries)
        if (*entry->text && !text_same_keyword(entry->text, "HLAother"))
            g_string_append_printf(names, "%s%s", names->len ? ", " : "", entry->text);
    if (names->len && !types->report->incomplete)
        report_warning(types->report, definition->entries.first->at,
                       "%s has alternatives for enumerators that its discriminant's datatype does "
                       "not define: %s",
                       report_subject(types->report, definition), names->str);
}

void resolve_variant(type_table *types, treaty_datatype *type)
{
    const node *definition = type->definition;
    type->info.kind = TREATY_TYPE_VARIANT;
    read_encoding(types, type);
    const node *extension = node_property(definition, TAG_EXTENSION);
    if (extension && type->framing != FRAMING_COUNTED && !types->report->incomplete)
        report_conflict(types->report, SEVERITY_ERROR, definition, extension->at,
                        "is not an HLAextendableVariantRecord, yet has one set of alternatives",
                        definition->entries.first->at, "another");
    const treaty_datatype *choice = type_require(types, type, definition, TAG_DATATYPE);
    if (!choice)
        warn_of_unknown_enumerators(types, definition);
    if (choice && !choice->info.opaque_reason &&
        (choice->definition->tag != TAG_ENUMERATED || !datatype_is_integral(choice))) {
        type_make_opaque(types, type, SEVERITY_WARNING, definition->at,
                         "has the discriminant datatype %s, which is not enumerated",
                         choice->info.name);
        choice = NULL;
    }
    const char *name = node_value(definition, TAG_DISCRIMINANT);
    type->fields =
        arena_new(&types->tree->memory, treaty_field_info, node_count(definition->entries) + 1);
    type->fields[type->info.field_count++] =
        (treaty_field_info){name ? name : "discriminant", choice};
    g_autoptr(GArray) cases = g_array_new(FALSE, FALSE, sizeof(type_case));
    FOR_NODES (entry, definition->entries) {
        add_alternative(types, type, entry);
        if (choice && !choice->info.opaque_reason)
            add_cases(types, type, entry, cases);
        /* Both are keys of one JSON object and steps of a path. */
        treaty_field_info *added = &type->fields[type->info.field_count - 1];
        if (g_str_equal(added->name, type->fields[0].name))
            added->name = arena_printf(&types->tree->memory, "%s_value", added->name);
    }
    keep_cases(types, type, cases);
}
