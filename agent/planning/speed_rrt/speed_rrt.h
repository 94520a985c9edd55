// RRT-TP and RRT-FT (de Rie 2012): paths among moving things that are clear at a constant speed.
#pragma once

#include "agent/planning/planner.h"

extern const Planner RRT_TP_PLANNER;
extern const Planner RRT_FT_PLANNER;
