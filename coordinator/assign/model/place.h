// Placing a target in a schedule, with all that ties it to other visits.
//
// Tours are tied by windows alone. A target that others come `after` is given a time by which it is
// due, and they open once that is over. The `views` of one target are all set to one moment.
#pragma once

#include "coordinator/assign/model/bid.h"
#include "coordinator/assign/model/schedule.h"

/// The best bid of any tour for a target, without placing it.
Bid place_quote(Schedule *schedule, int target, const Bidding *bidding);

/// Places a target where it is bid for best. Returns false, and changes nothing, if it is placed
/// already, fits nowhere or comes after one that is not placed.
bool place_best(Schedule *schedule, int target, const Bidding *bidding);

/// Places as many as fit of those listed that are not yet placed, in order, except that one waits
/// for those that it comes after.
void place_each(Schedule *schedule, const IntArray *targets, const Bidding *bidding);

typedef enum Placing {
    PLACING_DONE,
    PLACING_NO_ROOM,
    PLACING_MISJUDGED, // a detour was longer than it seemed, so another try may do better
} Placing;

/// Like `place_best` on a measured schedule, which stays measured. It is changed only if this is
/// done. `backup` is room to work in.
Placing place_measuring(Schedule *schedule, Schedule *backup, int target, const Bidding *bidding);
