#include "proto/link/spool.h"

#define PREFIX sizeof(uint64_t)
#define KEPT_CAPACITY 16384 // bytes that an empty spool may hold on to

size_t spool_size(const Spool *spool)
{
    return (size_t)spool->bytes.count - spool->used;
}

const uint8_t *spool_front(const Spool *spool)
{
    return spool->bytes.items + spool->used;
}

void spool_push(Spool *spool, const Bytes *record)
{
    bytes_append_number(&spool->bytes, (uint64_t)record->count);
    bytes_append(&spool->bytes, record->items, (size_t)record->count);
}

uint64_t spool_span(const Spool *spool)
{
    if (spool_size(spool) < PREFIX)
        return 0;
    uint64_t size = bytes_number(spool_front(spool));
    return size > UINT64_MAX - PREFIX ? UINT64_MAX : PREFIX + size;
}

bool spool_pop(Spool *spool, Bytes *record)
{
    uint64_t span = spool_span(spool);
    if (span == 0 || span > spool_size(spool))
        return false;
    record->count = 0;
    bytes_append(record, spool_front(spool) + PREFIX, span - PREFIX);
    spool_drop(spool, span);
    return true;
}

void spool_drop(Spool *spool, size_t size)
{
    spool->used += size;
    size_t left = spool_size(spool);
    if (left == 0 && spool->bytes.capacity > KEPT_CAPACITY) {
        spool_free(spool);
    } else if (spool->used > left) {
        memmove(spool->bytes.items, spool_front(spool), left);
        spool->bytes.count = (int)left;
        spool->used = 0;
    }
}

void spool_free(Spool *spool)
{
    ARRAY_FREE(&spool->bytes);
    spool->used = 0;
}
