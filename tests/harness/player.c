/* Following a script, and reporting where the real federate departs from it. */
#include "tests/harness/player.h"

#include <math.h>

#include "ambassador/join.h"

enum { STEPS_SHOWN = 8 };

static const step *step_at(const player *self, unsigned index)
{
    return index < self->script->len ? self->script->pdata[index] : NULL;
}

static void report(player *self, unsigned index, const char *actual)
{
    g_autoptr(GString) text = g_string_new(NULL);
    g_string_printf(text, "f%u departs from the model at step %u:\n", self->handle, index);
    for (unsigned i = index > STEPS_SHOWN ? index - STEPS_SHOWN : 0; i <= index; i++) {
        const step *each = step_at(self, i);
        g_string_append(text, i == index ? "expected: " : "          ");
        if (each->call) {
            say_action(text, each->call);
            g_string_append(text, " -> ");
        }
        g_string_append_printf(text, "%.300s\n", each->expected->str);
    }
    g_string_append_printf(text, "  actual: %.300s\nlast error: %.200s", actual,
                           treaty_error_message());
    network_stop(self->stage->network, text->str);
    self->failed = true;
}

static void compare(player *self, unsigned index, const char *actual)
{
    if (!self->failed && !g_str_equal(step_at(self, index)->expected->str, actual))
        report(self, index, actual);
}

static void take_batch(player *self)
{
    unsigned first = self->next;
    treaty_batch *batch = NULL;
    treaty_status status = treaty_batch_new(self->federate, &batch);
    for (; step_at(self, self->next)->call && step_at(self, self->next)->call->batched;
         self->next++)
        if (status == TREATY_OK)
            status = add_to_batch(self->stage, batch, step_at(self, self->next)->call);
    if (status == TREATY_OK)
        status = treaty_batch_run(batch);
    for (unsigned i = first; i < self->next; i++) {
        const treaty_result *result = NULL;
        if (status == TREATY_OK)
            status = treaty_batch_result(batch, i - first, &result);
        g_autoptr(GString) actual = g_string_new(treaty_status_name(status));
        if (result)
            say_result(actual, self->stage, step_at(self, i)->call, result);
        compare(self, i, actual->str);
    }
    treaty_batch_free(batch);
}

static void take_step(player *self)
{
    unsigned index = self->next;
    const action *call = step_at(self, index)->call;
    if (!call) {
        report(self, index, "no such callback");
    } else if (call->batched) {
        take_batch(self);
    } else {
        self->next++;
        g_autoptr(GString) answer = g_string_new(NULL);
        g_string_prepend(answer, treaty_status_name(make_call(self, call, answer)));
        compare(self, index, answer->str);
    }
}

static void on_event(G_GNUC_UNUSED treaty_federate *federate, const treaty_event *event,
                     void *context)
{
    player *self = context;
    /* When these two arrive depends on the wall clock. */
    if (self->failed || event->kind == TREATY_EVENT_FEDERATE_JOINED ||
        event->kind == TREATY_EVENT_FEDERATE_RESIGNED)
        return;
    notice heard = notice_of(self->stage, event);
    g_autoptr(GString) actual = g_string_new(NULL);
    say_notice(actual, &heard);
    compare(self, MIN(self->next, self->script->len - 1), actual->str);
    self->next++;
    while (!self->failed && step_at(self, self->next)->in_callback)
        take_step(self);
}

void player_run(void *any)
{
    player *self = any;
    const planned_founder *founder = &self->stage->plan->founder[self->handle];
    const treaty_join_options options = {
        .size = sizeof options,
        .rti = NETWORK_RTI,
        .federation = "trial",
        .name = founder->name,
        .modules = &(treaty_module){.name = founder->name, .text = founder->module},
        .module_count = 1,
        .founders = self->stage->plan->founders,
        .rank = founder->rank,
        .lookahead = founder->lookahead,
        .hear_self = founder->hear_self,
        .callbacks = TREATY_SIZED(treaty_callbacks, .context = self, .other = on_event),
        .leaf = self->leaf,
        .join_timeout = INFINITY,
        .timeout = INFINITY};
    if (join_through(network_dialer(self->stage->network), &self->federate, &options)) {
        network_stop(self->stage->network, treaty_error_message());
        return;
    }
    while (!self->failed && self->next < self->script->len - 1)
        take_step(self);
    /* The counters go with the federation, when its last federate resigns. */
    if (--self->stage->staying == 0 && traffic_count(self->stage->network, self->stage->traffic))
        network_stop(self->stage->network, treaty_error_message());
    if (!self->failed)
        take_step(self);
    if (self->federate)
        treaty_abandon(self->federate, "it departed from the model");
}
