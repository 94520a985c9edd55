// A ferry: one of several readers of a ring, whose records go on over the network, where any may be
// lost.
#pragma once

#include "proto/shared/ring.h"

/// Takes the next record, or is false if there is none. What has been overrun is skipped.
static inline bool ferry_next(Ring ring, uint64_t *cursor, Bytes *record)
{
    if (*cursor < ring_head(ring) && ring_read(ring, cursor, record, NULL))
        return true;
    if (*cursor < ring.marks->discarded || ring.marks->claimed > *cursor + ring.capacity)
        *cursor = ring_head(ring);
    return false;
}
