// The witness: a random flight that a vehicle can make, made without any planner.
#pragma once

#include "core/base/random.h"
#include "core/fleet/envelope.h"

/// The distance over which a vehicle manoeuvres, in metres.
double witness_scale(const Envelope *envelope);

/// A flight from time zero that stays between two altitudes, and starts and ends level.
Trajectory witness_fly(const Envelope *envelope, Interval altitudes, Random *random);
