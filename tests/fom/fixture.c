/* The helpers of fixture.h, and the program that runs the FOM tests. */
#include "tests/fom/fixture.h"

SUITES_MAIN(read_suite, problem_suite, merge_suite, model_suite, codec_suite, command_suite)

char *xml_of(const treaty_fom *fom)
{
    char *xml = NULL;
    assert_ok(treaty_fom_write(fom, &xml));
    return xml;
}

char *json_of(const treaty_fom *fom)
{
    char *json = NULL;
    assert_ok(treaty_fom_write_json(fom, &json));
    return json;
}

static char *outcome(const treaty_fom *fom)
{
    if (!fom)
        return g_strdup(treaty_error_message());
    g_autofree char *xml = xml_of(fom);
    g_autofree char *json = json_of(fom);
    return g_strconcat(xml, json, treaty_fom_warnings(fom), NULL);
}

treaty_status try_load(treaty_fom **fom, const treaty_fom *base, const char *const *texts)
{
    static const char *const names[][2] = {{"a.xml", "A"}, {"b.xml", "B"}, {"c.xml", "C"}};
    treaty_module forwards[G_N_ELEMENTS(names)];
    treaty_module backwards[G_N_ELEMENTS(names)];
    size_t count = g_strv_length((char **)texts);
    ck_assert_uint_le(count, G_N_ELEMENTS(names));
    for (size_t i = 0; i < count; i++)
        forwards[i] = backwards[count - 1 - i] =
            (treaty_module){names[i][0], texts[i], 0, names[i][1]};
    g_autoptr(treaty_fom) reversed = NULL;
    treaty_status other = treaty_fom_load(&reversed, base, backwards, count);
    g_autofree char *expected = outcome(reversed);
    treaty_status status = treaty_fom_load(fom, base, forwards, count);
    g_autofree char *got = outcome(*fom);
    ck_assert_int_eq(status, other);
    ck_assert_msg(g_str_equal(got, expected), "the order of the modules matters:\n%.3000s", got);
    return status;
}

treaty_fom *load_texts(const treaty_fom *base, const char *const *texts)
{
    treaty_fom *fom = NULL;
    assert_ok(try_load(&fom, base, texts));
    return fom;
}

char *read_data(const char *name)
{
    g_autofree char *path = g_build_filename(source_path("tests/fom/data"), name, NULL);
    char *text = NULL;
    ck_assert(g_file_get_contents(path, &text, NULL, NULL));
    return text;
}

treaty_fom *load_data(const char *name)
{
    g_autofree char *text = read_data(name);
    return LOAD(text);
}

GBytes *from_hex(const char *hex)
{
    GString *bytes = g_string_new(NULL);
    for (hex += strspn(hex, " "); *hex; hex += 2 + strspn(hex + 2, " "))
        g_string_append_c(bytes, *hex == '_' ? 0
                                             : g_ascii_xdigit_value(hex[0]) * 16 +
                                                   g_ascii_xdigit_value(hex[1]));
    return g_string_free_to_bytes(bytes);
}

GPtrArray *read_layouts(void)
{
    g_autofree char *text = read_data("layouts.txt");
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    GPtrArray *rows = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
    for (char **line = lines; *line; line++) {
        if (!**line || **line == '#')
            continue;
        char **row = g_strsplit(*line, "|", 3);
        for (char **cell = row; *cell; cell++)
            g_strstrip(*cell);
        g_ptr_array_add(rows, row);
    }
    ck_assert_uint_gt(rows->len, 0);
    return rows;
}

const treaty_member_info *attribute_of(const treaty_fom *fom, const char *class, const char *name)
{
    const treaty_member_info *info = treaty_fom_member(
        fom, treaty_fom_find_member(fom, treaty_fom_find_object_class(fom, class), name));
    ck_assert_msg(info, "%s", treaty_error_message());
    return info;
}
