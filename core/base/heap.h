// A priority queue of integers. Of equal keys the lower integer comes first, so the order is fixed.
#pragma once

#include "core/base/memory.h"

typedef struct HeapEntry {
    double key;
    int value;
} HeapEntry;

typedef ARRAY(HeapEntry) Heap;

/// Adds a value.
void heap_push(Heap *heap, double key, int value);

/// Removes and returns the entry with the least key. The heap must not be empty.
HeapEntry heap_pop(Heap *heap);
