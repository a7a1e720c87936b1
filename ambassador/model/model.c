/* A model's life: making, joining and finishing it, and remembering its first failure. */
#include "ambassador/model/layer.h"

treaty_status layer_note(treaty_model *model, treaty_status status)
{
    if (status != TREATY_OK && model && model->failure == TREATY_OK) {
        model->failure = status;
        model->failure_text = g_strdup(treaty_error_message());
    }
    return status;
}

treaty_status layer_check_joined(const treaty_model *model)
{
    if (!model)
        return error_set(TREATY_ERROR_ARGUMENT, "the model is NULL; call treaty_model_new first");
    if (!model->federate)
        return error_set(TREATY_ERROR_STATE, "the model has not joined; call treaty_model_join");
    return TREATY_OK;
}

treaty_status layer_check_may_schedule(const treaty_model *model)
{
    TRY(layer_check_joined(model));
    if (model->caller == CALLER_END_OF_TICK)
        return error_set(TREATY_ERROR_NOT_ALLOWED,
                         "end_of_tick may only read and stop, because other parts have already "
                         "moved on; write or schedule from an action");
    if (treaty_is_advancing(model->federate))
        return error_set(TREATY_ERROR_STATE, "the last run was cut short while it waited for "
                                             "other parts; call treaty_model_run again first");
    return TREATY_OK;
}

treaty_status layer_check_may_write(const treaty_model *model)
{
    TRY(layer_check_may_schedule(model));
    if (model->caller == CALLER_LISTENER)
        return error_set(TREATY_ERROR_NOT_ALLOWED,
                         "a listener may not change shared state: every part that listens would "
                         "repeat the write and count it twice, and the write would echo back to "
                         "the listeners; write from a step or an action, or set may_write");
    return TREATY_OK;
}

treaty_send_options layer_send_options(const treaty_model *model)
{
    return (treaty_send_options){.size = sizeof(treaty_send_options), .rank = -model->actor};
}

treaty_status treaty_model_new(treaty_model **model, const treaty_model_options *options)
{
    REQUIRE(model);
    *model = NULL;
    treaty_model_options copy;
    TRY(sized_copy(&copy, sizeof copy, options));

    treaty_model *self = g_new0(treaty_model, 1);
    self->options = copy;
    self->classes = g_ptr_array_new();
    self->lists = g_ptr_array_new_with_free_func(g_free);
    self->drafts = g_ptr_array_new();
    self->deletions = g_ptr_array_new();
    self->moves = g_ptr_array_new();
    self->draws = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
    mirror_init(self);
    writes_init(self);
    messages_init(self);
    schedule_init(self);
    *model = self;
    return TREATY_OK;
}

static void model_free(treaty_model *model)
{
    schedule_free(model);
    messages_free(model);
    writes_free(model);
    mirror_free(model);
    classes_free(model);
    g_hash_table_unref(model->draws);
    g_ptr_array_unref(model->moves);
    g_ptr_array_unref(model->deletions);
    g_ptr_array_unref(model->drafts);
    g_ptr_array_unref(model->lists);
    g_free(model->failure_text);
    g_free(model);
}

static treaty_status join_with_module(treaty_model *model, treaty_join_options options,
                                      const char *xml)
{
    g_autoptr(GArray) modules = g_array_new(false, false, sizeof(treaty_module));
    g_array_append_vals(modules, options.modules, options.module_count);
    treaty_module declared = {.name = "(declared in code)", .text = xml};
    g_array_append_val(modules, declared);

    options.size = sizeof options;
    options.modules = (const treaty_module *)modules->data;
    options.module_count = modules->len;
    options.hear_self = true;
    options.callbacks = TREATY_SIZED(treaty_callbacks, .other = run_take_event, .context = model);
    return treaty_join(&model->federate, &options);
}

static treaty_status join(treaty_model *model, const treaty_join_options *given)
{
    TRY(treaty_model_status(model));
    if (model->federate)
        return error_set(TREATY_ERROR_STATE, "the model has already joined");
    treaty_join_options options;
    TRY(sized_copy(&options, sizeof options, given));
    if (options.callbacks || options.lookahead != 0 || options.not_regulating ||
        options.not_constrained || options.observer)
        return error_set(TREATY_ERROR_ARGUMENT,
                         "a model keeps time itself, so it cannot join with callbacks, lookahead, "
                         "not_regulating, not_constrained or observer; use treaty_join for those");
    if (options.module_count > 0)
        REQUIRE(options.modules);

    char *xml;
    TRY(module_of_model(model, &xml));
    treaty_status status = join_with_module(model, options, xml);
    treaty_free(xml);
    TRY(status);

    model->parts = treaty_federate_count(model->federate);
    model->now = treaty_time(model->federate);
    status = classes_attach(model);
    if (status == TREATY_OK)
        status = messages_attach(model);
    model->broken = status != TREATY_OK;
    return status;
}

treaty_status treaty_model_join(treaty_model *model, const treaty_join_options *options)
{
    return layer_note(model, join(model, options));
}

treaty_status treaty_model_finish(treaty_model *model)
{
    if (!model)
        return TREATY_OK;
    if (model->caller != CALLER_PROGRAM)
        return layer_note(model, error_set(TREATY_ERROR_STATE, "a callback cannot finish its "
                                                               "model; call treaty_model_stop"));
    if (model->federate && model->failure == TREATY_OK)
        layer_note(model, entities_flush(model));
    if (model->failure == TREATY_OK)
        layer_note(model, treaty_resign(model->federate));
    else if (model->federate)
        treaty_abandon(model->federate, model->failure_text);
    treaty_status status = treaty_model_status(model);
    model_free(model);
    return status;
}

treaty_status treaty_model_status(const treaty_model *model)
{
    if (!model)
        return layer_check_joined(model);
    if (model->failure == TREATY_OK)
        return TREATY_OK;
    return error_set(model->failure, "%s", model->failure_text);
}

treaty_status treaty_model_recover(treaty_model *model)
{
    if (!model || model->broken)
        return treaty_model_status(model);
    model->failure = TREATY_OK;
    g_clear_pointer(&model->failure_text, g_free);
    return TREATY_OK;
}

void treaty_model_fail(treaty_model *model, const char *reason)
{
    layer_note(model, error_set(TREATY_ERROR_STOPPED, "%s", reason ? reason : "the model failed"));
}

uint32_t treaty_model_part(const treaty_model *model)
{
    return model && model->federate ? treaty_own_handle(model->federate) - 1 : 0;
}

uint32_t treaty_model_parts(const treaty_model *model)
{
    return model && model->federate ? model->parts : 1;
}

treaty_federate *treaty_model_federate(const treaty_model *model)
{
    return model ? model->federate : NULL;
}
