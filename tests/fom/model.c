/* Looking things up in a model, the shapes of its values, and declaring classes in code. */
#include "fom/shape.h"
#include "tests/fom/fixture.h"

G_DEFINE_AUTOPTR_CLEANUP_FUNC(treaty_fom_builder, treaty_fom_builder_free)

START_TEST(finds_classes_by_any_of_their_names)
{
    g_autoptr(treaty_fom) fom = load_data("farm.xml");
    treaty_class goat = treaty_fom_find_object_class(fom, "Animal.Chèvre");
    ck_assert_str_eq(treaty_fom_class(fom, goat)->name, "Animal.Chèvre");
    ck_assert_uint_eq(treaty_fom_find_object_class(fom, "HLAobjectRoot.Animal.Chèvre"), goat);
    ck_assert_uint_eq(treaty_fom_find_object_class(fom, "Che\xCC\x80vre"), goat);
    ck_assert_uint_eq(
        treaty_fom_class(fom, treaty_fom_find_object_class(fom, "ObjectRoot"))->parent, 0);
    assert_fails(treaty_fom_find_object_class(fom, "Aminal"), 0, "did you mean \"Animal\"?");
    assert_fails(treaty_fom_find_object_class(fom, "Bleat"), 0, "is an interaction class");
    assert_fails(treaty_fom_find_member(fom, goat, "positon"), 0, "did you mean \"position\"?");
    assert_fails(treaty_fom_find_member(fom, 99, "hay"), 0, "no class with handle 99");
    assert_fails(treaty_fom_find_object_class(fom, NULL), 0, "NULL");
    ck_assert_ptr_null(treaty_fom_class(fom, 0));
    ck_assert_ptr_null(treaty_fom_member(fom, treaty_fom_member_count(fom) + 1));
}
END_TEST

START_TEST(a_last_part_must_be_unique)
{
    g_autoptr(treaty_fom) fom = LOAD("(FED (objects (class A (class X)) (class B (class X))))");
    assert_fails(treaty_fom_find_object_class(fom, "X"), 0, "write \"A.X\" or \"B.X\"");
}
END_TEST

static const struct {
    const char *datatype;
    value_shape shape;
} shapes[] = {
    {"Metres", {SHAPE_NUMBER, 1, 8, {{NUMBER_FLOAT, 8}}}},
    {"Word", {SHAPE_NUMBER, 1, 2, {{NUMBER_UNSIGNED, 2, true}}}},
    {"Gear", {SHAPE_NUMBER, 1, 1, {{NUMBER_UNSIGNED, 1}}}},
    {"HLAboolean", {SHAPE_BOOLEAN, 1, 4, {{NUMBER_SIGNED, 4}}}},
    {"Mixed",
     {SHAPE_POINT,
      3,
      16,
      {{NUMBER_UNSIGNED, 1}, {NUMBER_SIGNED, 4, false, 4}, {NUMBER_FLOAT, 8, false, 8}}}},
    {"HLAASCIIstring", {SHAPE_ASCII_TEXT}},
    {"HLAunicodeString", {SHAPE_UNICODE_TEXT}},
    {"HLAopaqueData"},
    {"HLAtoken"},
    {"Triple"},
    {"Few"},
    {"Pairs"},
    {"Id"},
    {"Parcel"},
};

START_TEST(shapes_follow_datatypes)
{
    g_autoptr(treaty_fom) fom = load_data("types.xml");
    const treaty_datatype *type = treaty_fom_find_datatype(fom, shapes[_i].datatype);
    ck_assert_ptr_nonnull(type);
    value_shape shape = datatype_shape(type);
    ck_assert_mem_eq(&shape, &shapes[_i].shape, sizeof shape);
}
END_TEST

START_TEST(classes_declared_in_code_load)
{
    const char *odd = "a<&\"'>]]>é";
    g_autoptr(treaty_fom_builder) builder = NULL;
    assert_ok(treaty_fom_builder_new(&builder));
    assert_ok(treaty_fom_builder_attribute(builder, "Thing.Tile", "at", "point3", NULL));
    assert_ok(treaty_fom_builder_attribute(builder, "Thing", "raw", "bytes", NULL));
    assert_ok(
        treaty_fom_builder_attribute(builder, "Thing", odd, "int64",
                                     TREATY_SIZED(treaty_attribute_marks, .kind = TREATY_CUMULATIVE,
                                                  .min = "-3", .group = odd)));
    assert_ok(treaty_fom_builder_parameter(builder, "Shout", "words", "string"));
    assert_ok(treaty_fom_builder_interaction_class(builder, "Shout", true));
    assert_fails(treaty_fom_builder_attribute(builder, "Thing", "raw", NULL, NULL),
                 TREATY_ERROR_EXISTS, "already");
    assert_fails(treaty_fom_builder_object_class(builder, "A..B"), TREATY_ERROR_ARGUMENT, "empty");
    assert_fails(treaty_fom_builder_object_class(builder, "A\x01"), TREATY_ERROR_ARGUMENT,
                 "control");
    g_autofree char *xml = NULL;
    assert_ok(treaty_fom_builder_write(builder, &xml));

    g_autoptr(treaty_fom) fom = LOAD(xml);
    ck_assert_str_eq(treaty_fom_warnings(fom), "");
    ck_assert_uint_eq(treaty_fom_class_count(fom), 5);
    ck_assert_uint_eq(datatype_shape(attribute_of(fom, "Tile", "at")->datatype).size, 24);
    ck_assert_ptr_null(attribute_of(fom, "Tile", "raw")->datatype);
    ck_assert_str_eq(attribute_of(fom, "Tile", odd)->group, odd);
    ck_assert_str_eq(attribute_of(fom, "Tile", odd)->min, "-3");
    ck_assert(
        treaty_fom_class(fom, treaty_fom_find_interaction_class(fom, "Shout"))->receive_order);
}
END_TEST

Suite *model_suite(void)
{
    Suite *suite = suite_create("model");
    TCase *tests = add_case(suite, "model");
    tcase_add_test(tests, finds_classes_by_any_of_their_names);
    tcase_add_test(tests, a_last_part_must_be_unique);
    tcase_add_loop_test(tests, shapes_follow_datatypes, 0, G_N_ELEMENTS(shapes));
    tcase_add_test(tests, classes_declared_in_code_load);
    return suite;
}
