// Bytes: an encoded message, or any other record.
#pragma once

#include "core/base/memory.h"

#include <stdint.h>

typedef ARRAY(uint8_t) Bytes;

/// Sets the size, and leaves the contents to be written.
static inline void bytes_resize(Bytes *bytes, size_t size)
{
    ARRAY_RESERVE(bytes, (int)size);
    bytes->count = (int)size;
}
