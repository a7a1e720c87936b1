/* Resolves basic, simple and enumerated datatypes. */
#include <inttypes.h>
#include <string.h>

#include "fom/datatype.h"

enum { MAX_BASIC_BITS = 4096 };

static bool mentions(const char *text, const char *words)
{
    g_auto(GStrv) each = g_strsplit(words, "|", -1);
    for (char **word = each; text && *word; word++)
        if (strcasestr(text, *word))
            return true;
    return false;
}

/* The standard describes a basic datatype in prose, so its name and prose are all there is. */
static void classify_number(treaty_datatype *type, size_t width)
{
    const char *clues[] = {type->info.name, node_value(type->definition, TAG_INTERPRETATION),
                           node_value(type->definition, TAG_ENCODING)};
    bool floating = false;
    bool positive = width == 1;
    bool integer = width == 1;
    for (size_t i = 0; i < G_N_ELEMENTS(clues); i++) {
        floating = floating || (!integer && mentions(clues[i], "float|double|754"));
        integer = integer || mentions(clues[i], "integer|int8|int16|int32|int64|signed|short|long|"
                                                "octet|char|complement");
    }
    for (size_t i = G_N_ELEMENTS(clues); i-- > 0;) {
        if (mentions(clues[i], "unsigned|uint|octetPair|[0,|[0 ,|[0.."))
            positive = integer = true;
        else if (mentions(clues[i], "signed|complement|[-"))
            positive = false;
    }
    if (floating ? width < sizeof(float) : !integer)
        return;
    type->info.kind = floating ? TREATY_TYPE_FLOAT : TREATY_TYPE_INTEGER;
    type->info.is_signed = floating || !positive;
    type->info.width = width;
}

void resolve_basic(type_table *types, treaty_datatype *type)
{
    const node *size = node_property(type->definition, TAG_SIZE);
    const node *endian = node_property(type->definition, TAG_ENDIAN);
    const node *rival = tree_find(types->tree, types->tree->root, TAG_SIMPLE, type->info.name);
    if (rival && rival->predefined)
        report_conflict(types->report, SEVERITY_WARNING, type->definition, type->definition->at,
                        "is defined", rival->at, "members get the datatype of that name");
    guint64 bits = 0;
    if (!size) {
        type_make_opaque(types, type, SEVERITY_WARNING, type->definition->at, "has no size");
        return;
    }
    if (!g_ascii_string_to_unsigned(size->text, 10, 1, MAX_BASIC_BITS, &bits, NULL)) {
        type_make_opaque(types, type, SEVERITY_WARNING, size->at,
                         "has the size \"%s\", which is not a number of bits from 1 to %d",
                         size->text, MAX_BASIC_BITS);
        return;
    }
    size_t width = (bits + 7) / 8;
    type->little_endian = endian && g_str_equal(endian->text, "Little");
    if (width > 1 && endian && !type->little_endian && !g_str_equal(endian->text, "Big")) {
        type_make_opaque(types, type, SEVERITY_NOTE, endian->at, "has an unknown byte order");
        return;
    }
    while (type->boundary < width)
        type->boundary *= 2;
    if (width == type->boundary && width <= sizeof(uint64_t))
        classify_number(type, width);
    if (!type->info.width) {
        type->info.kind = TREATY_TYPE_BYTES;
        type->info.min_length = type->info.max_length = width;
    }
}

static void copy_representation(treaty_datatype *type, const treaty_datatype *basic)
{
    type->info.kind = basic->info.kind;
    type->info.opaque_reason = basic->info.opaque_reason;
    type->info.width = basic->info.width;
    type->info.is_signed = basic->info.is_signed;
    type->info.min_length = basic->info.min_length;
    type->info.max_length = basic->info.max_length;
    type->little_endian = basic->little_endian;
    type->boundary = basic->boundary;
}

static const treaty_datatype *find_representation(type_table *types, treaty_datatype *type)
{
    const node *definition = type->definition;
    const treaty_datatype *found = type_require(types, type, definition, TAG_REPRESENTATION);
    const node *reference = node_property(definition, TAG_REPRESENTATION);
    if (found && found->definition->tag != TAG_BASIC && !definition->reference)
        report_warning(types->report, reference->at,
                       "%s has the representation \"%s\", which is not a basic datatype",
                       report_subject(types->report, definition), reference->text);
    return found;
}

void resolve_simple(type_table *types, treaty_datatype *type)
{
    const treaty_datatype *representation = find_representation(types, type);
    if (representation && representation->definition->tag != TAG_BASIC)
        type->alias_of = representation;
    else if (representation)
        copy_representation(type, representation);
    type->character = (g_str_equal(type->info.name, "HLAASCIIchar") && type->info.width == 1) ||
                      (g_str_equal(type->info.name, "HLAunicodeChar") && type->info.width == 2 &&
                       !type->little_endian);
}

/* Authors overlook that the standard's integers are signed. The bits still say what is meant. */
static bool reinterpret_sign(const treaty_datatype *type, uint64_t *bits, bool negative)
{
    treaty_datatype other = {
        .info = {.width = type->info.width, .is_signed = !type->info.is_signed}};
    if (!datatype_holds(&other, *bits, negative))
        return false;
    uint64_t mask = UINT64_MAX >> (64 - 8 * type->info.width);
    *bits = negative ? *bits & mask : *bits | ~mask;
    return true;
}

/* `*reinterpreted` says whether the enumeration has had a warning about its sign. */
static void add_value(type_table *types, treaty_datatype *type, GArray *values, const node *entry,
                      const char *text, bool *reinterpreted)
{
    fom_report *report = types->report;
    place at = node_property(entry, TAG_VALUE)->at;
    uint64_t bits = 0;
    bool negative = false;
    if (!text_to_integer(text, &bits, &negative)) {
        report_warning(report, at,
                       "%s has the value \"%s\", which is not an integer; it is ignored",
                       report_subject(report, entry), text);
        return;
    }
    if (datatype_is_integral(type) && !datatype_holds(type, bits, negative)) {
        bool kept = reinterpret_sign(type, &bits, negative);
        if (!kept || !*reinterpreted)
            report_warning(report, at, "%s has the value %s, which does not fit %s; %s",
                           report_subject(report, entry), text,
                           node_value(type->definition, TAG_REPRESENTATION),
                           kept ? "it and its like stand for the same bits" : "it is ignored");
        *reinterpreted = *reinterpreted || kept;
        if (!kept)
            return;
    }
    g_array_append_vals(values, &(treaty_enumerator_info){entry->text, (int64_t)bits}, 1);
}

static void read_enumerators(type_table *types, treaty_datatype *type)
{
    g_autoptr(GArray) values = g_array_new(FALSE, FALSE, sizeof(treaty_enumerator_info));
    bool reinterpreted = false;
    FOR_NODES (entry, type->definition->entries) {
        const char *text = node_value(entry, TAG_VALUE);
        guint before = values->len;
        if (!text) {
            report_warning(types->report, entry->at, "%s has no value; it is ignored",
                           report_subject(types->report, entry));
        } else if (!strchr(text, ',')) {
            add_value(types, type, values, entry, text, &reinterpreted);
        } else {
            g_auto(GStrv) pieces = text_split(text, ",");
            for (char **piece = pieces; *piece; piece++)
                add_value(types, type, values, entry, *piece, &reinterpreted);
        }
        entry->number = values->len > before ? before + 1 : 0;
    }
    type->info.enumerator_count = type->case_count = values->len;
    type->enumerators = arena_new(&types->tree->memory, treaty_enumerator_info, values->len);
    type->cases = arena_new(&types->tree->memory, type_case, values->len);
    for (guint i = 0; i < values->len; i++) {
        type->enumerators[i] = g_array_index(values, treaty_enumerator_info, i);
        type->cases[i] = (type_case){type->enumerators[i].value, i};
    }
}

/* Leaves one name for each value. Two within a module are synonyms, but modules that extend an
 * enumeration with the same value each mean something else by it. */
static void drop_synonyms(type_table *types, treaty_datatype *type)
{
    size_t kept = 0;
    for (size_t i = 0; i < type->case_count; i++) {
        if (!kept || type->cases[i].value != type->cases[kept - 1].value) {
            type->cases[kept++] = type->cases[i];
            continue;
        }
        const node *first = tree_find(types->tree, type->definition, TAG_ENUMERATOR,
                                      type->enumerators[type->cases[kept - 1].position].name);
        const node *second = tree_find(types->tree, type->definition, TAG_ENUMERATOR,
                                       type->enumerators[type->cases[i].position].name);
        report_conflict(types->report,
                        first->at.module == second->at.module ? SEVERITY_WARNING : SEVERITY_ERROR,
                        type->definition, second->at,
                        report_printf(types->report, "calls the value %" PRId64 " %s",
                                      type->cases[i].value, second->text),
                        first->at, first->text);
    }
    type->case_count = kept;
}

static bool names_value(const treaty_datatype *type, int64_t value, const char *ending)
{
    const type_case *found = datatype_case(type, value);
    const char *name = found ? type->enumerators[found->position].name : "";
    return strlen(name) >= strlen(ending) &&
           g_ascii_strcasecmp(name + strlen(name) - strlen(ending), ending) == 0;
}

void resolve_enumerated(type_table *types, treaty_datatype *type)
{
    const node *definition = type->definition;
    const treaty_datatype *representation = find_representation(types, type);
    if (representation && representation->definition->tag <= TAG_SIMPLE)
        copy_representation(type, representation);
    else if (representation)
        type_make_opaque(types, type, SEVERITY_NOTE, definition->at, "is not a number");
    if (!definition->entries.first)
        report_warning(types->report, definition->at, "%s has no enumerators",
                       report_subject(types->report, definition));
    read_enumerators(types, type);
    type_sort_cases(type);
    drop_synonyms(types, type);
    if (type->info.kind != TREATY_TYPE_INTEGER)
        return;
    bool boolean =
        type->case_count == 2 && names_value(type, 0, "false") && names_value(type, 1, "true");
    type->info.kind = boolean ? TREATY_TYPE_BOOLEAN : TREATY_TYPE_ENUMERATED;
}
