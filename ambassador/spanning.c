/* Splitting a query by group, and turning its sequels into reads. */
#include "ambassador/spanning.h"

#include "ambassador/wire/selector.h"

unsigned groups_named(const schema *layout, const treaty_query *query)
{
    unsigned groups = 0;
    for (size_t i = 0; query->ranges && i < MIN(query->range_count, MAX_RANGES); i++)
        groups |= 1U << member_in(layout, query->ranges[i].attribute)->group;
    for (size_t i = 0; query->attributes && i < query->attribute_count; i++)
        groups |= 1U << member_in(layout, query->attributes[i])->group;
    return groups;
}

static treaty_status put_group_query(treaty_federate *self, buffer *out, const treaty_query *whole,
                                     unsigned group, ask_message ask)
{
    treaty_range ranges[MAX_RANGES];
    g_autofree treaty_attribute *attributes = g_new(treaty_attribute, whole->attribute_count + 1);
    treaty_query part = {.object_class = class_queried(self->layout, whole),
                         .ranges = ranges,
                         .name_pattern = whole->name_pattern,
                         .attributes = attributes};
    for (size_t i = 0; i < whole->range_count; i++)
        if (member_in(self->layout, whole->ranges[i].attribute)->group == group)
            ranges[part.range_count++] = whole->ranges[i];
    for (size_t i = 0; i < whole->attribute_count; i++)
        if (member_in(self->layout, whole->attributes[i])->group == group)
            attributes[part.attribute_count++] = whole->attributes[i];
    return put_query(self, out, &part, ask);
}

/* Until a sequel gets an object to read, it is kept and checked as a selection. */
static treaty_status put_parts(treaty_batch *self, const treaty_query *query, ask_message ask)
{
    const schema *layout = self->federate->layout;
    unsigned first =
        member_in(layout, query->range_count ? query->ranges[0].attribute : query->attributes[0])
            ->group;
    unsigned others = groups_named(layout, query) & ~(1U << first);
    for (; others; others &= others - 1)
        TRY(put_group_query(self->federate, &self->sequels, query, (unsigned)__builtin_ctz(others),
                            ask));
    return put_group_query(self->federate, &self->asks, query, first, ask);
}

treaty_status put_spanning_query(treaty_batch *self, const treaty_query *query, ask_message ask)
{
    if (query->range_count)
        REQUIRE(query->ranges);
    if (query->attribute_count)
        REQUIRE(query->attributes);
    TRY(check_range_count(query->range_count));
    if (ask.kind == ASK_AGGREGATE && query->attribute_count)
        TRY(check_axis(member_in(self->federate->layout, query->attributes[0]), ask.axis));
    size_t start = self->sequels.size;
    ask.kind = ASK_SELECT;
    treaty_status status = put_parts(self, query, ask);
    if (status != TREATY_OK)
        self->sequels.size = start;
    return status;
}

treaty_status put_sequel_reads(treaty_batch *self, buffer *reads)
{
    reader in = reader_of(buffer_span(&self->sequels));
    for (record next; read_record(&in, &next);) {
        selector sequel;
        TRY(selector_parse(&sequel, self->federate->layout, &next));
        TRY(gather_rows(self, (const batch_item *)self->items.data + sequel.ask.index));
        sequel.ask.kind = ASK_READ;
        sequel.ask.pattern = NULL;
        const row_fields *found = (const row_fields *)self->found.data;
        for (size_t i = 0; i < self->found.size / sizeof *found; i++) {
            sequel.ask.cell = cell_of(found[i].object, sequel.group);
            put_ask(reads, &sequel.ask);
        }
    }
    return TREATY_OK;
}
