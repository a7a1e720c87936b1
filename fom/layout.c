/* Works out what a datatype inherits from those inside it: size, alignment and being opaque.
 * Datatypes may refer to each other in circles and in long chains, so nothing here recurses. */
#include "fom/datatype.h"

typedef struct type_use {
    treaty_datatype *user;
    size_t position; /* Among the user's fields */
    const struct type_use *next;
} type_use;

typedef struct {
    const type_use *uses;
    size_t waiting; /* For this many datatypes that it must contain */
} type_links;

static size_t part_count(const treaty_datatype *type)
{
    return type->info.element ? 1 : type->info.field_count;
}

static const treaty_datatype *part(const treaty_datatype *type, size_t position)
{
    return type->info.element ? type->info.element : type->fields[position].datatype;
}

/* A datatype may contain itself only through an array that can be empty. */
static bool must_contain_parts(const treaty_datatype *type)
{
    return !type->info.element || type->info.min_length > 0 || type->framing == FRAMING_FIXED;
}

static type_links *link_types(const type_table *types, arena *scratch)
{
    type_links *links = arena_new(scratch, type_links, types->all->len);
    for (guint i = 0; i < types->all->len; i++) {
        treaty_datatype *type = types->all->pdata[i];
        for (size_t position = 0; position < part_count(type); position++) {
            const treaty_datatype *inner = part(type, position);
            if (!inner)
                continue;
            type_use *use = arena_new(scratch, type_use, 1);
            *use = (type_use){type, position, links[inner->index].uses};
            links[inner->index].uses = use;
            links[i].waiting += must_contain_parts(type);
        }
    }
    return links;
}

static void measure(type_table *types, treaty_datatype *type)
{
    uint64_t bytes = type->info.width;
    uint64_t parts = 0;
    if (type->info.kind == TREATY_TYPE_BYTES && !type->info.element)
        bytes = type->info.min_length;
    for (size_t i = 0; i < part_count(type) && must_contain_parts(type); i++) {
        const treaty_datatype *inner = datatype_or_opaque(part(type, i));
        uint64_t copies = type->info.element ? type->info.min_length : 1;
        type->height = MAX(type->height, inner->height + 1);
        if (type->info.kind == TREATY_TYPE_VARIANT && i > 0) {
            parts = MAX(parts, inner->min_parts + 1);
            continue;
        }
        bytes += copies * inner->min_bytes;
        if (type->info.kind >= TREATY_TYPE_ARRAY)
            parts += copies * inner->min_parts;
    }
    bool too_large = bytes > DATUM_MAX_BYTES || parts >= DATUM_MAX_PARTS;
    if (type->framing != FRAMING_FIXED && type->info.element)
        bytes = type->framing == FRAMING_TERMINATED; /* Senders break lower bounds */
    if (type->framing == FRAMING_COUNTED)
        bytes += COUNT_WIDTH;
    if (type->height > FOM_MAX_DEPTH || too_large) {
        type_make_opaque(types, type, SEVERITY_WARNING, type->definition->at,
                         "is past the limit on a value's %s",
                         type->height > FOM_MAX_DEPTH ? "nesting" : "size");
        bytes = parts = type->height = 0;
    }
    type->min_bytes = bytes;
    type->min_parts = parts + 1;
}

static void measure_inner_first(type_table *types, type_links *links, GPtrArray *order)
{
    for (guint i = 0; i < types->all->len; i++)
        if (!links[i].waiting)
            g_ptr_array_add(order, types->all->pdata[i]);
    for (guint i = 0; i < order->len; i++) {
        treaty_datatype *type = order->pdata[i];
        measure(types, type);
        for (const type_use *use = links[type->index].uses; use; use = use->next)
            if (must_contain_parts(use->user) && --links[use->user->index].waiting == 0)
                g_ptr_array_add(order, use->user);
    }
    for (guint i = 0; i < types->all->len; i++) {
        treaty_datatype *type = types->all->pdata[i];
        if (links[i].waiting)
            type_make_opaque(types, type, SEVERITY_WARNING, type->definition->at,
                             "contains itself, or a datatype that does");
    }
}

static void start_layout(treaty_datatype *type)
{
    type->open_ended = type->framing == FRAMING_LENGTHLESS;
    if (type->framing == FRAMING_COUNTED)
        type->boundary = type->info.element ? COUNT_WIDTH : EXTENDABLE_BOUNDARY;
}

/* Passes what is known of `inner` on to one user, and says whether that changed the user. */
static bool inherit(type_table *types, const treaty_datatype *inner, type_use use)
{
    treaty_datatype *user = use.user;
    bool alternative = user->info.kind == TREATY_TYPE_VARIANT && use.position > 0;
    /* An extendable variant gives its alternative a length and a boundary, whatever that is. */
    if (user->info.opaque_reason || (alternative && user->framing == FRAMING_COUNTED))
        return false;
    if (inner->info.opaque_reason) {
        user->info.opaque_reason = inner->info.opaque_reason;
        return true;
    }
    bool last = alternative || (!user->info.element && use.position + 1 == user->info.field_count);
    if (inner->open_ended && !last) {
        type_make_opaque(types, user, SEVERITY_NOTE, user->definition->at,
                         "does not say where the %s inside it ends", inner->info.name);
        return true;
    }
    bool changed = inner->boundary > user->boundary || (inner->open_ended && !user->open_ended);
    user->boundary = MAX(user->boundary, inner->boundary);
    user->open_ended = user->open_ended || inner->open_ended;
    if (alternative)
        user->alternative_boundary = MAX(user->alternative_boundary, inner->boundary);
    return changed;
}

/* Each fact only ever grows, and by few steps, so the work is linear. */
static void spread(type_table *types, const type_links *links, GPtrArray *changed)
{
    for (guint i = 0; i < changed->len; i++) {
        const treaty_datatype *type = changed->pdata[i];
        for (const type_use *use = links[type->index].uses; use; use = use->next)
            if (inherit(types, type, *use))
                g_ptr_array_add(changed, use->user);
    }
    g_ptr_array_set_size(changed, 0);
}

static void spread_layouts(type_table *types, const type_links *links)
{
    g_autoptr(GPtrArray) changed = g_ptr_array_copy(types->all, NULL, NULL);
    for (guint i = 0; i < types->all->len; i++)
        start_layout(types->all->pdata[i]);
    spread(types, links, changed);
    /* Only now is an element with no size known not to be merely opaque. */
    for (guint i = 0; i < types->all->len; i++) {
        treaty_datatype *type = types->all->pdata[i];
        if (type->open_ended && type->info.element && !type->info.element->min_bytes &&
            !type->info.opaque_reason) {
            type_make_opaque(types, type, SEVERITY_NOTE, type->definition->at,
                             "has neither a count nor elements with a size");
            g_ptr_array_add(changed, type);
        }
    }
    spread(types, links, changed);
}

void types_lay_out(type_table *types)
{
    arena scratch = {0};
    type_links *links = link_types(types, &scratch);
    g_autoptr(GPtrArray) order = g_ptr_array_new();
    measure_inner_first(types, links, order);
    spread_layouts(types, links);
    arena_clear(&scratch);
    for (guint i = 0; i < types->all->len; i++) {
        treaty_datatype *type = types->all->pdata[i];
        if (type->info.opaque_reason)
            type->info = (treaty_datatype_info){.name = type->info.name,
                                                .opaque_reason = type->info.opaque_reason,
                                                .semantics = type->info.semantics};
    }
    for (guint i = 0; i < order->len; i++)
        if (((treaty_datatype *)order->pdata[i])->info.kind != TREATY_TYPE_OPAQUE)
            g_ptr_array_add(types->ordered, order->pdata[i]);
}
