// Random trajectories that use the whole of an envelope.
#pragma once

#include "core/base/random.h"
#include "core/fleet/envelope.h"

/// Makes a trajectory of `figures` random figures that ends in a hold. An aeroplane flies
/// connections between poses, S-turns, dives and straights while it ramps between its slowest and
/// fastest speeds. A multirotor dashes from stop to stop.
Trajectory stunt_make(const Envelope *envelope, double start_time, int figures, Random *random);
