#include "proto/shared/ring.h"

#include <inttypes.h>
#include <sys/mman.h>

static Word *word_at(Ring ring, uint64_t position)
{
    return &ring.words[(position & (ring.capacity - 1)) / WORD_SIZE];
}

/// The room that a record takes: a word for its size, then whole words.
static uint64_t footprint(uint64_t size)
{
    return WORD_SIZE + (size + WORD_SIZE - 1) / WORD_SIZE * WORD_SIZE;
}

/// Whether what has just been read from a position on was still there.
static bool intact(Ring ring, uint64_t position)
{
    return atomic_load(&ring.marks->claimed) <= position + ring.capacity &&
           atomic_load(&ring.marks->discarded) <= position;
}

uint64_t ring_head(Ring ring)
{
    return atomic_load(&ring.marks->head);
}

bool ring_write(Ring ring, const Bytes *record, Error *error)
{
    uint64_t size = (uint64_t)record->count;
    if (footprint(size) > ring.capacity)
        return FAIL(error, "a record of %" PRIu64 " bytes does not fit in a ring of %" PRIu64, size,
                    ring.capacity);

    // Announce the write, make it, and only then show it.
    uint64_t start = ring_head(ring);
    atomic_store(&ring.marks->claimed, start + footprint(size));
    atomic_store(word_at(ring, start), size);
    for (uint64_t at = 0; at < size; at += WORD_SIZE)
        word_store(word_at(ring, start + WORD_SIZE + at), record->items + at, size - at);
    atomic_store(&ring.marks->head, start + footprint(size));
    return true;
}

bool ring_read(Ring ring, uint64_t *cursor, Bytes *record, Error *error)
{
    // The size is checked before it is used, and the rest after it is copied.
    uint64_t size = atomic_load(word_at(ring, *cursor));
    if (intact(ring, *cursor) && size < ring.capacity) {
        bytes_resize(record, size);
        for (uint64_t at = 0; at < size; at += WORD_SIZE)
            word_load(word_at(ring, *cursor + WORD_SIZE + at), record->items + at, size - at);
        if (intact(ring, *cursor)) {
            *cursor += footprint(size);
            return true;
        }
    }
    return FAIL(error, "a ring of %" PRIu64 " bytes was overrun before it was read", ring.capacity);
}

bool ring_take(Ring ring, uint64_t *cursor, Bytes *record)
{
    uint64_t head = ring_head(ring);
    if (*cursor >= head)
        return false;
    bool taken = ring_read(ring, cursor, record, NULL);
    if (!taken)
        *cursor = head;
    ring_discard(ring, *cursor);
    return taken;
}

void ring_discard(Ring ring, uint64_t position)
{
    uint64_t from = atomic_load(&ring.marks->discarded);
    uint64_t to = position / RING_CHUNK * RING_CHUNK;
    if (to <= from)
        return;

    // A chunk that the writer has come round to again is in use.
    atomic_store(&ring.marks->discarded, to);
    for (; from < to; from += RING_CHUNK)
        if (ring_head(ring) <= from + ring.capacity)
            madvise(word_at(ring, from), RING_CHUNK, MADV_REMOVE);
}
