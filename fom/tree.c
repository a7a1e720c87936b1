/* Arenas, nodes, and the index of a merged tree. */
#include "fom/tree.h"

#include <stdalign.h>
#include <string.h>

enum { BLOCK_SIZE = 32 * 1024, LONGEST_PATH_SHOWN = 300 };

void *arena_alloc(arena *memory, size_t size)
{
    size = (size / alignof(uint64_t) + 1) * alignof(uint64_t);
    if (size > memory->left) {
        memory->left = MAX(size, BLOCK_SIZE);
        memory->next = g_malloc0(memory->left);
        memory->blocks = g_slist_prepend(memory->blocks, memory->next);
    }
    void *piece = memory->next;
    memory->next += size;
    memory->left -= size;
    return piece;
}

char *arena_text(arena *memory, const char *text, size_t length)
{
    return memcpy(arena_alloc(memory, length + 1), text, length);
}

char *arena_copy(arena *memory, const char *text)
{
    return text ? arena_text(memory, text, strlen(text)) : NULL;
}

char *arena_printf(arena *memory, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    memory->blocks = g_slist_prepend(memory->blocks, text);
    return text;
}

void arena_clear(arena *memory)
{
    g_slist_free_full(memory->blocks, g_free);
    *memory = (arena){0};
}

node *node_new(arena *memory, node_tag tag, const char *text, place at)
{
    node *created = arena_new(memory, node, 1);
    *created = (node){.tag = tag, .spelling = tag_spelling(tag), .text = text, .at = at};
    return created;
}

void node_append(node_list *list, node *child)
{
    child->next = NULL;
    *(list->last ? &list->last->next : &list->first) = child;
    list->last = child;
}

node *node_add_property(arena *memory, node *parent, node_tag tag, const char *text, place at)
{
    node *property = node_new(memory, tag, text, at);
    property->parent = parent;
    node_append(&parent->properties, property);
    return property;
}

node *node_property(const node *parent, node_tag tag)
{
    FOR_NODES (property, parent->properties)
        if (property->tag == tag)
            return property;
    return NULL;
}

const char *node_value(const node *parent, node_tag tag)
{
    const node *property = node_property(parent, tag);
    return property ? property->text : NULL;
}

size_t node_count(node_list list)
{
    size_t count = 0;
    FOR_NODES (each, list)
        count++;
    return count;
}

static bool is_root_class(const node *entry)
{
    return tag_is_class(entry->tag) && entry->parent->tag == TAG_MODEL;
}

char *node_describe(const node *entry)
{
    GString *text = g_string_new(entry->text);
    for (const node *above = entry->parent; above && above->tag != TAG_MODEL;
         above = above->parent) {
        if (is_root_class(above) && (above != entry->parent || tag_is_class(entry->tag)))
            break;
        if (text->len + strlen(above->text) > LONGEST_PATH_SHOWN) {
            g_string_prepend(text, "...");
            break;
        }
        g_string_prepend(g_string_prepend_c(text, '.'), above->text);
    }
    g_string_prepend(g_string_prepend_c(text, ' '), tag_noun(entry->tag));
    return g_string_free(text, FALSE);
}

static node_tag name_space(node_tag tag)
{
    return tag_is_datatype(tag) && tag != TAG_BASIC ? TAG_SIMPLE : tag;
}

static guint hash_entry(gconstpointer key)
{
    const node *entry = key;
    return g_str_hash(entry->text) * 31 + g_direct_hash(entry->parent);
}

static gboolean same_entry(gconstpointer left, gconstpointer right)
{
    const node *a = left;
    const node *b = right;
    return a->parent == b->parent && name_space(a->tag) == name_space(b->tag) &&
           g_str_equal(a->text, b->text);
}

void tree_init(model_tree *tree)
{
    *tree = (model_tree){.index = g_hash_table_new(hash_entry, same_entry)};
    tree->root = node_new(&tree->memory, TAG_MODEL, "", (place){0});
}

void tree_clear(model_tree *tree)
{
    g_hash_table_unref(tree->index);
    arena_clear(&tree->memory);
}

node *tree_find(const model_tree *tree, const node *parent, node_tag tag, const char *name)
{
    return g_hash_table_lookup(tree->index,
                               &(node){.parent = (node *)parent, .tag = tag, .text = name});
}

node *tree_add(model_tree *tree, node *parent, node_tag tag, const char *name, place at)
{
    node *entry = node_new(&tree->memory, tag, arena_copy(&tree->memory, name), at);
    entry->parent = parent;
    node_append(&parent->entries, entry);
    if (!g_hash_table_contains(tree->index, entry)) /* A record may repeat a field's name */
        g_hash_table_add(tree->index, entry);
    return entry;
}

static int compare_entries(gconstpointer left, gconstpointer right)
{
    const node *a = *(node *const *)left;
    const node *b = *(node *const *)right;
    return a->tag != b->tag ? (int)a->tag - (int)b->tag : strcmp(a->text, b->text);
}

void tree_sort(node *parent)
{
    g_autoptr(GPtrArray) entries = g_ptr_array_new();
    FOR_NODES (entry, parent->entries)
        g_ptr_array_add(entries, entry);
    g_ptr_array_sort(entries, compare_entries);
    parent->entries = (node_list){0};
    for (guint i = 0; i < entries->len; i++) {
        node *entry = entries->pdata[i];
        node_append(&parent->entries, entry);
        if (tag_is_class(entry->tag))
            tree_sort(entry);
    }
}
