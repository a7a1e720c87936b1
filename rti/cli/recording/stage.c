/* Letting the federates in, in their recorded order. Each player has a thread. */
#include "rti/cli/recording/stage.h"

#include <stdio.h>

#include "rti/cli/recording/player.h"

enum { POLL_MICROSECONDS = 5000, POLLS_BEFORE_NOTICE = 200 };

typedef struct {
    const stage *stage;
    player player;
} performer;

typedef struct {
    const stage *stage;
    treaty_connection *connection;
    prompter prompter;
    GPtrArray *threads;
    treaty_federate *lookout; /* An observer, which hears who joins */
} performance;

static const part *part_at(const stage *self, unsigned handle)
{
    return self->script->parts->pdata[handle - 1];
}

static unsigned count_founders(const stage *self)
{
    unsigned founders = 0;
    while (founders < self->script->parts->len && part_at(self, founders + 1)->founder)
        founders++;
    return founders;
}

treaty_status stage_create_federation(const stage *self, treaty_connection *connection)
{
    const script *recorded = self->script;
    return treaty_create_federation(
        connection, recorded->federation,
        TREATY_SIZED(treaty_create_options,
                     .modules = (const treaty_module *)recorded->first_modules->data,
                     .module_count = recorded->first_modules->len, .founders = count_founders(self),
                     .policies = TREATY_SIZED(treaty_policies, .on_loss = recorded->on_loss)));
}

/* A federation that has stopped is also gone. */
static void report_joining(const stage *self, treaty_status status)
{
    if (status != TREATY_OK && status != TREATY_ERROR_STOPPED && status != TREATY_ERROR_NOT_FOUND)
        self->failed(true, self->context);
}

static void *perform_part(void *context)
{
    g_autofree performer *self = context;
    player *acting = &self->player;
    treaty_status status = player_join(acting);
    bool joined = status == TREATY_OK;
    if (joined) {
        prompter_hold_for(acting->prompter, acting->part->handle);
        status = player_play(acting);
    }
    if (status != TREATY_OK)
        error_describe("federate \"%s\": %s", acting->part->name, treaty_error_message());
    if (!joined)
        report_joining(self->stage, status);
    else if (status != TREATY_OK && status != TREATY_ERROR_STOPPED)
        self->stage->failed(false, self->stage->context);
    prompter_finished(acting->prompter);
    return NULL;
}

static void let_in(performance *self, unsigned handle)
{
    const stage *on = self->stage;
    if (on->live[handle]) {
        on->summon(part_at(on, handle), on->context);
        return;
    }
    performer *added = g_new(performer, 1);
    *added = (performer){on, {on->script, part_at(on, handle), on->rti, on->keys, &self->prompter}};
    prompter_add_player(&self->prompter);
    g_ptr_array_add(self->threads, g_thread_new("player", perform_part, added));
}

static treaty_status await_joins(performance *self, unsigned first, unsigned last)
{
    while (treaty_federate_count(self->lookout) < last)
        TRY(treaty_evoke_callbacks(self->lookout, INFINITY));
    for (unsigned handle = first; handle <= last; handle++) {
        const char *name = part_at(self->stage, handle)->name;
        if (self->stage->live[handle] && treaty_find_federate(self->lookout, name) != handle)
            return error_set(TREATY_ERROR_STATE,
                             "another federate has joined in the place of \"%s\"; a live one must "
                             "have its recorded name, and join when it is asked to",
                             name);
    }
    prompter_note_joined(&self->prompter, last);
    return TREATY_OK;
}

static treaty_status await_free_name(const performance *self, const char *name)
{
    for (unsigned polls = 1;; polls++) {
        g_autofree char **names = NULL;
        TRY(treaty_list_federates(self->connection, self->stage->script->federation, &names));
        if (!g_strv_contains((const char *const *)names, name))
            return TREATY_OK;
        if (polls == POLLS_BEFORE_NOTICE)
            fprintf(
                stderr,
                "treaty replay: waiting for \"%s\" to leave, since another took its name here\n",
                name);
        g_usleep(POLL_MICROSECONDS);
    }
}

static treaty_status let_all_in(performance *self)
{
    const stage *on = self->stage;
    unsigned founders = count_founders(on);
    for (unsigned handle = 1; handle <= founders; handle++)
        let_in(self, handle);
    TRY(treaty_join(&self->lookout,
                    TREATY_SIZED(treaty_join_options, .rti = on->rti, .keys = on->keys,
                                 .federation = on->script->federation, .name = "replay",
                                 .observer = true, .not_constrained = true,
                                 .join_timeout = INFINITY, .timeout = INFINITY)));
    TRY(await_joins(self, 1, founders));
    for (unsigned handle = founders + 1; handle <= on->script->parts->len; handle++) {
        prompter_await_holders(&self->prompter);
        TRY(await_free_name(self, part_at(on, handle)->name));
        let_in(self, handle);
        TRY(await_joins(self, handle, handle));
    }
    return TREATY_OK;
}

void stage_play(const stage *self, treaty_connection *connection)
{
    g_autoptr(GPtrArray) threads = g_ptr_array_new();
    performance showing = {self, connection, .threads = threads};
    prompter_init(&showing.prompter, self->script, self->live);
    report_joining(self, let_all_in(&showing));
    prompter_note_joined(&showing.prompter, self->script->parts->len);
    treaty_resign(showing.lookout);
    for (unsigned i = 0; i < threads->len; i++)
        g_thread_join(threads->pdata[i]);
    prompter_clear(&showing.prompter);
}
