/* Values: their bytes, their JSON, and their parts by path. */
#include "tests/fom/fixture.h"

static const treaty_datatype *type_of(const treaty_fom *fom, const char *name)
{
    const treaty_datatype *type = treaty_fom_find_datatype(fom, name);
    ck_assert_msg(type, "%s", treaty_error_message());
    return type;
}

static treaty_status decode_hex(const treaty_datatype *type, const char *hex, char **json)
{
    g_autoptr(GBytes) bytes = from_hex(hex);
    return treaty_decode_json(type, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), json);
}

static void assert_layout(const treaty_datatype *type, const char *json, const char *hex)
{
    g_autofree char *decoded = NULL;
    assert_ok(decode_hex(type, hex, &decoded));
    ck_assert_str_eq(decoded, json);
    void *bytes = NULL;
    size_t length = 0;
    assert_ok(treaty_encode_json(type, json, &bytes, &length));
    g_autoptr(GBytes) encoded = g_bytes_new_take(bytes, length);
    g_autoptr(GBytes) expected = from_hex(hex);
    ck_assert_msg(g_bytes_equal(encoded, expected), "%s is not encoded as %s", json, hex);
}

static void assert_json(const treaty_datum *datum, const char *path, const char *expected)
{
    g_autofree char *json = NULL;
    assert_ok(treaty_datum_get_json(datum, path, &json));
    ck_assert_str_eq(json, expected);
}

START_TEST(bytes_are_laid_out_as_the_standard_says)
{
    g_autoptr(treaty_fom) fom = load_data("types.xml");
    g_autoptr(GPtrArray) rows = read_layouts();
    for (guint i = 0; i < rows->len; i++) {
        char **row = rows->pdata[i];
        assert_layout(type_of(fom, row[0]), row[1], row[2]);
    }
    assert_layout(NULL, "{\"opaque\":\"7f\"}", "7f");
    assert_layout(type_of(fom, "Order"), "{\"gear\":77,\"(unknown)\":{\"opaque\":\"abcd\"}}",
                  "4d ______ 00000002 abcd");
}
END_TEST

static const struct {
    const char *datatype, *input;
    treaty_status status;
    const char *message;
} bad_bytes[] =
    {
        {"Pairs", "00000001 02 ______ 000000", TREATY_ERROR_TYPE,
         "Pairs[1].id: it needs 4 bytes at offset 8"},
        {"HLAinteger32BE", "00000000 00000000", TREATY_ERROR_TYPE, "goes on to 8"},
        {"Route", "7fffffff", TREATY_ERROR_TYPE, "2147483647 elements"},
        {"HLAunicodeString", "ffffffff 0041", TREATY_ERROR_TYPE, "the value ends at 6"},
        {"Id", "6162", TREATY_ERROR_TYPE, "it needs 3 bytes"},
        {"Order", "01 ______ 00000004 00000001 02", TREATY_ERROR_TYPE, "Order.pair.flag"},
        {"Nothings", "7fffffff", TREATY_ERROR_LIMIT, "more parts"},
},
  bad_json[] = {
      {"Pair", "{\"id\":1", TREATY_ERROR_ARGUMENT, "',' or '}' at offset 7"},
      {"Pair", "{} x", TREATY_ERROR_ARGUMENT, "its end"},
      {"Pair", "{\"flag\":256}", TREATY_ERROR_TYPE, "Pair.flag: 256 does not fit"},
      {"Pair", "{\"id\":1.5}", TREATY_ERROR_TYPE, "not a whole number"},
      {"Pair", "{\"falg\":1}", TREATY_ERROR_NOT_FOUND, "did you mean \"flag\"?"},
      {"Pair", "[1]", TREATY_ERROR_TYPE, "has 2 fields"},
      {"HLAinteger64BE", "-9223372036854775809", TREATY_ERROR_TYPE, "does not fit"},
      {"HLAfloat32BE", "1e39", TREATY_ERROR_TYPE, "does not fit"},
      {"Gear", "\"Secnod\"", TREATY_ERROR_TYPE, "did you mean \"Second\"?"},
      {"Few", "[]", TREATY_ERROR_TYPE, "from 1 to 3 elements"},
      {"Plate", "\"ABCDE\"", TREATY_ERROR_TYPE, "4 elements, not 5"},
      {"HLAASCIIstring", "\"é\"", TREATY_ERROR_TYPE, "only ASCII"},
      {"HLAunicodeString", "\"\\ud83d\"", TREATY_ERROR_ARGUMENT, "surrogate"},
      {"Id", "\"a\\u0000\"", TREATY_ERROR_TYPE, "ends at a zero"},
      {"Motion", "{\"speed\":1,\"gear\":\"Parked\"}", TREATY_ERROR_TYPE, "does not select speed"},
      {"Parcel", "{\"content\":1}", TREATY_ERROR_TYPE, "the encoding \"Huffman\""},
};

START_TEST(bad_bytes_are_refused_with_their_place)
{
    g_autoptr(treaty_fom) fom = load_data("types.xml");
    char *json = NULL;
    assert_fails(decode_hex(type_of(fom, bad_bytes[_i].datatype), bad_bytes[_i].input, &json),
                 bad_bytes[_i].status, bad_bytes[_i].message);
}
END_TEST

START_TEST(bad_json_is_refused_with_its_place)
{
    g_autoptr(treaty_fom) fom = load_data("types.xml");
    void *bytes = NULL;
    size_t length = 0;
    assert_fails(treaty_encode_json(type_of(fom, bad_json[_i].datatype), bad_json[_i].input, &bytes,
                                    &length),
                 bad_json[_i].status, bad_json[_i].message);
}
END_TEST

START_TEST(encodings_are_known_by_their_draft_names)
{
    g_autoptr(treaty_fom) fom =
        LOAD(MODULE("<arrayData name='Id' dataType='HLAASCIIchar' cardinality='Dynamic' "
                    "encoding='HLAnullTerminatedArray'/>"
                    "<arrayData name='Rest' dataType='Id' cardinality='Dynamic' "
                    "encoding='LengthlessVarArray'/>"));
    g_autofree char *json = NULL;
    assert_ok(treaty_decode_json(treaty_fom_find_datatype(fom, "Rest"), "a\0bc", 5, &json));
    ck_assert_str_eq(json, "[\"a\",\"bc\"]");
}
END_TEST

START_TEST(final_padding_is_tolerated)
{
    g_autoptr(treaty_fom) fom = load_data("types.xml");
    g_autofree char *json = NULL;
    assert_ok(decode_hex(type_of(fom, "Route"), "00000000 ________", &json));
    ck_assert_str_eq(json, "[]");
}
END_TEST

START_TEST(endless_nesting_is_refused)
{
    g_autoptr(treaty_fom) fom = load_data("types.xml");
    g_autoptr(GString) hex = g_string_new(NULL);
    for (int i = 0; i < 5000; i++)
        g_string_append(hex, "01000000 00000001 ");
    char *json = NULL;
    assert_fails(decode_hex(type_of(fom, "Tree"), hex->str, &json), TREATY_ERROR_LIMIT,
                 "256 levels");
}
END_TEST

START_TEST(parts_are_written_and_read_by_path)
{
    g_autoptr(treaty_fom) fom = load_data("types.xml");
    g_autoptr(treaty_datum) car = NULL;
    assert_ok(treaty_datum_new(&car, type_of(fom, "Car")));
    assert_json(car, "", "{\"plate\":\"\",\"motion\":{\"gear\":\"Parked\"},\"route\":[]}");
    assert_ok(treaty_datum_set_string(car, "plate", "AB1"));
    assert_ok(treaty_datum_set_float(car, "motion.speed", 2.5));
    assert_ok(treaty_datum_set_string(car, "motion.gear", "Third"));
    assert_ok(treaty_datum_set_length(car, "route", 1));
    assert_ok(treaty_datum_set_integer(car, "route[1]", -4));
    g_autofree void *bytes = NULL;
    size_t length = 0;
    assert_ok(treaty_datum_encode(car, &bytes, &length));

    g_autoptr(treaty_datum) copy = NULL;
    assert_ok(treaty_datum_decode(&copy, type_of(fom, "Car"), bytes, length));
    double speed = 0;
    int64_t gear = 0;
    g_autofree char *plate = NULL;
    assert_ok(treaty_datum_get_float(copy, "motion.speed", &speed));
    assert_ok(treaty_datum_get_integer(copy, "motion.gear", &gear));
    assert_ok(treaty_datum_get_string(copy, "plate", &plate));
    ck_assert_double_eq(speed, 2.5);
    ck_assert_int_eq(gear, 3);
    ck_assert_str_eq(plate, "AB1");
    assert_json(copy, "route", "[0.0,-4.0]");
    assert_fails(treaty_datum_get_integer(copy, "motion.code", &gear), TREATY_ERROR_NOT_FOUND,
                 "cannot read Car.motion.code: gear is \"Third\", which does not select code");
    assert_fails(treaty_datum_get_integer(copy, "route[2]", &gear), TREATY_ERROR_NOT_FOUND,
                 "2 elements");
    assert_fails(treaty_datum_get_integer(copy, "route[0]", &gear), TREATY_ERROR_TYPE,
                 "not an integer");
    assert_fails(treaty_datum_get_integer(copy, "route[x]", &gear), TREATY_ERROR_ARGUMENT, "index");
    assert_ok(treaty_datum_set_unsigned(copy, "motion.gear", 9));
    assert_json(copy, "motion", "{\"gear\":\"Towed\",\"code\":0}");
}
END_TEST

START_TEST(a_failed_write_changes_nothing)
{
    const char *before =
        "{\"plate\":\"A\",\"motion\":{\"gear\":\"First\",\"speed\":1.0},\"route\":[2.0]}";
    g_autoptr(treaty_fom) fom = load_data("types.xml");
    g_autoptr(treaty_datum) car = NULL;
    assert_ok(treaty_datum_new(&car, type_of(fom, "Car")));
    assert_ok(treaty_datum_set_json(car, "", before));
    assert_fails(treaty_datum_set_integer(car, "motion.code", 40000), TREATY_ERROR_TYPE,
                 "does not fit");
    assert_fails(treaty_datum_set_string(car, "route[1]", "far"), TREATY_ERROR_TYPE,
                 "not a string");
    assert_fails(treaty_datum_set_integer(car, "route[2]", 1), TREATY_ERROR_NOT_FOUND, "no [2]");
    assert_fails(treaty_datum_set_json(car, "route", "[1,true]"), TREATY_ERROR_TYPE,
                 "Car.route[1]");
    assert_fails(treaty_datum_set_length(car, "route", 1 << 30), TREATY_ERROR_LIMIT, "limit");
    assert_json(car, "", before);
}
END_TEST

START_TEST(datatypes_describe_themselves)
{
    g_autoptr(treaty_fom) fom = load_data("types.xml");
    const treaty_datatype *motion = type_of(fom, "Motion");
    ck_assert_int_eq(treaty_datatype_describe(motion)->kind, TREATY_TYPE_VARIANT);
    ck_assert_str_eq(treaty_datatype_describe(treaty_datatype_field(motion, 2)->datatype)->units,
                     "m");
    ck_assert_int_eq(
        treaty_datatype_enumerator(treaty_datatype_field(motion, 0)->datatype, 4)->value, 200);
    ck_assert_ptr_null(treaty_datatype_field(motion, 4));
    assert_contains(treaty_datatype_describe(type_of(fom, "Parcel"))->opaque_reason,
                    "array Packed has the encoding \"Huffman\"");
}
END_TEST

Suite *codec_suite(void)
{
    Suite *suite = suite_create("codec");
    TCase *tests = add_case(suite, "codec");
    tcase_add_test(tests, bytes_are_laid_out_as_the_standard_says);
    tcase_add_loop_test(tests, bad_bytes_are_refused_with_their_place, 0, G_N_ELEMENTS(bad_bytes));
    tcase_add_loop_test(tests, bad_json_is_refused_with_its_place, 0, G_N_ELEMENTS(bad_json));
    tcase_add_test(tests, encodings_are_known_by_their_draft_names);
    tcase_add_test(tests, final_padding_is_tolerated);
    tcase_add_test(tests, endless_nesting_is_refused);
    tcase_add_test(tests, parts_are_written_and_read_by_path);
    tcase_add_test(tests, a_failed_write_changes_nothing);
    tcase_add_test(tests, datatypes_describe_themselves);
    return suite;
}
