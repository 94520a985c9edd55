// Recreate: offers the targets that are on no tour one by one, in an order that is drawn anew each
// time, and places each where it costs least.
#pragma once

#include "coordinator/assign/model/place.h"
#include "coordinator/assign/search/ruin.h"
#include "core/base/heap.h"

/// Room to work in. Zeroed, it is ready.
typedef struct Recreation {
    Heap queue;     // the targets on offer, by their turn
    IntArray order; // the same, in order
} Recreation;

/// Places what it can of the `hopeful` targets, the vital ones first. Those that a ruin has removed
/// are offered to every tour, and the rest only if they may fit one that it has opened up. Without
/// a ruin, all are offered to all.
void recreate_apply(Recreation *recreation, Schedule *schedule, const IntArray *hopeful,
                    const Ruin *ruin, Bidding bidding);

/// Releases a recreation.
void recreation_free(Recreation *recreation);
