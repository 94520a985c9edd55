// The focus: where a vehicle on a tracking task looks, and what it flies round.
//
// It is the subject while that is held. Otherwise the cameras that can turn sweep spirals of
// doubling size round where it should be. If that finds nothing, the focus itself sets out along a
// wider spiral, and takes the team with it.
#pragma once

#include "agent/planning/watch/station.h"
#include "core/fleet/watch.h"

typedef struct Focus {
    Subject subject;   // or the cue, at rest
    double sweep_from; // s, when the cameras start to sweep; may be infinite
    double roam_from;  // s, when the focus sets out; may be infinite
    Station station;   // of this vehicle
    int slot, slots;   // its place in the team, and the team's size
} Focus;

/// The focus of a vehicle in an order's team. `near` is when it first had the cue within its
/// cameras' range, and infinite until then.
Focus focus_make(const WatchOrder *order, int vehicle, Station station, double near);

/// The point to fly round at a time.
Vec3 focus_point(const Focus *focus, double time);

/// The point to aim the cameras at, at a time.
Vec3 focus_gaze(const Focus *focus, double time);
