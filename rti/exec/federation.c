/* Creating, listing, stopping and destroying federations. */
#include "rti/exec/federation.h"

#include "ambassador/bootstrap.h"
#include "fom/order.h"
#include "rti/clp/placement.h"
#include "rti/exec/claims.h"
#include "rti/exec/membership.h"
#include "rti/exec/modules.h"
#include "rti/exec/objects.h"
#include "rti/exec/sync.h"
#include "rti/exec/time.h"

enum { MAX_FEDERATIONS = 4096 };

static const char *const loss_names[] = {
    [LOSS_STOPS] = "stop", [LOSS_DELETES] = "delete", [LOSS_RELEASES] = "release"};

const char *loss_policy_name(loss_policy policy)
{
    return loss_names[policy];
}

static bool loss_named(const char *name, loss_policy *policy)
{
    for (unsigned i = 0; i < G_N_ELEMENTS(loss_names); i++) {
        if (strcmp(name, loss_names[i]) == 0) {
            *policy = (loss_policy)i;
            return true;
        }
    }
    return false;
}

treaty_status check_policies(const char *on_loss, const char *strategy, const char *routing,
                             const char *profile_text)
{
    loss_policy policy;
    routing_scheme scheme;
    if (!loss_named(on_loss, &policy))
        return error_set(TREATY_ERROR_ARGUMENT,
                         "\"%s\" is no loss policy; choose from stop, delete, release", on_loss);
    if (!routing_named(routing, &scheme))
        return error_set(TREATY_ERROR_ARGUMENT,
                         "\"%s\" is no routing scheme; choose from hybrid, address, range",
                         routing);
    return placement_check(strategy, profile_text);
}

static bool is_spent_bootstrap(const federation *self)
{
    return self->transient && self->members < self->last_handle &&
           g_str_has_suffix(self->name, BOOTSTRAP_SUFFIX);
}

federation *federation_named(const executive *self, const char *name)
{
    FOR_EACH_SLOT (slot, &self->federations) {
        federation *each = slot->value;
        if (!each->stop_reason && strcmp(each->name, name) == 0 && !is_spent_bootstrap(each))
            return each;
    }
    return NULL;
}

/* The limit is on the part that the user chose. */
static treaty_status check_federation_name(const executive *self, const char *name)
{
    size_t length = strlen(name), suffix = strlen(BOOTSTRAP_SUFFIX);
    bool is_bootstrap = length > suffix && g_str_has_suffix(name, BOOTSTRAP_SUFFIX);
    g_autofree char *chosen = g_strndup(name, is_bootstrap ? length - suffix : length);
    return check_name("federation's name", chosen, self->config.limits.name_bytes);
}

treaty_status federation_find(const executive *self, const char *name, federation **found)
{
    TRY(check_federation_name(self, name));
    *found = federation_named(self, name);
    return *found ? TREATY_OK
                  : error_set(TREATY_ERROR_NOT_FOUND, "the RTI has no federation \"%s\"", name);
}

static treaty_status check_creation(const executive *self, const create_message *create)
{
    TRY(check_federation_name(self, create->federation));
    if (federation_named(self, create->federation))
        return error_set(TREATY_ERROR_EXISTS, "federation \"%s\" exists already",
                         create->federation);
    if (self->federations.count == MAX_FEDERATIONS)
        return error_set(TREATY_ERROR_LIMIT, "the RTI has its limit of %d federations",
                         MAX_FEDERATIONS);
    if (create->founders > self->config.federate_limit)
        return error_set(TREATY_ERROR_LIMIT,
                         "%u founders are more than the RTI's limit of %zu federates",
                         create->founders, self->config.federate_limit);
    return TREATY_OK;
}

treaty_status federation_create(executive *self, caller from, const create_message *create,
                                federation **made)
{
    const executive_config *config = &self->config;
    const char *on_loss = *create->on_loss ? create->on_loss : config->on_loss;
    const char *strategy = *create->placement ? create->placement : config->placement;
    const char *routing = *create->routing ? create->routing : config->routing;
    TRY(check_creation(self, create));
    TRY(check_policies(on_loss, strategy, routing, NULL));
    federation *added = g_new(federation, 1);
    *added = (federation){.exec = self,
                          .id = ++self->last_federation,
                          .name = g_strdup(create->federation),
                          .placement = g_strdup(strategy),
                          .routing = g_strdup(routing),
                          .transient = create->transient,
                          .kept_by_creator = true,
                          .creator = from,
                          .clp_count = self->clps->len,
                          .founders = MAX(create->founders, 1),
                          .report = report_empty(),
                          .object_names = g_hash_table_new(g_str_hash, g_str_equal),
                          .sync_points = sync_points_new()};
    loss_named(on_loss, &added->on_loss);
    membership_begin(added);
    treaty_status status = modules_begin(added, create->modules);
    if (status != TREATY_OK) {
        federation_free(added);
        return status;
    }
    idmap_set(&self->federations, added->id, added);
    membership_take_taps(added);
    put_open(outlet_now(self->root, 0),
             &(open_message){added->id, strategy, routing, config->profile,
                             buffer_span(&added->layout->encoded), added->clp_count,
                             config->keep_profile != NULL});
    *made = added;
    return TREATY_OK;
}

static void close_down(federation *self, treaty_status status, const char *reason)
{
    executive *exec = self->exec;
    g_autofree char *message = g_strdup_printf("federation \"%s\" %s", self->name, reason);
    membership_end(self, status, message);
    put_close(outlet_now(exec->root, 0), &(close_message){self->id});
    g_ptr_array_remove_fast(exec->unsettled, self);
    federation_free(idmap_remove(&exec->federations, self->id));
}

treaty_status federation_destroy(executive *self, const char *name)
{
    federation *found;
    TRY(federation_find(self, name, &found));
    g_autoptr(GPtrArray) names = membership_names(found);
    if (names->len)
        return error_set(TREATY_ERROR_STATE,
                         "federation \"%s\" still has %u federates, \"%s\" among them; they must "
                         "resign first",
                         name, names->len, (const char *)names->pdata[0]);
    close_down(found, TREATY_ERROR_STOPPED, "was destroyed");
    return TREATY_OK;
}

treaty_status federation_list(executive *self, caller to, const char *name)
{
    federation *found = NULL;
    if (*name)
        TRY(federation_find(self, name, &found));
    g_autoptr(GPtrArray) names = found ? membership_names(found) : g_ptr_array_new();
    if (!found)
        FOR_EACH_SLOT (slot, &self->federations)
            g_ptr_array_add(names, ((federation *)slot->value)->name);
    g_ptr_array_sort(names, compare_texts);
    buffer items = {0};
    for (unsigned i = 0; i < names->len; i++)
        put_listed_fields(&items, &(listed_fields){names->pdata[i]});
    reply_to(self, to, TREATY_OK, buffer_span(&items));
    buffer_free(&items);
    return TREATY_OK;
}

void federation_stop(federation *self, const char *reason)
{
    if (!self->stop_reason)
        self->stop_reason = g_strconcat("stopped because ", reason, NULL);
    federation_stir(self);
}

void federation_end_if_over(federation *self)
{
    if (self->stop_reason) {
        log_line(self->exec, "federation \"%s\" %s", self->name, self->stop_reason);
        close_down(self, TREATY_ERROR_STOPPED, self->stop_reason);
        return;
    }
    if (!self->transient || self->kept_by_creator || self->in_wave || self->members)
        return;
    /* Its creator was one of the founders, so the others would wait in vain. */
    if (!self->started && self->founders > 1) {
        close_down(self, TREATY_ERROR_STOPPED, "did not start: " LEADER_LEFT);
        return;
    }
    if (membership_expects_members(self))
        return;
    /* Observers get to see the last events. */
    if (!self->observers || time_is_spent(self))
        close_down(self, TREATY_ERROR_STOPPED, "has ended: its last federate has left");
}

/* One that used no variable, such as a bootstrap federation, leaves the last profile as it is. */
static void hand_in_profile(const federation *self)
{
    const executive_config *config = &self->exec->config;
    if (!config->keep_profile || tally_size(&self->uses) == 0)
        return;
    g_autofree char *text = tally_text(&self->uses);
    config->keep_profile(config->context, text);
}

void federation_free(void *pointer)
{
    federation *self = pointer;
    hand_in_profile(self);
    tally_free(&self->uses);
    membership_free(self);
    modules_free(self);
    objects_free(self);
    leases_clear(self);
    g_ptr_array_unref(self->sync_points);
    agenda_free(&self->waiting);
    idmap_clear(&self->resolutions, g_free);
    buffer_free(&self->values);
    buffer_free(&self->listed);
    g_free(self->name);
    g_free(self->placement);
    g_free(self->routing);
    g_free(self->stop_reason);
    g_free(self);
}
