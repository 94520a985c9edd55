// Searches over the vertices of obstacles (Gottlieb and Shima 2015), joined by relaxed paths:
// Dubins paths that arrive on whatever course is shortest.
#pragma once

#include "agent/planning/planner.h"

extern const Planner VERTEX_GREEDY_PLANNER;
extern const Planner VERTEX_EXACT_PLANNER;
