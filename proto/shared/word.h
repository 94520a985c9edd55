// Words: memory that one process may read while another writes it.
//
// Every store releases and every load acquires. So a reader that has seen any word of a write also
// sees whatever announced that write, and can tell afterwards that its copy is spoilt.
#pragma once

#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef _Atomic uint64_t Word;

#define WORD_SIZE sizeof(uint64_t)

_Static_assert(ATOMIC_LLONG_LOCK_FREE == 2, "only lock-free atomics work between processes");

/// Stores the first of `size` bytes that fit in a word.
static inline void word_store(Word *word, const uint8_t *bytes, size_t size)
{
    uint64_t value = 0;
    if (size >= WORD_SIZE)
        memcpy(&value, bytes, WORD_SIZE);
    else
        memcpy(&value, bytes, size);
    atomic_store_explicit(word, value, memory_order_release);
}

/// Loads a word into the first of `size` bytes.
static inline void word_load(const Word *word, uint8_t *bytes, size_t size)
{
    uint64_t value = atomic_load_explicit(word, memory_order_acquire);
    if (size >= WORD_SIZE)
        memcpy(bytes, &value, WORD_SIZE);
    else
        memcpy(bytes, &value, size);
}
