#include "core/base/heap.h"

#include <stdbool.h>

static bool precedes(HeapEntry a, HeapEntry b)
{
    return a.key < b.key || (a.key == b.key && a.value < b.value);
}

void heap_push(Heap *heap, double key, int value)
{
    HeapEntry entry = {key, value};
    ARRAY_PUSH(heap, entry);
    int place = heap->count - 1;
    for (; place > 0 && precedes(entry, heap->items[(place - 1) / 2]); place = (place - 1) / 2)
        heap->items[place] = heap->items[(place - 1) / 2];
    heap->items[place] = entry;
}

HeapEntry heap_pop(Heap *heap)
{
    HeapEntry first = heap->items[0];
    HeapEntry entry = heap->items[--heap->count];
    int place = 0;
    for (int child = 1; child < heap->count; child = 2 * place + 1) {
        child += child + 1 < heap->count && precedes(heap->items[child + 1], heap->items[child]);
        if (!precedes(heap->items[child], entry))
            break;
        heap->items[place] = heap->items[child];
        place = child;
    }
    heap->items[place] = entry;
    return first;
}
