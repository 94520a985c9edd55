// Stretching: using up spare time where there is little room.
#pragma once

#include "agent/planning/leg.h"

/// Replaces `trajectory` with one that flies a clear path at the slowest speed and arrives as the
/// leg's window opens, by a clear swerve at a random place that adds about `spare` metres. Nothing
/// is timed until a swerve of that length has been found to fit.
bool stretch_path(const Leg *leg, const Path *path, double spare, Trajectory *trajectory);

/// Makes a clear path longer by nearly `extra` metres, or as much as it can, with many swerves that
/// begin before `before` metres along it.
void stretch_gradually(const Leg *leg, Path *path, double extra, double before);
