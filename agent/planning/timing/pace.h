// Pace: the speed profile with which a path is flown.
#pragma once

#include "agent/planning/leg.h"

typedef struct Pace {
    double time;           // s, at the start
    double speed;          // m/s over the ground at the start; NAN for whatever suits
    double airspeed;       // m/s to fly at
    double early_distance; // m from the start over which to fly at `early_airspeed` instead
    double early_airspeed; // m/s
    double final_airspeed; // m/s at which an aeroplane ends, if it has the room; 0 for any
    double wait_before;    // s that a vehicle which hovers waits at the start, from rest
    double wait_after;     // s that it waits at the end
} Pace;

/// The pace of a leg at one airspeed, from its departure to its final airspeed.
Pace pace_of_leg(const Leg *leg, double airspeed);

/// The distance in which an aeroplane can change from one airspeed to another on any course.
double pace_run(const Envelope *envelope, double from, double to);

/// The least radius on which a multirotor is paced at a speed over the ground.
double pace_radius(const Envelope *envelope, double speed);

/// The straight on which a multirotor stops from a departure.
Segment pace_braking(const Envelope *envelope, Departure from);

/// Gives the trajectory's path, which must not be empty, its knots, and ends it in an exit. Speed
/// changes as quickly as the envelope allows. A vehicle that hovers stops at corners and at the
/// end.
void pace_path(Trajectory *trajectory, const Envelope *envelope, Pace pace);
