/* Checking what a read or query names against the FOM. */
#include "ambassador/wire/selector.h"

#include "ambassador/wire/rules.h"
#include "fom/error.h"

static treaty_status name_attribute(selector *self, const schema *fom, unsigned attribute,
                                    unsigned *first)
{
    if (self->ask.kind != ASK_OWNER || attribute != TREATY_PRIVILEGE_TO_DELETE)
        TRY(check_member(fom, self->ask.of, attribute));
    const schema_member *named = member_in(fom, attribute);
    if (!*first) {
        *first = attribute;
        self->group = named->group;
    }
    if (named->group != self->group)
        return error_set(TREATY_ERROR_ARGUMENT,
                         "attributes %s and %s of %s are in different treaty:group groups, so one "
                         "region cannot name both; give each group a region, or use a query",
                         member_in(fom, *first)->name, named->name,
                         class_in(fom, self->ask.of)->name);
    return TREATY_OK;
}

static treaty_status read_range(reader *in, const schema_member *attribute, box *range)
{
    if (attribute->shape.count == 0)
        return error_set(TREATY_ERROR_TYPE,
                         "attribute %s is no number or point, so it has no range", attribute->name);
    for (unsigned i = 0; i < attribute->shape.count; i++) {
        range->low[i] = read_f64(in);
        range->high[i] = read_f64(in);
        if (in->failed)
            return error_set(TREATY_ERROR_ARGUMENT,
                             "a bound on %s is NaN; use INFINITY to leave a side open",
                             attribute->name);
        if (range->low[i] > range->high[i])
            return error_set(TREATY_ERROR_ARGUMENT,
                             "the range on %s is inverted: low %g is above high %g",
                             attribute->name, range->low[i], range->high[i]);
    }
    return TREATY_OK;
}

treaty_status check_axis(const schema_member *attribute, unsigned axis)
{
    if (axis >= attribute->shape.count)
        return error_set(TREATY_ERROR_TYPE, "attribute %s has %u numbers, so none on axis %u",
                         attribute->name, attribute->shape.count, axis);
    return TREATY_OK;
}

treaty_status check_range_count(size_t count)
{
    if (count > MAX_RANGES)
        return error_set(TREATY_ERROR_LIMIT, "a query may have at most %d ranges", MAX_RANGES);
    return TREATY_OK;
}

treaty_status selector_parse(selector *self, const schema *fom, const record *ask)
{
    if (!get_ask(ask, &self->ask) || self->ask.kind > ASK_AGGREGATE)
        return malformed("query");
    if (selector_is_by_handle(self)) {
        TRY(check_object(fom, cell_object(self->ask.cell)));
        self->ask.of = object_class(self->ask.cell);
    }
    TRY(check_class(fom, self->ask.of, false));
    unsigned first = 0;
    self->group = self->range_count = 0;
    for (reader in = reader_of(self->ask.ranges); reader_more(&in);) {
        TRY(check_range_count(self->range_count + 1));
        box *range = &self->ranges[self->range_count++];
        *range = (box){.attribute = read_u16(&in)};
        TRY(name_attribute(self, fom, range->attribute, &first));
        TRY(read_range(&in, member_in(fom, range->attribute), range));
    }
    reader in = reader_of(self->ask.attributes);
    size_t count = 0;
    for (entry item; read_entry(&in, &item);) {
        TRY(name_attribute(self, fom, item.member, &first));
        if (self->ask.kind == ASK_AGGREGATE)
            TRY(check_axis(member_in(fom, item.member), self->ask.axis));
        if (++count > fom->member_count + 1)
            return error_set(TREATY_ERROR_LIMIT, "a query names more attributes than the FOM has");
    }
    return in.failed ? malformed("query") : TREATY_OK;
}
