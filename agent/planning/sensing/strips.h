// The passes by which a vehicle sweeps one strip of a search.
#pragma once

#include "agent/planning/sensing/passes.h"

/// Appends the passes, one each way, by which the vehicle's camera sweeps all of `target->strip`.
/// Each is clear, with room to turn at both ends. Fails, with the reason, if neither way will do.
bool strips_passes(Viewer viewer, const Target *target, PassArray *passes, Error *error);
