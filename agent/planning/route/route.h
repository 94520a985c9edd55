// A route: a vehicle's whole task, planned leg by leg into one verified trajectory.
#pragma once

#include "agent/planning/leg.h"
#include "core/fleet/task.h"

typedef struct RouteRequest {
    const Vehicle *vehicle;
    const TargetArray *targets; // the mission's
    const Task *task;
    Surroundings surroundings;
    Envelope envelope;
    Departure from; // a yaw of NAN is the planner's to choose
    double since;   // s, when its last visit ended, or else it started
    bool airborne; // there is no staying on the ground: be late, or miss a required target, if need
                   // be
    bool arrived;  // the vehicle has been to its end, and has only to hold
    bool hasty;    // search little if the planner can, and fail rather than give up a target
    Random *random;
} RouteRequest;

/// The request for a vehicle's first plan, from its start. It borrows everything.
RouteRequest route_request(const Vehicle *vehicle, const Envelope *envelope, const World *world);

/// A leg of a request, at cruise from a departure, as yet with no end.
Leg route_leg(const RouteRequest *request, Departure from);

/// Creates the generator that a vehicle plans with, wherever its planning is done.
Random *route_random(uint64_t seed, int vehicle);

/// Plans a task. A target that does not fit is left out with the reason, unless it is required,
/// and so are those that come `after` it. The trajectory ends in an exit or a hold, and has passed
/// the verifier. On failure `plan` is empty.
bool route_plan(const RouteRequest *request, Plan *plan, Setback *setback);
