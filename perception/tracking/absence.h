// Absence: finding that an obstacle is gone, by looking through the place where it stood.
#pragma once

#include "perception/glimpse.h"
#include "perception/tracking/track.h"

/// Weighs one of the vehicle's own frames, from a camera that detects up to `range` metres away,
/// against each track. A frame counts against a track only if it has a known point of the obstacle
/// in plain view, and shows nothing in that direction. The world must be indexed.
void absence_weigh(TrackArray *tracks, const Glimpse *glimpse, double range, const World *world);
