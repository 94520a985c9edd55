#pragma once

#include "agent/planning/planner.h"

extern const Planner BSPLINE_PLANNER;
extern const Planner MODAL_PRM_PLANNER;
