#include "core/base/table.h"

#include "core/base/memory.h"

#define FIRST_CAPACITY 256

// The slot that holds a key, or the free one where it belongs.
static TableSlot *probe(const Table *table, uint64_t key)
{
    uint64_t mask = (uint64_t)table->capacity - 1;
    uint64_t index = (((key ^ (key >> 32U)) * 0x9E3779B97F4A7C15U) >> 32U) & mask;
    while (table->slots[index].used && table->slots[index].key != key)
        index = (index + 1) & mask;
    return &table->slots[index];
}

static void grow(Table *table)
{
    Table old = *table;
    table->capacity = old.capacity > 0 ? 2 * old.capacity : FIRST_CAPACITY;
    table->slots = memory_allocate((size_t)table->capacity, sizeof *table->slots);
    for (int i = 0; i < old.capacity; i++)
        if (old.slots[i].used)
            *probe(table, old.slots[i].key) = old.slots[i];
    free(old.slots);
}

int *table_at(Table *table, uint64_t key)
{
    if (2 * table->count >= table->capacity)
        grow(table);
    TableSlot *slot = probe(table, key);
    table->count += !slot->used;
    slot->key = key;
    slot->used = true;
    return &slot->value;
}

void table_free(Table *table)
{
    free(table->slots);
    *table = (Table){0};
}
