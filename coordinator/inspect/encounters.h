// How close vehicles come to each other and to the traffic, between samples too.
#pragma once

#include "coordinator/inspect/inspection.h"

/// An episode, with what the rules make of it.
typedef struct Conflict {
    Episode episode;
    Breach breach; // its `measured` is the distance. There is none if the leeway forgives it all
} Conflict;

typedef ARRAY(Conflict) ConflictArray;

/// Every episode, by pair and then in order of time. It measures the outcome's `min_separation`
/// too.
ConflictArray encounters_find(const Inspection *inspection);

/// Orders episodes by who is in them, as for `qsort`. A vehicle's traffic comes before its fellows.
int encounters_compare_pairs(const Episode *a, const Episode *b);
