// The passes by which a vehicle sweeps one strip of a search.
#pragma once

#include "agent/planning/sensing/passes.h"
#include "agent/planning/sensing/swath.h"

/// A pass along a strip, and what the camera holds during it.
typedef struct Sweep {
    Pass pass;
    Swath swath;
    Vec2 along; // unit, its course
} Sweep;

/// Appends the passes, one each way, by which the vehicle's camera sweeps all of `target->strip`.
/// Each is clear, with room to turn at both ends. A way that obstacles hide more from is left out.
/// Fails, with the reason, if neither way will do.
bool strips_passes(Viewer viewer, const Target *target, PassArray *passes, Error *error);

/// The same passes as sweeps. Returns how many there are, and gives the reason if there is none.
int strips_sweeps(Viewer viewer, const Target *target, Sweep sweeps[2], Error *error);

/// Whether a sweep shows a place on the ground, past the world's permanent obstacles.
bool strips_show(const Sweep *sweep, const World *world, Vec2 place);
