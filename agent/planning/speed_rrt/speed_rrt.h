#pragma once

#include "agent/planning/planner.h"

extern const Planner RRT_TP_PLANNER;
extern const Planner RRT_FT_PLANNER;
