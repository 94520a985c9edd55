// Refitting: keeping a time between close poses, where a swerve has too little room, by trying each
// of the ways between them. Yaws that the leg leaves free are tried all round. The airspeed of
// `pace` plays no part.
#pragma once

#include "agent/planning/leg.h"
#include "agent/planning/timing/pace.h"

/// Replaces `trajectory` with a clear flight between two poses that ends at the time `goal`. Fails
/// if the poses are not close.
bool refit_path(const Leg *leg, Pace pace, Pose from, Pose to, double goal, Trajectory *trajectory);

/// Whether every way between two poses is too short or too long for the opening of the leg's
/// window, with clear ones on both sides of it. If so, the setback names the nearest times that
/// work, and has the later as its `earliest`.
bool refit_gap(const Leg *leg, Pace pace, Pose from, Pose to, Setback *setback);
