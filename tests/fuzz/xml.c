/* Fuzzes all that follows the XML parser: tidying, merging, resolving and writing.
 * Seeds: tests/fom/data/farm.xml tests/fom/data/names.xml tests/fom/data/types.xml */
#include "tests/fuzz/module.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_module(data, size);
    return 0;
}
