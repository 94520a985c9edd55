// Pace: the speed profile with which a path is flown.
#pragma once

#include "core/fleet/envelope.h"

typedef struct Pace {
    double time;           // s, at the start
    double speed;          // m/s over the ground at the start; NAN for whatever suits
    double airspeed;       // m/s to fly at
    double early_distance; // m from the start over which to fly at `early_airspeed` instead
    double early_airspeed; // m/s
    double wait_before;    // s that a vehicle which hovers waits at the start, from rest
    double wait_after;     // s that it waits at the end
} Pace;

/// Gives the trajectory's path, which must not be empty, its knots, and ends it in an exit. Speed
/// changes as quickly as the envelope allows. A vehicle that hovers stops at corners and at the
/// end.
void pace_path(Trajectory *trajectory, const Envelope *envelope, Pace pace);
