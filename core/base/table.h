// A hash table from 64-bit keys to integers.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct TableSlot {
    uint64_t key;
    int value;
    bool used;
} TableSlot;

/// Zeroed, it is empty.
typedef struct Table {
    TableSlot *slots;
    int count;
    int capacity; // a power of two
} Table;

/// Where the value for a key is kept, until the next call. A new key's value is zero.
int *table_at(Table *table, uint64_t key);

/// Releases a table and leaves it empty.
void table_free(Table *table);
