// The two-step planners from Istanbul Technical University. Both find way points with a goal-biased
// random tree and a line-of-sight filter. `bspline` then fits a spline to them and repairs it;
// `modal_prm` grows a tree of flight modes along them.
#pragma once

#include "agent/planning/planner.h"

extern const Planner BSPLINE_PLANNER;
extern const Planner MODAL_PRM_PLANNER;
