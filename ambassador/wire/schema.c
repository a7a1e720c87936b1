/* Deriving a schema from a FOM, and reading one back. */
#include "ambassador/wire/schema.h"

#include <errno.h>

#include "fom/error.h"

// clang-format off
#define CLASS_ROW(F) F(text, name) F(u16, parent) F(u8, groups) F(flag, interaction) \
    F(flag, receive_order)
DEFINE_FIELDS(class_row, CLASS_ROW)

#define MEMBER_ROW(F) F(text, name) F(u16, declared_in) F(u8, kind) F(u8, group) \
    F(flag, receive_order) F(flag, has_min) F(flag, has_max) F(fixed, min) F(fixed, max) \
    F(bytes, shape)
DEFINE_FIELDS(member_row, MEMBER_ROW)
// clang-format on

/* A class's groups are its parent's and then its own, so an attribute keeps its group's number. */
typedef struct {
    const char *names[MAX_GROUPS];
    unsigned count;
} group_list;

static unsigned group_number(const group_list *groups, const char *name)
{
    unsigned i = 0;
    while (i < groups->count && strcmp(groups->names[i], name) != 0)
        i++;
    return i;
}

static treaty_status put_class(buffer *out, const treaty_fom *fom, treaty_class handle,
                               group_list *all_groups)
{
    const treaty_class_info *info = treaty_fom_class(fom, handle);
    group_list *groups = &all_groups[handle];
    *groups = info->parent ? all_groups[info->parent] : (group_list){{""}, 1};
    for (size_t i = 0; i < info->member_count; i++) {
        const char *name = treaty_fom_member(fom, info->members[i])->group;
        if (group_number(groups, name) < groups->count)
            continue;
        if (groups->count == MAX_GROUPS)
            return error_set(TREATY_ERROR_LIMIT, "class %s has more than %d named groups",
                             info->name, MAX_GROUPS - 1);
        groups->names[groups->count++] = name;
    }
    put_class_row_fields(out, &(class_row_fields){.name = info->name,
                                                  .parent = (uint16_t)info->parent,
                                                  .groups = info->interaction ? 0 : groups->count,
                                                  .interaction = info->interaction,
                                                  .receive_order = info->receive_order});
    return TREATY_OK;
}

/* Integers are read as such, since a double cannot hold every 64-bit bound. A bound beyond the
 * datatype can never be crossed, and counts as none. */
static bool parse_bound(const char *text, number_layout layout, bool lower, uint64_t *bits)
{
    if (!text)
        return false;
    char *end = NULL;
    number bound = {0};
    errno = 0;
    if (layout.kind == NUMBER_SIGNED)
        bound.as_signed = g_ascii_strtoll(text, &end, 10);
    else if (layout.kind == NUMBER_UNSIGNED && !strchr(text, '-'))
        bound.as_unsigned = g_ascii_strtoull(text, &end, 10);
    if (!end || *end || errno) {
        double real = g_ascii_strtod(text, NULL);
        if (layout.kind != NUMBER_FLOAT)
            real = lower ? ceil(real) : floor(real);
        if (!number_from_double(layout, real, &bound))
            return false;
    }
    *bits = bound.as_unsigned;
    return true;
}

static void put_member(buffer *out, const treaty_member_info *info, const group_list *all_groups)
{
    value_shape shape = datatype_shape(info->datatype);
    member_row_fields row = {
        .name = info->name,
        .declared_in = (uint16_t)info->declared_in,
        .kind = info->kind,
        .group = group_number(&all_groups[info->declared_in], info->group),
        .receive_order = info->receive_order,
        .shape = {(const uint8_t *)&shape, sizeof shape}, /* All its fields are single bytes */
    };
    row.has_min = shape.count && parse_bound(info->min, shape.numbers[0], true, &row.min);
    row.has_max = shape.count && parse_bound(info->max, shape.numbers[0], false, &row.max);
    put_member_row_fields(out, &row);
}

treaty_status schema_from_fom(const treaty_fom *fom, schema **made)
{
    size_t classes = treaty_fom_class_count(fom);
    size_t members = treaty_fom_member_count(fom);
    if (classes > MAX_CLASSES || members > MAX_MEMBERS)
        return error_set(TREATY_ERROR_LIMIT,
                         "the FOM has %zu classes and %zu members; the limits are %d and %d",
                         classes, members, MAX_CLASSES, MAX_MEMBERS);
    g_autofree group_list *groups = g_new0(group_list, classes + 1);
    buffer out = {0};
    put_u64(&out, classes);
    put_u64(&out, members);
    treaty_status status = TREATY_OK;
    for (treaty_class handle = 1; handle <= classes && status == TREATY_OK; handle++)
        status = put_class(&out, fom, handle, groups);
    for (treaty_member handle = 1; handle <= members && status == TREATY_OK; handle++)
        put_member(&out, treaty_fom_member(fom, handle), groups);
    if (status == TREATY_OK && !(*made = schema_decode(buffer_span(&out))))
        status = error_set(TREATY_ERROR_FOM, "the FOM has a name or datatype that cannot be sent");
    buffer_free(&out);
    return status;
}

static bool shape_is_sound(const value_shape *shape)
{
    for (unsigned i = 0; i < MIN(shape->count, SHAPE_MAX_NUMBERS); i++) {
        number_layout layout = shape->numbers[i];
        if (layout.width == 0 || layout.width > 8 || layout.offset + layout.width > shape->size)
            return false;
    }
    return shape->count <= SHAPE_MAX_NUMBERS;
}

static bool read_class(reader *in, size_t handle, schema_class *into)
{
    class_row_fields row;
    if (!read_class_row_fields(in, &row) || row.parent >= handle || row.groups > MAX_GROUPS)
        return false;
    *into = (schema_class){row.name, row.parent, row.groups, row.interaction, row.receive_order};
    return true;
}

static bool read_member(reader *in, schema_member *into)
{
    member_row_fields row;
    if (!read_member_row_fields(in, &row) || row.shape.size != sizeof into->shape ||
        row.group >= MAX_GROUPS || row.kind > TREATY_CUMULATIVE)
        return false;
    *into = (schema_member){.name = row.name,
                            .declared_in = row.declared_in,
                            .kind = row.kind,
                            .group = row.group,
                            .receive_order = row.receive_order,
                            .has_min = row.has_min,
                            .has_max = row.has_max,
                            .min.as_unsigned = row.min,
                            .max.as_unsigned = row.max};
    memcpy(&into->shape, row.shape.data, sizeof into->shape);
    return shape_is_sound(&into->shape) &&
           (row.kind != TREATY_CUMULATIVE || into->shape.count == 1);
}

schema *schema_decode(span encoded)
{
    schema *self = g_new0(schema, 1);
    buffer_append(&self->encoded, encoded);
    reader in = reader_of(buffer_span(&self->encoded));
    self->class_count = read_at_most(&in, MAX_CLASSES);
    self->member_count = read_at_most(&in, MAX_MEMBERS);
    self->classes = g_new0(schema_class, self->class_count + 1);
    self->members = g_new0(schema_member, self->member_count + 1);
    self->classes[0].name = self->members[0].name = "(unknown)";
    self->privilege.name = "HLAprivilegeToDeleteObject";
    bool sound = !in.failed;
    for (size_t handle = 1; sound && handle <= self->class_count; handle++)
        sound = read_class(&in, handle, &self->classes[handle]);
    for (size_t handle = 1; sound && handle <= self->member_count; handle++)
        sound = read_member(&in, &self->members[handle]);
    if (sound)
        return self;
    schema_free(self);
    return NULL;
}

void schema_free(schema *self)
{
    if (!self)
        return;
    g_free(self->classes);
    g_free(self->members);
    buffer_free(&self->encoded);
    g_free(self);
}

treaty_status fom_from_modules(span modules, const treaty_fom *base, treaty_fom **fom)
{
    g_autoptr(GArray) list = g_array_new(false, false, sizeof(treaty_module));
    for (reader in = reader_of(modules); reader_more(&in);) {
        module_fields sent;
        if (!read_module_fields(&in, &sent))
            return error_set(TREATY_ERROR_PROTOCOL, "a list of FOM modules is malformed");
        treaty_module module = {.name = sent.name,
                                .text = sent.text.size ? (const char *)sent.text.data : "",
                                .length = sent.text.size,
                                .federate = *sent.federate ? sent.federate : NULL};
        g_array_append_val(list, module);
    }
    return treaty_fom_load(fom, base, (const treaty_module *)list->data, list->len);
}
