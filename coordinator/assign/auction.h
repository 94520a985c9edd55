// An auction: every tour bids for every target, the best bid wins, and so on until none is left.
#pragma once

#include "coordinator/assign/bid.h"
#include "coordinator/assign/schedule.h"

/// Adds as many of the listed targets as fit: first at cruise, and then at each tempo up to
/// `limit`.
void auction_targets(Schedule *schedule, const IntArray *targets, Bidding bidding, Tempo limit);

/// Adds as many as fit of the required targets, or of the optional ones.
void auction_remaining(Schedule *schedule, bool required, Bidding bidding);
