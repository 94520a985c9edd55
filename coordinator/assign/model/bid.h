// A bid: where a tour would put one more visit, and at what price. Each position is judged from the
// two stops beside it.
#pragma once

#include "coordinator/assign/model/schedule.h"
#include "core/base/random.h"

/// How a method of assignment bids. Zeroed, any tour bids for any position.
typedef struct Bidding {
    const IntArray *vehicles; // the only ones that bid; NULL for all
    bool appends;             // a visit goes after the others, and the soonest is the best
    bool gainful;             // an optional target must earn more than its delay loses
    double thrift;            // benefit that a second of flight is worth
    double impatience;        // s of flight that a second of waiting counts as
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
    double in;  // s from the soonest time of the stop before, to the arrival; infinite if too late
    double out; // s from the visit's last start, to the latest time of the stop after
} Fit;

/// The bid of a visit that fits nowhere.
Bid bid_none(void);

/// Whether a tour's `route` lets a target come before the stop at `position`.
bool bid_keeps_order(const Tour *tour, int target, int position);

/// Sets one fit for each pass of a visit that would come before the stop at `position`.
void bid_fits(const Tour *tour, const Stop *visit, int position, Fit *fits);

/// At most the seconds that a visit would cost any of the tours that bid, found quickly; infinite
/// if it cannot fit.
double bid_least_cost(const Schedule *schedule, int target, const Bidding *bidding);

/// The best bid for one visit to a target within a window.
Bid bid_best(const Schedule *schedule, int target, Interval window, const Bidding *bidding);
