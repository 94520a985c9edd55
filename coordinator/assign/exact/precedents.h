// Precedents: the branches that have been searched, kept to spare the search of worse ones.
#pragma once

#include "core/base/memory.h"

#include <stdbool.h>
#include <stdint.h>

/// Branches in the same position have the same choices ahead.
typedef struct Position {
    uint64_t visited; // a bit for each target
    int vehicle;      // whose turn it is
    int last;         // the target that it visited last, or -1
} Position;

typedef struct Precedent {
    Position position;
    int marks; // where its own begin in the `marks` of all
    int next;  // in its bucket, counted from 1; 0 for none
} Precedent;

/// Zeroed, there are none.
typedef struct Precedents {
    int *buckets; // the first of each, counted from 1; 0 for none
    ARRAY(Precedent) all;
    DoubleArray marks;
} Precedents;

/// Whether an earlier branch in this position was as low in every mark. If none was, this one is
/// kept as far as there is room. Branches in one position have the same number of marks.
bool precedents_dominate(Precedents *precedents, Position position, const DoubleArray *marks);

/// Releases precedents and leaves none.
void precedents_free(Precedents *precedents);
