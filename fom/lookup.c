/* From handles to descriptions, and from names to handles. */
#include <string.h>

#include "fom/error.h"
#include "fom/model.h"

size_t treaty_fom_class_count(const treaty_fom *fom)
{
    return fom ? fom->classes->len : 0;
}

size_t treaty_fom_member_count(const treaty_fom *fom)
{
    return fom ? fom->members->len : 0;
}

const treaty_class_info *treaty_fom_class(const treaty_fom *fom, treaty_class handle)
{
    return handle && handle <= treaty_fom_class_count(fom) ? &class_at(fom, handle)->info : NULL;
}

const treaty_member_info *treaty_fom_member(const treaty_fom *fom, treaty_member handle)
{
    return handle && handle <= treaty_fom_member_count(fom) ? &member_at(fom, handle)->info : NULL;
}

const treaty_datatype *treaty_fom_datatype(const treaty_fom *fom, size_t index)
{
    if (!fom || index >= fom->types.named_count)
        return NULL;
    const treaty_datatype *type = fom->types.all->pdata[index];
    return type->alias_of ? type->alias_of : type;
}

/* Checks the arguments of a search, and spells `*name` as the model would. */
static bool prepare(const treaty_fom *fom, const char **name, char **spelt)
{
    if (!fom || !*name) {
        error_describe("cannot look a name up: the %s is NULL", fom ? "name" : "model");
        return false;
    }
    if (g_str_is_ascii(*name))
        return true;
    if (!g_utf8_validate(*name, -1, NULL)) {
        error_describe("cannot look a name up: it is not UTF-8");
        return false;
    }
    *name = *spelt = g_utf8_normalize(*name, -1, G_NORMALIZE_NFC);
    return true;
}

static treaty_class find_path(const treaty_fom *fom, bool interaction, const char *name)
{
    GHashTable *paths = fom->paths[interaction];
    treaty_class found = GPOINTER_TO_UINT(g_hash_table_lookup(paths, name));
    if (found)
        return found;
    const char *root = interaction ? INTERACTION_ROOT : OBJECT_ROOT;
    size_t length = strcspn(name, ".");
    g_autofree char *first = g_strndup(name, length);
    if (!text_is_standard_word(first, root))
        return 0;
    return GPOINTER_TO_UINT(g_hash_table_lookup(paths, name[length] ? name + length + 1 : root));
}

static void describe_missing_class(const treaty_fom *fom, bool interaction, const char *name)
{
    near_miss search = {name};
    for (treaty_class handle = 1; handle <= fom->classes->len; handle++) {
        const model_class *class = class_at(fom, handle);
        if (class->info.interaction == interaction) {
            near_miss_offer(&search, class->info.name);
            near_miss_offer(&search, class->definition->text);
        }
    }
    g_autofree char *hint = near_miss_hint(&search);
    const char *const kinds[] = {"object", "interaction"};
    if (find_path(fom, !interaction, name))
        error_describe("\"%s\" is an %s class, not an %s class", name, kinds[!interaction],
                       kinds[interaction]);
    else
        error_describe("the FOM has no %s class \"%s\"%s", kinds[interaction], name, hint);
}

static treaty_class find_class(const treaty_fom *fom, bool interaction, const char *name)
{
    g_autofree char *spelt = NULL;
    if (!prepare(fom, &name, &spelt))
        return 0;
    treaty_class found = find_path(fom, interaction, name);
    if (found)
        return found;
    for (treaty_class handle = 1; handle <= fom->classes->len; handle++) {
        const model_class *class = class_at(fom, handle);
        if (class->info.interaction != interaction || !g_str_equal(class->definition->text, name))
            continue;
        if (found) {
            error_describe("the class name \"%s\" is ambiguous; write \"%s\" or \"%s\"", name,
                           class_at(fom, found)->info.name, class->info.name);
            return 0;
        }
        found = handle;
    }
    if (!found)
        describe_missing_class(fom, interaction, name);
    return found;
}

treaty_class treaty_fom_find_object_class(const treaty_fom *fom, const char *name)
{
    return find_class(fom, false, name);
}

treaty_class treaty_fom_find_interaction_class(const treaty_fom *fom, const char *name)
{
    return find_class(fom, true, name);
}

treaty_member treaty_fom_find_member(const treaty_fom *fom, treaty_class in, const char *name)
{
    g_autofree char *spelt = NULL;
    if (!prepare(fom, &name, &spelt))
        return 0;
    const treaty_class_info *class = treaty_fom_class(fom, in);
    if (!class) {
        error_describe("cannot look \"%s\" up: the FOM has no class with handle %u", name, in);
        return 0;
    }
    node_tag tag = class->interaction ? TAG_PARAMETER : TAG_ATTRIBUTE;
    for (const node *above = class_at(fom, in)->definition; above; above = above->parent) {
        const node *found = tree_find(&fom->tree, above, tag, name);
        if (found)
            return found->number;
    }
    near_miss search = {name};
    for (size_t i = 0; i < class->member_count; i++)
        near_miss_offer(&search, member_at(fom, class->members[i])->info.name);
    g_autofree char *hint = near_miss_hint(&search);
    error_describe("class %s has no %s \"%s\"%s", class->name, tag_noun(tag), name, hint);
    return 0;
}

const treaty_datatype *treaty_fom_find_datatype(const treaty_fom *fom, const char *name)
{
    g_autofree char *spelt = NULL;
    if (!prepare(fom, &name, &spelt))
        return NULL;
    const treaty_datatype *found = types_find(&fom->types, name);
    if (found)
        return found;
    near_miss search = {name};
    FOR_NODES (entry, fom->tree.root->entries)
        if (tag_is_datatype(entry->tag))
            near_miss_offer(&search, entry->text);
    g_autofree char *hint = near_miss_hint(&search);
    error_describe("the FOM has no datatype \"%s\"%s", name, hint);
    return NULL;
}
