/* Merging the modules that federates send. */
#include "rti/exec/modules.h"

typedef struct {
    buffer modules; /* The new ones */
    GHashTable *digests;
    treaty_fom *fom;
    schema *layout;
} extension;

static GHashTable *digests_new(void)
{
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
}

static void extension_free(extension *self)
{
    buffer_free(&self->modules);
    g_clear_pointer(&self->digests, g_hash_table_unref);
    g_clear_pointer(&self->fom, treaty_fom_free);
    schema_free(self->layout);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(extension, extension_free)

/* Live objects have one cell for each group that their class had when they were registered. */
static treaty_status check_groups(const schema *before, const schema *after)
{
    for (unsigned of = 1; before && of <= before->class_count; of++)
        if (class_in(before, of)->groups != class_in(after, of)->groups)
            return error_set(TREATY_ERROR_FOM,
                             "a module that joins later cannot add a treaty:group to class %s",
                             class_in(before, of)->name);
    return TREATY_OK;
}

/* Leaves `fom` NULL if there is a FOM already and nothing is new. */
static treaty_status merge(const federation *self, span modules, extension *into)
{
    into->digests = digests_new();
    for (reader in = reader_of(modules); reader_more(&in);) {
        module_fields module;
        if (!read_module_fields(&in, &module))
            return malformed("list of FOM modules");
        char *digest =
            g_compute_checksum_for_data(G_CHECKSUM_SHA256, module.text.data, module.text.size);
        if (g_hash_table_contains(self->module_digests, digest))
            g_free(digest);
        else if (g_hash_table_add(into->digests, digest))
            put_module_fields(&into->modules, &module);
    }
    if (self->fom && into->modules.size == 0)
        return TREATY_OK;
    TRY(fom_from_modules(buffer_span(&into->modules), self->fom, &into->fom));
    TRY(schema_from_fom(into->fom, &into->layout));
    return check_groups(self->layout, into->layout);
}

/* Returns the MODULES record of this step. */
static span adopt(federation *self, extension *merged)
{
    g_clear_pointer(&self->fom, treaty_fom_free);
    schema_free(self->layout);
    self->fom = g_steal_pointer(&merged->fom);
    self->layout = g_steal_pointer(&merged->layout);
    GHashTableIter digests;
    g_hash_table_iter_init(&digests, merged->digests);
    for (void *digest; g_hash_table_iter_next(&digests, &digest, NULL);)
        g_hash_table_add(self->module_digests, g_strdup(digest));
    size_t start = record_open(&self->history, RECORD_MODULES);
    buffer_append(&self->history, buffer_span(&merged->modules));
    return record_close(&self->history, start);
}

treaty_status modules_begin(federation *self, span modules)
{
    self->module_digests = digests_new();
    g_auto(extension) merged = {0};
    TRY(merge(self, modules, &merged));
    adopt(self, &merged);
    return TREATY_OK;
}

treaty_status modules_try(federation *self, span modules)
{
    g_auto(extension) merged = {0};
    return merge(self, modules, &merged);
}

treaty_status modules_extend(federation *self, span modules)
{
    g_auto(extension) merged = {0};
    TRY(merge(self, modules, &merged));
    if (!merged.fom)
        return TREATY_OK;
    span step = adopt(self, &merged);
    buffer *out = to_tree(self);
    size_t start = record_open(out, RECORD_SCHEMA);
    buffer_append(out, buffer_span(&self->layout->encoded));
    record_close(out, start);
    FOR_EACH_SLOT (slot, &self->federates) {
        const federate *each = slot->value;
        if (each->present)
            send_to(self->exec, each->link, step);
    }
    return TREATY_OK;
}

void modules_free(federation *self)
{
    g_clear_pointer(&self->fom, treaty_fom_free);
    g_clear_pointer(&self->module_digests, g_hash_table_unref);
    schema_free(self->layout);
    buffer_free(&self->history);
}
