// A ring: a queue of records with one writer and any number of readers, each with its own cursor.
//
// The writer never waits. A reader that falls too far behind gets an error, never a spoilt record.
// Positions count bytes from the first record, and do not wrap.
#pragma once

#include "core/base/error.h"
#include "proto/bytes.h"
#include "proto/shared/word.h"

/// Memory goes back to the system in pieces of this many bytes: a multiple of every page size.
#define RING_CHUNK ((uint64_t)64 << 10)

/// The positions that a ring's users share. Zeroed, the ring is empty.
typedef struct RingMarks {
    Word head;      // the end of the last complete record
    Word claimed;   // the end of the record being written
    Word discarded; // nothing before it can be read
} RingMarks;

/// One process's view of a ring.
typedef struct Ring {
    RingMarks *marks;
    Word *words;       // shared, and aligned to a page
    uint64_t capacity; // bytes: a power of two, and at least RING_CHUNK
} Ring;

/// The position after the last complete record.
uint64_t ring_head(Ring ring);

/// Appends a record. Fails if it is larger than the ring.
bool ring_write(Ring ring, const Bytes *record, Error *error);

/// Copies the record at `cursor`, which must be before the head, and moves the cursor past it.
/// Fails if it has been overwritten or discarded.
bool ring_read(Ring ring, uint64_t *cursor, Bytes *record, Error *error);

/// For a ring's only reader: copies the next record, and is false if there is none. It skips what
/// has been overrun, and gives back the memory that it has read.
bool ring_take(Ring ring, uint64_t *cursor, Bytes *record);

/// Gives back the memory before a position that every reader has reached, so that a ring costs
/// only what is unread. One process does this, while the writer is idle or far from lapping it.
void ring_discard(Ring ring, uint64_t position);
