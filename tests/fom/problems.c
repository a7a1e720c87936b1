/* What each mistake within one module is told. */
#include "tests/fom/fixture.h"

#define COUNTER(marks) TILE_X("dataType='HLAinteger16BE' treaty:kind='cumulative' " marks)
#define ENUM(content)                                                                              \
    "<enumeratedData name='E' representation='HLAoctet'>" content "</enumeratedData>"
#define VARIANT(alternative)                                                                       \
    MODULE(ENUM("<enumerator name='Small' value='1'/>") "<variantRecordData name='V' "             \
                                                        "dataType='E'><alternative " alternative   \
                                                        "/></variantRecordData>")

static const char *const errors[][2] = {
    {"hello", "a.xml:1: error: this is neither FOM XML nor an HLA 1.3 file"},
    {"(DIF HLA-OMT v1.3 (Type Single))\n(ObjectModel)", "OMT file, which only documents"},
    {"<!DOCTYPE a [<!ENTITY e '\n\n<attribute/>'>]>" MODULE(TILE("\n&e;")),
     "a.xml:5: error: this attribute"},
    {"<!DOCTYPE a [<!ENTITY e '<attribute>'>]>" MODULE(TILE("\n&e;")),
     "a.xml:3: error: malformed XML"},
    {"<!DOCTYPE a [<!ENTITY e '&e;'>]>" MODULE("&e;"), "a.xml:2: error: malformed XML"},
    {"(FED (objects (class \x81\x8F)))", "is in an unknown encoding"},
    {"<html/>", "not <objectModel>"},
    {"\n\n" MODULE("<objects>"), "a.xml:4: error: malformed XML"},
    {"<?xml version='1.0' encoding='Klingon'?><objectModel/>", "\"Klingon\" is unknown"},
    {MODULE("<objectClass name='Ch\xE8vre'/>"),
     "a.xml:2: error: the name \"Chèvre\" is in an unknown"},
    {MODULE("<objectClass name='Chèvre'/>\n<!-- \xEB -->"), "as line 3 is not UTF-8"},
    {"(FED\n(objects (class A)", "a.xml:2: error: \"(objects\" is never closed"},
    {"(FED (objects))\n)", "a.xml:2: error: text follows the end"},
    {MODULE(TILE("<attribute/>")), "this attribute of object class Tile has no name"},
    {TILE_X("treaty:kind='exlcusive'"), "did you mean \"exclusive\"?"},
    {TILE_X("treaty:kind='shared'"), "use one of owned, viewable"},
    {TILE_X("treaty:kind=''"), "an empty treaty:kind"},
    {TILE_X("treaty:gruop='a'"), "did you mean \"treaty:group\"?"},
    {MODULE("<objectClass name='A' treaty:kind='static'/>"), "belongs on an <attribute>"},
    {"<objectModel>" TILE("<attribute name='x' treaty:kind='static'/>") "</objectModel>",
     "needs xmlns:treaty=\"urn:treaty:fom:1\""},
    {TILE_X("xmlns:t='urn:treaty:fom:2' t:kind='static'"), "urn:treaty:fom:2, but this Treaty"},
    {TILE_X("dataType='HLAboolean' treaty:kind='cumulative'"),
     "needs an integer or floating-point"},
    {TILE_X("dataType='HLAcount' treaty:min='0'"), "needs treaty:kind=\"cumulative\""},
    {COUNTER("treaty:min='0.5'"), "not a whole number that fits HLAinteger16BE"},
    {COUNTER("treaty:max='32768'"), "not a whole number that fits"},
    {COUNTER("treaty:min='2' treaty:max='-2'"), "the lower treaty:max -2"},
    {TILE_X("dataType='HLAfloat64BE' treaty:kind='cumulative' treaty:max='nan'"), "not a decimal"},
    {MODULE(TILE("<attribute name='x' dataType='HLAcount'/>\n<objectClass name='Sub'><attribute "
                 "name='x' dataType='HLAbyte'/></objectClass>")),
     "a.xml:3: error: attribute Tile.x has datatype HLAbyte here"},
};

START_TEST(errors_name_their_place_and_cause)
{
    treaty_fom *fom = NULL;
    assert_fails(try_load(&fom, NULL, WORDS(errors[_i][0])), TREATY_ERROR_FOM, errors[_i][1]);
    ck_assert_ptr_null(fom);
}
END_TEST

static const char *const warnings[][2] = {
    {TILE_X("\n\ndataType='HLAfloat64be'"),
     "a.xml:2: warning: attribute Tile.x has the undefined datatype \"HLAfloat64be\", so its "
     "values are opaque bytes; did you mean \"HLAfloat64BE\"?"},
    {TILE_X("order='Recieve'"), "did you mean \"Receive\"?"},
    {TILE_X("kind='static'"), "did you mean \"treaty:kind\"?"},
    {TILE_X("order='Receive' treaty:kind='exclusive'"), "so its order is TimeStamp"},
    {TILE_X("dimensions='Area'"), "undefined dimension \"Area\""},
    {TILE_X("semantics='\xA9'"), "byte 0xA9 is not UTF-8"},
    {"(FED) ; Shift JIS: \x81\x41\x90\x9D", "byte 0x81 is not UTF-8"},
    {TILE_X("dataType='a&#x9B;b&#x202E;c&#10;d'"), "datatype \"a b c d\""},
    {MODULE(TILE("<name>Slab</name>")), "Tile has a second name"},
    {MODULE("<interactionClass name='I'><parameter name='p'><updateType/></parameter>"
            "</interactionClass>"),
     "\"updateType\" means nothing in this parameter and is ignored (federate"},
    {MODULE("<basicData name='HLAboolean' size='8'/>"), "that name in the standard"},
    {MODULE(TILE("<atribute name='x'/>")), "did you mean \"attribute\"?"},
    {MODULE("<interaction/>"), "did you mean \"interactions\"?"},
    {MODULE("<objectClass name='HLAobjectRot'/>"), "did you mean \"HLAobjectRoot\"?"},
    {"(FED (objects (clas A)))", "did you mean \"class\"?"},
    {MODULE("<basicData name='B' size='-8'/>"), "has the size \"-8\""},
    {MODULE("<basicData size='8'/>"), "this basic datatype has no name"},
    {MODULE("<simpleData name='S'/>"), "S has no representation"},
    {MODULE("<simpleData name='S' representation='HLAboolean'/>"), "not a basic datatype"},
    {MODULE("<simpleData name='S' representation='S'/>"), "does not end"},
    {MODULE("<simpleData name='HLAbyte' representation='HLAoctetPairBE'/>"),
     "HLAoctet in the standard"},
    {MODULE(ENUM("")), "has no enumerators"},
    {MODULE(ENUM("<enumerator name='A' value='one'/>")), "\"one\", which is not an integer"},
    {MODULE(ENUM("<enumerator name='A' value='256'/>")), "does not fit HLAoctet; it is ignored"},
    {MODULE(ENUM("<enumerator name='A' value='-1'/>")), "stand for the same bits"},
    {MODULE("<arrayData name='A' dataType='HLAbyte' cardinality='four'/>"), "cardinality \"four\""},
    {MODULE("<arrayData name='A' dataType='HLAbyte' cardinality='1' encoding='HLAfixdArray'/>"),
     "did you mean \"HLAfixedArray\"?"},
    {MODULE("<arrayData name='A' dataType='HLAcount' cardinality='2000000000'/>"),
     "limit on a value's size"},
    {MODULE("<fixedRecordData name='R'><field name='f'/></fixedRecordData>"),
     "R.f has no datatype"},
    {MODULE("<fixedRecordData name='R'><field name='f' dataType='R'/></fixedRecordData>"),
     "contains itself"},
    {VARIANT("enumerator='Smal' name='a' dataType='E'"), "did you mean \"Small\"?"},
    {VARIANT("name='a' dataType='E'"), "has no enumerator"},
};

START_TEST(what_can_run_loads_with_a_warning)
{
    g_autoptr(treaty_fom) fom = LOAD(warnings[_i][0]);
    assert_contains(treaty_fom_warnings(fom), warnings[_i][1]);
}
END_TEST

#define LENGTHLESS(element)                                                                        \
    MODULE(                                                                                        \
        "<fixedRecordData name='Outer'><field name='f' dataType='A'/></fixedRecordData>"           \
        "<arrayData name='A' dataType='R' cardinality='Dynamic' encoding='RPRlengthlessArray'/>"   \
        "<fixedRecordData name='R'><field name='f' dataType='" element "'/></fixedRecordData>"     \
        "<simpleData name='S' representation='int'/>")

static const char *const reasons[][2] = {
    {LENGTHLESS("S"), "undefined representation \"int\""},
    {LENGTHLESS("HLAtoken"), "neither a count nor elements with a size"},
};

START_TEST(an_opaque_datatype_gives_the_first_cause)
{
    g_autoptr(treaty_fom) fom = LOAD(reasons[_i][0]);
    assert_contains(treaty_datatype_describe(treaty_fom_find_datatype(fom, "Outer"))->opaque_reason,
                    reasons[_i][1]);
}
END_TEST

START_TEST(all_errors_come_at_once)
{
    treaty_fom *fom = NULL;
    assert_fails(try_load(&fom, NULL, WORDS("(FED", COUNTER("treaty:min='a'\ntreaty:max='b'"))),
                 TREATY_ERROR_FOM, "a.xml:1: error");
    assert_contains(treaty_error_message(), "treaty:min \"a\"");
    assert_contains(treaty_error_message(), "treaty:max \"b\"");
}
END_TEST

START_TEST(a_class_has_at_most_15_groups)
{
    g_autoptr(GString) text =
        g_string_new("<objectModel xmlns:treaty='urn:treaty:fom:1'><objectClass name='Tile'>");
    for (int i = 0; i < 15; i++)
        g_string_append_printf(text, "<attribute name='a%d' treaty:group='g%d'/>", i, i);
    g_string_append(text, "</objectClass></objectModel>");
#define SUBCLASS(group)                                                                            \
    MODULE(TILE("<objectClass name='Sub'><attribute name='b' treaty:group='" group                 \
                "'/></objectClass>"))
    g_autoptr(treaty_fom) fom = LOAD(text->str, SUBCLASS("g3"));
    ck_assert_str_eq(attribute_of(fom, "Sub", "b")->group, "g3");
    treaty_fom *refused = NULL;
    assert_fails(try_load(&refused, NULL, WORDS(text->str, SUBCLASS("more"))), TREATY_ERROR_FOM,
                 "at most 15 named groups");
}
END_TEST

Suite *problem_suite(void)
{
    Suite *suite = suite_create("problems");
    TCase *tests = add_case(suite, "problems");
    tcase_add_loop_test(tests, errors_name_their_place_and_cause, 0, G_N_ELEMENTS(errors));
    tcase_add_loop_test(tests, what_can_run_loads_with_a_warning, 0, G_N_ELEMENTS(warnings));
    tcase_add_loop_test(tests, an_opaque_datatype_gives_the_first_cause, 0, G_N_ELEMENTS(reasons));
    tcase_add_test(tests, all_errors_come_at_once);
    tcase_add_test(tests, a_class_has_at_most_15_groups);
    return suite;
}
