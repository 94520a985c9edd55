// A slot: the latest value of a small struct, with one writer and any number of readers.
//
// It is a sequence lock over two copies. The writer fills the one that is not on show, so a writer
// that dies half-way holds up nobody.
#pragma once

#include "proto/shared/word.h"

#include <stdbool.h>

#define SLOT_SIZE 128 // bytes

/// Zeroed, it has never been written.
typedef struct Slot {
    Word writes; // how many are complete; its parity picks the copy on show
    Word copies[2][SLOT_SIZE / WORD_SIZE];
} Slot;

/// Replaces the value, which has at most SLOT_SIZE bytes.
void slot_write(Slot *slot, const void *value, size_t size);

/// Copies the latest complete value. Returns false, and zeroes, if there has been none.
bool slot_read(const Slot *slot, void *value, size_t size);
