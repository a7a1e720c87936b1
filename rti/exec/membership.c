/* Applicants, founders, late joiners and leavers. */
#include "rti/exec/membership.h"

#include "rti/exec/federation.h"
#include "rti/exec/modules.h"
#include "rti/exec/sync.h"

enum { MAX_EARLY_TAPS = 64 };

typedef struct {
    caller link;
    char *name, *federation;
    buffer modules;
    admit_message admit;
    bool observer, late;
} arrival;

static void destroy_arrival(void *pointer)
{
    arrival *gone = pointer;
    buffer_free(&gone->modules);
    g_free(gone->name);
    g_free(gone->federation);
    g_free(gone);
}

static void destroy_federate(void *pointer)
{
    federate *gone = pointer;
    declarations_free(&gone->published);
    g_free(gone->name);
    g_free(gone);
}

GPtrArray *arrivals_new(void)
{
    return g_ptr_array_new_with_free_func(destroy_arrival);
}

void membership_take_taps(federation *self)
{
    GPtrArray *waiting = self->exec->early_taps;
    for (unsigned i = waiting->len; i-- > 0;)
        if (strcmp(((arrival *)waiting->pdata[i])->federation, self->name) == 0)
            g_ptr_array_add(self->arrivals, g_ptr_array_steal_index(waiting, i));
}

void membership_begin(federation *self)
{
    self->arrivals = arrivals_new();
    self->taps = g_ptr_array_new();
    self->departed = g_ptr_array_new();
    self->by_name = g_hash_table_new(g_str_hash, g_str_equal);
}

void membership_free(federation *self)
{
    g_ptr_array_unref(self->arrivals);
    g_ptr_array_unref(self->departed);
    g_ptr_array_unref(self->taps);
    g_hash_table_unref(self->by_name);
    name_order_free(&self->names);
    idmap_clear(&self->federates, destroy_federate);
}

static arrival *arrival_at(const federation *self, unsigned i)
{
    return self->arrivals->pdata[i];
}

static treaty_status check_room(const federation *self, const join_message *join)
{
    const federate *namesake = g_hash_table_lookup(self->by_name, join->name);
    bool taken = namesake && namesake->present;
    unsigned alike = 0;
    for (unsigned i = 0; i < self->arrivals->len; i++) {
        const arrival *each = arrival_at(self, i);
        alike += each->observer == join->observer;
        taken |= !each->observer && strcmp(each->name, join->name) == 0;
    }
    if (join->observer)
        return self->observers + self->departed->len + alike < LAST_OBSERVER - FIRST_OBSERVER
                   ? TREATY_OK
                   : error_set(TREATY_ERROR_LIMIT,
                               "federation \"%s\" has its limit of %d observers", self->name,
                               LAST_OBSERVER - FIRST_OBSERVER);
    if (taken)
        return error_set(TREATY_ERROR_EXISTS,
                         "federation \"%s\" already has a federate named \"%s\"; choose another "
                         "name, or wait until that one has left",
                         self->name, join->name);
    if (self->members + alike >= self->exec->config.federate_limit)
        return error_set(TREATY_ERROR_LIMIT,
                         "federation \"%s\" has the RTI's limit of %zu federates", self->name,
                         self->exec->config.federate_limit);
    if (self->last_handle + alike + 1 >= FIRST_OBSERVER)
        return error_set(TREATY_ERROR_LIMIT,
                         "federation \"%s\" has used all its %d federate handles", self->name,
                         FIRST_OBSERVER - 1);
    return TREATY_OK;
}

/* The applicant's modules must agree with the FOM, and with those of the others who wait. */
static treaty_status check_modules(federation *self, span modules)
{
    if (modules.size == 0)
        return TREATY_OK;
    buffer all = {0};
    for (unsigned i = 0; i < self->arrivals->len; i++)
        buffer_append(&all, buffer_span(&arrival_at(self, i)->modules));
    buffer_append(&all, modules);
    treaty_status status = modules_try(self, buffer_span(&all));
    buffer_free(&all);
    return status;
}

static treaty_status find_or_create(executive *exec, caller from, const join_message *join,
                                    federation **found, bool *created)
{
    *created = join->create.size && !federation_named(exec, join->federation);
    if (!*created)
        return federation_find(exec, join->federation, found);
    reader in = reader_of(join->create);
    record request;
    create_message create;
    if (!read_record(&in, &request) || !get_create(&request, &create))
        return malformed("request to join");
    create.federation = join->federation;
    create.modules = join->modules;
    TRY(federation_create(exec, from, &create, found));
    (*found)->placed = 1; /* The creator was given the first leaf */
    return TREATY_OK;
}

static arrival *add_arrival(executive *exec, GPtrArray *arrivals, caller from,
                            const join_message *join)
{
    arrival *added = g_new(arrival, 1);
    *added = (arrival){.link = from,
                       .name = g_strdup(join->name),
                       .federation = g_strdup(join->federation),
                       .admit = {.clp = from.clp,
                                 .session = from.session,
                                 .lookahead = join->lookahead,
                                 .regulating = join->regulating,
                                 .constrained = join->constrained,
                                 .hear_self = join->hear_self,
                                 .tap = join->tap,
                                 .rank = join->rank},
                       .observer = join->observer};
    buffer_append(&added->modules, join->modules);
    g_ptr_array_add(arrivals, added);
    if (join->tap)
        reply_to(exec, from, TREATY_OK, (span){0});
    return added;
}

static treaty_status await_federation(executive *exec, caller from, const join_message *join)
{
    if (exec->early_taps->len == MAX_EARLY_TAPS)
        return error_set(TREATY_ERROR_LIMIT, "the RTI has its limit of %d recorders that wait",
                         MAX_EARLY_TAPS);
    add_arrival(exec, exec->early_taps, from, join);
    return TREATY_OK;
}

treaty_status membership_apply(executive *exec, caller from, const join_message *join)
{
    TRY(check_name("federate's name", join->name, exec->config.limits.name_bytes));
    TRY(check_lookahead(join->lookahead));
    if (join->observer && (join->regulating || join->modules.size || join->create.size))
        return error_set(TREATY_ERROR_ARGUMENT, "an observer cannot regulate or bring FOM modules");
    if (join->tap && (!join->observer || join->constrained))
        return malformed("request to record");
    if (join->tap && !federation_named(exec, join->federation))
        return await_federation(exec, from, join);
    federation *self;
    bool created;
    TRY(find_or_create(exec, from, join, &self, &created));
    if (from.clp >= self->clp_count)
        return error_set(
            TREATY_ERROR_STATE,
            "this CLP joined the tree after federation \"%s\" began, and cannot serve it",
            self->name);
    TRY(check_room(self, join));
    TRY(check_modules(self, join->modules));
    arrival *added = add_arrival(exec, self->arrivals, from, join);
    added->admit.created = created;
    /* Only the bootstrap federation chooses founders ahead of their arrival. */
    added->late = join->late && self->transient && !created;
    federation_stir(self);
    return TREATY_OK;
}

static void withdraw_from(GPtrArray *arrivals, caller gone)
{
    for (unsigned i = arrivals->len; i-- > 0;)
        if (same_caller(((arrival *)arrivals->pdata[i])->link, gone))
            g_ptr_array_remove_index(arrivals, i);
}

void membership_withdraw(executive *exec, caller gone)
{
    withdraw_from(exec->early_taps, gone);
    FOR_EACH_SLOT (slot, &exec->federations) {
        federation *each = slot->value;
        withdraw_from(each->arrivals, gone);
        each->kept_by_creator &= !same_caller(each->creator, gone);
        federation_stir(each);
    }
}

static bool could_found(const arrival *applicant)
{
    return !applicant->observer && !applicant->late;
}

uint32_t membership_founders_missing(const federation *self)
{
    uint32_t missing = self->started ? 0 : self->founders;
    for (unsigned i = 0; missing && i < self->arrivals->len; i++)
        missing -= could_found(arrival_at(self, i));
    return missing;
}

bool membership_expects_members(const federation *self)
{
    for (unsigned i = 0; i < self->arrivals->len; i++)
        if (self->started ? !arrival_at(self, i)->observer : could_found(arrival_at(self, i)))
            return true;
    return false;
}

bool membership_can_admit(const federation *self)
{
    return self->arrivals->len && membership_founders_missing(self) == 0;
}

static int compare_arrivals(const void *left, const void *right)
{
    const arrival *a = *(arrival *const *)left;
    const arrival *b = *(arrival *const *)right;
    /* Taps go first, to be told of the others. */
    return a->admit.tap != b->admit.tap ? b->admit.tap - a->admit.tap : strcmp(a->name, b->name);
}

/* The founders and any observers go first, so that latecomers cannot change their handles. */
static GPtrArray *take_admissible(federation *self)
{
    GPtrArray *taken = arrivals_new();
    uint32_t founders = 0;
    for (unsigned i = 0; i < self->arrivals->len;) {
        const arrival *each = arrival_at(self, i);
        if (self->started || each->observer || (could_found(each) && founders++ < self->founders))
            g_ptr_array_add(taken, g_ptr_array_steal_index(self->arrivals, i));
        else
            i++;
    }
    g_ptr_array_sort(taken, compare_arrivals);
    return taken;
}

/* Observers' handles go round, since nothing that lasts refers to one. */
static uint16_t next_observer_handle(federation *self)
{
    for (;;) {
        self->last_observer = (self->last_observer + 1) % (LAST_OBSERVER - FIRST_OBSERVER + 1);
        const federate *holder = federate_of(self, FIRST_OBSERVER + self->last_observer);
        if (!holder || !holder->attached)
            return FIRST_OBSERVER + self->last_observer;
    }
}

static void tell_taps(federation *self, federate *newcomer, const admit_message *admit)
{
    buffer told = {0};
    if (admit->tap) {
        g_ptr_array_add(self->taps, newcomer);
        put_create(&told, &(create_message){self->name, self->started ? 0 : self->founders,
                                            .on_loss = loss_policy_name(self->on_loss)});
        send_built(self->exec, newcomer->link, &told);
    }
    put_admit(&told, admit);
    for (unsigned i = 0; !is_observer(newcomer->handle) && i < self->taps->len; i++)
        send_to(self->exec, ((const federate *)self->taps->pdata[i])->link, buffer_span(&told));
    buffer_free(&told);
}

static void enrol(federation *self, arrival *applicant)
{
    federate *added = g_new(federate, 1);
    *added =
        (federate){.handle = applicant->observer ? next_observer_handle(self) : ++self->last_handle,
                   .name = g_steal_pointer(&applicant->name),
                   .link = applicant->link,
                   .present = true,
                   .attached = true};
    federate *predecessor = federate_of(self, added->handle);
    idmap_set(&self->federates, added->handle, added);
    name_order_add(&self->names, added->handle, added->name);
    if (predecessor)
        destroy_federate(predecessor);
    send_to(self->exec, added->link, buffer_span(&self->history));
    applicant->admit.federate = added->handle;
    applicant->admit.name = added->name;
    applicant->admit.now = self->frontier;
    applicant->admit.founder = !self->started;
    put_admit(to_tree(self), &applicant->admit);
    tell_taps(self, added, &applicant->admit);
    if (applicant->observer) {
        self->observers++;
        return;
    }
    self->members++;
    g_hash_table_replace(self->by_name, added->name, added);
    sync_include(self, added);
}

void membership_admit(federation *self)
{
    if (!membership_can_admit(self))
        return;
    g_autoptr(GPtrArray) admitted = take_admissible(self);
    buffer modules = {0};
    for (unsigned i = 0; i < admitted->len; i++)
        buffer_append(&modules, buffer_span(&((arrival *)admitted->pdata[i])->modules));
    treaty_status status = modules_extend(self, buffer_span(&modules));
    buffer_free(&modules);
    for (unsigned i = 0; i < admitted->len; i++) {
        arrival *each = admitted->pdata[i];
        if (status == TREATY_OK)
            enrol(self, each);
        else
            reply_to(self->exec, each->link, status, (span){0});
    }
    self->started |= status == TREATY_OK;
    self->kept_by_creator = false;
}

void membership_depart(federation *self, federate *leaver, const event_message *cause,
                       const char *lost_because)
{
    leaver->present = false;
    g_ptr_array_remove(self->taps, leaver);
    --*(is_observer(leaver->handle) ? &self->observers : &self->members);
    g_ptr_array_add(self->departed, leaver);
    put_peer(to_tree(self), &(peer_message){leaver->handle,
                                            lost_because ? TREATY_EVENT_FEDERATE_LOST
                                                         : TREATY_EVENT_FEDERATE_RESIGNED,
                                            leaver->name, lost_because});
    sync_exclude(self, leaver, cause);
}

void membership_released(federation *self)
{
    for (unsigned i = 0; i < self->departed->len; i++)
        ((federate *)self->departed->pdata[i])->attached = false;
    g_ptr_array_set_size(self->departed, 0);
}

GPtrArray *membership_names(const federation *self)
{
    GPtrArray *names = g_ptr_array_new();
    for (unsigned handle = 1; handle <= self->last_handle; handle++)
        if (federate_of(self, handle)->present)
            g_ptr_array_add(names, federate_of(self, handle)->name);
    for (unsigned i = 0; i < self->arrivals->len; i++)
        if (!arrival_at(self, i)->observer)
            g_ptr_array_add(names, arrival_at(self, i)->name);
    return names;
}

void membership_end(federation *self, treaty_status status, const char *reason)
{
    buffer ended = {0};
    buffer resigned = {0};
    put_ended(&ended, &(ended_message){status, reason});
    put_ended(&resigned, &(ended_message){TREATY_OK});
    FOR_EACH_SLOT (slot, &self->federates) {
        const federate *each = slot->value;
        if (each->attached)
            send_to(self->exec, each->link, buffer_span(each->present ? &ended : &resigned));
    }
    for (unsigned i = 0; i < self->arrivals->len; i++)
        send_to(self->exec, arrival_at(self, i)->link, buffer_span(&ended));
    buffer_free(&ended);
    buffer_free(&resigned);
}
