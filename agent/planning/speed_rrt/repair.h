// De Rie's repair: the part of a trajectory that is in conflict is cut out, and trees grown from
// what is left on each side close the gap, at the speed that takes just as long as before.
#pragma once

#include "agent/planning/leg.h"

/// The `repair` of a `Planner`, for any row. Fails if the trajectory is clear, if its hold is not,
/// or if the vehicle has too little speed in hand to make up for a way round.
bool repair_rejoin(const Leg *leg, const Trajectory *flying, Trajectory *mended);
