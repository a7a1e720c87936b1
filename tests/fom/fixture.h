/* Short ways to write and load modules in tests. */
#ifndef TESTS_FOM_FIXTURE_H
#define TESTS_FOM_FIXTURE_H

#include <treaty/codec.h>

#include "tests/support/support.h"

G_DEFINE_AUTOPTR_CLEANUP_FUNC(treaty_fom, treaty_fom_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(treaty_datum, treaty_datum_free)

/* The content is on line 2. */
#define MODULE(content) "<objectModel xmlns:treaty='urn:treaty:fom:1'>\n" content "</objectModel>"
#define TILE(content) "<objects><objectClass name='Tile'>" content "</objectClass></objects>"
/* A module with the attribute Tile.x. */
#define TILE_X(properties) MODULE(TILE("<attribute name='x' " properties "/>"))

#define assert_ok(call) ck_assert_msg((call) == TREATY_OK, "%.3000s", treaty_error_message())
#define assert_fails(call, status, message)                                                        \
    do {                                                                                           \
        ck_assert_int_eq(call, status);                                                            \
        assert_contains(treaty_error_message(), message);                                          \
    } while (0)

/* Loads texts as a.xml, b.xml and so on, brought by the federates A, B and so on. It does so in
 * both orders, and requires the same model or the same message. */
treaty_status try_load(treaty_fom **fom, const treaty_fom *base, const char *const *texts);
/* The same, but it must succeed. */
treaty_fom *load_texts(const treaty_fom *base, const char *const *texts);
#define LOAD(...) load_texts(NULL, WORDS(__VA_ARGS__))

/* The caller frees what these give. */
char *read_data(const char *name);
treaty_fom *load_data(const char *name);
char *xml_of(const treaty_fom *fom);
char *json_of(const treaty_fom *fom);
GBytes *from_hex(const char *hex);
/* The rows of layouts.txt, each a vector of datatype, JSON and hexadecimal bytes. */
GPtrArray *read_layouts(void);

const treaty_member_info *attribute_of(const treaty_fom *fom, const char *class, const char *name);

Suite *read_suite(void);
Suite *problem_suite(void);
Suite *merge_suite(void);
Suite *model_suite(void);
Suite *codec_suite(void);
Suite *command_suite(void);

#endif
