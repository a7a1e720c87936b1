/* Loading a model: read each module, merge them in a fixed order, then resolve the result. */
#include <string.h>

#include "fom/error.h"
#include "fom/merge.h"
#include "fom/model.h"
#include "fom/read.h"

/* A message may have to cross the network; `treaty fom check` prints them all. */
enum { MOST_PROBLEMS_IN_MESSAGE = 200 };

typedef struct {
    module_origin *origin;
    GBytes *bytes; /* NULL if the file is unreadable */
} module_input;

static int compare_inputs(gconstpointer left, gconstpointer right)
{
    const module_input *a = left;
    const module_input *b = right;
    int order = strcmp(a->origin->name, b->origin->name);
    if (!order)
        order = g_strcmp0(a->origin->federate, b->origin->federate);
    if (!order && a->bytes && b->bytes)
        order = g_bytes_compare(a->bytes, b->bytes);
    return order;
}

static void clear_input(gpointer input)
{
    g_bytes_unref(((module_input *)input)->bytes);
}

static GArray *gather_inputs(arena *memory, const treaty_module *modules, size_t count,
                             fom_report *report)
{
    GArray *inputs = g_array_new(FALSE, FALSE, sizeof(module_input));
    g_array_set_clear_func(inputs, clear_input);
    for (const treaty_module *module = modules; count--; module++) {
        module_input input = {arena_new(memory, module_origin, 1)};
        *input.origin = (module_origin){arena_copy(memory, module->name ? module->name : "module"),
                                        arena_copy(memory, module->federate)};
        if (module->text)
            input.bytes = g_bytes_new_static(module->text, module->length ? module->length
                                                                          : strlen(module->text));
        else
            input.bytes = source_read_file(input.origin, report);
        g_array_append_val(inputs, input);
    }
    g_array_sort(inputs, compare_inputs);
    return inputs;
}

static node *read_module(module_source *source, GBytes *bytes)
{
    gsize length = 0;
    const char *data = g_bytes_get_data(bytes, &length);
    if (!source_decode(source, data, length))
        return NULL;
    if (!source->length) {
        report_error(source->report, (place){source->origin, 1}, "the module is empty");
        return NULL;
    }
    node *raw = *source->text == '<' ? read_xml(source) : read_fed(source);
    return raw ? tidy_module(source, raw) : NULL;
}

static guint hash_size(gconstpointer bytes)
{
    return (guint)g_bytes_get_size((GBytes *)bytes);
}

static void merge_inputs(model_tree *tree, const GArray *inputs, fom_report *report)
{
    /* Many federates bring the same module, which needs reading only once. */
    g_autoptr(GHashTable) seen = g_hash_table_new(hash_size, g_bytes_equal);
    for (guint i = 0; i < inputs->len; i++) {
        const module_input *input = &g_array_index(inputs, module_input, i);
        if (input->bytes && !g_hash_table_add(seen, input->bytes))
            continue;
        module_source source = {input->origin, report};
        const node *module = input->bytes ? read_module(&source, input->bytes) : NULL;
        if (module)
            merge_module(tree, module, report);
        else
            report->incomplete = true;
        arena_clear(&source.memory);
    }
}

static void check_dimensions(const model_tree *tree, const node *entry, fom_report *report)
{
    const node *dimensions = node_property(entry, TAG_DIMENSIONS);
    if (!dimensions || report->incomplete)
        return;
    g_auto(GStrv) names = text_split(dimensions->text, ",");
    for (char **name = names; *name; name++) {
        if (tree_find(tree, tree->root, TAG_DIMENSION, *name) || g_str_has_prefix(*name, "HLA"))
            continue;
        near_miss search = {*name};
        report_offer_entries(report, &search, tree->root, TAG_DIMENSION, TAG_DIMENSION);
        report_warning(report, dimensions->at, "%s has the undefined dimension \"%s\"%s",
                       report_subject(report, entry), *name, report_hint(report, &search));
    }
}

/* Checks the references that Treaty itself makes no use of. */
static void check_references(treaty_fom *fom, const node *parent, fom_report *report)
{
    FOR_NODES (entry, parent->entries) {
        if (entry->tag >= TAG_DIMENSION && entry->tag <= TAG_SYNCHRONIZATION)
            types_follow(&fom->types, entry, node_property(entry, TAG_DATATYPE));
        if (entry->tag == TAG_ATTRIBUTE || entry->tag == TAG_INTERACTION_CLASS)
            check_dimensions(&fom->tree, entry, report);
        if (tag_is_class(entry->tag))
            check_references(fom, entry, report);
    }
}

treaty_fom *fom_load(const treaty_fom *base, const treaty_module *modules, size_t count,
                     fom_report *report)
{
    treaty_fom *fom = g_new0(treaty_fom, 1);
    tree_init(&fom->tree);
    fom->classes = g_array_new(FALSE, TRUE, sizeof(model_class));
    fom->members = g_array_new(FALSE, TRUE, sizeof(model_member));
    for (size_t i = 0; i < G_N_ELEMENTS(fom->paths); i++)
        fom->paths[i] = g_hash_table_new(g_str_hash, g_str_equal);

    if (base)
        merge_base(&fom->tree, &base->tree);
    g_autoptr(GArray) inputs = gather_inputs(&fom->tree.memory, modules, count, report);
    merge_inputs(&fom->tree, inputs, report);
    merge_predefined(&fom->tree, report);
    tree_sort(fom->tree.root);
    types_resolve(&fom->types, &fom->tree, report);
    classes_build(fom, base, report);
    check_references(fom, fom->tree.root, report);
    fom->types.report = NULL;

    if (report->counts[SEVERITY_ERROR]) {
        treaty_fom_free(fom);
        return NULL;
    }
    fom->warnings = report_text(report, SEVERITY_WARNING, false, MOST_PROBLEMS_IN_MESSAGE);
    return fom;
}

treaty_status treaty_fom_load(treaty_fom **fom, const treaty_fom *base,
                              const treaty_module *modules, size_t count)
{
    REQUIRE(fom);
    *fom = NULL;
    if (count)
        REQUIRE(modules);
    for (size_t i = 0; i < count; i++)
        if (!modules[i].name && !modules[i].text)
            return error_set(TREATY_ERROR_ARGUMENT, "module %zu has neither a name nor text", i);
    fom_report report;
    report_init(&report);
    *fom = fom_load(base, modules, count, &report);
    treaty_status status = TREATY_OK;
    if (!*fom) {
        g_autofree char *errors =
            report_text(&report, SEVERITY_ERROR, false, MOST_PROBLEMS_IN_MESSAGE);
        status = error_set(report.past_limit ? TREATY_ERROR_LIMIT : TREATY_ERROR_FOM, "%s", errors);
    }
    report_clear(&report);
    return status;
}

const char *treaty_fom_warnings(const treaty_fom *fom)
{
    return fom ? fom->warnings : "";
}

void treaty_fom_free(treaty_fom *fom)
{
    if (!fom)
        return;
    for (size_t i = 0; i < G_N_ELEMENTS(fom->paths); i++)
        g_hash_table_unref(fom->paths[i]);
    g_array_unref(fom->classes);
    g_array_unref(fom->members);
    types_clear(&fom->types);
    tree_clear(&fom->tree);
    g_free(fom->warnings);
    g_free(fom);
}
