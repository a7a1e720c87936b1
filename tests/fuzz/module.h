/* What must hold for any text that is offered as a module. */
#ifndef TESTS_FUZZ_MODULE_H
#define TESTS_FUZZ_MODULE_H

#include <treaty/codec.h>

#include "tests/fuzz/fuzz.h"

/* A default value that can be made must encode to bytes that decode. */
static inline void check_default_values(const treaty_fom *fom)
{
    const treaty_datatype *type = NULL;
    for (size_t i = 0; (type = treaty_fom_datatype(fom, i)); i++) {
        treaty_datum *datum = NULL;
        if (treaty_datum_new(&datum, type) != TREATY_OK)
            continue;
        g_autofree void *bytes = NULL;
        size_t length = 0;
        MUST(treaty_datum_encode(datum, &bytes, &length));
        treaty_datum_free(datum);
        treaty_status status = treaty_datum_decode(&datum, type, bytes, length);
        MUST(status == TREATY_ERROR_LIMIT ? TREATY_OK : status);
        treaty_datum_free(datum);
    }
}

/* It is refused with a message, or it gives a model that is the same once written and read, and
 * that a late joiner may bring again. */
static inline void check_module(const uint8_t *data, size_t size)
{
    treaty_fom *fom = NULL;
    treaty_module module = {"input", size ? (const void *)data : "", size};
    if (treaty_fom_load(&fom, NULL, &module, 1) != TREATY_OK) {
        g_assert(g_str_has_prefix(treaty_error_message(), "input"));
        g_assert(g_utf8_validate(treaty_error_message(), -1, NULL));
        return;
    }
    g_autofree char *xml = NULL;
    g_autofree char *before = NULL;
    g_autofree char *after = NULL;
    treaty_fom *again = NULL;
    MUST(treaty_fom_write(fom, &xml));
    MUST(treaty_fom_load(&again, NULL, &(treaty_module){"written", xml}, 1));
    MUST(treaty_fom_write_json(fom, &before));
    MUST(treaty_fom_write_json(again, &after));
    g_assert_cmpstr(before, ==, after);
    check_default_values(fom);
    treaty_fom_free(again);
    MUST(treaty_fom_load(&again, fom, &module, 1));
    g_assert_cmpuint(treaty_fom_member_count(again), ==, treaty_fom_member_count(fom));
    treaty_fom_free(again);
    treaty_fom_free(fom);
}

#endif
