// Two random trees, grown from the start and from the goal until they meet. They find the ways that
// need more than a turn at each corner.
//
// Each grows from wherever it has been tried least, as in KPIECE (Sucan and Kavraki 2008). A branch
// that is blocked tries instead for a pose that runs along what blocked it. Where such a pose lies
// in a narrow place it is kept as a door, which both trees keep trying to reach.
#pragma once

#include "agent/planning/leg.h"

/// Replaces `path` with a clear one for a leg, ignoring time, that is at least `lengths.low` metres
/// long and may come to no more than `lengths.high` once it is pulled taut. Fails after testing
/// `work` edges, or sooner if one tree has filled all the room that it has.
bool trees_search(const Leg *leg, Interval lengths, int work, Path *path);
