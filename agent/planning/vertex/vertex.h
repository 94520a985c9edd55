#pragma once

#include "agent/planning/planner.h"

extern const Planner VERTEX_GREEDY_PLANNER;
extern const Planner VERTEX_EXACT_PLANNER;
