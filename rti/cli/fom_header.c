/* `treaty fom header`: a C type, with functions that encode and decode it, for each datatype. */
#include <inttypes.h>

#include "rti/cli/fom.h"

typedef struct {
    const char *prefix;
    GHashTable *globals;
    const char **names; /* By datatype index */
    GString *out;
    /* The datatype in hand, the names of its fields, and the bodies of its functions */
    const treaty_datatype *type;
    const char **fields;
    GString *put, *get, *release;
} generator;

/* As printf. Afterwards '$' stands for the prefix and '@' for the type in hand; no identifier
 * contains either, and no text from the FOM is printed but as an identifier. */
G_GNUC_PRINTF(3, 4)
static void emit(const generator *gen, GString *out, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    for (const char *c = text; *c; c++) {
        if (*c == '$')
            g_string_append(out, gen->prefix);
        else if (*c == '@')
            g_string_append(out, gen->names[gen->type->index]);
        else
            g_string_append_c(out, *c);
    }
}

static const char *name_of(const generator *gen, const treaty_datatype *type)
{
    return gen->names[type->index];
}

static void declare_enumerators(generator *gen)
{
    const treaty_datatype *type = gen->type;
    for (size_t i = 0; i < type->info.enumerator_count; i++) {
        int64_t value = type->enumerators[i].value;
        emit(gen, gen->out, "#define %s ",
             c_global_name(gen->globals, name_of(gen, type), type->enumerators[i].name, NULL));
        if (value >= 0 || !type->info.is_signed)
            emit(gen, gen->out, "((@)%" PRIu64 "u)\n", (uint64_t)value);
        else if (value > INT64_MIN)
            emit(gen, gen->out, "((@)%" PRId64 ")\n", value);
        else
            emit(gen, gen->out, "((@)INT64_MIN)\n");
    }
}

static void declare(generator *gen)
{
    const treaty_datatype_info *info = &gen->type->info;
    if (info->kind == TREATY_TYPE_FLOAT)
        emit(gen, gen->out, "\ntypedef %s @;\n", info->width == sizeof(float) ? "float" : "double");
    else if (info->width)
        emit(gen, gen->out, "\ntypedef %sint%zu_t @;\n", info->is_signed ? "" : "u",
             8 * info->width);
    else
        emit(gen, gen->out, "\ntypedef struct @ @;\n");
    if (datatype_is_integral(gen->type))
        declare_enumerators(gen);
    emit(gen, gen->out,
         "$_INLINE void @_put($_writer *w, const @ *v);\n"
         "$_INLINE void @_get($_reader *r, @ *v);\n"
         "$_INLINE void @_free(@ *v);\n");
}

static void define_number(generator *gen)
{
    size_t width = gen->type->info.width;
    const char *little = gen->type->little_endian ? "true" : "false";
    emit(
        gen, gen->put,
        "    uint%zu_t bits;\n    memcpy(&bits, v, sizeof bits);\n    $_write(w, %zu, %s, bits);\n",
        8 * width, width, little);
    emit(
        gen, gen->get,
        "    uint%zu_t bits = (uint%zu_t)$_read(r, %zu, %s);\n    memcpy(v, &bits, sizeof bits);\n",
        8 * width, 8 * width, width, little);
}

/* Adds loops over the first `count` items, which are plain octets if there is no element type. */
static void loop_over_items(generator *gen, const char *count)
{
    const treaty_datatype *element = gen->type->info.element;
    emit(gen, gen->put, "    for (size_t i = 0; i < %s; i++)\n", count);
    emit(gen, gen->get, "    for (size_t i = 0; i < %s && !r->failed; i++)\n", count);
    if (!element) {
        emit(gen, gen->put, "        $_write(w, 1, false, v->items[i]);\n");
        emit(gen, gen->get, "        v->items[i] = (uint8_t)$_read(r, 1, false);\n");
        return;
    }
    emit(gen, gen->put, "        %s_put(w, &v->items[i]);\n", name_of(gen, element));
    emit(gen, gen->get, "        %s_get(r, &v->items[i]);\n", name_of(gen, element));
    if (!element->info.width)
        emit(gen, gen->release,
             "    for (size_t i = 0; i < %s; i++)\n        %s_free(&v->items[i]);\n", count,
             name_of(gen, element));
}

static const char *item_type(const generator *gen)
{
    return gen->type->info.element ? name_of(gen, gen->type->info.element) : "uint8_t";
}

static void define_fixed_array(generator *gen)
{
    g_autofree char *count = g_strdup_printf("%zu", gen->type->info.min_length);
    emit(gen, gen->out, "    %s items[%s];\n", item_type(gen), count);
    loop_over_items(gen, count);
}

static void define_variable_array(generator *gen)
{
    const treaty_datatype *element = gen->type->info.element;
    type_framing framing = element ? gen->type->framing : FRAMING_LENGTHLESS;
    size_t least = element ? element->min_bytes : 1;
    emit(gen, gen->out, "    size_t count;\n    %s *items;\n", item_type(gen));
    if (framing == FRAMING_COUNTED) {
        emit(gen, gen->put, "    $_write(w, 4, false, v->count);\n");
        emit(gen, gen->get, "    size_t count = (size_t)$_read(r, 4, false);\n");
    } else if (framing == FRAMING_TERMINATED) {
        emit(gen, gen->get,
             "    size_t count = 0;\n"
             "    while (count < r->end - r->offset && r->bytes[r->offset + count])\n"
             "        count++;\n");
    } else {
        emit(gen, gen->get, "    size_t count = (r->end - r->offset) / %zu;\n", least);
    }
    emit(gen, gen->get,
         "    v->items = (%s *)$_allocate(r, count, sizeof *v->items, %zu);\n"
         "    v->count = v->items ? count : 0;\n    r->depth++;\n",
         item_type(gen), least);
    gsize loop_start = gen->get->len;
    loop_over_items(gen, "v->count");
    /* Without a count, the room is for the most elements that there could be. */
    if (framing == FRAMING_LENGTHLESS && element)
        emit(gen, g_string_truncate(gen->get, loop_start),
             "    for (v->count = 0; v->count < count && !r->failed; v->count++) {\n"
             "        if (r->end - r->offset <= (0 - r->offset) %% %zu)\n            break;\n"
             "        %s_get(r, &v->items[v->count]);\n    }\n",
             element->boundary, name_of(gen, element));
    emit(gen, gen->get, "    r->depth--;\n");
    if (framing == FRAMING_TERMINATED) {
        emit(gen, gen->put, "    $_write(w, 1, false, 0);\n");
        emit(gen, gen->get, "    $_read(r, 1, false);\n");
    }
    emit(gen, gen->release, "    free(v->items);\n    v->items = NULL;\n    v->count = 0;\n");
}

static void add_field(generator *gen, size_t position, const char *indent, const char *holder)
{
    const treaty_datatype *type = gen->type->fields[position].datatype;
    const char *name = name_of(gen, type);
    const char *field = gen->fields[position];
    emit(gen, gen->out, "%s%s %s;\n", indent, name, field);
    emit(gen, gen->put, "%s%s_put(w, &v->%s%s);\n", indent, name, holder, field);
    emit(gen, gen->get, "%s%s_get(r, &v->%s%s);\n", indent, name, holder, field);
    if (!type->info.width)
        emit(gen, gen->release, "%s%s_free(&v->%s%s);\n", indent, name, holder, field);
}

static void emit_to_bodies(generator *gen, const char *text)
{
    GString *bodies[] = {gen->put, gen->get, gen->release};
    for (size_t i = 0; i < G_N_ELEMENTS(bodies); i++)
        g_string_append(bodies[i], text);
}

static void add_alternative(generator *gen, size_t position, const GString *labels)
{
    const treaty_datatype *type = gen->type;
    const treaty_datatype *alternative = type->fields[position].datatype;
    emit_to_bodies(gen, labels->str);
    if (alternative && type->framing != FRAMING_COUNTED) {
        emit(gen, gen->put, "        $_pad(w, %zu);\n", type->alternative_boundary);
        emit(gen, gen->get, "        $_skip(r, %zu);\n", type->alternative_boundary);
    }
    if (alternative)
        add_field(gen, position, "        ", "as.");
    if (alternative && type->framing == FRAMING_COUNTED)
        emit(gen, gen->get, "        $_finish(r, %zu);\n", alternative->boundary);
    emit_to_bodies(gen, "        break;\n");
}

static void add_alternatives(generator *gen)
{
    const treaty_datatype *type = gen->type;
    g_autoptr(GPtrArray) labels = g_ptr_array_new();
    for (size_t i = 0; i < type->info.field_count; i++)
        g_ptr_array_add(labels, g_string_new(i && i == type->other ? "    default:\n" : NULL));
    for (const type_case *each = type->cases; each < type->cases + type->case_count; each++)
        g_string_append_printf(labels->pdata[each->position], "    case 0x%" PRIX64 "u:\n",
                               (uint64_t)each->value);
    for (guint i = 0; i < labels->len; i++) {
        g_autoptr(GString) own = labels->pdata[i];
        if (own->len)
            add_alternative(gen, i, own);
    }
}

static void define_variant(generator *gen)
{
    bool extendable = gen->type->framing == FRAMING_COUNTED;
    add_field(gen, 0, "    ", "");
    if (extendable) {
        emit(gen, gen->put,
             "    $_writer length = *w;\n    $_write(w, 4, false, 0);\n    $_pad(w, 8);\n"
             "    size_t start = w->offset;\n");
        emit(gen, gen->get,
             "    size_t length = (size_t)$_read(r, 4, false), end = r->end;\n    $_skip(r, 8);\n"
             "    r->failed = r->failed || r->offset %% 8 || length > end - r->offset;\n"
             "    r->end = r->offset + (r->failed ? 0 : length);\n");
    }
    emit(gen, gen->out, "    union {\n");
    gsize union_start = gen->out->len;
    g_autofree char *opening = g_strdup_printf("    switch ((uint64_t)v->%s) {\n", gen->fields[0]);
    emit_to_bodies(gen, opening);
    add_alternatives(gen);
    emit_to_bodies(gen, gen->type->other ? "    }\n" : "    default:\n        break;\n    }\n");
    emit(gen, gen->out, "%s    } as;\n",
         gen->out->len == union_start ? "        char unused;\n" : "");
    if (extendable) {
        emit(gen, gen->put, "    $_write(&length, 4, false, w->offset - start);\n");
        emit(gen, gen->get, "    r->offset = r->end;\n    r->end = end;\n");
    }
}

static void define_struct(generator *gen)
{
    const treaty_datatype *type = gen->type;
    treaty_type_kind kind = type->info.kind;
    emit(gen, gen->out, "\n");
    if (kind == TREATY_TYPE_OPAQUE) {
        emit(gen, gen->out, "/* Opaque bytes; `treaty fom check` says why. */\n");
    } else {
        size_t boundary = type->framing == FRAMING_PADDING ? type->pad_to : type->boundary;
        emit(gen, gen->put, "    $_pad(w, %zu);\n", boundary);
        emit(gen, gen->get, "    $_skip(r, %zu);\n", boundary);
    }
    emit(gen, gen->out, "struct @ {\n");
    gsize members_start = gen->out->len;
    if (kind == TREATY_TYPE_VARIANT)
        define_variant(gen);
    else if (kind == TREATY_TYPE_RECORD)
        for (size_t i = 0; i < type->info.field_count; i++)
            add_field(gen, i, "    ", "");
    else if (kind == TREATY_TYPE_OPAQUE ||
             (type->framing != FRAMING_FIXED && type->framing != FRAMING_PADDING))
        define_variable_array(gen);
    else if (type->framing == FRAMING_FIXED && type->info.min_length)
        define_fixed_array(gen);
    if (gen->out->len == members_start) {
        emit(gen, gen->out, "    char unused;\n");
        emit_to_bodies(gen, "    (void)v;\n");
    }
    emit(gen, gen->out, "};\n");
}

/* The struct goes to the output at once, and the functions after all structs. */
static void define(generator *gen, GString *functions)
{
    const treaty_datatype *type = gen->type;
    g_autoptr(GHashTable) members = c_scope_new();
    g_autofree const char **fields = g_new(const char *, type->info.field_count);
    if (type->info.kind == TREATY_TYPE_VARIANT)
        c_member_name(members, gen->globals, "as");
    for (size_t i = 0; i < type->info.field_count; i++)
        fields[i] = c_member_name(members, gen->globals, type->fields[i].name);
    g_autoptr(GString) put = g_string_new(NULL);
    g_autoptr(GString) get = g_string_new(NULL);
    g_autoptr(GString) release = g_string_new(NULL);
    generator here = {gen->prefix, gen->globals, gen->names, gen->out, type,
                      fields,      put,          get,        release};
    if (type->info.width)
        define_number(&here);
    else
        define_struct(&here);
    emit(gen, functions,
         "\n$_INLINE void @_put($_writer *w, const @ *v)\n{\n%s}\n\n"
         "$_INLINE void @_get($_reader *r, @ *v)\n{\n%s}\n\n"
         "$_INLINE void @_free(@ *v)\n{\n%s}\n\n"
         "$_INLINE size_t @_encode(const @ *value, void *buffer, size_t capacity)\n{\n"
         "    $_writer w = {(uint8_t *)buffer, 0, capacity};\n"
         "    @_put(&w, value);\n    return w.offset;\n}\n\n"
         "$_INLINE bool @_decode(@ *value, const void *bytes, size_t length)\n{\n"
         "    $_reader r = {(const uint8_t *)bytes, 0, length, 0, false};\n"
         "    memset(value, 0, sizeof *value);\n    @_get(&r, value);\n    $_finish(&r, %zu);\n"
         "    if (r.failed) {\n        @_free(value);\n"
         "        memset(value, 0, sizeof *value);\n    }\n    return !r.failed;\n}\n",
         put->str, get->str, release->len ? release->str : "    (void)v;\n", type->boundary);
}

/* The datatypes to generate, each after those that its struct contains. */
static GPtrArray *list_types(const treaty_fom *fom)
{
    g_autofree bool *in_use = fom_datatypes_in_use(fom);
    GPtrArray *types = g_ptr_array_new();
    for (guint i = 0; i < fom->types.all->len; i++)
        if (in_use[i] && ((treaty_datatype *)fom->types.all->pdata[i])->info.opaque_reason)
            g_ptr_array_add(types, fom->types.all->pdata[i]);
    for (guint i = 0; i < fom->types.ordered->len; i++)
        if (in_use[((treaty_datatype *)fom->types.ordered->pdata[i])->index])
            g_ptr_array_add(types, fom->types.ordered->pdata[i]);
    return types;
}

static void name_types(generator *gen, const treaty_fom *fom)
{
    static const char *const suffixes[] = {"_put", "_get", "_free", "_encode", "_decode", NULL};
    g_autofree bool *in_use = fom_datatypes_in_use(fom);
    for (const char *const *name = c_header_runtime_names; *name; name++)
        c_global_name(gen->globals, gen->prefix, *name, NULL);
    for (guint i = 0; i < fom->types.all->len; i++) {
        const treaty_datatype *type = fom->types.all->pdata[i];
        g_autofree char *name =
            g_strconcat(type->info.name, i < fom->types.named_count ? "" : "_row", NULL);
        if (in_use[i])
            gen->names[i] = c_global_name(gen->globals, gen->prefix, name, suffixes);
    }
}

void fom_header(const treaty_fom *fom, const char *prefix, GString *out)
{
    g_autoptr(GHashTable) globals = c_scope_new();
    g_autofree const char **names = g_new0(const char *, fom->types.all->len);
    g_autoptr(GPtrArray) types = list_types(fom);
    generator gen = {prefix, globals, names, out};
    name_types(&gen, fom);
    emit(&gen, out, "%s", c_header_runtime);
    for (guint i = 0; i < types->len; i++) {
        gen.type = types->pdata[i];
        declare(&gen);
    }
    g_autoptr(GString) functions = g_string_new(NULL);
    for (guint i = 0; i < types->len; i++) {
        gen.type = types->pdata[i];
        define(&gen, functions);
    }
    g_string_append(g_string_append(out, functions->str), "\n#endif\n");
}
