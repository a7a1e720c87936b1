/* Adopting and losing CLPs, and assigning leaves. */
#include "rti/exec/topology.h"

#include "rti/clp/clp.h"
#include "rti/exec/federation.h"
#include "rti/exec/status.h"

static clp_entry *clp_at(const executive *self, uint32_t id)
{
    return self->clps->pdata[id];
}

static void destroy_entry(void *pointer)
{
    clp_entry *gone = pointer;
    g_free(gone->name);
    g_free(gone->endpoint);
    g_free(gone);
}

static unsigned live_clps(const executive *self)
{
    unsigned count = 0;
    for (unsigned id = 1; id < self->clps->len; id++)
        count += !clp_at(self, id)->lost;
    return count;
}

static void add_entry(executive *self, uint32_t parent, const char *name, const char *endpoint)
{
    clp_entry *added = g_new(clp_entry, 1);
    *added = (clp_entry){self->clps->len, parent, g_strdup(name), g_strdup(endpoint)};
    g_ptr_array_add(self->clps, added);
    self->ready |= live_clps(self) >= self->config.expected_clps;
}

void topology_begin(executive *self)
{
    self->clps = g_ptr_array_new_with_free_func(destroy_entry);
    add_entry(self, 0, "0", "");
}

static const clp_entry *clp_named(const executive *self, const char *name)
{
    for (unsigned id = 0; id < self->clps->len; id++)
        if (!clp_at(self, id)->lost && strcmp(clp_at(self, id)->name, name) == 0)
            return clp_at(self, id);
    return NULL;
}

treaty_status topology_adopt(executive *self, caller from, const hello_message *hello)
{
    if (from.clp >= self->clps->len || clp_at(self, from.clp)->lost)
        return error_set(TREATY_ERROR_CONNECTION, "its parent is no longer in the tree");
    clp_entry *parent = clp_at(self, from.clp);
    uint32_t id = self->clps->len;
    g_autofree char *name = *hello->name ? g_strdup(hello->name) : g_strdup_printf("%u", id);
    while (!*hello->name && clp_named(self, name)) {
        g_autofree char *taken = name;
        name = g_strconcat(taken, "'", NULL);
    }
    TRY(check_name("CLP's name", name, self->config.limits.name_bytes));
    if (clp_named(self, name))
        return error_set(TREATY_ERROR_EXISTS, "the tree already has a CLP named \"%s\"", name);
    if (parent->children == MAX_CHILDREN)
        return error_set(TREATY_ERROR_LIMIT,
                         "CLP \"%s\" has the most children that one can have, %d; choose one of "
                         "them as the parent",
                         parent->name, MAX_CHILDREN);
    parent->children++;
    add_entry(self, from.clp, name, hello->endpoint);
    buffer limits = {0};
    put_limits_fields(&limits, &self->config.limits);
    put_adopt(outlet_now(self->root, 0),
              &(adopt_message){id, from.clp, from.session, buffer_span(&limits)});
    buffer_free(&limits);
    if (*hello->endpoint && !self->config.quiet)
        log_line(self, "CLP \"%s\" at %s joined below \"%s\"", name, hello->endpoint, parent->name);
    return TREATY_OK;
}

void topology_lose(executive *self, const clp_lost_message *lost)
{
    if (lost->clp == 0 || lost->clp >= self->clps->len || clp_at(self, lost->clp)->lost)
        return;
    clp_entry *gone = clp_at(self, lost->clp);
    gone->lost = true;
    clp_at(self, gone->parent)->children--;
    for (unsigned id = gone->id + 1; id < self->clps->len; id++)
        clp_at(self, id)->lost |= clp_at(self, clp_at(self, id)->parent)->lost;
    g_autofree char *reason =
        g_strdup_printf("CLP \"%s\"%s%s was lost: %s", gone->name, *gone->endpoint ? " at " : "",
                        gone->endpoint, lost->reason);
    log_line(self, "%s", reason);
    FOR_EACH_SLOT (slot, &self->federations) {
        federation *each = slot->value;
        if (gone->id < each->clp_count)
            federation_stop(each, reason);
    }
    for (unsigned id = gone->id; id < self->clps->len; id++)
        if (clp_at(self, id)->lost)
            status_forget_clp(self, id);
}

/* Leaves take turns, in the order of their numbers. */
static const clp_entry *next_leaf(const executive *self, uint32_t clp_count, unsigned turn_number)
{
    g_autofree bool *inner = g_new0(bool, clp_count);
    g_autoptr(GPtrArray) leaves = g_ptr_array_new();
    for (uint32_t id = clp_count; id-- > 0;) {
        clp_entry *each = clp_at(self, id);
        if (!each->lost && !inner[id])
            g_ptr_array_add(leaves, each);
        inner[each->parent] |= !each->lost;
    }
    return leaves->pdata[leaves->len - 1 - turn_number % leaves->len];
}

treaty_status topology_place(executive *self, caller from, const place_message *place)
{
    federation *wanted = federation_named(self, place->federation);
    uint32_t clp_count = wanted ? wanted->clp_count : self->clps->len;
    if (from.clp >= self->clps->len)
        return malformed("request");
    const clp_entry *asked = clp_at(self, from.clp);
    const clp_entry *chosen = asked;
    if (*place->leaf)
        chosen = clp_named(self, place->leaf);
    else if (!*asked->endpoint)
        chosen = next_leaf(self, clp_count, wanted ? wanted->placed++ : 0);
    if (!chosen)
        return error_set(TREATY_ERROR_NOT_FOUND,
                         "the tree has no CLP named \"%s\"; `treaty status` lists them",
                         place->leaf);
    if (*asked->endpoint && !*chosen->endpoint)
        return error_set(TREATY_ERROR_ARGUMENT,
                         "CLP \"%s\" is in the RTI's process; connect to the RTI to attach to it",
                         chosen->name);
    buffer out = {0};
    put_placed(&out, &(placed_message){chosen->id, chosen == asked ? "" : chosen->endpoint});
    send_built(self, from, &out);
    return TREATY_OK;
}

treaty_status topology_check_deadline(const executive *self)
{
    if (self->ready || self->now - self->began < self->config.tree_timeout)
        return TREATY_OK;
    g_autoptr(GString) arrived = g_string_new(NULL);
    for (unsigned id = 1; id < self->clps->len; id++)
        if (!clp_at(self, id)->lost && *clp_at(self, id)->endpoint)
            g_string_append_printf(arrived, "%s\"%s\"", arrived->len ? ", " : "",
                                   clp_at(self, id)->name);
    return error_set(TREATY_ERROR_TIMEOUT,
                     "the CLP tree did not complete within %g s: %u more had yet to join; %s did",
                     (double)self->config.tree_timeout / G_USEC_PER_SEC,
                     self->config.expected_clps - live_clps(self),
                     arrived->len ? arrived->str : "none");
}
