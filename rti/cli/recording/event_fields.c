/* A line of a recording back into the event that was sent. */
#include <treaty/codec.h>

#include "rti/cli/recording/format.h"
#include "rti/cli/recording/script.h"

typedef struct {
    const script *script;
    fields *line;
    treaty_class of;
} reading;

static treaty_status find_member(const reading *self, const char *name, treaty_member *member)
{
    *member = treaty_fom_find_member(self->script->fom, self->of, name);
    return *member ? TREATY_OK : TREATY_ERROR_NOT_FOUND;
}

/* The exact bytes, if the recording has them, and else the JSON's. */
static treaty_status put_recorded(const reading *self, const char *name, const char *json,
                                  fields *exact, const char *exact_key, buffer *out)
{
    treaty_member member;
    span bytes;
    g_autofree void *encoded = NULL;
    TRY(find_member(self, name, &member));
    if (field_json(exact, exact_key)) {
        TRY(field_as_base64(exact, exact_key, &bytes));
    } else {
        TRY(treaty_encode_json(treaty_fom_member(self->script->fom, member)->datatype,
                               json ? json : "", &encoded, &bytes.size));
        bytes.data = encoded;
    }
    put_entry(out, (entry){(uint16_t)member, true, bytes});
    return TREATY_OK;
}

static treaty_status read_values(const reading *self, const char *key, const char *exact_key,
                                 buffer *out)
{
    g_autoptr(fields) values = NULL;
    g_autoptr(fields) exact = NULL;
    TRY(fields_parse(field_json(self->line, key), &values));
    TRY(fields_parse(field_json(self->line, exact_key), &exact));
    for (unsigned i = 0; i < values->keys->len; i++)
        TRY(put_recorded(self, values->keys->pdata[i], values->values->pdata[i], exact,
                         values->keys->pdata[i], out));
    return TREATY_OK;
}

static treaty_status read_members(const reading *self, bool has_privilege, buffer *out)
{
    g_autoptr(fields) list = NULL;
    TRY(fields_parse(field_json(self->line, "members"), &list));
    for (unsigned i = 0; i < list->values->len; i++) {
        const char *name;
        treaty_member member = TREATY_PRIVILEGE_TO_DELETE;
        TRY(item_as_text(list, i, &name));
        if (!has_privilege || strcmp(name, PRIVILEGE_NAME) != 0)
            TRY(find_member(self, name, &member));
        put_bare_entry(out, member);
    }
    return TREATY_OK;
}

static treaty_status read_object(reading *self, fields *from, treaty_object *object)
{
    const char *text;
    TRY(field_as_text(from, "object", &text));
    TRY(object_from_text(self->script->fom, text, object));
    self->of = object_class(*object);
    return TREATY_OK;
}

static treaty_status read_subject(reading *self, event_message *event)
{
    const char *name;
    if (field_json(self->line, "object"))
        return read_object(self, self->line, &event->object);
    if (!field_json(self->line, "class"))
        return TREATY_OK;
    TRY(field_as_text(self->line, "class", &name));
    self->of = field_is_true(self->line, "interaction")
                   ? treaty_fom_find_interaction_class(self->script->fom, name)
                   : treaty_fom_find_object_class(self->script->fom, name);
    event->of = (uint16_t)self->of;
    return self->of ? TREATY_OK : TREATY_ERROR_NOT_FOUND;
}

static treaty_status read_amount(const reading *self, buffer *out)
{
    const char *name;
    treaty_member member;
    TRY(field_as_text(self->line, "attribute", &name));
    TRY(find_member(self, name, &member));
    number_layout layout = amount_layout(member_in(self->script->layout, member)->shape.numbers[0]);
    number amount;
    TRY(layout.kind == NUMBER_FLOAT
            ? field_as_real(self->line, "amount", &amount.as_float)
            : field_as_exact_integer(self->line, "amount", "exact_amount", &amount.as_signed));
    uint8_t encoded[sizeof amount];
    layout.offset = 0;
    number_write(layout, amount, encoded);
    put_entry(out, (entry){(uint16_t)member, true, {encoded, layout.width}});
    return TREATY_OK;
}

static treaty_status read_claim(reading *self, buffer *scratch, buffer *out)
{
    g_autoptr(fields) list = NULL;
    TRY(fields_parse(field_json(self->line, "writes"), &list));
    for (unsigned i = 0; i < list->values->len; i++) {
        g_autoptr(fields) write = NULL;
        treaty_object object;
        const char *name;
        TRY(fields_parse(list->values->pdata[i], &write));
        TRY(read_object(self, write, &object));
        TRY(field_as_text(write, "attribute", &name));
        TRY(put_recorded(self, name, field_json(write, "value"), write, "exact_value", scratch));
        entry item;
        FOR_EACH_ENTRY (item, buffer_span(scratch))
            put_claimed_fields(out, &(claimed_fields){object, item.member, item.value});
        scratch->size = 0;
    }
    return TREATY_OK;
}

static treaty_status read_federates(const reading *self, buffer *out)
{
    g_autoptr(fields) list = NULL;
    TRY(fields_parse(field_json(self->line, "federates"), &list));
    for (unsigned i = 0; i < list->values->len; i++) {
        const char *name;
        TRY(item_as_text(list, i, &name));
        const part *included = part_named(self->script, name);
        put_u64(out, included ? included->handle : 0);
    }
    return TREATY_OK;
}

static treaty_status read_choice(const reading *self, const char *key, const char *const *names,
                                 size_t count, uint64_t *choice)
{
    const char *name;
    TRY(field_as_text(self->line, key, &name));
    for (*choice = 0; *choice < count; ++*choice)
        if (strcmp(names[*choice], name) == 0)
            return TREATY_OK;
    return error_set(TREATY_ERROR_ARGUMENT, "\"%s\" is no %s", name, key);
}

static treaty_status read_particulars(reading *self, event_message *event, buffer *values,
                                      buffer *extra)
{
    static const char *const actions[] = {"delete", "divest"};
    switch (event->op) {
    case OP_REGISTER:
    case OP_UPDATE:
    case OP_INTERACT:
        return read_values(self, "values", "exact_values", values);
    case OP_ADJUST:
        return read_amount(self, values);
    case OP_CLAIM:
        return read_claim(self, values, extra);
    case OP_OWNERSHIP:
        TRY(read_choice(self, "service", service_names, G_N_ELEMENTS(service_names),
                        &event->argument));
        return read_members(self, true, values);
    case OP_SYNC_REGISTER:
        return read_federates(self, extra);
    case OP_LEAVE:
        return read_choice(self, "action", actions, G_N_ELEMENTS(actions), &event->argument);
    default:
        return read_members(self, false, values);
    }
}

treaty_status read_event_line(const script *self, fields *line, event_message *event,
                              buffer *values, buffer *extra)
{
    reading state = {self, line};
    TRY(read_subject(&state, event));
    if (event->op < OP_LEAVE)
        TRY(field_as_exact_integer(line, "rank", "exact_rank", &event->rank));
    if (field_json(line, "name"))
        TRY(field_as_text(line, "name", &event->name));
    if (field_json(line, "user_tag"))
        TRY(field_as_base64(line, "user_tag", &event->user_tag));
    TRY(read_particulars(&state, event, values, extra));
    TRY(read_values(&state, "guards", "exact_guards", extra));
    event->values = buffer_span(values);
    event->extra = buffer_span(extra);
    reader in = reader_of(event->values);
    entry first;
    if ((event->op == OP_UPDATE || event->op == OP_ADJUST) && read_entry(&in, &first))
        event->object = cell_of(event->object, member_in(self->layout, first.member)->group);
    return TREATY_OK;
}
