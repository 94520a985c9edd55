// The `ph` planner: Pythagorean-hodograph quintics, after Shah (2011). See docs/planners/ph.md.
#pragma once

#include "agent/planning/planner.h"

extern const Planner PH_PLANNER;
