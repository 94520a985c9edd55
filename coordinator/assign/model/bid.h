// A bid: where a tour would put one more visit, and at what price. Each position is judged from the
// two stops beside it.
#pragma once

#include "coordinator/assign/model/tour.h"
#include "core/base/random.h"

/// How a method of assignment bids. Zeroed, any tour bids for any position.
typedef struct Bidding {
    const IntArray *vehicles; // the only ones that bid; NULL for all
    bool appends;             // a visit goes after the others, and the soonest is the best
    bool gainful;             // an optional target must earn more than its delay loses
    double thrift;            // benefit that a second of flight is worth
    double makespan;          // s, up to which a tour may grow without making the mission longer
    Random *blinks;           // now and then overlooks a position; or NULL
} Bidding;

typedef struct Bid {
    int vehicle;
    int position; // of the stop that the visit would come before; 0 if it fits nowhere
    double time;  // s, when the visit is expected
    double price; // in the objective's unit; infinite if it fits nowhere
} Bid;

/// How a visit by one pass fits between two stops.
typedef struct Fit {
    Interval times; // s, at which it may begin; empty if it does not fit
    double cost;    // s of the tour's time to spare that it takes
} Fit;

/// The bid of a visit that fits nowhere.
Bid bid_none(void);

/// Whether a tour's `route` lets a target come before the stop at `position`.
bool bid_keeps_order(const Tour *tour, int target, int position);

/// Sets one fit for each pass of a visit that would come before the stop at `position`.
void bid_fits(const Tour *tour, const Stop *visit, int position, Fit *fits);

/// At most the seconds that a visit would cost a tour, found quickly; infinite if it cannot fit.
double bid_least_cost(const Tour *tour, const Stop *visit);

/// Replaces `best` if the tour has a better bid for a visit.
void bid_improve(const Tour *tour, const Stop *visit, const Bidding *bidding, Bid *best);
