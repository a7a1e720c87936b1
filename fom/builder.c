/* Turns classes declared in code into the text of a module. */
#include <string.h>

#include "fom/error.h"
#include "fom/write.h"

struct treaty_fom_builder {
    model_tree tree;
};

static const struct {
    const char *shorthand, *datatype;
    size_t axes;
} ready_types[] = {
    {"int64", "HLAinteger64BE"},
    {"double", "HLAfloat64BE"},
    {"boolean", "HLAboolean"},
    {"string", "HLAunicodeString"},
    {"bytes", "NA"},
    {"point2", "TreatyPoint2", 2},
    {"point3", "TreatyPoint3", 3},
};

treaty_status treaty_fom_builder_new(treaty_fom_builder **builder)
{
    REQUIRE(builder);
    *builder = g_new(treaty_fom_builder, 1);
    tree_init(&(*builder)->tree);
    return TREATY_OK;
}

void treaty_fom_builder_free(treaty_fom_builder *builder)
{
    if (builder)
        tree_clear(&builder->tree);
    g_free(builder);
}

/* A reader trims names, so one with space around it would not be found again. */
static treaty_status check_name(const char *what, const char *name)
{
    const char *start = name;
    if (!text_fits_xml(name))
        return error_set(TREATY_ERROR_ARGUMENT, "the %s is not UTF-8, or has a control character",
                         what);
    if (!*name || text_trim(&start, strlen(name)) != strlen(name))
        return error_set(TREATY_ERROR_ARGUMENT, "the %s \"%s\" is empty or has space around it",
                         what, name);
    return TREATY_OK;
}

static treaty_status check_path(const char *path)
{
    TRY(check_name("class name", path));
    g_auto(GStrv) names = g_strsplit(path, ".", -1);
    if (g_strv_length(names) > FOM_MAX_DEPTH)
        return error_set(TREATY_ERROR_LIMIT, "a class path has more than the limit of %d levels",
                         FOM_MAX_DEPTH);
    for (char **name = names; *name; name++)
        if (check_name("class name", *name) != TREATY_OK)
            return error_set(TREATY_ERROR_ARGUMENT, "in \"%s\", %s", path, treaty_error_message());
    return TREATY_OK;
}

static node *find_or_add(model_tree *tree, node *parent, node_tag tag, const char *name)
{
    node *found = tree_find(tree, parent, tag, name);
    return found ? found : tree_add(tree, parent, tag, name, (place){0});
}

static node *declare_class(model_tree *tree, node_tag tag, const char *path)
{
    const char *root = tag_root_name(tag);
    node *class = find_or_add(tree, tree->root, tag, root);
    g_auto(GStrv) names = g_strsplit(path, ".", -1);
    for (char **name = names + g_str_equal(names[0], root); *name; name++)
        class = find_or_add(tree, class, tag, *name);
    return class;
}

static void set(model_tree *tree, node *entry, node_tag tag, const char *value)
{
    if (value && !node_property(entry, tag))
        node_add_property(&tree->memory, entry, tag, arena_copy(&tree->memory, value), (place){0});
}

static const char *declare_datatype(model_tree *tree, const char *name)
{
    static const char *const axes[] = {"x", "y", "z"};
    for (size_t i = 0; name && i < G_N_ELEMENTS(ready_types); i++) {
        if (!g_str_equal(name, ready_types[i].shorthand))
            continue;
        for (size_t axis = 0; axis < MIN(ready_types[i].axes, G_N_ELEMENTS(axes)); axis++) {
            node *record = find_or_add(tree, tree->root, TAG_RECORD, ready_types[i].datatype);
            set(tree, record, TAG_ENCODING, "HLAfixedRecord");
            set(tree, find_or_add(tree, record, TAG_FIELD, axes[axis]), TAG_DATATYPE,
                "HLAfloat64BE");
        }
        return ready_types[i].datatype;
    }
    return name;
}

treaty_status treaty_fom_builder_object_class(treaty_fom_builder *builder, const char *path)
{
    REQUIRE(builder);
    REQUIRE(path);
    TRY(check_path(path));
    declare_class(&builder->tree, TAG_OBJECT_CLASS, path);
    return TREATY_OK;
}

treaty_status treaty_fom_builder_interaction_class(treaty_fom_builder *builder, const char *path,
                                                   bool receive_order)
{
    REQUIRE(builder);
    REQUIRE(path);
    TRY(check_path(path));
    set(&builder->tree, declare_class(&builder->tree, TAG_INTERACTION_CLASS, path), TAG_ORDER,
        receive_order ? "Receive" : NULL);
    return TREATY_OK;
}

static treaty_status declare_member(treaty_fom_builder *builder, node_tag tag, const char *path,
                                    const char *name, const char *datatype, node **member)
{
    REQUIRE(builder);
    REQUIRE(path);
    REQUIRE(name);
    TRY(check_path(path));
    TRY(check_name("member name", name));
    if (datatype)
        TRY(check_name("datatype", datatype));
    model_tree *tree = &builder->tree;
    node *class =
        declare_class(tree, tag == TAG_ATTRIBUTE ? TAG_OBJECT_CLASS : TAG_INTERACTION_CLASS, path);
    if (tree_find(tree, class, tag, name))
        return error_set(TREATY_ERROR_EXISTS, "%s %s.%s is already declared", tag_noun(tag), path,
                         name);
    *member = tree_add(tree, class, tag, name, (place){0});
    set(tree, *member, TAG_DATATYPE, declare_datatype(tree, datatype));
    return TREATY_OK;
}

treaty_status treaty_fom_builder_attribute(treaty_fom_builder *builder, const char *path,
                                           const char *name, const char *datatype,
                                           const treaty_attribute_marks *marks)
{
    treaty_attribute_marks given;
    TRY(sized_copy(&given, sizeof given, marks));
    if ((unsigned)given.kind > TREATY_CUMULATIVE)
        return error_set(TREATY_ERROR_ARGUMENT, "%d is not a treaty_kind", (int)given.kind);
    const char *texts[] = {given.min, given.max, given.group && *given.group ? given.group : NULL};
    for (node_tag tag = TAG_MIN; tag <= TAG_GROUP; tag++)
        if (texts[tag - TAG_MIN])
            TRY(check_name(tag_noun(tag), texts[tag - TAG_MIN]));
    node *attribute = NULL;
    TRY(declare_member(builder, TAG_ATTRIBUTE, path, name, datatype, &attribute));
    set(&builder->tree, attribute, TAG_ORDER, given.receive_order ? "Receive" : NULL);
    set(&builder->tree, attribute, TAG_KIND, marks ? tag_keywords(TAG_KIND)[given.kind] : NULL);
    for (node_tag tag = TAG_MIN; tag <= TAG_GROUP; tag++)
        set(&builder->tree, attribute, tag, texts[tag - TAG_MIN]);
    return TREATY_OK;
}

treaty_status treaty_fom_builder_parameter(treaty_fom_builder *builder, const char *path,
                                           const char *name, const char *datatype)
{
    node *parameter = NULL;
    return declare_member(builder, TAG_PARAMETER, path, name, datatype, &parameter);
}

treaty_status treaty_fom_builder_write(const treaty_fom_builder *builder, char **xml)
{
    REQUIRE(builder);
    REQUIRE(xml);
    *xml = write_tree(builder->tree.root, NULL);
    return TREATY_OK;
}
