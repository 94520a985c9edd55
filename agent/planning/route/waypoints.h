// Waypoints: the places that a route passes in order, and what may be given up among them.
#pragma once

#include "agent/planning/route/route.h"

typedef enum WaypointKind {
    WAYPOINT_TARGET,
    WAYPOINT_END,
    WAYPOINT_HOLD, // wherever the one before leaves the vehicle
} WaypointKind;

typedef struct Waypoint {
    WaypointKind kind;
    int target;      // index, or -1
    Pose pose;       // a yaw of NAN is free
    Interval window; // s
    double benefit;  // of a visit as early as the window allows
    bool optional;
    bool hurried; // the leg to it is flown as fast as may be
} Waypoint;

typedef ARRAY(Waypoint) WaypointArray;

/// Lists a request's waypoints. A target with no clear point goes to `skips`, or is a setback if it
/// is required.
bool waypoints_list(const RouteRequest *request, WaypointArray *waypoints, SkipArray *skips,
                    Setback *setback);

/// Checks that a point, called `name`, is clear.
bool waypoints_check(const Space *space, Vec3 point, const char *name, Setback *setback);

/// The airspeed for the leg to a waypoint: cruise, or more if a later deadline needs it.
double waypoints_airspeed(const WaypointArray *waypoints, int index, Departure from,
                          const Envelope *envelope);

/// A clear point a separation above or below another, in turn as `attempt` counts up; or else the
/// point itself.
Vec3 waypoints_other_altitude(const Space *space, Vec3 point, int attempt);

/// Hurries every leg before a waypoint that could bring it forward. Returns the first that was not
/// hurried already, or -1.
int waypoints_hurry(WaypointArray *waypoints, int index);

/// An optional target to leave out for the sake of a waypoint, or -1. To make up for being `late`,
/// it is the one worth least for the distance that it adds; otherwise the one just before.
int waypoints_spare(const WaypointArray *waypoints, int index, bool late);

/// Removes a waypoint, keeping the order.
void waypoints_remove(WaypointArray *waypoints, int index);

/// Says in a message which waypoint it is about.
void waypoints_blame(const Waypoint *waypoint, const TargetArray *targets, Error *error);
