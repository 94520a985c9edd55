// Allocation and growable arrays.
//
// Running out of memory aborts the process. It is the one failure that is not returned: nothing
// useful can follow it, and the rest of the system is built to survive the loss of a process.
#pragma once

#include <stddef.h>
#include <stdlib.h>

/// Returns `count` zeroed items of `size` bytes, never NULL. Release them with `free`.
void *memory_allocate(size_t count, size_t size);

/// Returns a copy of `count` items of `size` bytes, never NULL.
void *memory_copy(const void *items, size_t count, size_t size);

/// Returns a copy of a string, or NULL for NULL.
char *text_copy(const char *text);

/// Returns a new string, formatted as by printf.
char *text_format(const char *format, ...) __attribute__((format(printf, 1, 2)));

/// Returns `items` with room for at least `needed` of them, and updates `capacity`.
void *array_grow(void *items, int *capacity, int needed, size_t size);

/// The number of items in a C array.
#define COUNT_OF(items) ((int)(sizeof(items) / sizeof((items)[0])))

/// A growable array of `Type`. Zeroed, it is empty. The macros below evaluate `array` more than
/// once.
#define ARRAY(Type)                                                                                \
    struct {                                                                                       \
        Type *items;                                                                               \
        int count;                                                                                 \
        int capacity;                                                                              \
    }

/// Makes room for `needed` items.
#define ARRAY_RESERVE(array, needed)                                                               \
    ((array)->items =                                                                              \
         array_grow((array)->items, &(array)->capacity, needed, sizeof *(array)->items))

/// Appends a value, which must not be read from the same array.
#define ARRAY_PUSH(array, ...)                                                                     \
    (ARRAY_RESERVE(array, (array)->count + 1), (array)->items[(array)->count] = (__VA_ARGS__),     \
     (void)(array)->count++)

/// Replaces the items with a shallow copy of another array's.
#define ARRAY_ASSIGN(array, source)                                                                \
    do {                                                                                           \
        ARRAY_RESERVE(array, (source)->count);                                                     \
        for ((array)->count = 0; (array)->count < (source)->count; (array)->count++)               \
            (array)->items[(array)->count] = (source)->items[(array)->count];                      \
    } while (0)

/// The last item.
#define ARRAY_LAST(array) ((array)->items[(array)->count - 1])

/// Removes an item by moving the last one into its place.
#define ARRAY_REMOVE(array, index) ((array)->items[index] = ARRAY_LAST(array), (array)->count--)

/// Loops with `item` pointing at each item in turn.
#define ARRAY_EACH(Type, item, array)                                                              \
    for (Type *item = (array)->items; item && item < (array)->items + (array)->count; item++)

/// Releases the items, but not what they point to, and leaves the array empty.
#define ARRAY_FREE(array)                                                                          \
    (free((array)->items), (array)->items = NULL, (array)->count = (array)->capacity = 0)

typedef ARRAY(int) IntArray;
typedef ARRAY(double) DoubleArray;
