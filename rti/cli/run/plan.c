/* Turning a run's commands into named federates, each with its environment. */
#include "rti/cli/run/plan.h"

#include <string.h>

#include "fom/error.h"
#include "rti/cli/commands.h"

static void free_command(void *data)
{
    planned_command *command = data;
    g_strfreev(command->argv);
    choices_free(command->choices);
    g_free(command->origin);
    g_free(command);
}

static void clear_federate(void *data)
{
    g_free(((planned_federate *)data)->name);
}

run_plan *plan_new(void)
{
    run_plan *self = g_new0(run_plan, 1);
    self->choices = choices_new(run_settings);
    self->commands = g_ptr_array_new_with_free_func(free_command);
    self->federates = g_array_new(FALSE, FALSE, sizeof(planned_federate));
    g_array_set_clear_func(self->federates, clear_federate);
    return self;
}

void plan_free(run_plan *self)
{
    choices_free(self->choices);
    g_ptr_array_unref(self->commands);
    g_array_unref(self->federates);
    g_free(self);
}

planned_command *plan_add_command(run_plan *self, const char *origin)
{
    planned_command *command = g_new0(planned_command, 1);
    command->choices = choices_new(federate_settings);
    command->origin = g_strdup(origin);
    g_ptr_array_add(self->commands, command);
    return command;
}

static unsigned copies_of(const planned_command *command)
{
    return (unsigned)choices_integer(command->choices, "copies", 1);
}

static const char *given_name(const planned_command *command)
{
    return choices_text(command->choices, "name");
}

static const char *base_name(const planned_command *command)
{
    const char *slash = strrchr(command->argv[0], '/');
    return slash ? slash + 1 : command->argv[0];
}

/* Unnamed commands with one base name, as in "python a.py : python b.py", are numbered together. */
static bool numbered_together(const planned_command *one, const planned_command *other)
{
    return one == other || (!given_name(one) && !given_name(other) &&
                            strcmp(base_name(one), base_name(other)) == 0);
}

static void add_federates(run_plan *self, const planned_command *command)
{
    unsigned first = 0, total = 0;
    for (unsigned i = 0; i < self->commands->len; i++) {
        const planned_command *other = self->commands->pdata[i];
        if (other == command)
            first = total;
        if (numbered_together(command, other))
            total += copies_of(other);
    }
    /* Names break ties between events, so they are padded to sort as their numbers do. */
    int digits = g_snprintf(NULL, 0, "%u", total - 1);
    const char *stem = given_name(command) ? given_name(command) : base_name(command);
    for (unsigned copy = 0; copy < copies_of(command); copy++) {
        char *name =
            total == 1 ? g_strdup(stem) : g_strdup_printf("%s-%0*u", stem, digits, first + copy);
        planned_federate federate = {name, command, copy, copies_of(command)};
        g_array_append_val(self->federates, federate);
    }
}

static treaty_status check_names(const run_plan *self)
{
    g_autoptr(GHashTable) taken = g_hash_table_new(g_str_hash, g_str_equal);
    for (unsigned i = 0; i < self->federates->len; i++) {
        const planned_federate *each = &g_array_index(self->federates, planned_federate, i);
        const planned_federate *rival = g_hash_table_lookup(taken, each->name);
        if (rival)
            return error_set(TREATY_ERROR_EXISTS,
                             "%s and %s both make a federate named \"%s\"; rename one",
                             rival->command->origin, each->command->origin, each->name);
        g_hash_table_insert(taken, each->name, (void *)each);
    }
    return TREATY_OK;
}

static treaty_status plan_tree(run_plan *self)
{
    bool processes = choices_text(self->choices, "clp-processes");
    if (choices_text(self->choices, "rti")) {
        const char *unused = processes ? "clp-processes" : choices_first_for_hosts(self->choices);
        if (unused)
            return error_set(TREATY_ERROR_ARGUMENT,
                             "%s sets up a new RTI, but rti names one that is running; drop either",
                             unused);
    }
    if (!processes)
        return TREATY_OK;
    self->process_depth = (unsigned)choices_integer(self->choices, "tree-depth", 1);
    /* The RTI then holds the root alone. */
    return choices_set(self->choices, "tree-depth", "0", NULL);
}

treaty_status plan_complete(run_plan *self)
{
    const char *recording = choices_text(self->choices, "record");
    if (recording && (strcmp(recording, "-") == 0 || g_str_has_suffix(recording, "/-")))
        return error_set(TREATY_ERROR_ARGUMENT,
                         "record needs a file's name, since standard output is the federates'");
    TRY(plan_tree(self));
    for (unsigned i = 0; i < self->commands->len; i++)
        add_federates(self, self->commands->pdata[i]);
    return check_names(self);
}

bool plan_carries_on(const run_plan *self)
{
    const char *policy = choices_text(self->choices, "on-loss");
    return policy && strcmp(policy, "stop") != 0;
}

char **plan_environment(const run_plan *self, const planned_federate *federate,
                        const char *endpoint, const char *leaf)
{
    /* These two describe one federate, so none inherits them from whatever started the run. */
    char **environment = g_environ_unsetenv(g_get_environ(), "TREATY_RANK");
    environment = leaf ? g_environ_setenv(environment, "TREATY_LEAF", leaf, TRUE)
                       : g_environ_unsetenv(environment, "TREATY_LEAF");
    environment = g_environ_setenv(environment, "TREATY_FEDERATION", "run", FALSE);
    environment = g_environ_setenv(environment, "TREATY_RTI", endpoint, TRUE);
    environment = g_environ_setenv(environment, "TREATY_NAME", federate->name, TRUE);
    environment = environment_set_number(environment, "TREATY_FOUNDERS", self->federates->len);
    environment = environment_set_number(environment, "TREATY_COPY", federate->copy);
    environment = environment_set_number(environment, "TREATY_COPIES", federate->copies);
    environment = choices_add_variables(self->choices, environment);
    return choices_add_variables(federate->command->choices, environment);
}
