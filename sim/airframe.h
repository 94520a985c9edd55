// An airframe: an aeroplane or a multirotor that follows its commands with a lag, and never leaves
// its limits relative to the air.
#pragma once

#include "core/fleet/response.h"
#include "core/fleet/telemetry.h"

#define AIRFRAME_STEPS 4                      // in a tick
#define AIRFRAME_STEP (TICK / AIRFRAME_STEPS) // s, well under the shortest lag

typedef struct Airframe {
    Vec3 position;  // m
    Vec3 velocity;  // m/s through the air
    double lateral; // m/s^2 to the left, that an aeroplane's bank gives it
    Vec3 thrust;    // m/s^2, a multirotor's acceleration
    double yaw;     // rad, of a multirotor
} Airframe;

/// The airframe that has this motion over the ground in this wind, as nearly as its limits allow.
Airframe airframe_trim(const Response *response, Motion motion, Vec3 wind);

/// The command that keeps an airframe's bank or thrust as it is, and gives an aeroplane's speed and
/// climb their parts of an acceleration.
Command airframe_hold(const Airframe *airframe, const Response *response, Vec3 acceleration);

/// The state after at most one `AIRFRAME_STEP`, in air that moves at `wind`. A shorter time gives a
/// point of the same smooth arc.
Airframe airframe_fly(Airframe airframe, const Response *response, const Command *command,
                      Vec3 wind, double duration);

/// An aeroplane points into its airflow. A multirotor tilts towards its acceleration.
Attitude airframe_attitude(const Airframe *airframe, const Response *response);
