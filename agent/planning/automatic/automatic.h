// The `auto` planner. It finds a short clear path, and flies it on time and clear of everything
// that moves: by a few changes if that will do, or else by a search in space and time, along that
// path and then along others.
#pragma once

#include "agent/planning/planner.h"

extern const Planner AUTOMATIC_PLANNER;

/// Plans a leg as that planner does, but gives up much sooner: for when there is something else to
/// try, or no time to lose.
bool automatic_plan_briskly(const Leg *leg, Trajectory *trajectory, Setback *setback);
