/* Look-ups between names and handles. */
#include "ambassador/names.h"

static void destroy_fom(void *fom)
{
    treaty_fom_free(fom);
}

void names_begin(treaty_federate *self)
{
    self->older_foms = g_ptr_array_new_with_free_func(destroy_fom);
    self->peer_names = g_ptr_array_new_with_free_func(g_free);
    self->peer_handles = g_hash_table_new(g_str_hash, g_str_equal);
}

void names_free(treaty_federate *self)
{
    g_clear_pointer(&self->fom, treaty_fom_free);
    schema_free(self->layout);
    g_ptr_array_unref(self->older_foms);
    g_hash_table_unref(self->peer_handles);
    g_ptr_array_unref(self->peer_names);
    g_free(self->failed_lookup);
}

treaty_status names_take_modules(treaty_federate *self, span modules)
{
    treaty_fom *extended;
    schema *layout;
    TRY(fom_from_modules(modules, self->fom, &extended));
    if (self->fom)
        g_ptr_array_add(self->older_foms, self->fom);
    self->fom = extended;
    TRY(schema_from_fom(extended, &layout));
    schema_free(self->layout);
    self->layout = layout;
    return TREATY_OK;
}

/* A name that has been used again stands for its latest federate. */
void names_take_peer(treaty_federate *self, const peer_message *peer)
{
    if (peer->federate >= self->peer_names->len)
        g_ptr_array_set_size(self->peer_names, peer->federate + 1);
    if (self->peer_names->pdata[peer->federate])
        return;
    char *name = g_strdup(peer->name);
    self->peer_names->pdata[peer->federate] = name;
    if (treaty_find_federate(self, name) < peer->federate)
        g_hash_table_insert(self->peer_handles, name, GUINT_TO_POINTER(peer->federate));
}

treaty_status unknown_handle(const treaty_federate *self, const char *what, uint32_t handle)
{
    if (handle == 0 && self->failed_lookup)
        return error_set(TREATY_ERROR_NOT_FOUND, "%s", self->failed_lookup);
    return error_set(TREATY_ERROR_NOT_FOUND, "the FOM has no %s with handle %u", what, handle);
}

treaty_status put_members(const treaty_federate *self, buffer *out, treaty_class of,
                          const treaty_member *members, size_t count)
{
    if (count == 0 && of) {
        const treaty_class_info *info = treaty_fom_class(self->fom, of);
        members = info->members;
        count = info->member_count;
    }
    if (count)
        REQUIRE(members);
    for (size_t i = 0; i < count; i++) {
        if (members[i] != TREATY_PRIVILEGE_TO_DELETE)
            TRY(check_member_handle(self, members[i]));
        put_bare_entry(out, members[i]);
    }
    return TREATY_OK;
}

const treaty_fom *treaty_federation_fom(const treaty_federate *federate)
{
    return federate ? federate->fom : NULL;
}

static uint32_t remember_failure(treaty_federate *self, uint32_t handle)
{
    if (!handle) {
        g_free(self->failed_lookup);
        self->failed_lookup = g_strdup(treaty_error_message());
    }
    return handle;
}

static bool can_look_up(treaty_federate *self, const char *name)
{
    if (self && name)
        return true;
    error_describe("a look-up was given a NULL federate or name");
    return self && remember_failure(self, 0);
}

treaty_class treaty_object_class_handle(treaty_federate *federate, const char *name)
{
    return can_look_up(federate, name)
               ? remember_failure(federate, treaty_fom_find_object_class(federate->fom, name))
               : 0;
}

treaty_class treaty_interaction_class_handle(treaty_federate *federate, const char *name)
{
    return can_look_up(federate, name)
               ? remember_failure(federate, treaty_fom_find_interaction_class(federate->fom, name))
               : 0;
}

static treaty_member find_member(treaty_federate *self, treaty_class of, const char *name)
{
    return of && can_look_up(self, name)
               ? remember_failure(self, treaty_fom_find_member(self->fom, of, name))
               : 0;
}

treaty_attribute treaty_attribute_handle(treaty_federate *federate, const char *object_class,
                                         const char *name)
{
    return find_member(federate, treaty_object_class_handle(federate, object_class), name);
}

treaty_parameter treaty_parameter_handle(treaty_federate *federate, const char *interaction_class,
                                         const char *name)
{
    return find_member(federate, treaty_interaction_class_handle(federate, interaction_class),
                       name);
}

treaty_class treaty_class_of(treaty_object object)
{
    return object_class(object);
}

treaty_federate_handle treaty_own_handle(const treaty_federate *federate)
{
    return federate ? federate->handle : 0;
}

treaty_federate_handle treaty_find_federate(const treaty_federate *federate, const char *name)
{
    return federate && name ? GPOINTER_TO_UINT(g_hash_table_lookup(federate->peer_handles, name))
                            : 0;
}

const char *treaty_federate_name(const treaty_federate *federate, treaty_federate_handle handle)
{
    return federate && handle < federate->peer_names->len ? federate->peer_names->pdata[handle]
                                                          : NULL;
}

size_t treaty_federate_count(const treaty_federate *federate)
{
    return federate && federate->peer_names->len ? federate->peer_names->len - 1 : 0;
}
