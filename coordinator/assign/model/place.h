// Placing a target in a schedule, with all that ties it to other visits.
//
// Tours are tied by windows alone. A target that others come `after` is given a time by which it is
// due, and they open once that is over. The `views` of one target are all set to one moment.
#pragma once

#include "coordinator/assign/model/bid.h"
#include "coordinator/assign/model/schedule.h"

/// The best bid of any tour for a target, without placing it.
Bid place_quote(Schedule *schedule, int target, const Bidding *bidding);

/// Places a target where it is bid for best. Returns false, and changes nothing, if it fits nowhere
/// or comes after one that is not placed.
bool place_best(Schedule *schedule, int target, const Bidding *bidding);

/// The same, after the other visits of one vehicle. The partners for further views are the cheapest
/// that can append it too.
bool place_append(Schedule *schedule, int vehicle, int target);
