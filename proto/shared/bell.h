// A bell: a counter in shared memory that processes sleep on. It is a futex, and never a lock.
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#define WAIT_FOR_EVER (-1)

typedef struct Bell {
    _Atomic uint32_t rings; // how often it has rung
} Bell;

/// Wakes every listener. What was written before is visible to them.
void bell_ring(Bell *bell);

/// Sleeps until the bell has rung once more than the `heard` times, and counts that ring. Returns
/// false if `milliseconds`, which may be WAIT_FOR_EVER, pass first.
bool bell_wait(Bell *bell, uint32_t *heard, int milliseconds);
