/* Formats, encodings, untidy files and limits. */
#include "tests/fom/fixture.h"

static void assert_same_model(const treaty_fom *a, const treaty_fom *b)
{
    g_autofree char *first = json_of(a);
    g_autofree char *second = json_of(b);
    ck_assert_str_eq(first, second);
}

START_TEST(reads_1516_2010)
{
    g_autoptr(treaty_fom) fom = load_data("farm.xml");
    ck_assert_str_eq(treaty_fom_warnings(fom), "");
    const treaty_member_info *hay = attribute_of(fom, "Animal.Chèvre", "hay");
    ck_assert_int_eq(hay->kind, TREATY_CUMULATIVE);
    ck_assert_str_eq(hay->min, "0");
    ck_assert_str_eq(hay->max, "9");
    ck_assert_str_eq(hay->group, "diet");
    ck_assert(!hay->receive_order);
    ck_assert_ptr_eq(attribute_of(fom, "Chèvre", "position"),
                     attribute_of(fom, "Animal", "position"));
    ck_assert(
        treaty_fom_class(fom, treaty_fom_find_interaction_class(fom, "Bleat"))->receive_order);
}
END_TEST

START_TEST(reads_fed_by_content)
{
    g_autoptr(treaty_fom) fom = load_data("farm.fed");
    ck_assert_str_eq(treaty_fom_warnings(fom), "");
    ck_assert(attribute_of(fom, "Animal.Hen", "eggs")->receive_order);
    ck_assert_ptr_null(attribute_of(fom, "Hen", "position")->datatype);
    ck_assert_uint_eq(attribute_of(fom, "Hen", "HLAprivilegeToDeleteObject")->declared_in, 1);
    g_autofree char *xml = xml_of(fom);
    assert_contains(xml, "<dimension>Field</dimension>");
    assert_contains(xml, "<transportation>HLAbestEffort</transportation>");
}
END_TEST

static const char *const untidy[] = {
    /* 1516-2010 with a root; 2025; an unofficial namespace; a prefix */
    "<objectModel xmlns='http://standards.ieee.org/IEEE1516-2010'><objects><objectClass>"
    "<name>HLAobjectRoot</name><objectClass><name>Tile</name><attribute><name>x</name>"
    "<order>Receive</order></attribute></objectClass></objectClass></objects></objectModel>",
    "<objectModel xmlns='http://standards.ieee.org/IEEE1516-2025'><objectClass name='Tile'>"
    "<attribute name='x' order='Receive'><valueRequired>true</valueRequired></attribute>"
    "</objectClass></objectModel>",
    "<objectModel xmlns='urn:elsewhere'><objectClass name='Tile'>"
    "<attribute name='x' order='Receive'/></objectClass></objectModel>",
    "<h:objectModel xmlns:h='urn:h'><h:objectClass name='Tile'><h:attribute name='x' "
    "order='Receive'/></h:objectClass></h:objectModel>",
    /* Letter case, space, comments and CDATA */
    "\n \n<?xml version='1.0'?><OBJECTMODEL><Objects><ObjectClass Name='objectroot'><objectclass>"
    "<name>\n Ti<!-- -->le\xC2\xA0</name><attribute><name><![CDATA[x]]></name><order> RECEIVE "
    "</order></attribute></objectclass></ObjectClass></Objects></OBJECTMODEL>\n\x1A",
    /* A DTD that is not there, an undeclared prefix, and another tool's extension */
    "<!DOCTYPE objectModel SYSTEM 'hla.dtd'><objectModel xsi:type='a' xmlns:z='urn:z'>"
    "<objectClass name='Tile'><z:attribute name='y'/>"
    "<attribute name='x' order='Receive' z:order='No'/></objectClass></objectModel>",
    /* The file's own entities: nested, as an XML attribute, as text, and holding elements */
    "<!DOCTYPE objectModel [<!ENTITY i 'i'><!ENTITY t 'T&i;le'><!ENTITY o '<order>Rece&i;ve"
    "</order>'><!ENTITY x '<attribute name=\"x\">&o;</attribute>'>]><objectModel xmlns='urn:h'>"
    "<objectClass name='&t;'/><objectClass><name>&t;</name>&x;</objectClass></objectModel>",
    /* The name in the ways of two editions, and a routing space as CERTI writes it */
    "<objectModel><objectClass name='Tile'><name>Tile</name>"
    "<attribute name='x' order='Receive' dimensions='X'/></objectClass>"
    "<routingSpace><name>Geo</name><dimension name='X'/></routingSpace></objectModel>",
    "(fed ; comment (\r(OBJECTS(Class Tile(Attribute \"x\" FED_RELIABLE FED_RECEIVE))))",
};

START_TEST(untidy_files_give_the_same_model)
{
    g_autoptr(treaty_fom) clean = LOAD(TILE_X("order='Receive'"));
    g_autoptr(treaty_fom) fom = LOAD(untidy[_i]);
    ck_assert_str_eq(treaty_fom_warnings(fom), "");
    ck_assert(attribute_of(fom, "Tile", "x")->receive_order);
    assert_same_model(clean, fom);
}
END_TEST

static const struct {
    const char *file, *encoding, *from, *to;
    bool mark;
} savings[] = {
    {"farm.xml", "UTF-8", "\n", "\r\n", true},
    {"farm.xml", "UTF-8", "UTF-8", "UTF-16"},
    {"farm.xml", "UTF-8", "è", "e\xCC\x80"},
    {"farm.xml", "UTF-16LE", "UTF-8", "UTF-16", true},
    {"farm.xml", "UTF-16BE", "\n", "\r"},
    {"farm.xml", "UTF-32LE", "\n", "\n", true},
    {"farm.xml", "ISO-8859-1", "UTF-8", "iso-8859-1"},
    {"farm.xml", "MACINTOSH", "UTF-8", "macintosh"},
    {"farm.fed", "UTF-8", "\n", "\r\n", true},
    {"farm.fed", "UTF-16LE", "\n", "\r\n", true},
};

START_TEST(encodings_give_the_same_model)
{
    g_autofree char *text = read_data(savings[_i].file);
    g_autoptr(treaty_fom) clean = LOAD(text);
    g_autoptr(GString) changed = g_string_new(savings[_i].mark ? "\xEF\xBB\xBF" : "");
    g_string_replace(g_string_append(changed, text), savings[_i].from, savings[_i].to, 0);
    gsize length = 0;
    g_autofree char *bytes =
        g_convert(changed->str, -1, savings[_i].encoding, "UTF-8", NULL, &length, NULL);
    ck_assert_ptr_nonnull(bytes);
    g_autoptr(treaty_fom) fom = NULL;
    assert_ok(treaty_fom_load(&fom, NULL, &(treaty_module){"saved", bytes, length}, 1));
    ck_assert_str_eq(treaty_fom_warnings(fom), "");
    assert_same_model(clean, fom);
}
END_TEST

/* The parser gets its text in pieces, which may end inside a tag, a character or a line end. */
START_TEST(a_long_file_keeps_its_names_and_lines)
{
    g_autoptr(GString) text = g_string_new("<objectModel><objectClass name='Tile'>");
    for (int i = 0; i < 3000; i++)
        g_string_append_printf(text, "<attribute\r\norder='X'><name>温度%d</name></attribute>", i);
    g_string_append(text, "</objectClass></objectModel>");
    g_autoptr(process) check = process_run(
        WORDS(build_path("treaty"), "fom", "check", scratch_file("long.xml", text->str)), NULL);
    g_auto(GStrv) lines = g_strsplit(check->err, "\n", -1);
    ck_assert_uint_gt(g_strv_length(lines), 3000);
    for (int i = 0; i < 3000; i++) {
        g_autofree char *expected =
            g_strdup_printf(":%d: warning: attribute Tile.温度%d has", i + 1, i);
        assert_contains(lines[i], expected);
    }
}
END_TEST

START_TEST(loads_no_entity_and_no_dtd)
{
    const char *entity = scratch_file("entity.txt", "Leaked");
    const char *dtd = scratch_file("model.dtd", "<!ENTITY e 'Leaked'>");
    g_autofree char *direct = g_strdup_printf("[<!ENTITY e SYSTEM '%s'>]", entity);
    g_autofree char *external = g_strdup_printf("SYSTEM '%s'", dtd);
    g_autofree char *parameter = g_strdup_printf("[<!ENTITY %% p SYSTEM '%s'> %%p;]", dtd);
    g_autofree char *nested = g_strdup_printf("[<!ENTITY f SYSTEM '%s'><!ENTITY e '&f;'>]", entity);
    const char *doctypes[] = {direct, external, parameter, nested};
    for (size_t i = 0; i < G_N_ELEMENTS(doctypes); i++) {
        g_autofree char *text = g_strdup_printf(
            "<!DOCTYPE objectModel %s>" MODULE("<objectClass><name>&e;</name></objectClass>"),
            doctypes[i]);
        treaty_fom *fom = NULL;
        assert_fails(try_load(&fom, NULL, WORDS(text)), TREATY_ERROR_FOM, "is not expanded");
    }
}
END_TEST

START_TEST(references_are_expanded_once)
{
    g_autoptr(treaty_fom) fom =
        LOAD("<!DOCTYPE objectModel [<!ENTITY e 'e&amp;'>]><objectModel><objectClass name='Tile'>"
             "<attribute name='&amp;#38;&#38;&e;&e;'/><attribute><name>&e;&amp;e;&e;</name>"
             "</attribute></objectClass></objectModel>");
    attribute_of(fom, "Tile", "&#38;&e&e&");
    attribute_of(fom, "Tile", "e&&e;e&");
}
END_TEST

START_TEST(entities_cannot_multiply_a_file)
{
    g_autoptr(GString) text = g_string_new("<!DOCTYPE objectModel [<!ENTITY e0 'ha'>");
    for (int i = 1; i <= 15; i++) {
        g_string_append_printf(text, "<!ENTITY e%d '", i);
        for (int j = 0; j < 10; j++)
            g_string_append_printf(text, "&e%d;", i - 1);
        g_string_append(text, "'>");
    }
    g_string_append(text, _i ? "]><objectModel>&e15;</objectModel>" : "]><objectModel a='&e15;'/>");
    /* Whether Treaty's limit or libxml2's comes first depends on its version. */
    treaty_fom *fom = NULL;
    ck_assert_int_ne(try_load(&fom, NULL, WORDS(text->str)), TREATY_OK);
    assert_contains(treaty_error_message(), "entit");
}
END_TEST

START_TEST(text_is_used_in_place_of_the_file)
{
    const char *path = scratch_file("real.xml", TILE_X(""));
    g_autoptr(treaty_fom) from_text = NULL;
    g_autoptr(treaty_fom) from_file = NULL;
    assert_ok(treaty_fom_load(&from_text, NULL, &(treaty_module){path, MODULE("")}, 1));
    assert_ok(treaty_fom_load(&from_file, NULL, &(treaty_module){path}, 1));
    ck_assert_uint_eq(treaty_fom_member_count(from_text), 0);
    ck_assert_uint_eq(treaty_fom_member_count(from_file), 1);
    treaty_fom *none = NULL;
    assert_fails(treaty_fom_load(&none, NULL, &(treaty_module){path, ""}, 1), TREATY_ERROR_FOM,
                 "empty");
    assert_fails(treaty_fom_load(&none, NULL, &(treaty_module){scratch_path("absent.xml")}, 1),
                 TREATY_ERROR_FOM, "absent.xml: error: cannot open it");
    assert_fails(treaty_fom_load(&none, NULL, &(treaty_module){0}, 1), TREATY_ERROR_ARGUMENT,
                 "neither");
}
END_TEST

static const struct {
    const char *start, *repeated, *end, *message;
    size_t count;
} excesses[] = {
    {"<objectModel>", "<objectClass name='A'>", "", "100 levels", 5000},
    {"(FED ", "(class A ", "", "100 levels", 5000},
    {"<objectModel ", "a='>' ", "/>", "1000 attributes", 5000},
    {"<!DOCTYPE a [<!ENTITY e '&#60;a ", "a=&#39;&#39; ", "/>'>]><a>&e;</a>", "1000 attributes",
     5000},
    {"<!DOCTYPE a [", "<!ENTITY e ''>", "]><a/>", "1000 attributes and entities", 1001},
    {"<!DOCTYPE a [<!ENTITY e ''>]><a b='", "&e;   ", "'/>", "100000 references", 100001},
    {"<objectModel>",
     "<a xmlns:a='a' xmlns:b='b' xmlns:c='c' xmlns:d='d' xmlns:e='e' xmlns:f='f' "
     "xmlns:g='g' xmlns:h='h' xmlns:i='i' xmlns:j='j' xmlns:k='k'>",
     "", "1000 namespaces", 95},
    {"<objectModel><objectClass name='", "long", "'/></objectModel>", "4096 bytes", 1025},
};

START_TEST(refuses_input_past_a_limit)
{
    g_autoptr(GString) text = g_string_new(excesses[_i].start);
    for (size_t i = 0; i < excesses[_i].count; i++)
        g_string_append(text, excesses[_i].repeated);
    g_string_append(text, excesses[_i].end);
    treaty_fom *fom = NULL;
    assert_fails(try_load(&fom, NULL, WORDS(text->str)), TREATY_ERROR_LIMIT, excesses[_i].message);
}
END_TEST

START_TEST(refuses_endless_kinds_of_element)
{
    g_autoptr(GString) text = g_string_new("<objectModel>");
    for (int i = 0; i < 25000; i++)
        g_string_append_printf(text, "<other:e%d/>", i);
    treaty_fom *fom = NULL;
    assert_fails(try_load(&fom, NULL, WORDS(g_string_append(text, "</objectModel>")->str)),
                 TREATY_ERROR_LIMIT, "20000 kinds");
}
END_TEST

START_TEST(refuses_a_module_past_the_size_limit)
{
    size_t length = (64 << 20) + 1;
    g_autofree char *text = g_malloc0(length);
    treaty_fom *fom = NULL;
    assert_fails(treaty_fom_load(&fom, NULL, &(treaty_module){"big", text, length}, 1),
                 TREATY_ERROR_LIMIT, "64 MiB");
}
END_TEST

START_TEST(a_long_chain_of_datatypes_becomes_opaque_at_the_limit)
{
    g_autoptr(GString) text =
        g_string_new("<objectModel><simpleData name='T0' representation='HLAoctet'/>");
    for (int i = 1; i <= 2000; i++)
        g_string_append_printf(text, "<arrayData name='T%d' dataType='T%d' cardinality='1'/>", i,
                               i - 1);
    g_autoptr(treaty_fom) fom = LOAD(g_string_append(text, "</objectModel>")->str);
    ck_assert_int_eq(treaty_datatype_describe(treaty_fom_find_datatype(fom, "T100"))->kind,
                     TREATY_TYPE_ARRAY);
    assert_contains(treaty_datatype_describe(treaty_fom_find_datatype(fom, "T101"))->opaque_reason,
                    "nesting");
}
END_TEST

static gpointer load_repeatedly(gpointer text)
{
    char *xml = NULL;
    for (int i = 0; i < 20; i++) {
        g_autoptr(treaty_fom) fom = NULL;
        g_clear_pointer(&xml, g_free);
        if (treaty_fom_load(&fom, NULL, &(treaty_module){"farm", text}, 1) ||
            treaty_fom_write(fom, &xml))
            return NULL;
    }
    return xml;
}

START_TEST(threads_load_at_once)
{
    g_autofree char *text = read_data("farm.xml");
    GThread *threads[4];
    for (size_t i = 0; i < G_N_ELEMENTS(threads); i++)
        threads[i] = g_thread_new("load", load_repeatedly, text);
    g_autofree char *expected = load_repeatedly(text);
    for (size_t i = 0; i < G_N_ELEMENTS(threads); i++) {
        g_autofree char *xml = g_thread_join(threads[i]);
        ck_assert(xml && g_strcmp0(xml, expected) == 0);
    }
}
END_TEST

Suite *read_suite(void)
{
    Suite *suite = suite_create("read");
    TCase *tests = add_case(suite, "read");
    tcase_add_test(tests, reads_1516_2010);
    tcase_add_test(tests, reads_fed_by_content);
    tcase_add_loop_test(tests, untidy_files_give_the_same_model, 0, G_N_ELEMENTS(untidy));
    tcase_add_loop_test(tests, encodings_give_the_same_model, 0, G_N_ELEMENTS(savings));
    tcase_add_test(tests, a_long_file_keeps_its_names_and_lines);
    tcase_add_test(tests, loads_no_entity_and_no_dtd);
    tcase_add_test(tests, references_are_expanded_once);
    tcase_add_loop_test(tests, entities_cannot_multiply_a_file, 0, 2);
    tcase_add_test(tests, text_is_used_in_place_of_the_file);
    tcase_add_loop_test(tests, refuses_input_past_a_limit, 0, G_N_ELEMENTS(excesses));
    tcase_add_test(tests, refuses_endless_kinds_of_element);
    tcase_add_test(tests, refuses_a_module_past_the_size_limit);
    tcase_add_test(tests, a_long_chain_of_datatypes_becomes_opaque_at_the_limit);
    tcase_add_test(tests, threads_load_at_once);
    return suite;
}
