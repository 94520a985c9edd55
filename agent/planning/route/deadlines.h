// Deadlines: when each waypoint of a route must be reached, and how fast to fly for those ahead.
#pragma once

#include "agent/planning/route/waypoints.h"

/// When a waypoint's visit may start, so that the chain of set `leg` times after it keeps its own
/// windows too. The visit before it ended at `since`. Its low end may be above its high end.
Interval deadlines_window(const WaypointArray *waypoints, int index, double since);

/// The airspeed for the leg to a waypoint: cruise, or more if a later deadline needs it.
double deadlines_airspeed(const WaypointArray *waypoints, int index, Departure from,
                          const Envelope *envelope);

/// Hurries every leg before a waypoint that could bring it forward. Returns the first that was not
/// hurried already, or -1.
int deadlines_hurry(WaypointArray *waypoints, int index);

/// An optional target to leave out for the sake of a waypoint, or -1. To make up for being `late`,
/// it is the one worth least for the time that it adds; otherwise the one just before.
int deadlines_spare(const WaypointArray *waypoints, int index, bool late, double airspeed);
