/* Fuzzes the reader of HLA 1.3 files.
 * Seeds: tests/fom/data/farm.fed */
#include "tests/fuzz/module.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_module(data, size);
    return 0;
}
