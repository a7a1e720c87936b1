/* Typed values against byte layouts worked out from IEEE 1516.2, and values of every size. */
#include "tests/federation/fixture.h"

/* A sends the value, and B reads it. */
static treaty_value pass(treaty_value sent)
{
    treaty_object sampler = 0;
    treaty_class of = treaty_fom_member(treaty_federation_fom(A), sent.member)->declared_in;
    OK(treaty_register_object(A, of, NULL, &sent, 1, NULL, &sampler));
    all_step_to(0);
    treaty_value received;
    OK(treaty_read(B, sampler, sent.member, &received));
    return received;
}

static treaty_value pass_as(treaty_value sent, const char *expected)
{
    treaty_value received = pass(sent);
    g_autoptr(GString) hex = g_string_new(NULL);
    for (size_t i = 0; i < received.size; i++)
        g_string_append_printf(hex, "%02x", ((const uint8_t *)received.data)[i]);
    ck_assert_str_eq(hex->str, expected);
    return received;
}

START_TEST(numbers_have_their_standard_bytes)
{
    found(2);
    ck_assert(pass_as(integer("i16be", -2), "fffe").integer == -2);
    ck_assert(pass_as(integer("i32le", 0x01020304), "04030201").integer == 0x01020304);
    ck_assert(pass_as(integer("i64be", INT64_MIN + 1), "8000000000000001").integer ==
              INT64_MIN + 1);
    ck_assert(pass_as(integer("octet", 200), "c8").integer == 200);
    ck_assert(pass_as(treaty_boolean(member("truth"), true), "00000001").integer == 1);
    ck_assert(pass_as(treaty_float(member("f32be"), 1.5), "3fc00000").numbers[0] == 1.5);
    ck_assert(pass_as(treaty_float(member("f64le"), -2), "00000000000000c0").numbers[0] == -2);
    ck_assert(pass(treaty_bytes(member("i16be"), "\x01\x02", 2)).integer == 258);
}
END_TEST

START_TEST(points_are_padded_records)
{
    found(2);
    treaty_value at =
        pass_as(treaty_point(member("at"), 1, -0.5, 0), "3ff0000000000000bfe0000000000000");
    ck_assert(at.form == TREATY_FORM_POINT && at.numbers[0] == 1 && at.numbers[1] == -0.5);
    at = pass_as(treaty_point(member("padded"), 7, 2, 0), "0007000040000000");
    ck_assert(at.numbers[0] == 7 && at.numbers[1] == 2);
}
END_TEST

static void pass_text(const char *name, const char *text, const char *expected)
{
    treaty_value received = pass_as(treaty_string(member(name), text), expected);
    char *decoded = NULL;
    OK(treaty_get_string(B, &received, &decoded));
    ck_assert_str_eq(decoded, text);
    treaty_free(decoded);
}

START_TEST(text_is_counted)
{
    found(2);
    pass_text("ascii", "Hi", "000000024869");
    pass_text("ascii", "", "00000000");
    pass_text("unicode", "\u00e9\U0001F600", "0000000300e9d83dde00");
}
END_TEST

static treaty_status send_sample(treaty_value value)
{
    return treaty_register_object(A, class_named("Sampler"), NULL, &value, 1, NULL, NULL);
}

START_TEST(a_value_must_fit_its_datatype)
{
    found(1);
    REFUSED(send_sample(integer("i16be", 32768)), TREATY_ERROR_TYPE, "i16be");
    REFUSED(send_sample(integer("octet", -1)), TREATY_ERROR_TYPE, "octet");
    REFUSED(send_sample(treaty_float(member("i32le"), 0.5)), TREATY_ERROR_TYPE, "i32le");
    REFUSED(send_sample(treaty_float(member("f32be"), 1e300)), TREATY_ERROR_TYPE, "f32be");
    REFUSED(send_sample(treaty_string(member("f64le"), "1")), TREATY_ERROR_TYPE, "f64le");
    REFUSED(send_sample(treaty_string(member("ascii"), "\u00e9")), TREATY_ERROR_TYPE, "ascii");
    REFUSED(send_sample(treaty_string(member("unicode"), "\xff")), TREATY_ERROR_TYPE, "unicode");
    REFUSED(send_sample(treaty_bytes(member("i64be"), "abc", 3)), TREATY_ERROR_TYPE, "8 bytes");
}
END_TEST

START_TEST(values_arrive_whole_up_to_the_limit)
{
    found(2);
    subscribe(B, "Thing");
    g_autofree uint8_t *bytes = g_malloc(VALUE_LIMIT + 1);
    for (size_t i = 0; i <= VALUE_LIMIT; i++)
        bytes[i] = (uint8_t)(i ^ i >> 11);
    const size_t sizes[] = {0, 64 << 10, 16 << 20, VALUE_LIMIT};
    for (size_t i = 0; i < G_N_ELEMENTS(sizes); i++) {
        treaty_value received = pass(treaty_bytes(member("blob"), bytes, sizes[i]));
        ck_assert(received.form == TREATY_FORM_BYTES && received.size == sizes[i]);
        ck_assert(sizes[i] == 0 || memcmp(received.data, bytes, sizes[i]) == 0);
        g_autofree char *discovered = g_strdup_printf("blob=<%zu>", sizes[i]);
        assert_contains(heard(B), discovered);
    }
    REFUSED(treaty_set(A, new_thing(A, NULL), treaty_bytes(member("blob"), bytes, VALUE_LIMIT + 1)),
            TREATY_ERROR_LIMIT, "16777221");
}
END_TEST

Suite *values_suite(void)
{
    return STORIES("values", numbers_have_their_standard_bytes, points_are_padded_records,
                   text_is_counted, a_value_must_fit_its_datatype,
                   values_arrive_whole_up_to_the_limit);
}
