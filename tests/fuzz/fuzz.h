/* What every fuzz target defines, and how it fails. */
#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include <glib.h>
#include <treaty/base.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define MUST(call)                                                                                 \
    do {                                                                                           \
        if ((call) != TREATY_OK)                                                                   \
            g_error("%s: %s", #call, treaty_error_message());                                      \
    } while (0)

#endif
