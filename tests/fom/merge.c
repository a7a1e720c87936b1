/* Merging modules, extending a running model, and writing the result. */
#include "tests/fom/fixture.h"

#define ENUM(name, value)                                                                          \
    "<enumeratedData name='E' representation='HLAoctet'><enumerator name='" name "' value='" value \
    "'/></enumeratedData>"
#define VARIANT(encoding, enumerator, name)                                                        \
    "<variantRecordData name='V' discriminant='d' dataType='E' encoding='" encoding                \
    "'><alternative enumerator='" enumerator "' name='" name                                       \
    "' dataType='HLAbyte'/></variantRecordData>"
#define EXTENDABLE "HLAextendableVariantRecord"
#define RECORD(field)                                                                              \
    "<fixedRecordData name='R'><field name='" field "' dataType='HLAbyte'/></fixedRecordData>"
#define COUNTER "dataType='HLAcount' treaty:kind='cumulative' "

static const char *const conflicts[][3] = {
    {TILE_X(COUNTER), TILE_X("treaty:kind='exclusive'"),
     "b.xml:2: error: attribute Tile.x is exclusive here (federate \"B\"), but cumulative at "
     "a.xml:2 (federate \"A\")"},
    {TILE_X("dataType='HLAcount'"), TILE_X("dataType='HLAbyte'"), "has datatype HLAbyte here"},
    {TILE_X("order='Receive'"), TILE_X("order='TimeStamp'"), "has order TimeStamp here"},
    {TILE_X(COUNTER "treaty:min='1'"), TILE_X("treaty:min='2'"), "has treaty:min 2 here"},
    {MODULE(ENUM("A", "1")), MODULE(ENUM("A", "2")), "enumerator E.A has value 2 here"},
    {MODULE(ENUM("A", "1")), MODULE(ENUM("B", "0x1")), "calls the value 1 B here"},
    {MODULE(RECORD("a")), MODULE(RECORD("b")), "has field b here"},
    {MODULE(RECORD("a")), MODULE("<arrayData name='R'/>"), "is arrayData here"},
    {MODULE(ENUM("A", "1") VARIANT("HLAvariantRecord", "A", "a")),
     MODULE(ENUM("B", "2") VARIANT("HLAvariantRecord", "B", "b")), "is not an " EXTENDABLE},
    {MODULE(ENUM("A", "1") VARIANT(EXTENDABLE, "A", "a")),
     MODULE(ENUM("B", "2") VARIANT(EXTENDABLE, "A, B", "b")), "gives A the alternative b"},
};

START_TEST(a_conflict_names_both_places)
{
    treaty_fom *fom = NULL;
    assert_fails(try_load(&fom, NULL, WORDS(conflicts[_i][0], conflicts[_i][1])), TREATY_ERROR_FOM,
                 conflicts[_i][2]);
    assert_contains(treaty_error_message(), "b.xml:2: error:");
    assert_contains(treaty_error_message(), "at a.xml:2 (federate \"A\")");
}
END_TEST

START_TEST(what_one_leaves_unsaid_another_may_say)
{
    g_autofree char *fed = read_data("farm.fed");
    g_autofree char *xml = read_data("farm.xml");
    g_autoptr(treaty_fom) fom = LOAD(fed, xml);
    ck_assert_str_eq(treaty_fom_warnings(fom), "");
    ck_assert_ptr_eq(attribute_of(fom, "Hen", "position")->datatype,
                     treaty_fom_find_datatype(fom, "Position"));
    ck_assert_int_eq(attribute_of(fom, "Chèvre", "hay")->kind, TREATY_CUMULATIVE);
}
END_TEST

START_TEST(modules_extend_each_other)
{
    g_autoptr(treaty_fom) fom =
        LOAD(TILE_X("dataType='V'"),
             MODULE(ENUM("A", "1") VARIANT(EXTENDABLE, "A", "a") TILE("<attribute name='y'/>")),
             MODULE(ENUM("B", "2") VARIANT(
                 EXTENDABLE, "B",
                 "b") "<objectClass name='HLAobjectRoot'><attribute name='id'/></objectClass>"));
    ck_assert_str_eq(treaty_fom_warnings(fom), "");
    ck_assert_uint_eq(
        treaty_fom_class(fom, treaty_fom_find_object_class(fom, "Tile"))->member_count, 3);
    g_autofree char *json = NULL;
    assert_ok(treaty_decode_json(attribute_of(fom, "Tile", "x")->datatype, "\2\0\0\0\0\0\0\1\7", 9,
                                 &json));
    ck_assert_str_eq(json, "{\"d\":\"B\",\"b\":7}");
}
END_TEST

#define EXTENSION(enumerator, name)                                                                \
    "<variantRecordData name='V'><alternative enumerator='" enumerator "' name='" name             \
    "' dataType='HLAbyte'/></variantRecordData>"

START_TEST(extensions_need_not_repeat_the_encoding)
{
    const char *first = MODULE(ENUM("A", "1") EXTENSION("A", "a"));
    const char *second = MODULE(ENUM("B", "2") EXTENSION("B", "b"));
    g_autoptr(treaty_fom) fom =
        LOAD(first, second, MODULE(ENUM("C", "3") VARIANT(EXTENDABLE, "C", "c")));
    ck_assert_uint_eq(treaty_datatype_describe(treaty_fom_find_datatype(fom, "V"))->field_count, 4);
    const char *closed = MODULE(ENUM("C", "3") VARIANT("HLAvariantRecord", "C", "c"));
    treaty_fom *refused = NULL;
    assert_fails(try_load(&refused, NULL, WORDS(first, second, closed)), TREATY_ERROR_FOM,
                 "is not an " EXTENDABLE);
}
END_TEST

START_TEST(what_hla_4_predefines_is_written_if_it_is_used)
{
    g_autoptr(treaty_fom) fom =
        LOAD(MODULE(TILE("<attribute name='x' dataType='HLAunsignedInteger8'/>"
                         "<attribute name='y' dataType='HLAfederateReferenceList'/>"
                         "<attribute name='z' dataType='HLAfederateState'/>")));
    ck_assert_str_eq(treaty_fom_warnings(fom), "");
    g_autofree char *state = NULL;
    assert_ok(treaty_decode_json(attribute_of(fom, "Tile", "z")->datatype, "\0\0\0\5", 4, &state));
    ck_assert_str_eq(state, "\"FederateRestoreInProgress\"");
    g_autofree char *xml = xml_of(fom);
    assert_contains(xml, "<name>HLAunsignedInteger8</name>");
    assert_contains(xml, "<name>HLAfederateHandle</name>");
    ck_assert_ptr_null(strstr(xml, "<name>HLAfederateState</name>"));
    ck_assert_ptr_null(strstr(xml, "HLAobjectInstanceHandle"));
}
END_TEST

START_TEST(blank_parts_of_an_identification_are_left_out)
{
    g_autoptr(treaty_fom) fom = LOAD(MODULE(
        "<modelIdentification><name>Tiles</name><poc><pocName/></poc></modelIdentification>"));
    g_autofree char *xml = xml_of(fom);
    assert_contains(xml, "<name>Tiles</name>\n  </modelIdentification>");
}
END_TEST

START_TEST(handles_do_not_depend_on_who_brings_what)
{
    const char *tile = TILE_X("");
    const char *others = MODULE("<objectClass name='Zone'/>" TILE("<attribute name='a'/>"));
    g_autoptr(treaty_fom) one = LOAD(tile, others);
    g_autoptr(treaty_fom) two = LOAD(others, tile, others);
    g_autofree char *first = json_of(one);
    g_autofree char *second = json_of(two);
    ck_assert_str_eq(first, second);
}
END_TEST

START_TEST(an_inherited_member_declared_again_is_the_same)
{
    g_autoptr(treaty_fom) fom = LOAD(
        TILE_X(""), MODULE(TILE("<objectClass name='Sub'><attribute name='x'/></objectClass>")));
    ck_assert_uint_eq(treaty_fom_member_count(fom), 1);
    ck_assert_ptr_eq(attribute_of(fom, "Sub", "x"), attribute_of(fom, "Tile", "x"));
    assert_contains(treaty_fom_warnings(fom), "already inherited");
}
END_TEST

START_TEST(an_extension_keeps_handles_and_outlives_its_base)
{
    g_autofree char *farm = read_data("farm.xml");
    treaty_fom *base = LOAD(farm);
    treaty_class goat = treaty_fom_find_object_class(base, "Chèvre");
    treaty_member hay = treaty_fom_find_member(base, goat, "hay");
    size_t members = treaty_fom_member_count(base);
    g_autoptr(treaty_fom) fom = load_texts(
        base, WORDS(farm, MODULE("<objectClass name='Acorn'/><objectClass name='Animal'><attribute "
                                 "name='age'/></objectClass>")));
    treaty_fom_free(base);
    ck_assert_uint_eq(treaty_fom_find_object_class(fom, "Chèvre"), goat);
    const treaty_class_info *info = treaty_fom_class(fom, goat);
    ck_assert_uint_eq(info->member_count, 3);
    ck_assert_uint_eq(info->members[1], hay);
    ck_assert_uint_eq(info->members[2], members + 1);
    ck_assert_uint_eq(treaty_fom_find_object_class(fom, "Acorn"), treaty_fom_class_count(fom));
    treaty_fom *refused = NULL;
    assert_fails(
        try_load(&refused, fom, WORDS("(FED (interactions (class Bleat reliable timestamp)))")),
        TREATY_ERROR_FOM, "but Receive at a.xml:31 (federate \"A\")");
}
END_TEST

START_TEST(an_untidy_module_may_be_brought_again)
{
    const char *module =
        MODULE(ENUM("A", "1") "<variantRecordData name='V' dataType='E'><alternative "
                              "enumerator='A'/><alternative enumerator='A'/></variantRecordData>");
    g_autoptr(treaty_fom) base = LOAD(module);
    g_autoptr(treaty_fom) fom = load_texts(base, WORDS(module));
    ck_assert_uint_eq(treaty_datatype_describe(treaty_fom_find_datatype(fom, "V"))->field_count, 2);
}
END_TEST

static const char *const changes[][2] = {
    {TILE_X(""), TILE_X("treaty:kind='static'")},
    {TILE_X(""), TILE_X("treaty:group='g'")},
    {TILE_X(""), TILE_X("order='Receive'")},
    {TILE_X(""), TILE_X("dataType='HLAcount'")},
    {TILE_X(COUNTER), TILE_X("treaty:max='4'")},
    {TILE_X("dataType='R'"), MODULE(RECORD("a"))},
    {TILE_X(""), MODULE("<objectClass name='HLAobjectRoot'><attribute name='x'/></objectClass>")},
    {MODULE("<interactionClass name='I'/>"),
     MODULE("<interactionClass name='I' order='Receive'/>")},
};

START_TEST(an_extension_may_not_change_what_is_running)
{
    treaty_fom_free(LOAD(changes[_i][0], changes[_i][1])); /* Founders may bring both */
    g_autoptr(treaty_fom) base = LOAD(changes[_i][0]);
    treaty_fom *refused = NULL;
    assert_fails(try_load(&refused, base, WORDS(changes[_i][1])), TREATY_ERROR_FOM,
                 "the running federation has");
}
END_TEST

static const char *const samples[] = {"farm.xml", "farm.fed", "types.xml", "names.xml"};

START_TEST(what_is_written_reads_back_the_same)
{
    g_autoptr(treaty_fom) fom = load_data(samples[_i]);
    g_autofree char *xml = xml_of(fom);
    g_autoptr(treaty_fom) again = LOAD(xml);
    g_autofree char *rewritten = xml_of(again);
    g_autofree char *json = json_of(fom);
    g_autofree char *json_again = json_of(again);
    ck_assert_str_eq(treaty_fom_warnings(again), "");
    ck_assert(g_str_equal(xml, rewritten));
    ck_assert(g_str_equal(json, json_again));
}
END_TEST

START_TEST(semantics_notes_and_dimensions_are_kept)
{
    g_autofree char *farm = read_data("farm.xml");
    g_autoptr(treaty_fom) fom =
        LOAD(farm,
             MODULE("<objectClass name='Barn' nameNotes='N1'/><note name='N1' semantics='Red.'/>"));
    g_autofree char *xml = xml_of(fom);
    assert_contains(xml, "<semantics>Eats &amp; moves, more or &lt;less&gt;.</semantics>");
    assert_contains(xml, "<upperBound>4</upperBound>");
    /* Both modules call their note N1, and each class must keep its own. */
    const char *const pairs[][2] = {{"Animal", "Fenced in"}, {"Barn", "Red"}};
    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++) {
        g_autofree char *pattern =
            g_strdup_printf("notes=\"(\\w+)\">\\s*<name>%s<.*<label>\\1</label>\\s*<semantics>%s",
                            pairs[i][0], pairs[i][1]);
        ck_assert_msg(g_regex_match_simple(pattern, xml, G_REGEX_DOTALL, 0), "%s", pairs[i][0]);
    }
}
END_TEST

Suite *merge_suite(void)
{
    Suite *suite = suite_create("merge");
    TCase *tests = add_case(suite, "merge");
    tcase_add_loop_test(tests, a_conflict_names_both_places, 0, G_N_ELEMENTS(conflicts));
    tcase_add_test(tests, what_one_leaves_unsaid_another_may_say);
    tcase_add_test(tests, modules_extend_each_other);
    tcase_add_test(tests, extensions_need_not_repeat_the_encoding);
    tcase_add_test(tests, what_hla_4_predefines_is_written_if_it_is_used);
    tcase_add_test(tests, blank_parts_of_an_identification_are_left_out);
    tcase_add_test(tests, handles_do_not_depend_on_who_brings_what);
    tcase_add_test(tests, an_inherited_member_declared_again_is_the_same);
    tcase_add_test(tests, an_extension_keeps_handles_and_outlives_its_base);
    tcase_add_loop_test(tests, an_extension_may_not_change_what_is_running, 0,
                        G_N_ELEMENTS(changes));
    tcase_add_loop_test(tests, what_is_written_reads_back_the_same, 0, G_N_ELEMENTS(samples));
    tcase_add_test(tests, an_untidy_module_may_be_brought_again);
    tcase_add_test(tests, semantics_notes_and_dimensions_are_kept);
    return suite;
}
