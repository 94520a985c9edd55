// How much of its performance a flight used, measured from its positions alone.
#pragma once

#include "core/fleet/telemetry.h"
#include "core/fleet/vehicle.h"

/// The extremes of a flight, relative to a steady wind.
typedef struct Usage {
    double slowest, fastest; // m/s
    double curvature;        // 1/m
    double climb;            // rad, up or down
    double speed_change;     // m/s^2
    double acceleration;     // m/s^2, of the velocity
} Usage;

/// Measures a flight by first and second differences.
Usage usage_measure(const Flight *flight, Vec3 wind);

/// Asserts that the usage exceeds no limit by more than a share `tolerance` of it.
void usage_assert_within(Usage usage, const Performance *limits, double tolerance);
