/* The checks on each kind of event. */
#include "ambassador/wire/rules.h"

#include "ambassador/wire/selector.h"
#include "ambassador/wire/series.h"

/* What an event does with the members that it lists. */
typedef enum { USE_NAME, USE_GIVE, USE_GUARD, USE_UPDATE, USE_ADJUST, USE_CLAIM } use;

treaty_status check_class(const schema *fom, uint32_t of, bool interaction)
{
    if (of == 0 || of > fom->class_count)
        return error_set(TREATY_ERROR_NOT_FOUND, "the FOM has no class with handle %u", of);
    const schema_class *found = class_in(fom, of);
    if (found->interaction != interaction)
        return error_set(TREATY_ERROR_ARGUMENT, "%s is not an %s class", found->name,
                         interaction ? "interaction" : "object");
    return TREATY_OK;
}

treaty_status check_member(const schema *fom, uint32_t of, uint32_t member)
{
    if (G_LIKELY(class_has(fom, of, member)))
        return TREATY_OK;
    const schema_member *found = member_in(fom, member);
    if (!found->declared_in)
        return error_set(TREATY_ERROR_NOT_FOUND, "the FOM has no member with handle %u", member);
    return error_set(TREATY_ERROR_NOT_FOUND, "%s belongs to class %s, not to %s", found->name,
                     class_in(fom, found->declared_in)->name, class_in(fom, of)->name);
}

treaty_status check_object(const schema *fom, treaty_object object)
{
    if (class_in(fom, object_class(object))->groups == 0 || cell_group(object) != 0 ||
        object_registrant(object) == 0)
        return error_set(TREATY_ERROR_NOT_FOUND,
                         "%#" G_GINT64_MODIFIER "x is not the handle of an object", object);
    return TREATY_OK;
}

treaty_status check_name(const char *what, const char *name, size_t limit)
{
    size_t length = name ? strnlen(name, limit + 1) : 0;
    if (length == 0)
        return error_set(TREATY_ERROR_ARGUMENT, "the %s is empty", what);
    if (length > limit)
        return error_set(TREATY_ERROR_LIMIT, "the %s is longer than the RTI's limit of %zu bytes",
                         what, limit);
    if (!g_utf8_validate(name, -1, NULL))
        return error_set(TREATY_ERROR_ARGUMENT, "the %s is not valid UTF-8", what);
    return TREATY_OK;
}

treaty_status check_lookahead(double lookahead)
{
    if (!isfinite(lookahead) || lookahead < 0)
        return error_set(TREATY_ERROR_ARGUMENT, "lookahead must be finite and at least 0, not %g",
                         lookahead);
    return TREATY_OK;
}

treaty_status check_advance(const timing *clock, unsigned service, double time)
{
    if (service > TREATY_NEXT_MESSAGE)
        return error_set(TREATY_ERROR_ARGUMENT, "%u is no advance service", service);
    if (isnan(time))
        return error_set(TREATY_ERROR_ARGUMENT, "cannot advance to NaN");
    if (time < clock->now.time)
        return error_set(TREATY_ERROR_TIME, "cannot advance to %.17g: the time is already %.17g",
                         time, clock->now.time);
    if (time == INFINITY && !(wakes_for_events(service) && clock->constrained))
        return error_set(TREATY_ERROR_ARGUMENT, "only the next-message services of a constrained "
                                                "federate can wait for infinity");
    return TREATY_OK;
}

treaty_status check_value_size(const char *what, size_t size, size_t limit)
{
    if (size > limit)
        return error_set(TREATY_ERROR_LIMIT,
                         "the value of %s has %zu bytes; the RTI's limit is %zu", what, size,
                         limit);
    return TREATY_OK;
}

static treaty_status check_initial_bounds(const schema_member *member, span value)
{
    number_layout layout = member->shape.numbers[0];
    number initial = number_read(layout, value.data);
    if ((member->has_min && number_less(layout, initial, member->min)) ||
        (member->has_max && number_less(layout, member->max, initial)))
        return error_set(TREATY_ERROR_ARGUMENT,
                         "the initial value %g of %s is outside its treaty:min and treaty:max",
                         number_as_double(layout, initial), member->name);
    return TREATY_OK;
}

static treaty_status check_numbers(const schema_member *member, use how, span value)
{
    value_shape shape = member->shape;
    if (how == USE_ADJUST) {
        shape.numbers[0] = amount_layout(shape.numbers[0]);
        shape.size = shape.numbers[0].offset + shape.numbers[0].width;
    }
    double point[3];
    if (!point_read(&shape, value, point))
        return error_set(TREATY_ERROR_TYPE, "a value of %s takes %u bytes, not %zu", member->name,
                         shape.size, value.size);
    if (isnan(point[0]) || isnan(point[1]) || isnan(point[2]))
        return error_set(TREATY_ERROR_ARGUMENT, "the value for %s is NaN", member->name);
    if (how == USE_ADJUST && isinf(point[0]))
        return error_set(TREATY_ERROR_ARGUMENT, "cannot adjust %s by infinity", member->name);
    return how == USE_GIVE && member->kind == TREATY_CUMULATIVE
               ? check_initial_bounds(member, value)
               : TREATY_OK;
}

static treaty_status check_value(const rules *self, const schema_member *member, use how,
                                 span value)
{
    TRY(check_value_size(member->name, value.size, self->value_limit));
    return member->shape.count ? check_numbers(member, how, value) : TREATY_OK;
}

static treaty_status check_published(const rules *self, unsigned of, unsigned attribute)
{
    if (declares_member(self->published, self->fom, of, attribute))
        return TREATY_OK;
    return error_set(TREATY_ERROR_NOT_ALLOWED, "attribute %s.%s is not published; publish it first",
                     class_in(self->fom, of)->name, member_in(self->fom, attribute)->name);
}

static treaty_status check_write(const rules *self, unsigned of, unsigned attribute, use how)
{
    static const struct {
        use how;
        const char *advice;
    } kinds[] = {
        [TREATY_OWNED] = {USE_UPDATE, "owned: its owner updates it"},
        [TREATY_VIEWABLE] = {USE_UPDATE, "viewable: the registering federate updates it"},
        [TREATY_STATIC] = {USE_GIVE, "static: it gets its value at registration only"},
        [TREATY_EXCLUSIVE] = {USE_CLAIM, "exclusive: claim it"},
        [TREATY_CUMULATIVE] = {USE_ADJUST, "cumulative: adjust it by an amount"},
    };
    const schema_member *member = member_in(self->fom, attribute);
    if (kinds[member->kind].how != how)
        return error_set(TREATY_ERROR_NOT_ALLOWED, "attribute %s.%s is %s",
                         class_in(self->fom, of)->name, member->name, kinds[member->kind].advice);
    return check_published(self, of, attribute);
}

static treaty_status check_entry(const rules *self, unsigned of, entry item, use how)
{
    TRY(check_member(self->fom, of, item.member));
    if (item.present != (how != USE_NAME))
        return malformed("list of values");
    if (how >= USE_UPDATE)
        TRY(check_write(self, of, item.member, how));
    return item.present ? check_value(self, member_in(self->fom, item.member), how, item.value)
                        : TREATY_OK;
}

/* Lists usually rise, and only one that does not is searched for a repeat. */
static treaty_status check_no_repeat(const schema *fom, span list)
{
    uint64_t seen[(UINT16_MAX + 1) / 64] = {0};
    entry item;
    FOR_EACH_ENTRY (item, list) {
        uint64_t bit = (uint64_t)1 << item.member % 64;
        if (seen[item.member / 64] & bit)
            return error_set(TREATY_ERROR_ARGUMENT, "%s is given twice",
                             member_in(fom, item.member)->name);
        seen[item.member / 64] |= bit;
    }
    return TREATY_OK;
}

static treaty_status check_list(const rules *self, unsigned of, span list, use how)
{
    reader in = reader_of(list);
    unsigned previous = 0;
    bool rising = true;
    for (entry item; read_entry(&in, &item); previous = item.member) {
        TRY(check_entry(self, of, item, how));
        rising &= item.member > previous;
    }
    if (in.failed)
        return malformed("list of values");
    return rising ? TREATY_OK : check_no_repeat(self->fom, list);
}

static treaty_status check_stored_in(const schema *fom, cell_key cell, span list)
{
    entry item;
    FOR_EACH_ENTRY (item, list)
        if (member_in(fom, item.member)->group != cell_group(cell))
            return error_set(TREATY_ERROR_ARGUMENT,
                             "%s is not stored with the attributes written; guards and what they "
                             "guard need the same treaty:group",
                             member_in(fom, item.member)->name);
    return TREATY_OK;
}

static treaty_status check_cell_write(const rules *self, const event_message *event, use how)
{
    unsigned of = object_class(event->object);
    TRY(check_object(self->fom, cell_object(event->object)));
    if (event->values.size == 0)
        return error_set(TREATY_ERROR_ARGUMENT, "an update needs at least one value");
    TRY(check_list(self, of, event->values, how));
    if (event->extra.size)
        TRY(check_list(self, of, event->extra, USE_GUARD));
    if (class_in(self->fom, of)->groups == 1 && cell_group(event->object) == 0)
        return TREATY_OK;
    TRY(check_stored_in(self->fom, event->object, event->values));
    return check_stored_in(self->fom, event->object, event->extra);
}

treaty_status check_like_values(const schema *fom, span values)
{
    entry item;
    FOR_EACH_ENTRY (item, values) {
        const schema_member *member = member_in(fom, item.member);
        if (member->shape.count)
            TRY(check_numbers(member, USE_UPDATE, item.value));
    }
    return TREATY_OK;
}

static treaty_status check_series(const rules *self, const event_message *first)
{
    if (!may_be_in_series(first) || first->more.size % series_stride(first->values))
        return malformed("series of updates");
    TRY(check_cell_write(self, first, USE_UPDATE));
    span more = first->more, values = first->values;
    for (cell_key cell; take_from_series(&more, &cell, &values);) {
        if (!cells_alike(first->object, cell) || !values_alike(first->values, values))
            return malformed("series of updates");
        TRY(check_like_values(self->fom, values));
    }
    return TREATY_OK;
}

static treaty_status check_claim(const rules *self, span writes)
{
    if (writes.size == 0)
        return error_set(TREATY_ERROR_ARGUMENT, "a claim needs at least one write");
    for (reader in = reader_of(writes); reader_more(&in);) {
        claimed_fields write;
        if (!read_claimed_fields(&in, &write))
            return malformed("claim");
        TRY(check_object(self->fom, write.object));
        TRY(check_entry(self, object_class(write.object),
                        (entry){write.attribute, true, write.value}, USE_CLAIM));
    }
    return TREATY_OK;
}

static treaty_status check_new(const rules *self, const event_message *event, unsigned of)
{
    TRY(check_class(self->fom, of, event->op == OP_INTERACT));
    if (!declares_class(self->published, of))
        return error_set(TREATY_ERROR_NOT_ALLOWED, "class %s is not published; publish it first",
                         class_in(self->fom, of)->name);
    return check_list(self, of, event->values, USE_GIVE);
}

static treaty_status check_ownership(const rules *self, const event_message *event)
{
    TRY(check_object(self->fom, event->object));
    if (event->argument > TREATY_CANCEL_ACQUIRE)
        return error_set(TREATY_ERROR_ARGUMENT, "%d is no ownership service", (int)event->argument);
    bool acquires =
        event->argument == TREATY_ACQUIRE || event->argument == TREATY_ACQUIRE_IF_AVAILABLE;
    unsigned of = object_class(event->object);
    reader in = reader_of(event->values);
    for (entry item; read_entry(&in, &item);) {
        if (item.member == TREATY_PRIVILEGE_TO_DELETE)
            continue;
        TRY(check_entry(self, of, item, USE_NAME));
        if (member_in(self->fom, item.member)->kind != TREATY_OWNED)
            return error_set(TREATY_ERROR_NOT_ALLOWED,
                             "attribute %s.%s is not of the kind `owned`, so its owner is fixed",
                             class_in(self->fom, of)->name,
                             member_in(self->fom, item.member)->name);
        if (acquires)
            TRY(check_published(self, of, item.member));
    }
    return in.failed ? malformed("list of attributes") : check_no_repeat(self->fom, event->values);
}

static treaty_status check_region(const rules *self, span query)
{
    if (query.size == 0)
        return TREATY_OK;
    reader in = reader_of(query);
    record ask;
    selector region;
    if (!read_record(&in, &ask))
        return malformed("region");
    TRY(selector_parse(&region, self->fom, &ask));
    if (region.ask.kind != ASK_SELECT || region.range_count == 0)
        return error_set(TREATY_ERROR_ARGUMENT, "a region needs at least one range");
    return *region.ask.pattern ? check_name("name pattern", region.ask.pattern, self->name_limit)
                               : TREATY_OK;
}

static treaty_status check_declaration(const rules *self, const event_message *event)
{
    TRY(check_class(self->fom, event->of, class_in(self->fom, event->of)->interaction));
    return check_list(self, event->of, event->values, USE_NAME);
}

static treaty_status check_provide(const rules *self, const event_message *event)
{
    TRY(event->object ? check_object(self->fom, event->object)
                      : check_class(self->fom, event->of, false));
    return check_list(self, event->object ? object_class(event->object) : event->of, event->values,
                      USE_NAME);
}

treaty_status check_event(const rules *self, const event_message *event)
{
    TRY(check_value_size("the user tag", event->user_tag.size, self->value_limit));
    bool labelled = event->op == OP_SYNC_REGISTER || event->op == OP_SYNC_ACHIEVE;
    if (labelled || (event->name && *event->name))
        TRY(check_name(labelled ? "label" : "name", event->name, self->name_limit));
    if (event->more.size)
        return check_series(self, event);
    switch (event->op) {
    case OP_PUBLISH:
    case OP_UNPUBLISH:
    case OP_SUBSCRIBE:
    case OP_UNSUBSCRIBE:
        return check_declaration(self, event);
    case OP_REGION:
        return check_region(self, event->extra);
    case OP_REGISTER:
        TRY(check_new(self, event, object_class(event->object)));
        return check_object(self->fom, event->object);
    case OP_INTERACT:
        return check_new(self, event, event->of);
    case OP_DELETE:
    case OP_HAND_OVER:
        return check_object(self->fom, event->object);
    case OP_UPDATE:
        return check_cell_write(self, event, USE_UPDATE);
    case OP_ADJUST:
        return check_cell_write(self, event, USE_ADJUST);
    case OP_CLAIM:
        return check_claim(self, event->extra);
    case OP_PROVIDE:
        return check_provide(self, event);
    case OP_OWNERSHIP:
        return check_ownership(self, event);
    case OP_SYNC_REGISTER:
    case OP_SYNC_ACHIEVE:
    case OP_GALT:
        return event->prompt ? TREATY_OK : malformed("request with a timestamp");
    default:
        return malformed("event");
    }
}
