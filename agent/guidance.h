// Guidance: holds a vehicle to its trajectory, in place and in time.
#pragma once

#include "core/fleet/envelope.h"
#include "core/fleet/response.h"
#include "core/fleet/telemetry.h"
#include "core/world/world.h"

/// How far ahead guidance steers by, in seconds. A trajectory that replaces another must agree with
/// it for this long from the tick on which it is first used.
#define GUIDANCE_LOOK_AHEAD 0.6

/// It owns no memory. The first three fields are for anyone to read once the vehicle is aloft.
typedef struct Guidance {
    Vec3 position;    // m, filtered
    double deviation; // m from that position to the plan's; beyond the margin it has left its tube
    Vec3 wind;        // m/s, the estimate of the mean wind; the forecast until it is aloft

    Response response;
    Steering steering;
    Interval airspace;  // m, from the floor to the ceiling
    Interval altitudes; // m, within which it aims
    double notice;      // s before the plan leaves those altitudes that it starts to move over
    double margin;      // m, the radius of the tube
    int fixes;          // how many reports of the vehicle aloft it has had
    double time;        // s, of the last of them
    Vec3 velocity;      // m/s over the ground, in the last of them

    // What its commands so far should have led to. Measured, these would be too noisy to build on.
    double airspeed; // m/s, of an aeroplane
    double climb;    // rad, of an aeroplane
    double lateral;  // m/s^2 to the left, from an aeroplane's bank
    Vec3 thrust;     // m/s^2, of a multirotor
} Guidance;

/// Guidance for a vehicle that has not been heard from yet.
Guidance guidance_make(const Performance *performance, const Envelope *envelope,
                       const Airspace *airspace);

/// Takes in one tick's telemetry, and returns the command for the tick that follows. `serial` is
/// that of the trajectory's reservation. While the vehicle is not aloft, the command only names it.
Command guidance_steer(Guidance *guidance, const Telemetry *telemetry, const Trajectory *trajectory,
                       int serial);
