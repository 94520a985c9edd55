// A vehicle's navigation: its true state, with errors.
#pragma once

#include "core/base/random.h"
#include "core/fleet/telemetry.h"
#include "core/fleet/truth.h"

typedef struct Navigation {
    double position_sigma; // m
    double attitude_sigma; // rad
    double drift;          // s over which those two errors are correlated; 0 if they are not
    Vec3 position;         // m, the present error
    Vec3 attitude;         // rad, of yaw, pitch and roll
    Vec3 velocity;         // m/s, over the ground; always white
    Vec3 air_velocity;     // m/s, through the air; always white
} Navigation;

/// Navigation with the truth's noise, whose errors have their full size from the first tick.
Navigation navigation_make(const Truth *truth, Random *random);

/// Draws the errors of the next tick.
void navigation_advance(Navigation *navigation, Random *random);

/// What is reported of a true state.
Telemetry navigation_measure(const Navigation *navigation, Telemetry state);
