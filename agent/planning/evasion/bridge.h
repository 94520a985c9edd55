// Bridging: leaving a trajectory before what blocks it, and rejoining it beyond, in place, time and
// speed. Which way a bridge goes is left to a planner.
#pragma once

#include "agent/planning/leg.h"

/// Replaces `bridge` with a clear flight of a leg, which stands in for the path `old`. A
/// multirotor may be under way at its start.
typedef bool BridgeBuilder(const Leg *leg, const Path *old, Trajectory *bridge);

/// A planner's `repair`, given its way of building a bridge.
bool bridge_repair(const Leg *leg, const Trajectory *flying, BridgeBuilder *build,
                   Trajectory *mended);
