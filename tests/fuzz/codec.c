/* Fuzzes the codec. The first byte picks a datatype, and the rest is tried as its bytes, as its
 * JSON and as a path into it. */
#include <treaty/codec.h>

#include "tests/fuzz/fuzz.h"

static const treaty_datatype *pick_datatype(uint8_t choice)
{
    static treaty_fom *fom;
    if (!fom)
        MUST(treaty_fom_load(&fom, NULL,
                             &(treaty_module){SOURCE_DIRECTORY "/tests/fom/data/types.xml"}, 1));
    return treaty_fom_datatype(fom, choice % 128);
}

/* Whatever way a value was made, its bytes must decode to it. */
static void check_round_trip(const treaty_datum *datum, const treaty_datatype *type)
{
    g_autofree void *bytes = NULL;
    g_autofree void *bytes_again = NULL;
    g_autofree char *json = NULL;
    size_t length = 0;
    size_t length_again = 0;
    treaty_datum *again = NULL;
    MUST(treaty_datum_encode(datum, &bytes, &length));
    MUST(treaty_datum_decode(&again, type, bytes, length));
    MUST(treaty_datum_encode(again, &bytes_again, &length_again));
    g_assert_cmpmem(bytes, length, bytes_again, length_again);
    MUST(treaty_datum_get_json(again, "", &json));
    g_assert(g_utf8_validate(json, -1, NULL));
    /* A sender may break a bound that the setters keep, but what is printed must parse. */
    treaty_status status = treaty_datum_set_json(again, "", json);
    MUST(status == TREATY_ERROR_TYPE ? TREATY_OK : status);
    treaty_datum_free(again);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!size)
        return 0;
    const treaty_datatype *type = pick_datatype(data[0]);
    treaty_datum *datum = NULL;
    if (treaty_datum_decode(&datum, type, data + 1, size - 1) == TREATY_OK)
        check_round_trip(datum, type);
    else
        MUST(treaty_datum_new(&datum, type));
    g_autofree char *text = g_strndup((const char *)data + 1, size - 1);
    g_autofree char *json = NULL;
    if (treaty_datum_set_json(datum, "", text) == TREATY_OK ||
        treaty_datum_set_integer(datum, text, 1) == TREATY_OK ||
        treaty_datum_set_length(datum, text, 2) == TREATY_OK ||
        treaty_datum_get_json(datum, text, &json) == TREATY_OK)
        check_round_trip(datum, type);
    treaty_datum_free(datum);
    return 0;
}
