// An arena: many small allocations that are released together.
#pragma once

#include <stddef.h>

typedef struct ArenaBlock ArenaBlock;

/// Zeroed, it is empty.
typedef struct Arena {
    ArenaBlock *block; // the newest
    size_t used, size; // bytes of that block
} Arena;

/// Returns `size` zeroed bytes, aligned for any type.
void *arena_allocate(Arena *arena, size_t size);

/// Releases everything and leaves the arena empty.
void arena_free(Arena *arena);
