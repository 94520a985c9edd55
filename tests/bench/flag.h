// The values of the benchmarks' flags.
#pragma once

#include "coordinator/scenario/source.h"

#include <math.h>

#define FLAG_MOST 1e8 // so that a few such numbers add up within an int

/// Reads a whole number of at least `lowest`. Returns false for any other text.
static inline bool flag_count(const char *text, int lowest, int *count)
{
    double number = 0;
    if (!source_number(text, &number) || number < lowest || number > FLAG_MOST ||
        number != floor(number))
        return false;
    *count = (int)number;
    return true;
}
