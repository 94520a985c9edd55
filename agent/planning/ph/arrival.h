// Arrival: changing a chain's length and shape, and the speed along it, so that it is on time and
// meets nothing that moves.
#pragma once

#include "agent/planning/ph/chain.h"

/// Turns a clear chain into a trajectory of quintics alone. Fails at once if it is late, and also
/// if it has so much time to spare that circling is the better way to spend it.
bool arrival_plan(const Rules *rules, const Chain *chain, Trajectory *trajectory, Setback *setback);
