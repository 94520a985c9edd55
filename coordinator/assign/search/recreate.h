// Recreate: offers the targets that are on no tour one by one, by a ranking that is drawn anew each
// time, and places each where it costs least.
#pragma once

#include "coordinator/assign/model/place.h"
#include "coordinator/assign/search/ruin.h"
#include "core/base/heap.h"

/// A target on offer.
typedef struct Lot {
    int target;
    bool roams;    // it may go to any tour, not only to one that was opened up
    double weight; // its claim to go first, before its cost is counted
    int visited;   // the targets that were placed when its claim was made
} Lot;

/// Room to work in. Zeroed, it is ready.
typedef struct Recreation {
    ARRAY(Lot) lots;
    Heap queue;        // of indices of the lots, by their claims
    IntArray deferred; // targets that did not fit in their turn, but may once others are placed
} Recreation;

/// Places what it can, the vital targets first, of those that a ruin has removed and of the waiting
/// ones that may fit a tour that it has opened up. The bidding must have blinks.
void recreate_apply(Recreation *recreation, Schedule *schedule, const Ruin *ruin,
                    const Bidding *bidding);

/// Releases a recreation.
void recreation_free(Recreation *recreation);
