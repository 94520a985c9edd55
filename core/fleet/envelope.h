// The envelope: the part of a vehicle's performance that a plan may use, and the room to leave
// round it. The rest is kept for guidance to correct errors with.
#pragma once

#include "core/base/error.h"
#include "core/curve/airplane.h"
#include "core/fleet/steering.h"
#include "core/fleet/vehicle.h"

/// What a fleet is told about the conditions: the forecast, and the size (never the value) of each
/// error.
typedef struct Conditions {
    Vec3 forecast;         // m/s, where the air is expected to move to
    bool exact;            // plans are flown exactly, so the errors below play no part in planning
    double wind_error;     // m/s, a bound on how far the mean wind is from the forecast
    double gust;           // m/s, one sigma
    double position_sigma; // m, of navigation
    double attitude_sigma; // rad, of navigation
    double drift;          // s over which navigation errors are correlated; 0 if they are not
} Conditions;

/// How far a vehicle's attitude may differ from that of a steady plan.
typedef struct Sway {
    double angle; // rad
    double rate;  // rad/s
} Sway;

typedef struct Envelope {
    Vec3 wind;                       // m/s, the wind to plan for
    double slowest, cruise, fastest; // m/s through the air
    double acceleration;             // m/s^2; may be infinite
    Agility agility; // of the path over the ground: flyable at all those speeds, on any course
    double torsion;  // 1/m, the most that the `ph` planner may use; 0 sets no bound
    bool hovers;     // it can stop, and must at a corner unless its acceleration is infinite
    double margin;   // m that the vehicle may stray from its plan, in any direction
    double vertical_margin; // m that it may stray up or down; at most `margin`
    Sway sway;              // in any direction
    Sway rocking;           // in roll, besides
    Steering steering;      // the guidance under which those margins hold
} Envelope;

/// Derives the envelope. With exact conditions and no wind it is the whole performance, with no
/// margin. Fails if the wind is too strong for the vehicle, or its navigation too noisy.
bool envelope_derive(const Performance *performance, const Conditions *conditions,
                     Envelope *envelope, Error *error);

/// The speed over the ground along a unit `direction`, at an airspeed greater than the wind's
/// speed.
double wind_ground_speed(Vec3 wind, Vec3 direction, double airspeed);

/// The `wind_error` that covers a mean wind. An envelope expects at most a quarter of that error to
/// be vertical, so an updraught counts four times.
double wind_error_between(Vec3 forecast, Vec3 wind);
