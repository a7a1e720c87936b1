/* The tree that every format is read into, and that modules are merged in. */
#ifndef FOM_TREE_H
#define FOM_TREE_H

#include <glib.h>
#include <treaty/base.h>

#include "fom/schema.h"

/* Memory that is freed all at once. Zero it to start. */
typedef struct {
    GSList *blocks;
    char *next;
    size_t left;
} arena;

/* Zeroed memory. */
void *arena_alloc(arena *memory, size_t size);
#define arena_new(memory, type, count) ((type *)arena_alloc(memory, sizeof(type) * (count)))
char *arena_text(arena *memory, const char *text, size_t length);
/* NULL stays NULL. */
char *arena_copy(arena *memory, const char *text);
char *arena_printf(arena *memory, const char *format, ...) G_GNUC_PRINTF(2, 3);
void arena_clear(arena *memory);

typedef struct {
    const char *name;
    const char *federate; /* Or NULL */
} module_origin;

typedef struct {
    const module_origin *module;
    uint32_t line; /* 0 for the module as a whole */
} place;

typedef struct node node;

typedef struct {
    node *first, *last;
} node_list;

/* A reader puts all children in `properties`. Tidying moves those with a name of their own
 * (classes, members, datatypes, fields...) to `entries`, and leaves one property per tag. */
struct node {
    node_tag tag;
    bool xml_attribute;
    bool predefined; /* The standard supplied it, not a module */
    bool since_hla4; /* Predefined, but not in 1516-2010 */
    bool reference;  /* An HLA 4 reference datatype, which any datatype may represent */
    uint32_t number; /* A class's or member's handle, or a datatype's position from 1 */
    place at;
    const char *spelling; /* Of the tag */
    const char *text;     /* An entry's name or a property's value; never NULL */
    node *parent, *next;
    node_list properties, entries;
};

/* NOLINTNEXTLINE(bugprone-macro-parentheses): `each` is being declared. */
#define FOR_NODES(each, list) for (node *each = (list).first; each; each = each->next)

node *node_new(arena *memory, node_tag tag, const char *text, place at);
void node_append(node_list *list, node *child);
node *node_add_property(arena *memory, node *parent, node_tag tag, const char *text, place at);
/* These two give NULL for a property that is not there. */
node *node_property(const node *parent, node_tag tag);
const char *node_value(const node *parent, node_tag tag);
size_t node_count(node_list list);
/* Names an entry for a message, such as "attribute Tile.isHeld". The caller frees it. */
char *node_describe(const node *entry);

/* Merged modules. The root's entries are the two root classes, the datatypes, the notes and so
 * on, without the tables that group them in a file. */
typedef struct {
    arena memory;
    node *root;
    GHashTable *index;
} model_tree;

void tree_init(model_tree *tree);
void tree_clear(model_tree *tree);
/* All datatypes but the basic ones share a name space, so any of their tags finds any of them. */
node *tree_find(const model_tree *tree, const node *parent, node_tag tag, const char *name);
node *tree_add(model_tree *tree, node *parent, node_tag tag, const char *name, place at);
/* Sorts by name the entries whose order has no meaning. */
void tree_sort(node *parent);

#endif
