// Bytes: an encoded message, or any other record.
#pragma once

#include "core/base/memory.h"

#include <endian.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

typedef ARRAY(uint8_t) Bytes;

/// Sets the size, and leaves the contents to be written.
static inline void bytes_resize(Bytes *bytes, size_t size)
{
    ARRAY_RESERVE(bytes, (int)size);
    bytes->count = (int)size;
}

/// Adds `size` bytes at the end.
static inline void bytes_append(Bytes *bytes, const void *data, size_t size)
{
    if (size == 0)
        return;
    size_t before = (size_t)bytes->count;
    bytes_resize(bytes, before + size);
    memcpy(bytes->items + before, data, size);
}

/// Adds a number of eight bytes, the least significant first.
static inline void bytes_append_number(Bytes *bytes, uint64_t number)
{
    number = htole64(number);
    bytes_append(bytes, &number, sizeof number);
}

/// Reads such a number.
static inline uint64_t bytes_number(const uint8_t *data)
{
    uint64_t number;
    memcpy(&number, data, sizeof number);
    return le64toh(number);
}
