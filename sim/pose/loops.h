// An autopilot's control loops: from what it is told and what it believes, to its airframe's
// command. They have the structure and the limits of the real ones, and simpler dynamics.
#pragma once

#include "core/fleet/telemetry.h"

/// What an aeroplane's parameters allow.
typedef struct WingTuning {
    double period;      // s, of its answer to being off its path
    double bank;        // rad, at most
    double climb, sink; // m/s, at most
    double height_lag;  // s
} WingTuning;

/// What a multirotor's parameters allow.
typedef struct RotorTuning {
    double speed;        // m/s over the ground, at most
    double climb, sink;  // m/s, at most
    double acceleration; // m/s^2, level, at most
} RotorTuning;

/// What an autopilot is to follow. A coordinate that it has not been given is NAN.
typedef struct Setpoint {
    Vec3 position;     // m
    Vec3 velocity;     // m/s over the ground
    Vec3 acceleration; // m/s^2
    double yaw;        // rad
    double yaw_rate;   // rad/s
} Setpoint;

/// The setpoint that has only a position.
Setpoint setpoint_at(Vec3 position);

/// The bank that follows a path through `point` along the unit `tangent`, whose curvature is
/// positive to the left.
double loops_bank_along(const WingTuning *tuning, const Telemetry *state, Vec2 point, Vec2 tangent,
                        double curvature);

/// The bank that circles `centre`: clockwise if the radius is positive.
double loops_bank_round(const WingTuning *tuning, const Telemetry *state, Vec2 centre,
                        double radius);

/// The angle of climb that makes for a height.
double loops_climb(const WingTuning *tuning, const Telemetry *state, double height);

/// A multirotor's command: a loop on position round one on velocity, each with its feed-forward.
Command loops_rotor(const RotorTuning *tuning, const Telemetry *state, const Setpoint *setpoint);
