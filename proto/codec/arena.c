#include "proto/codec/arena.h"

#include "core/base/memory.h"

#define FIRST_BLOCK 512 // bytes: enough for most messages
#define ALIGNMENT _Alignof(max_align_t)

struct ArenaBlock {
    ArenaBlock *previous;
    _Alignas(ALIGNMENT) char bytes[];
};

void *arena_allocate(Arena *arena, size_t size)
{
    size = (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (!arena->block || size > arena->size - arena->used) {
        size_t room = size + (arena->block ? 2 * arena->size : FIRST_BLOCK);
        ArenaBlock *block = memory_allocate(1, sizeof *block + room);
        block->previous = arena->block;
        *arena = (Arena){.block = block, .size = room};
    }
    arena->used += size;
    return arena->block->bytes + arena->used - size;
}

void arena_free(Arena *arena)
{
    while (arena->block) {
        ArenaBlock *previous = arena->block->previous;
        free(arena->block);
        arena->block = previous;
    }
    *arena = (Arena){0};
}
