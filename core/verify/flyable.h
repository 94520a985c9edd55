// Whether a vehicle can fly a trajectory, whatever else is in the sky.
#pragma once

#include "core/base/error.h"
#include "core/fleet/vehicle.h"

/// Checks that a trajectory is whole (no gap, no corner or jump in speed that the vehicle cannot
/// make, a hold that closes), and that in a steady `wind` it keeps to the limits relative to the
/// air. In wind, where a steady airspeed can only be approximated, it may pass them by 0.3%.
bool flyable(const Trajectory *trajectory, const Performance *performance, Vec3 wind, Error *error);
