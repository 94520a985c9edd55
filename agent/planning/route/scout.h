// Scouting: finding out at once that a route cannot succeed, rather than by trying every way of
// passing and leaving out its targets. Nothing that is planned here is flown.
#pragma once

#include "agent/planning/route/waypoints.h"

/// Whether there is a clear way from a leg's departure to a pose, whose yaw may be NAN. If so, sets
/// the course on which it arrives. If not, says why.
bool scout_way(Leg leg, Pose to, double *course, Setback *setback);

/// Fails, with the reason, if the waypoints are optional targets and then an end that `auto` cannot
/// reach in time from the leg's departure, even with no targets and no other vehicles.
bool scout_end(Leg leg, const WaypointArray *waypoints, Setback *setback);
