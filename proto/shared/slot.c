#include "proto/shared/slot.h"

void slot_write(Slot *slot, const void *value, size_t size)
{
    uint64_t writes = atomic_load(&slot->writes) + 1;
    for (size_t at = 0; at < size; at += WORD_SIZE)
        word_store(&slot->copies[writes % 2][at / WORD_SIZE], (const uint8_t *)value + at,
                   size - at);
    atomic_store(&slot->writes, writes);
}

bool slot_read(const Slot *slot, void *value, size_t size)
{
    // The writer returns to a copy only after it has put the other on show.
    uint64_t writes = 0;
    do {
        writes = atomic_load(&slot->writes);
        for (size_t at = 0; at < size; at += WORD_SIZE)
            word_load(&slot->copies[writes % 2][at / WORD_SIZE], (uint8_t *)value + at, size - at);
    } while (atomic_load(&slot->writes) != writes);
    return writes > 0;
}
