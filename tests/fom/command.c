/* `treaty fom`, the headers that it generates, and the schema for the marks. */
#include <libxml/parser.h>
#include <libxml/xmlschemas.h>

#include "tests/fom/fixture.h"

#define DATA(name) source_path("tests/fom/data/" name)
#define FOM(...) process_run(WORDS(build_path("treaty"), "fom", __VA_ARGS__), NULL)
#define WARNINGS "-Wall", "-Wextra", "-Wpedantic", "-Wconversion", "-Wshadow", "-Werror"

START_TEST(strict_makes_warnings_errors)
{
    const char *path = scratch_file("tile.xml", TILE_X("dataType='int'"));
    g_autoptr(process) lenient = FOM("check", path);
    g_autoptr(process) strict = FOM("check", "--strict", path);
    g_autoptr(process) noted = FOM("check", "--strict", DATA("types.xml"));
    assert_exit(lenient, 0);
    assert_contains(lenient->err, "tile.xml:2: warning: ");
    assert_exit(strict, 1);
    assert_contains(strict->err, "tile.xml:2: error: ");
    assert_exit(noted, 0);
    assert_contains(noted->err, "note: array Packed has the encoding \"Huffman\"");
    ck_assert_ptr_null(strstr(noted->err, "Packed is an HLAfixedArray"));
}
END_TEST

static const char *const misuses[][4] = {{NULL},
                                         {"polish", "a.xml"},
                                         {"check"},
                                         {"show", "--json", "--dot", "a.xml"},
                                         {"header", "--prefix=9", "a.xml"}};

START_TEST(wrong_usage_exits_with_2)
{
    g_autoptr(process) run = FOM(misuses[_i][0], misuses[_i][1], misuses[_i][2], misuses[_i][3]);
    assert_exit(run, 2);
}
END_TEST

START_TEST(a_failed_merge_leaves_the_output_alone)
{
    const char *output = scratch_path("merged.xml");
    g_autoptr(process) merge = FOM("merge", "-o", output, DATA("farm.xml"), DATA("farm.fed"));
    g_autoptr(process) failure = FOM("merge", "-o", output, scratch_file("bad.fed", "(FED"));
    g_autoptr(process) show = FOM("show", output);
    assert_exit(merge, 0);
    assert_exit(failure, 1);
    ck_assert_str_eq(show->out,
                     "HLAobjectRoot\n"
                     "  - HLAprivilegeToDeleteObject: opaque\n"
                     "  Animal\n"
                     "    - position: Position\n"
                     "    Chèvre\n"
                     "      - hay: HLAinteger32BE, cumulative, min 0, max 9, group diet\n"
                     "    Hen\n"
                     "      - eggs: opaque, receive order\n"
                     "HLAinteractionRoot\n"
                     "  Bleat, receive order\n"
                     "    - words: HLAunicodeString\n");
}
END_TEST

START_TEST(names_stay_text_in_json_and_pictures)
{
    g_autoptr(process) json = FOM("show", "--json", DATA("names.xml"), DATA("farm.xml"));
    assert_contains(json->out, "{\"name\":\"A\\\"\\\\N\\u003c/b>\"");
    assert_contains(
        json->out,
        "{\"name\":\"Animal.Chèvre\",\"handle\":4,\"attributes\":[\n  {\"name\":\"position\"");
    g_autoptr(process) dot = FOM("show", "--dot", DATA("names.xml"));
    assert_contains(dot->out, "c2 [label=<<b>A&#34;\\\\N&lt;/b&gt;</b>");
    assert_contains(dot->out, "c1 -> c2");
}
END_TEST

START_TEST(a_picture_shortens_what_graphviz_would_refuse)
{
    g_autofree char *name = g_strnfill(4000, '"');
    g_autofree char *module = g_strdup_printf(MODULE("<objectClass name='%s'/>"), name);
    g_autoptr(process) dot = FOM("show", "--dot", scratch_file("long.xml", module));
    assert_contains(dot->out, "&#34;...</b>");
    ck_assert_uint_lt(strlen(dot->out), 16384);
}
END_TEST

/* The listener has the class and the variant record, and the sender the alternative. */
START_TEST(founders_exchange_a_value_that_neither_defines_alone)
{
    const char *base = scratch_file(
        "base.xml",
        MODULE("<objectClass name='Tile'><attribute name='x' dataType='Motion'/></objectClass>"
               "<enumeratedData name='Gait' representation='HLAoctet'>"
               "<enumerator name='Still' value='0'/></enumeratedData>"
               "<variantRecordData name='Motion' discriminant='gait' dataType='Gait' "
               "encoding='HLAextendableVariantRecord'><alternative enumerator='Still'/>"
               "</variantRecordData>"));
    const char *extension = scratch_file(
        "extension.xml",
        MODULE("<enumeratedData name='Gait'><enumerator name='Sliding' value='4'/></enumeratedData>"
               "<fixedRecordData name='Slide'><field name='turns' dataType='HLAinteger16BE'/>"
               "<field name='speed' dataType='HLAfloat64BE'/></fixedRecordData>"
               "<variantRecordData name='Motion'>"
               "<alternative enumerator='Sliding' name='slide' "
               "dataType='Slide'/></variantRecordData>"));
    const char *federate = build_path("tests/fom/exchanger");
    g_autoptr(process) run =
        process_run(WORDS(build_path("treaty"), "run", "--no-prefix", federate, "Tile", "x", "",
                          "-", base, ":", federate, "Tile", "x", "slide.speed", "12.5", extension),
                    NULL);
    assert_exit(run, 0);
    ck_assert_str_eq(run->out, "{\"gait\":\"Sliding\",\"slide\":{\"turns\":0,\"speed\":12.5}}\n");
}
END_TEST

static void generate_header(const char *module)
{
    g_autoptr(process) header = FOM("header", "-o", scratch_path("model.h"), module);
    assert_exit(header, 0);
}

START_TEST(a_header_compiles_whatever_the_names)
{
    generate_header(DATA("names.xml"));
    const char *source = scratch_file("use.c", "#include \"model.h\"\n");
    g_autoptr(process) compile =
        process_run(WORDS("cc", "-std=c99", WARNINGS, "-fsyntax-only", source), NULL);
    assert_exit(compile, 0);
}
END_TEST

/* Each row must decode, encode to the same bytes, and be refused with a byte more. */
static char *header_test_program(void)
{
    GString *program = g_string_new(
        "#include <assert.h>\n#include \"model.h\"\n"
        "#define ROW(T, text, closed) do { T v; char out[64]; size_t n = sizeof text - 1; \\\n"
        "  assert(T##_decode(&v, text, n)); assert(T##_encode(&v, NULL, 0) == n); \\\n"
        "  T##_encode(&v, out, sizeof out); assert(!memcmp(out, text, n)); T##_free(&v); \\\n"
        "  assert(!closed || !T##_decode(&v, text \"x\", n + 1)); } while (0)\n"
        "int main(void) {\n"
        "  fom_Motion m;\n"
        "  assert(fom_Motion_decode(&m, \"\\5\\0\\0\\0\\0\\0\\0\\0\\x40\\0\\0\\0\\0\\0\\0\\0\", "
        "16));\n"
        "  assert(m.gear == fom_Gear_Second && m.as.speed == 2);\n"
        "  fom_Route r;\n"
        "  assert(!fom_Route_decode(&r, \"\\x7f\\xff\\xff\\xff\", 4));\n");
    g_autoptr(GPtrArray) rows = read_layouts();
    for (guint i = 0; i < rows->len; i++) {
        char **row = rows->pdata[i];
        g_autoptr(GBytes) bytes = from_hex(row[2]);
        g_string_append_printf(program, "  ROW(fom_%s, \"", row[0]);
        for (size_t j = 0; j < g_bytes_get_size(bytes); j++)
            g_string_append_printf(program, "\\x%02x",
                                   ((const uint8_t *)g_bytes_get_data(bytes, NULL))[j]);
        g_string_append_printf(program, "\", %d);\n", !g_str_equal(row[0], "Parcel"));
    }
    return g_string_free(g_string_append(program, "}\n"), FALSE);
}

START_TEST(a_header_agrees_with_the_layouts)
{
    generate_header(DATA("types.xml"));
    g_autofree char *text = header_test_program();
    const char *program = scratch_path("use");
    g_autoptr(process) compile = process_run(
        WORDS("cc", "-std=c99", WARNINGS, "-o", program, scratch_file("use.c", text)), NULL);
    assert_exit(compile, 0);
    g_autoptr(process) run = process_run(WORDS(program), NULL);
    assert_exit(run, 0);
}
END_TEST

static const struct {
    const char *mark, *value;
    bool valid;
} marks[] = {{"kind", "cumulative", true}, {"kind", "shared", false}, {"min", "-1.5e3", true},
             {"max", "INF", false},        {"group", "diet", true},   {"group", "", false}};

START_TEST(the_schema_knows_the_marks)
{
    g_autofree char *text = g_strdup_printf("<%s xmlns='urn:treaty:fom:1'>%s</%s>", marks[_i].mark,
                                            marks[_i].value, marks[_i].mark);
    xmlSchemaParserCtxt *parser = xmlSchemaNewParserCtxt(source_path("fom/treaty-fom-1.xsd"));
    xmlSchema *schema = xmlSchemaParse(parser);
    ck_assert_ptr_nonnull(schema);
    xmlSchemaValidCtxt *validator = xmlSchemaNewValidCtxt(schema);
    xmlDoc *document = xmlReadDoc((const xmlChar *)text, NULL, NULL, 0);
    ck_assert_int_eq(xmlSchemaValidateDoc(validator, document) == 0, marks[_i].valid);
    xmlFreeDoc(document);
    xmlSchemaFreeValidCtxt(validator);
    xmlSchemaFree(schema);
    xmlSchemaFreeParserCtxt(parser);
}
END_TEST

Suite *command_suite(void)
{
    Suite *suite = suite_create("command");
    TCase *tests = add_case(suite, "command");
    tcase_add_test(tests, strict_makes_warnings_errors);
    tcase_add_loop_test(tests, wrong_usage_exits_with_2, 0, G_N_ELEMENTS(misuses));
    tcase_add_test(tests, a_failed_merge_leaves_the_output_alone);
    tcase_add_test(tests, names_stay_text_in_json_and_pictures);
    tcase_add_test(tests, a_picture_shortens_what_graphviz_would_refuse);
    tcase_add_test(tests, founders_exchange_a_value_that_neither_defines_alone);
    tcase_add_test(tests, a_header_compiles_whatever_the_names);
    tcase_add_test(tests, a_header_agrees_with_the_layouts);
    tcase_add_loop_test(tests, the_schema_knows_the_marks, 0, G_N_ELEMENTS(marks));
    return suite;
}
