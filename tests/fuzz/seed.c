#include "tests/fuzz/seed.h"

#include <gsl/gsl_errno.h>
#include <stdio.h>

// NOLINTNEXTLINE(readability-non-const-parameter): the signature is libFuzzer's
int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    (void)argc, (void)argv;
    gsl_set_error_handler_off();
    const char *folder = getenv("SKEIN_SEEDS");
    if (folder)
        seed_sow(folder);
    return 0;
}

void seed_write(const char *folder, const char *name, const Bytes *bytes)
{
    char *path = text_format("%s/seed-%s", folder, name);
    FILE *file = fopen(path, "wb");
    INSIST(file && fwrite(bytes->items, 1, (size_t)bytes->count, file) == (size_t)bytes->count);
    fclose(file);
    free(path);
}

Bytes seed_bytes(const uint8_t *data, size_t size)
{
    return (Bytes){(uint8_t *)data, (int)size, (int)size};
}
