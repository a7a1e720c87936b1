/* Gives classes and members their handles, and works out what each class inherits. */
#include <stdlib.h>
#include <string.h>

#include "fom/merge.h"
#include "fom/model.h"
#include "fom/order.h"

typedef struct {
    treaty_fom *fom;
    const treaty_fom *base;
    fom_report *report;
    size_t memberships;
} class_builder;

/* The named groups of a class, inherited ones too. */
typedef struct {
    const char *names[FOM_MAX_GROUPS];
    size_t count;
} group_set;

static node *find_inherited(const model_tree *tree, const node *member)
{
    node *topmost = NULL;
    for (const node *above = member->parent->parent; above != tree->root; above = above->parent) {
        node *found = tree_find(tree, above, member->tag, member->text);
        topmost = found ? found : topmost;
    }
    return topmost;
}

/* Some tools repeat inherited members in every subclass. They are the same members. */
static void drop_redeclared(class_builder *builder, node *class)
{
    model_tree *tree = &builder->fom->tree;
    node *entry = class->entries.first;
    class->entries = (node_list){0};
    for (node *next = NULL; entry; entry = next) {
        next = entry->next;
        node *inherited = tag_is_member(entry->tag) ? find_inherited(tree, entry) : NULL;
        if (inherited && entry->number) {
            report_conflict(builder->report, SEVERITY_ERROR, inherited, inherited->at, "is added",
                            entry->at, "the running federation has it in a subclass,");
        } else if (inherited) {
            merge_redeclared(tree, inherited, entry, builder->report);
            g_hash_table_remove(tree->index, entry);
            continue;
        }
        node_append(&class->entries, entry);
        if (tag_is_class(entry->tag))
            drop_redeclared(builder, entry);
    }
}

/* An entry copied from the base has its handle already. */
static uint32_t take_handle(GArray *table, node *entry)
{
    if (!entry->number)
        entry->number = g_array_set_size(table, table->len + 1)->len;
    return entry->number;
}

static void join_group(class_builder *builder, group_set *groups, const model_member *member)
{
    if (!*member->info.group)
        return;
    for (size_t i = 0; i < groups->count; i++)
        if (g_str_equal(groups->names[i], member->info.group))
            return;
    if (groups->count < FOM_MAX_GROUPS)
        groups->names[groups->count++] = member->info.group;
    else
        report_error(builder->report, node_property(member->definition, TAG_GROUP)->at,
                     "%s is in group \"%s\", but a class may have at most %d named groups, "
                     "inherited ones included",
                     report_subject(builder->report, member->definition), member->info.group,
                     FOM_MAX_GROUPS);
}

static treaty_member add_member(class_builder *builder, node *entry, group_set *groups)
{
    treaty_fom *fom = builder->fom;
    bool known = entry->number != 0;
    treaty_member handle = take_handle(fom->members, entry);
    model_member *member = member_at(fom, handle);
    member->definition = entry;
    member->info = (treaty_member_info){
        .name = entry->text,
        .declared_in = entry->parent->number,
        .datatype = types_follow(&fom->types, entry, node_property(entry, TAG_DATATYPE))};
    marks_apply(member, builder->report);
    join_group(builder, groups, member);
    if (known)
        marks_compare(member, member_at(builder->base, handle), builder->report);
    return handle;
}

static int compare_handles(const void *left, const void *right)
{
    return COMPARE(*(const treaty_member *)left, *(const treaty_member *)right);
}

static bool add_members(class_builder *builder, const node *class, treaty_class_info *info,
                        group_set *groups)
{
    treaty_class_info above = {0};
    if (info->parent)
        above = class_at(builder->fom, info->parent)->info;
    size_t most = above.member_count + node_count(class->entries);
    builder->memberships += most;
    if (builder->memberships > FOM_MAX_MEMBERSHIPS) {
        report_limit(builder->report, class->at,
                     "the classes have more than the limit of %d members in all, counting "
                     "inherited ones",
                     FOM_MAX_MEMBERSHIPS);
        return false;
    }
    treaty_member *members = arena_new(&builder->fom->tree.memory, treaty_member, most);
    for (; info->member_count < above.member_count; info->member_count++)
        members[info->member_count] = above.members[info->member_count];
    FOR_NODES (entry, class->entries)
        if (tag_is_member(entry->tag))
            members[info->member_count++] = add_member(builder, entry, groups);
    /* Without a base, the walk itself hands them out in rising order. */
    if (builder->base)
        qsort(members, info->member_count, sizeof *members, compare_handles);
    info->members = members;
    return true;
}

static bool name_class(class_builder *builder, const node *class, treaty_class_info *info)
{
    treaty_fom *fom = builder->fom;
    const treaty_class_info *above = info->parent ? &class_at(fom, info->parent)->info : NULL;
    info->name = above && above->parent
                     ? arena_printf(&fom->tree.memory, "%s.%s", above->name, class->text)
                     : class->text;
    if (strlen(info->name) > FOM_MAX_NAME_BYTES) {
        report_limit(builder->report, class->at,
                     "the path of this class is longer than the limit of %d bytes",
                     FOM_MAX_NAME_BYTES);
        return false;
    }
    GHashTable *paths = fom->paths[info->interaction];
    treaty_class rival = GPOINTER_TO_UINT(g_hash_table_lookup(paths, info->name));
    if (rival)
        report_conflict(builder->report, SEVERITY_ERROR, class, class->at, "is one class",
                        class_at(fom, rival)->definition->at, "another with the same path");
    g_hash_table_insert(paths, (char *)info->name, GUINT_TO_POINTER(class->number));
    return true;
}

static bool add_class(class_builder *builder, node *class, group_set groups)
{
    treaty_fom *fom = builder->fom;
    bool known = class->number != 0;
    treaty_class handle = take_handle(fom->classes, class);
    const node *order = node_property(class, TAG_ORDER);
    treaty_class_info info = {.parent = class->parent->number,
                              .interaction = class->tag == TAG_INTERACTION_CLASS};
    info.receive_order = info.parent && order && g_str_equal(order->text, "Receive");
    if (known && info.receive_order && !class_at(builder->base, handle)->info.receive_order)
        report_conflict(builder->report, SEVERITY_ERROR, class, order->at, "has order Receive",
                        class->at, "the running federation has TimeStamp, from the definition");
    if (!name_class(builder, class, &info) || !add_members(builder, class, &info, &groups))
        return false;
    *class_at(fom, handle) = (model_class){info, class};
    FOR_NODES (entry, class->entries)
        if (tag_is_class(entry->tag) && !add_class(builder, entry, groups))
            return false;
    return true;
}

void classes_build(treaty_fom *fom, const treaty_fom *base, fom_report *report)
{
    class_builder builder = {fom, base, report};
    if (base) {
        g_array_set_size(fom->classes, base->classes->len);
        g_array_set_size(fom->members, base->members->len);
    }
    FOR_NODES (root, fom->tree.root->entries) {
        if (!tag_is_class(root->tag))
            continue;
        drop_redeclared(&builder, root);
        if (!add_class(&builder, root, (group_set){0}))
            return;
    }
}
