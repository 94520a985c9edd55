// A stage: the leg to one waypoint of a route and the pass there, by one way after another.
#pragma once

#include "agent/planning/planner.h"
#include "agent/planning/route/waypoints.h"

typedef struct Stage {
    Trajectory leg;    // to the waypoint
    Trajectory whole;  // that leg and then the pass
    Visit visit;       // that the pass makes, at a target
    const char *note;  // from the planner, or NULL
    int tried;         // ways of passing it
    double not_before; // s, for the visit's start, on the next try alone; 0 for any
    bool scouted;
    double course; // rad: a yaw on which there is a way to it, once that is `scouted`
} Stage;

/// A route that is being planned.
typedef struct Route {
    const RouteRequest *request;
    const Planner *planner;
    Departure from; // once the vehicle has settled
    WaypointArray waypoints;
    Stage *stages; // one for each waypoint
    int planned;   // how many of them have their leg
    bool hopeless; // the waypoint that stops it cannot be reached, however the others are passed
    bool hasty;    // the request is, and the planner can be
} Route;

/// The leg that departs for a waypoint, as yet with no end.
Leg stage_leg(const Route *route, int index);

/// Plans a stage by the next way of passing its waypoint. On entry `setback` holds the last
/// failure, if there has been one.
bool stage_plan(Route *route, int index, Setback *setback);

/// Whether trying a stage again, after a failure there or beyond, could come out differently.
bool stage_worth_retrying(Route *route, int index, Cause cause);

/// Readies a stage that has been planned to be flown by the same pass, `delay` seconds later.
/// Returns false if its time is not free to move that far.
bool stage_postpone(Route *route, int index, double delay);

/// Whether a stage that has failed would fail however it, and those before it, were flown. If not,
/// notes a course on which it can arrive.
bool stage_is_hopeless(Route *route, int index, Setback *setback);
