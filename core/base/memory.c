#include "core/base/memory.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static void *present(void *memory)
{
    if (!memory)
        abort();
    return memory;
}

void *memory_allocate(size_t count, size_t size)
{
    return present(calloc(count > 0 ? count : 1, size));
}

void *memory_copy(const void *items, size_t count, size_t size)
{
    void *copy = memory_allocate(count, size);
    if (count > 0)
        memcpy(copy, items, count * size);
    return copy;
}

char *text_copy(const char *text)
{
    return text ? present(strdup(text)) : NULL;
}

char *text_format(const char *format, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return present(length < 0 ? NULL : text);
}

void *array_grow(void *items, int *capacity, int needed, size_t size)
{
    if (items && needed <= *capacity)
        return items;
    int doubled = *capacity < 4 ? 8 : *capacity < INT_MAX / 2 ? 2 * *capacity : INT_MAX;
    *capacity = needed > doubled ? needed : doubled;
    return present(reallocarray(items, (size_t)*capacity, size));
}
