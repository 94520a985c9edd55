// A bid: where a tour would put one more visit, and what that would gain and cost. It looks at
// the few hops that change, so it is quick, and `tour_insert` has the last word.
#pragma once

#include "coordinator/assign/tour.h"

typedef struct Bid {
    int position;   // of the stop that the visit would come before; 0 if it fits nowhere
    double time;    // s, of the visit
    double benefit; // of the visit
    double gain;    // the benefit, less what the visits after it lose by the delay
    double cost;    // s of flight that it adds, at cruise
} Bid;

/// How a method of assignment bids.
typedef struct Bidding {
    bool appends;                                // a visit goes after the others, never between
    bool (*prefers)(const Bid *a, const Bid *b); // whether a is strictly the better
} Bidding;

/// A tour's best bid for a target at a tempo. An optional target that would lose more than it earns
/// gets none.
Bid bid_make(const Tour *tour, int target, Bidding bidding, Tempo tempo);
