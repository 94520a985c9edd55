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
    int target;        // index, or -1
    Pose pose;         // for the legs before it to look ahead to; a yaw of NAN is free
    PassArray passes;  // by which it can be passed: a point at the end, and none at a hold
    bool chosen;       // the first of them is to be tried first
    bool complete;     // there are no more to be had
    Interval window;   // s, for the start of its visit
    double free_by;    // s, when its pass must be over; may be infinite
    double dwell;      // s that its visit lasts
    double leg;        // s from the end of the visit before to the start of its own; 0 for any
    double benefit;    // of a visit as early as the window allows
    bool any_altitude; // its passes do as well higher or lower
    bool optional;
    bool hurried; // the leg to it is flown as fast as may be
} Waypoint;

typedef ARRAY(Waypoint) WaypointArray;

/// Lists a request's waypoints. A target with no clear pass goes to `skips`, or is a setback if it
/// is required or comes before one that is.
bool waypoints_list(const RouteRequest *request, WaypointArray *waypoints, SkipArray *skips,
                    Setback *setback);

/// Checks that a point, called `name`, is clear.
bool waypoints_check(const Space *space, Vec3 point, const char *name, Setback *setback);

/// Adds, once, the passes that a waypoint has besides the chosen one.
void waypoints_widen(Waypoint *waypoint, const RouteRequest *request);

/// Moves a target to `skips`, with the reason, and with it those that come after it.
void waypoints_drop(WaypointArray *waypoints, int index, const char *reason,
                    const TargetArray *targets, SkipArray *skips);

/// Releases waypoints and their array.
void waypoints_free(WaypointArray *waypoints);

/// Says in a message which waypoint it is about.
void waypoints_blame(const Waypoint *waypoint, const TargetArray *targets, Error *error);
