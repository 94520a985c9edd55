// Sidestepping: how `auto` plans when an answer is needed at once, with a small, fixed amount of
// work.
//
// What stands still is passed by the search over tangents. What moves is passed by the smallest of
// a fan of swerves from the old path, so a vehicle that has begun to pass on one side stays there.
#pragma once

#include "agent/planning/leg.h"

/// Plans a leg, as a planner does.
bool sidestep_plan(const Leg *leg, Trajectory *trajectory, Setback *setback);

/// The `repair` of the planner's row.
bool sidestep_repair(const Leg *leg, const Trajectory *flying, Trajectory *mended);
